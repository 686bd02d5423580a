function add<Tag extends keyof HTMLElementTagNameMap>(
  parent: Element,
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
): HTMLElementTagNameMap[Tag] {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/** The bar of controls. Each calls its own handler, then `changed`. */
export class Widgets {
  constructor(
    private readonly bar: Element,
    private readonly changed: () => void,
  ) {}

  private listen(control: HTMLElement, handle: () => void): void {
    control.addEventListener("input", () => {
      handle();
      this.changed();
    });
  }

  /** For controls that stay together when the bar wraps. */
  group(): Widgets {
    return new Widgets(add(this.bar, "span", { className: "group" }), this.changed);
  }

  clear(): void {
    this.bar.replaceChildren();
  }

  /** Left empty, it gives undefined. */
  number(
    id: string,
    text: string,
    value: number | undefined,
    set: (value: number | undefined) => void,
  ): HTMLInputElement {
    const box = add(add(this.bar, "label", { textContent: text }), "input", {
      id,
      type: "number",
      step: "any",
      placeholder: "auto",
      value: String(value ?? ""),
    });
    this.listen(box, () => set(Number.isFinite(box.valueAsNumber) ? box.valueAsNumber : undefined));
    return box;
  }

  checkbox(id: string, text: string, checked: boolean, set: (checked: boolean) => void): HTMLInputElement {
    const label = add(this.bar, "label");
    const box = add(label, "input", { id, type: "checkbox", checked });
    label.append(text);
    this.listen(box, () => set(box.checked));
    return box;
  }

  menu(
    id: string,
    text: string,
    items: readonly string[],
    chosen: string,
    set: (item: string) => void,
  ): HTMLSelectElement {
    const menu = add(add(this.bar, "label", { textContent: text }), "select", { id, ariaLabel: text || id });
    for (const item of items) add(menu, "option", { textContent: item, value: item, selected: item === chosen });
    this.listen(menu, () => set(menu.value));
    return menu;
  }

  /** Over the whole numbers from 0 to `max`. `set` returns what to show beside it. */
  slider(
    id: string,
    max: number,
    start: { position: number; text: string },
    set: (position: number) => string,
  ): HTMLInputElement {
    const label = add(this.bar, "label");
    const slider = add(label, "input", { id, type: "range", min: "0", max: String(max), ariaLabel: id });
    slider.valueAsNumber = start.position;
    const shown = add(label, "output", { textContent: start.text });
    this.listen(slider, () => {
      shown.textContent = set(slider.valueAsNumber);
    });
    return slider;
  }

  button(text: string, press: (button: HTMLButtonElement) => void): void {
    const button = add(this.bar, "button", { textContent: text, type: "button" });
    button.addEventListener("click", () => press(button));
  }
}

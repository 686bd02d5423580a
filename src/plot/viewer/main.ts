import type { Figure } from "../render/figure.ts";
import type { Scene, View } from "../scene/scene.ts";
import { sceneOf } from "../scene/subject.ts";
import { Choice } from "./choice.ts";
import { commandLine } from "./command-line.ts";
import { Controls } from "./controls.ts";
import { readPage } from "./page-data.ts";
import { Stage } from "./stage.ts";
import { Widgets } from "./widgets.ts";

const part = <T extends Element>(selector: string): T => document.querySelector(selector) as T;

function download(canvas: HTMLCanvasElement, name: string): void {
  Object.assign(document.createElement("a"), { href: canvas.toDataURL("image/png"), download: name }).click();
}

async function start(): Promise<void> {
  const page = await readPage();
  const choice = new Choice(page.frames, page.options);
  let scene: Scene | undefined;
  const sceneNow = (): Scene => {
    scene ??= sceneOf(choice.frame, page.options);
    return scene;
  };
  const changed = (): void => {
    scene = undefined;
    stage.redraw();
  };
  new Controls(choice, new Widgets(part("#fields"), changed)).build();
  const actions = new Widgets(part("#actions"), changed);
  actions.button("reset view", () => stage.reset());
  actions.button("save PNG", () => {
    stage.settle();
    download(part("canvas"), `${page.name}.png`);
  });
  part("canvas").addEventListener("pointerleave", () => Object.assign(part("#tip"), { hidden: true }));
  const command = part<HTMLInputElement>("#command");
  command.hidden = !page.command;
  command.addEventListener("focus", () => command.select());
  part("#hint").textContent =
    `${sceneNow().kind === "solid" ? "drag to turn, shift-drag" : "drag"} to move, scroll or pinch to zoom`;
  const stage = new Stage(part("canvas"), sceneNow, {
    size: page.size,
    drawn(figure: Figure, view: View): void {
      command.value = commandLine(page, choice, figure, view);
    },
    pointed(text, tip): void {
      part("#readout").textContent = text;
      const box = Object.assign(part<HTMLElement>("#tip"), { hidden: !tip, textContent: tip?.text ?? "" });
      if (tip) Object.assign(box.style, { left: `${tip.x + 14}px`, top: `${tip.y - 26}px` });
    },
  });
  document.body.dataset.ready = "true";
}

start().catch((error) => {
  part("#readout").textContent = `cannot show this picture: ${error.message}`;
  throw error;
});

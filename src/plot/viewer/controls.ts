import { dot } from "../../base/vectors.ts";
import { completePlane } from "../../ops/cut.ts";
import { finiteRange } from "../../ops/magnitude.ts";
import { formatReal } from "../../text/format-real.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { PictureOptions } from "../scene/options.ts";
import type { Frame } from "../scene/subject.ts";
import type { Widgets } from "./widgets.ts";

const [NORM, STOPS] = ["norm", 200];
const brief = (x: number): string => formatReal(x, 4);

/** What the user has chosen to see. */
export class Selection {
  private step = 0;
  private component = NORM;

  constructor(
    private readonly frames: readonly Frame[],
    readonly options: PictureOptions,
  ) {}

  get frame(): Frame {
    return this.narrowed(this.frames[this.step]);
  }

  private narrowed(frame: Frame): Frame {
    if (this.component === NORM) return frame;
    return { ...frame, field: frame.field?.component(this.component), title: `${frame.title}[${this.component}]` };
  }

  addControls(widgets: Widgets): void {
    const { frames, options } = this;
    const { mesh, field } = frames[0];
    const isDeformed = field !== undefined && new FieldStyle(field, options).mode === "deformation";
    widgets.checkbox("edges", "edges", !field || isDeformed, (edges) => Object.assign(options, { edges }));
    if (mesh.domains.length > 0)
      widgets.checkbox("domains", "domains", !field && options.showLabel !== false, (domains) =>
        Object.assign(options, { domains }),
      );
    if (field && field.kind !== "scalar")
      widgets.menu("component", "component", [NORM, ...field.componentNames], NORM, (name) => this.choose(name));
    if (field?.kind === "vector" && mesh.dimension > 1) {
      widgets.menu("vectors", "as", ["deformation", "velocity"], options.vectors ?? "deformation", (vectors) =>
        Object.assign(options, { vectors }),
      );
    }
    if (mesh.dimension === 3) this.addPlane(widgets);
    if (field && mesh.dimension === 3) this.addLevel(widgets);
    if (frames.length > 1) this.addTime(widgets);
  }

  private choose(component: string): void {
    this.component = component;
    if (!this.options.range) return;
    const ranges = this.frames
      .map((frame) => this.narrowed(frame).field)
      .flatMap((field) => (field ? [finiteRange(field)] : []));
    this.options.range = ranges.reduce(([min, max], [low, high]) => [Math.min(min, low), Math.max(max, high)]);
  }

  private addPlane(widgets: Widgets): void {
    const { options } = this;
    const { min, max } = this.frames[0].mesh.bounds();
    const centre = min.map((x, c) => (x + max[c]) / 2);
    if (!options.cut) options.origin ??= centre;
    const given = completePlane(options, 3);
    const normals = new Map<string, readonly number[]>([
      ["x", [1, 0, 0]],
      ["y", [0, -1, 0]],
      ["z", [0, 0, 1]],
    ]);
    if (options.normal) normals.set("given", given.normal);
    const reach = (normal: readonly number[]): number =>
      dot(
        normal.map(Math.abs),
        max.map((x, c) => x - min[c]),
      ) || 1;
    let share =
      0.5 +
      dot(
        given.normal,
        given.origin.map((x, c) => x - centre[c]),
      ) /
        reach(given.normal);
    const box = widgets.checkbox("cut", "cut", options.cut ?? false, (cut) => Object.assign(options, { cut }));
    const move = (normal: readonly number[]): string => {
      const origin = centre.map((x, c) => x + (share - 0.5) * reach(normal) * normal[c]);
      Object.assign(options, { cut: true, normal, origin });
      box.checked = true;
      return `${Math.round(100 * share)}%`;
    };
    widgets.menu("normal", "", [...normals.keys()], options.normal ? "given" : "x", (name) =>
      move(normals.get(name) ?? given.normal),
    );
    widgets.slider("plane", STOPS, { position: share * STOPS, text: `${Math.round(100 * share)}%` }, (position) => {
      share = position / STOPS;
      return move(completePlane(options, 3).normal);
    });
  }

  private addLevel(widgets: Widgets): void {
    const { options } = this;
    const styleNow = (): FieldStyle | undefined =>
      this.frame.field &&
      new FieldStyle(this.frame.field, { ...options, iso: options.iso || options.iso === 0 ? options.iso : true });
    const { range: [min, max] = [0, 1], level = 0 } = styleNow() ?? {};
    let chosen = level;
    const box = widgets.checkbox("iso", "isosurface", (options.iso ?? false) !== false, (on) =>
      Object.assign(options, { iso: on && chosen }),
    );
    widgets.slider(
      "level",
      STOPS,
      { position: ((level - min) / (max - min) || 0) * STOPS, text: brief(level) },
      (position) => {
        const [low, high] = styleNow()?.range ?? [0, 1];
        chosen = low + ((high - low) * position) / STOPS;
        options.iso = chosen;
        box.checked = true;
        return brief(chosen);
      },
    );
  }

  private addTime(widgets: Widgets): void {
    const { frames } = this;
    let timer: number | undefined;
    widgets.button("play", (button) => {
      window.clearInterval(timer);
      timer = timer === undefined ? window.setInterval(advance, 200) : undefined;
      button.textContent = timer === undefined ? "play" : "pause";
    });
    const slider = widgets.slider("time", frames.length - 1, { position: 0, text: frames[0].moment ?? "" }, (step) => {
      this.step = step;
      return frames[step].moment ?? "";
    });
    const advance = (): void => {
      slider.valueAsNumber = (this.step + 1) % frames.length;
      slider.dispatchEvent(new Event("input"));
    };
  }
}

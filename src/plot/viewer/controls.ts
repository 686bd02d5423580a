import { checkPoint, dot, unitVector } from "../../base/vectors.ts";
import type { Field } from "../../fem/field.ts";
import { completePlane } from "../../ops/contours/cut.ts";
import { formatReal } from "../../text/format-real.ts";
import { colormapOf } from "../scene/colours/colormaps.ts";
import { FieldStyle } from "../scene/field-style.ts";
import { COLORMAPS, type PictureOptions } from "../scene/options.ts";
import { presented } from "../scene/presentation.ts";
import { type Choice, NO_WARP, NORM } from "./choice.ts";
import type { Widgets } from "./widgets.ts";

const STOPS = 200;
const brief = (x: number): string => formatReal(x, 4);

/** The widgets that a choice needs. */
export class Controls {
  private timer?: number;

  constructor(
    private readonly choice: Choice,
    private readonly widgets: Widgets,
  ) {}

  private get options(): PictureOptions {
    return this.choice.options;
  }

  /** They depend on the field, so choosing another makes them anew. */
  build(): void {
    const { choice, options, widgets } = this;
    const { mesh, field, curves } = choice.whole;
    window.clearInterval(this.timer);
    this.timer = undefined;
    widgets.clear();
    if (choice.fieldNames.length > 1) {
      widgets.menu("field", "field", choice.fieldNames, choice.fieldNames[choice.fieldIndex], (name) => {
        Object.assign(choice, { fieldIndex: choice.fieldNames.indexOf(name), component: NORM });
        Object.assign(options, {
          min: undefined,
          max: undefined,
          iso: typeof options.iso === "number" ? true : options.iso,
        });
        choice.refreshRange();
        this.build();
      });
    }
    const shown = presented(choice.whole, options).options;
    const isDeformed = field !== undefined && new FieldStyle(field, shown).mode === "deformation";
    widgets.checkbox("edges", "edges", shown.edges ?? (!field || isDeformed), (edges) =>
      Object.assign(options, { edges }),
    );
    if (mesh.domains.length > 0)
      widgets.checkbox("domains", "domains", options.domains ?? (!field && options.showLabel !== false), (domains) =>
        Object.assign(options, { domains }),
      );
    if (field && !curves) this.addKinds(field, shown);
    if (field) this.addColours(mesh.dimension > 1);
    if (mesh.dimension > 1 && choice.warpNames.length > 0) this.addWarp(widgets.group());
    if (mesh.dimension === 3) this.addPlane(widgets.group());
    if (field && mesh.dimension === 3) this.addLevel(widgets.group());
    if (choice.frames.length > 1) this.addTime(widgets.group());
  }

  private addKinds(field: Field, shown: PictureOptions): void {
    const { choice, options, widgets } = this;
    if (field.kind === "scalar") return;
    widgets.menu("component", "component", [NORM, ...field.componentNames], choice.component, (component) => {
      choice.component = component;
      choice.refreshRange();
    });
    if (field.mesh.dimension === 1) return;
    if (field.kind === "tensor")
      widgets.checkbox("ellipses", "ellipses", shown.ellipses ?? false, (ellipses) =>
        Object.assign(options, { ellipses }),
      );
    else
      widgets.menu(
        "vectors",
        "as",
        ["deformation", "velocity", "streamlines"],
        shown.vectors ?? "deformation",
        (vectors) => Object.assign(options, { vectors }),
      );
  }

  private addColours(hasColours: boolean): void {
    const { options, widgets } = this;
    if (hasColours && options.palette !== "bw")
      widgets.menu("colormap", "colours", COLORMAPS, colormapOf(options), (colormap) =>
        Object.assign(options, { colormap }),
      );
    if (options.negativeIsoCount === undefined)
      widgets.checkbox("log", "log", options.log ?? false, (log) => {
        options.log = log;
        [options.min, options.max] = [usable(options.min), usable(options.max)];
        this.choice.refreshRange();
      });
    // An end that is being typed may for a moment be beyond the other.
    const usable = (end?: number): number | undefined => (options.log && !(Number(end) > 0) ? undefined : end);
    widgets.number("umin", "from", options.min, (min) =>
      Object.assign(options, { min: Number(min) >= (options.max ?? Infinity) ? undefined : usable(min) }),
    );
    widgets.number("umax", "to", options.max, (max) =>
      Object.assign(options, { max: Number(max) <= (options.min ?? -Infinity) ? undefined : usable(max) }),
    );
  }

  private addWarp(widgets: Widgets): void {
    const { choice, options } = this;
    const factor = (): string => String(presented(choice.frame, options).warpFactor ?? "");
    widgets.menu("warp", "warp", [NO_WARP, ...choice.warpNames], choice.warp, (name) => {
      choice.warp = name;
      options.scale = undefined;
      choice.refreshRange();
      Object.assign(box, { value: factor(), disabled: name === NO_WARP });
    });
    const box = widgets.number("factor", "×", undefined, (scale) =>
      Object.assign(options, { scale: scale || undefined }),
    );
    Object.assign(box, { value: factor(), disabled: choice.warp === NO_WARP });
  }

  private addPlane(widgets: Widgets): void {
    const { options } = this;
    const { min, max } = this.choice.whole.mesh.bounds();
    const centre = min.map((x, c) => (x + max[c]) / 2);
    if (!options.cut) options.origin ??= centre;
    const given = completePlane(options, 3);
    const normals = new Map<string, readonly number[]>([
      ["x", [1, 0, 0]],
      ["y", [0, -1, 0]],
      ["z", [0, 0, 1]],
    ]);
    normals.set("any", options.normal ?? [1, 1, 1]);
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
    const menu = widgets.menu("normal", "", [...normals.keys()], options.normal ? "any" : "x", (name) => {
      const normal = checkPoint(normals.get(name) ?? given.normal);
      for (const [c, part] of parts.entries()) part.value = String(normal[c]);
      move(unitVector(normal));
    });
    const parts = checkPoint(options.normal ?? given.normal).map((start, c) =>
      widgets.number(`n${"xyz"[c]}`, c === 0 ? "normal" : "", start, () => {
        const normal = parts.map(({ valueAsNumber }) => valueAsNumber || 0);
        if (!normal.some(Boolean)) return;
        normals.set("any", normal);
        menu.value = "any";
        move(unitVector(normal));
      }),
    );
    widgets.slider("plane", STOPS, { position: share * STOPS, text: `${Math.round(100 * share)}%` }, (position) => {
      share = position / STOPS;
      return move(completePlane(options, 3).normal);
    });
  }

  private addLevel(widgets: Widgets): void {
    const { options } = this;
    const styleNow = (): FieldStyle | undefined =>
      this.choice.frame.field &&
      new FieldStyle(this.choice.frame.field, {
        ...options,
        iso: options.iso || options.iso === 0 ? options.iso : true,
      });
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
    const { choice } = this;
    const { frames } = choice;
    widgets.button("play", (button) => {
      window.clearInterval(this.timer);
      this.timer = this.timer === undefined ? window.setInterval(advance, 200) : undefined;
      button.textContent = this.timer === undefined ? "play" : "pause";
    });
    const slider = widgets.slider(
      "time",
      frames.length - 1,
      { position: choice.step, text: frames[choice.step].moment ?? "" },
      (step) => {
        choice.step = step;
        return frames[step].moment ?? "";
      },
    );
    const advance = (): void => {
      slider.valueAsNumber = (choice.step + 1) % frames.length;
      slider.dispatchEvent(new Event("input"));
    };
  }
}

import { fieldScene } from "./field-scene.ts";
import type { Frame, Subject } from "./frame.ts";
import { graphScene } from "./graph-scene.ts";
import type { Label } from "./label.ts";
import { followedBy, parseLabel } from "./label.ts";
import { meshScene } from "./mesh-scene.ts";
import type { PictureOptions } from "./options.ts";
import type { Presentation } from "./presentation.ts";
import { presented } from "./presentation.ts";
import { type Scene, viewOf } from "./scene.ts";
import { throughWindow } from "./window.ts";

/** The name of what is shown, which is the length of a vector. */
export const quantityOf = ({ field, title, curves }: Frame): string =>
  field && field.kind !== "scalar" && !curves ? `|${title}|` : title;

export function titleOf(frame: Frame, { label }: PictureOptions): Label {
  const name = typeof label === "string" ? parseLabel(label) : quantityOf(frame);
  return frame.moment ? followedBy(name, `,  ${frame.moment}`) : name;
}

/** The names of the axes: the user's, or else these. */
export function axisLabels(names: readonly Label[], { xLabel, yLabel, zLabel }: PictureOptions): Label[] {
  return names.map(
    (name, c) => [xLabel, yLabel, zLabel].map((text) => (text === undefined ? name : parseLabel(text)))[c],
  );
}

export const sceneOf = (frame: Frame, options: PictureOptions): Scene => sceneOfPresented(presented(frame, options));

export function sceneOfPresented({ frame, options, captions }: Presentation): Scene {
  const { mesh, field, curves, spots } = frame;
  let scene: Scene;
  if (!field) scene = meshScene(frame, options);
  else if (mesh.dimension > 1) scene = fieldScene({ ...frame, field }, options);
  else scene = graphScene({ ...frame, curves: curves ?? [{ name: quantityOf(frame), field }], spots }, options);
  return {
    ...throughWindow(scene, options, mesh.dimension),
    title: titleOf(frame, options),
    caption: [...captions, scene.caption].filter(Boolean).join("; "),
    axes: axisLabels(scene.axes, options),
    keyLabel: options.keyLabel === undefined ? undefined : parseLabel(options.keyLabel),
    view: viewOf(options, scene.facing),
    stereo: options.stereo,
  };
}

/** NAME, or in a series NAME-007: as many digits as the last frame needs, so that names sort. */
export function frameName(name: string, index: number, { isSeries, count }: Subject): string {
  return isSeries ? `${name}-${String(index).padStart(String(count - 1).length, "0")}` : name;
}

import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { cut } from "../../ops/cut.ts";
import { fieldScene } from "./field-scene.ts";
import { graphScene } from "./graph-scene.ts";
import { meshScene } from "./mesh-scene.ts";
import type { PictureOptions } from "./options.ts";
import type { NamedField } from "./scene.ts";
import { type Scene, viewOf } from "./scene.ts";
import { smoothSubdivision } from "./skin.ts";
import { throughWindow } from "./window.ts";

export interface Frame {
  readonly mesh: Mesh;
  /** Left out in a picture of the mesh. */
  readonly field?: Field;
  readonly title: string;
  /** Of the field in its file, if it has one. */
  readonly mark?: string;
  /** For a graph with a legend: all its fields, of which `field` is the first. */
  readonly curves?: readonly NamedField[];
  /** What the horizontal axis of such a graph is called. */
  readonly abscissa?: string;
  /** The other fields of the file, which the page offers. */
  readonly others?: readonly NamedField[];
  /** In a series: "t = 0.25". */
  readonly moment?: string;
}

/** What is to be drawn: one frame, or a series of them that can be gone through again and again. */
export interface Subject {
  readonly first: Frame;
  readonly isSeries: boolean;
  readonly count: number;
  frames(): Iterable<Frame>;
}

export const still = (frame: Frame): Subject => ({ first: frame, isSeries: false, count: 1, frames: () => [frame] });

/** The section of a 2D field is a curve. In 3D it is shown in its place. */
export function sectioned(frame: Frame, options: PictureOptions): Frame {
  if (!frame.field || !options.cut || frame.mesh.dimension === 3) return frame;
  const sectionOf = (field: Field): Field =>
    cut(field, { ...options, subdivide: options.subdivide ?? smoothSubdivision(field.mesh, field.space.degree) });
  const field = sectionOf(frame.field);
  const curves = frame.curves?.map((curve) => ({
    ...curve,
    field: curve.field.mesh.dimension === 2 ? sectionOf(curve.field) : curve.field,
  }));
  return { ...frame, field, mesh: field.mesh, curves };
}

export function titleOf({ field, title, moment, curves }: Frame, { label }: PictureOptions): string {
  const name = typeof label === "string" ? label : field && field.kind !== "scalar" && !curves ? `|${title}|` : title;
  return moment ? `${name},  ${moment}` : name;
}

export function sceneOf(given: Frame, options: PictureOptions): Scene {
  const frame = sectioned(given, options);
  const { mesh, field, curves, abscissa } = frame;
  const title = titleOf(frame, options);
  let scene: Scene;
  if (!field) scene = meshScene(mesh, options, title);
  else if (mesh.dimension > 1) scene = fieldScene(field, options, title);
  else scene = graphScene(curves ?? [{ name: title, field }], options, title, abscissa);
  return {
    ...throughWindow(scene, options, mesh.dimension),
    view: viewOf(options, scene.facing),
    stereo: options.stereo,
  };
}

/** NAME, or in a series NAME-007: as many digits as the last frame needs, so that names sort. */
export function frameName(name: string, index: number, { isSeries, count }: Subject): string {
  return isSeries ? `${name}-${String(index).padStart(String(count - 1).length, "0")}` : name;
}

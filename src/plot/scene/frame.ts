import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Spot } from "./scene.ts";

interface Named<F> {
  readonly name: string;
  readonly field: F;
}

/** One picture's worth of data. Its fields and meshes may stand for ones that are stored elsewhere. */
export interface FrameOf<F, M = Mesh> {
  readonly mesh: M;
  /** Left out in a picture of the mesh. */
  readonly field?: F;
  readonly title: string;
  /** Of the field in its file, if it has one. */
  readonly mark?: string;
  /** For a graph with a legend: all its fields, of which `field` is the first. */
  readonly curves?: readonly Named<F>[];
  /** What the axes of such a graph are called. */
  readonly abscissa?: string;
  readonly ordinate?: string;
  /** The other fields of the file, which the page offers. */
  readonly others?: readonly Named<F>[];
  /** In a series: "t = 0.25". */
  readonly moment?: string;
  /** Vectors on the same mesh: one that deforms it, and one that is laid over the field. */
  readonly warp?: Named<F>;
  readonly overlay?: Named<F>;
  /** The mesh that this one is a part of, or was before it was deformed. */
  readonly surroundings?: M;
  /** Whether `-where` has cut its elements, which leaves hanging nodes. */
  readonly isClipped?: boolean;
  readonly spots?: readonly Spot[];
  /** In place of x and y. */
  readonly axes?: readonly string[];
}

export type Frame = FrameOf<Field>;

/** The same with each mesh and field changed, always in one order. */
export function mappedFrame<F, M, G, N>(
  frame: FrameOf<F, M>,
  ofMesh: (mesh: M) => N,
  ofField: (field: F) => G,
): FrameOf<G, N> {
  const { mesh, field, curves, others, warp, overlay, surroundings } = frame;
  const named = (own: Named<F>): Named<G> => ({ name: own.name, field: ofField(own.field) });
  return {
    ...frame,
    mesh: ofMesh(mesh),
    field: field === undefined ? undefined : ofField(field),
    curves: curves?.map(named),
    others: others?.map(named),
    warp: warp && named(warp),
    overlay: overlay && named(overlay),
    surroundings: surroundings === undefined ? undefined : ofMesh(surroundings),
  };
}

/** What is to be drawn: one frame, or a series of them that can be gone through again and again. */
export interface Subject {
  readonly first: Frame;
  readonly isSeries: boolean;
  readonly count: number;
  frames(): Iterable<Frame>;
}

export const still = (frame: Frame): Subject => ({ first: frame, isSeries: false, count: 1, frames: () => [frame] });

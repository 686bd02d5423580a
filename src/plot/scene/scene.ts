import type { Bounds, Mesh } from "../../mesh/mesh.ts";
import type { Colour, ColourScale } from "./colours.ts";

/** Triangles, segments, arrows from one point to another, or dots. */
export interface Layer {
  readonly kind: "faces" | "lines" | "arrows" | "dots";
  /** What it is, for those who read a script. */
  readonly name: string;
  /** Three coordinates each. */
  readonly points: Float64Array;
  /** Three, two, two or one points each. */
  readonly cells: Int32Array;
  /** For each point. If they are there, the scene's scale colours the layer. */
  readonly values?: Float64Array;
  readonly colour: Colour;
  /** Of lines and dots, in pixels of a figure of the default size. */
  readonly width?: number;
  readonly opacity?: number;
  /** A plane needs no shading, and without it has exactly the colours of the bar. */
  readonly unlit?: boolean;
  /** Only faces that are seen from inside are drawn, as a backdrop. */
  readonly backdrop?: boolean;
}

/** All that a picture shows, for any back end to draw. */
export interface Scene {
  /** A graph scales its two axes apart; a map and a solid have true proportions. */
  readonly kind: "graph" | "map" | "solid";
  readonly bounds: Bounds;
  /** A name for each axis that is drawn. */
  readonly axes: readonly string[];
  /** The z coordinate of a value of 1, where heights stand for values. */
  readonly heightFactor?: number;
  /** Later layers lie over earlier ones. */
  readonly layers: readonly Layer[];
  readonly scale?: ColourScale;
  readonly hasColourBar?: boolean;
  readonly showLabels: boolean;
  readonly title: string;
  readonly caption?: string;
  readonly legend: readonly { name: string; colour: Colour }[];
  /** The normal of a plane that must not be seen edge-on. */
  readonly facing?: readonly number[];
}

export const CELL_SIZES = { faces: 3, lines: 2, arrows: 2, dots: 1 } as const;

export function axisNames({ coordinateSystem, dimension }: Mesh): string[] {
  return (coordinateSystem === "cartesian" ? ["x", "y", "z"] : [...coordinateSystem, "θ"]).slice(0, dimension);
}

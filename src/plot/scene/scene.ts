import { dot, type Vector } from "../../base/vectors.ts";
import type { Field } from "../../fem/field.ts";
import type { Bounds, Mesh } from "../../mesh/mesh.ts";
import type { ColourScale } from "./colours/colour-scale.ts";
import type { Colour } from "./colours/colours.ts";
import type { Label } from "./label.ts";
import type { PictureOptions } from "./options.ts";
import type { Voxels } from "./voxels.ts";

/** A place that a picture points out, such as that of a maximum. */
export interface Spot {
  readonly point: Vector;
  readonly value: number;
  readonly text: string;
}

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
  /** The lengths of its dashes and gaps, in the same pixels. */
  readonly dashes?: readonly number[];
  /** A plane needs no shading, and without it has exactly the colours of the bar. */
  readonly unlit?: boolean;
  /** It lies behind all else. Of its faces, only those that are seen from inside are drawn. */
  readonly backdrop?: boolean;
}

/** All that a picture shows, for any back end to draw. */
export interface Scene {
  /** A graph scales its two axes apart; a map and a solid have true proportions. */
  readonly kind: "graph" | "map" | "solid";
  readonly bounds: Bounds;
  /** A name for each axis that is drawn. */
  readonly axes: readonly Label[];
  /** How many times as long a unit is drawn along each. */
  readonly stretch?: Vector;
  /** Of a graph: its height over its width. */
  readonly aspect?: number;
  readonly spots?: readonly Spot[];
  readonly keyLabel?: Label;
  /** The z coordinate of a value of 1, where heights stand for values. */
  readonly heightFactor?: number;
  /** Later layers lie over earlier ones. */
  readonly layers: readonly Layer[];
  readonly scale?: ColourScale;
  readonly hasColourBar?: boolean;
  /** Whether the frame is the bounds themselves, with no margin. */
  readonly isTight?: boolean;
  /** Texts on lines, each with the places where it may stand, the best first. */
  readonly labels?: readonly { text: string; places: readonly Vector[] }[];
  /** A translucent body, over the faces. */
  readonly volume?: Voxels;
  /** Where it is seen from, unless a viewer has moved on. */
  readonly view?: View;
  readonly stereo?: boolean;
  readonly showLabels: boolean;
  readonly title?: Label;
  readonly caption?: string;
  readonly legend: readonly LegendEntry[];
  /** The normal of a plane that must not be seen edge-on. */
  readonly facing?: readonly number[];
}

/** With `dashes`, even if there are none, it stands for a curve. */
export interface LegendEntry {
  readonly name: string;
  readonly colour: Colour;
  readonly dashes?: readonly number[];
}

export const DASHED = [4.5, 4.5];

export const CELL_SIZES = { faces: 3, lines: 2, arrows: 2, dots: 1 } as const;

export function axisNames({ coordinateSystem, dimension }: Mesh): string[] {
  return (coordinateSystem === "cartesian" ? ["x", "y", "z"] : [...coordinateSystem, "θ"]).slice(0, dimension);
}

export interface View {
  /** In degrees: around the z axis from the x axis, and above the xy plane. */
  readonly azimuth: number;
  readonly elevation: number;
  readonly zoom: number;
  /** The point in the middle of the picture. By default that of the bounds. */
  readonly centre?: Vector;
}

/** To the right, up, and towards the eye. */
export function viewAxes({ azimuth, elevation }: View): number[][] {
  const [a, e] = [(azimuth * Math.PI) / 180, (elevation * Math.PI) / 180];
  return [
    [-Math.sin(a), Math.cos(a), 0],
    [-Math.sin(e) * Math.cos(a), -Math.sin(e) * Math.sin(a), Math.cos(e)],
    [Math.cos(e) * Math.cos(a), Math.cos(e) * Math.sin(a), Math.sin(e)],
  ];
}

/** As the options say, or else from a corner, and from one that faces the plane of a cut. */
export function viewOf({ view, zoom = 1, center }: PictureOptions, facing?: Vector): View {
  const corners = [25, -25].flatMap((elevation) =>
    [-55, -35, 35, 125, -125, -145].map((azimuth) => ({ azimuth, elevation, zoom })),
  );
  const corner = corners.find((each) => !facing || dot(viewAxes(each)[2], facing) > 0.4) ?? corners[0];
  return { ...corner, ...(view && { azimuth: view[0], elevation: view[1] }), centre: center };
}

export interface NamedField {
  readonly name: string;
  readonly field: Field;
}

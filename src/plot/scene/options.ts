import type { Field } from "../../fem/field.ts";

export const BUILT_IN_FORMATS = ["png", "jpg", "svg", "pdf"] as const;
export const IMAGE_FORMATS = [
  ...BUILT_IN_FORMATS,
  "eps",
  "ps",
  "fig",
  "tex",
  "gif",
  "tif",
  "bmp",
  "ppm",
  "avi",
] as const;
export type BuiltInFormat = (typeof BUILT_IN_FORMATS)[number];
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

/** What a picture shows, whichever back end draws it. */
export interface PictureOptions {
  palette?: "color" | "gray" | "bw";
  fill?: boolean;
  showLabel?: boolean;
  elevation?: boolean;
  scale?: number;
  isoCount?: number;
  negativeIsoCount?: number;
  min?: number;
  max?: number;
  vectors?: "deformation" | "velocity";
  /** A level, or true for the middle of the range. */
  iso?: number | boolean;
  cut?: boolean;
  origin?: number[];
  normal?: number[];
  subdivide?: number;
  lattice?: boolean;
  full?: boolean;
  shrink?: boolean;
  volume?: boolean;
  stereo?: boolean;
  /** In place of the title. */
  label?: string;
  /** What a 2D field's heights are measured from. */
  ground?: Field;
  /** Of the values in all frames of a series. */
  range?: [number, number];
  /** The viewer's switches. */
  edges?: boolean;
  domains?: boolean;
}

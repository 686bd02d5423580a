import type { Field } from "../../fem/field.ts";
import type { Bounds } from "../../mesh/mesh.ts";

export const COLORMAP_NAMES = [
  "viridis",
  "plasma",
  "inferno",
  "magma",
  "cividis",
  "turbo",
  "gray",
  "Blues",
  "Greens",
  "Reds",
  "coolwarm",
  "RdBu",
  "RdYlBu",
  "Spectral",
  "BrBG",
  "PiYG",
  "PRGn",
  "PuOr",
] as const;
/** With `_r`, a map runs the other way. */
export type Colormap = `${(typeof COLORMAP_NAMES)[number]}${"" | "_r"}`;
export const COLORMAPS = COLORMAP_NAMES.flatMap((name): Colormap[] => [name, `${name}_r`]);

export const BUILT_IN_FORMATS = ["png", "jpg", "svg", "pdf", "gif"] as const;
export const IMAGE_FORMATS = [...BUILT_IN_FORMATS, "eps", "ps", "fig", "tex", "tif", "bmp", "ppm", "avi"] as const;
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
  vectors?: "deformation" | "velocity" | "streamlines";
  ellipses?: boolean;
  colormap?: Colormap;
  log?: boolean;
  /** Azimuth and elevation, in degrees. */
  view?: number[];
  zoom?: number;
  /** The point in the middle of the picture. */
  center?: number[];
  /** The least and greatest x, then y. */
  window?: number[];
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
  edges?: boolean;
  domains?: boolean;
  /** A unit of y over one of x; for a graph, its height over its width. */
  aspect?: number;
  /** These and `label` may have subscripts and superscripts, as in `σ_{xx}` and `m^2`. */
  xLabel?: string;
  yLabel?: string;
  zLabel?: string;
  keyLabel?: string;
  /** @internal Whose defaults hold: those of Rheolef's own files, or those of other solvers. */
  source?: "rheolef" | "foreign";
  /** @internal Of the warp and the overlay, in all frames of a series. */
  longest?: { warp?: number; overlay?: number };
  /** @internal These three are set as a frame is presented. */
  overlay?: Field;
  /** @internal */
  isWarped?: boolean;
  /** @internal */
  box?: Bounds;
}

/** Only these go into a page: the other settings of a command may name the user's files and folders. */
export const STYLE_NAMES = [
  "palette",
  "fill",
  "showLabel",
  "elevation",
  "scale",
  "isoCount",
  "negativeIsoCount",
  "min",
  "max",
  "vectors",
  "ellipses",
  "colormap",
  "log",
  "view",
  "zoom",
  "center",
  "window",
  "iso",
  "cut",
  "origin",
  "normal",
  "subdivide",
  "lattice",
  "full",
  "shrink",
  "volume",
  "stereo",
  "ground",
  "edges",
  "domains",
  "aspect",
  "xLabel",
  "yLabel",
  "zLabel",
  "keyLabel",
  "source",
] as const;

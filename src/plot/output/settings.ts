import type { PrintOptions } from "../render/page-size.ts";
import type { ImageFormat, PictureOptions } from "../scene/options.ts";

/** Who draws a picture, and how large. */
export interface BackEndSettings {
  backEnd?: "html" | "gnuplot" | "paraview" | "retired";
  imageFormat?: ImageFormat;
  resolution?: number[];
  clean?: boolean;
  execute?: boolean;
}

export const BACK_END_NAMES = [
  "backEnd",
  "imageFormat",
  "resolution",
  "clean",
  "execute",
] as const satisfies readonly (keyof BackEndSettings)[];

/** `label` is true for a bare flag. */
export type PictureSettings = BackEndSettings &
  PrintOptions &
  Omit<PictureOptions, "label" | "range"> & { label?: string | true; warpFormula?: string; overlayFormula?: string };

/** Whether the command line asks for a picture in so many words. */
export const namesBackEnd = (settings: BackEndSettings): boolean =>
  BACK_END_NAMES.some((name) => settings[name] !== undefined);

import { APPROXIMATION, WORD } from "../options/operands.ts";
import { flag, type SettingsOf, value } from "../options/options.ts";
import { LEVEL, PLANE, SUBDIVIDE } from "../options/picture-options.ts";
import { PROJECTION, rounding } from "../options/shared-options.ts";

export const FILTERS = {
  domain: value("-domain NAME", WORD, "restrict to a domain"),
  projection: PROJECTION,
  component: value("-comp I", WORD, "one component: 0 of a vector, 01 of a tensor, or a factor of a product"),
  formula: value("-expr FORMULA", WORD, "a formula in x, y, z and the input field u; [a, b] is a vector"),
  approximation: value("-approx APPROX", APPROXIMATION, "interpolate into this space"),
  target: value("-on MESH", WORD, "interpolate onto this mesh"),
  extrapolate: flag("-extrapolate", "give a point outside the mesh the nearest value, at any distance"),
  ...PLANE,
  iso: LEVEL,
  subdivide: SUBDIVIDE,
  precision: rounding(),
};

/** `factor` is `-scale`, in the command where it multiplies the values. */
export type FilterSettings = SettingsOf<typeof FILTERS> & { factor?: number };

import { APPROXIMATION, type Operand, WORD } from "../options/operands.ts";
import { flag, repeated, type SettingsOf, value } from "../options/options.ts";
import { LEVEL, PLANE, SUBDIVIDE } from "../options/picture-options.ts";
import { PROJECTION, rounding } from "../options/shared-options.ts";

const NAMED_FILE: Operand<{ name: string; file: string }> = {
  expected: "a name, an equals sign and a file",
  claims: () => true,
  parse(word: string): { name: string; file: string } | undefined {
    const [, name, file] = /^([\p{L}_][\p{L}\d_]*)=(.+)$/su.exec(word) ?? [];
    return name ? { name, file } : undefined;
  },
};

export const FILTERS = {
  domain: value("-domain NAME", WORD, "restrict to a domain"),
  projection: PROJECTION,
  component: value("-comp I", WORD, "one component: 0 of a vector, 01 of a tensor, or a factor of a product"),
  formula: value(
    "-expr FORMULA",
    WORD,
    "a formula in x, y, z, the input field u and the other fields: [a, b] is a vector, grad(u) a gradient",
  ),
  others: repeated(value("-with NAME=FILE", NAMED_FILE, "a field from another file, as a variable of the formulas")),
  approximation: value("-approx APPROX", APPROXIMATION, "interpolate into this space"),
  target: value("-on MESH", WORD, "interpolate onto this mesh"),
  extrapolate: flag("-extrapolate", "give a point outside the mesh the nearest value, at any distance"),
  ...PLANE,
  iso: LEVEL,
  subdivide: SUBDIVIDE,
  precision: rounding(),
};

/** `factor` is `-scale`, in the command where it multiplies the values. */
export type FilterSettings = SettingsOf<typeof FILTERS> & {
  factor?: number;
  needsField?: boolean;
  integrands?: readonly string[];
};

export const wantsLevelSet = ({ iso = false }: FilterSettings): boolean => iso !== false;

import type { Operand } from "./operands.ts";
import { APPROXIMATION, REAL, WORD } from "./operands.ts";
import { flag, repeated, value } from "./options.ts";
import { LEVEL, PLANE, SUBDIVIDE } from "./picture-options.ts";
import { PROJECTION, rounding } from "./shared-options.ts";

const assignment = (what: string): Operand<{ name: string; text: string }> => ({
  expected: `a name, an equals sign and ${what}`,
  claims: () => true,
  parse(word: string): { name: string; text: string } | undefined {
    const [, name, text] = /^\s*([\p{L}_][\p{L}\d_]*)\s*=(?!=)(.+)$/su.exec(word) ?? [];
    return name ? { name, text } : undefined;
  },
});

const MOMENT: Operand<number | "last"> = {
  expected: "a number, or last",
  claims: () => true,
  parse: (word) => (word === "last" ? word : REAL.parse(word)),
  completions: ["last"],
};

export const TIME_OPTION = value("-time T", MOMENT, "that moment of a series, linear between its steps, or last");
export const WHERE = value("-where FORMULA", WORD, "only where the formula holds, as in 'x < 1 && T > 300'");
export const DOMAINS_FILE = value("-domains FILE", WORD, "take the domains of another mesh file, matched by position");

export const FORMULAS = {
  lets: repeated(
    value("-let NAME=FORMULA", assignment("a formula"), "a constant, or a new field for later formulas, -mark and -o"),
  ),
  others: repeated(
    value("-with NAME=FILE", assignment("a file"), "a field from another file, as a variable of the formulas"),
  ),
};

export const FILTERS = {
  domain: value("-domain NAME", WORD, "restrict to a domain, or to the union a,b"),
  projection: PROJECTION,
  component: value("-comp I", WORD, "one component: 0 of a vector, 01 of a tensor, or a factor of a product"),
  formula: value(
    "-expr FORMULA",
    WORD,
    "a formula in x, y, z, the input field u and the other fields: [a, b] is a vector, grad(u) a gradient",
  ),
  approximation: value("-approx APPROX", APPROXIMATION, "interpolate into this space"),
  target: value("-on MESH", WORD, "interpolate onto this mesh"),
  extrapolate: flag("-extrapolate", "give a point outside the mesh the nearest value, at any distance"),
  where: WHERE,
  ...PLANE,
  iso: LEVEL,
  subdivide: SUBDIVIDE,
  precision: rounding(),
};

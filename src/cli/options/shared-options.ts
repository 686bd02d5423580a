import { RheokitError } from "../../base/errors.ts";
import { Loader, type LoaderOptions } from "../../files/reading/loader.ts";
import type { Session } from "../../files/session.ts";
import type { Wanted } from "../../formats/format.ts";
import { componentsNamed } from "../../formats/parts/components.ts";
import { FORMATS, type FormatName, readersOf } from "../../formats/table.ts";
import { DEFAULT_PRECISION } from "../../ops/round.ts";
import type { Projection } from "../../query/query.ts";
import { formatReal } from "../../text/format-real.ts";
import { APPROXIMATION, type Operand, oneOf, POSITIVE, WORD } from "./operands.ts";
import { choice, constant, flag, optional, repeated, type Setting, type SettingsOf, toggle, value } from "./options.ts";

export const SEARCH = {
  folders: repeated(value("-I DIR", WORD, "search this folder too, after RHEOPATH; also -IDIR")),
  verbose: toggle("-verbose", "report the files read as well as those created, or neither"),
};

export const INPUT = {
  ...SEARCH,
  name: value("-name NAME", WORD, "base name of the files created; by default that of the input, or output"),
};

const TENSOR_ORDER: Operand<string[]> = {
  expected: "4, 6 or 9 different components with commas between, such as xx,yy,zz,xy,xz,yz",
  claims: () => true,
  parse(word: string): string[] | undefined {
    const components = /^[xyz0-3]{2}(,[xyz0-3]{2})*$/i.test(word) ? componentsNamed(word.split(",")) : undefined;
    return [4, 6, 9].includes(components?.length ?? 0) ? components : undefined;
  },
};

/** What the files of other programs leave open. */
export const READING = {
  prefersCells: flag("-cells", "of two arrays with one name, take the one on cells, as OpenFOAM computes it"),
  tensorOrder: value(
    "-tensor-order LIST",
    TENSOR_ORDER,
    "the columns of tensors whose file does not name them: xx,yy,zz,xy,xz,yz for SfePy, xx,xy,yx,yy for DOLFINx",
  ),
};

export const MARK = value("-mark, -catch, -catchmark NAME", WORD, "take the field after #NAME, or the VTK array NAME");

/** `-if`, for the formats that can give what a command wants. */
export function inputFormat(wanted: Wanted): Setting<FormatName> {
  const names = readersOf(wanted);
  const aliases = Object.fromEntries(
    names.flatMap((name) => (FORMATS[name].aliases ?? []).map((alias) => [alias, name])),
  );
  return value(
    "-if, -input-format FORMAT",
    oneOf(names, aliases),
    `${names.join(", ")}; by default the content decides`,
  );
}

export const AS_JSON = flag("-json", "answer in JSON; alone, it implies -info");

export function rounding(bare = DEFAULT_PRECISION): Setting<number> {
  return optional("-round [P]", POSITIVE, bare, `round to multiples of P (${formatReal(bare, 2)})`);
}

export const PROJECTION: Setting<Projection> = [
  ...optional(
    "-proj [APPROX]",
    APPROXIMATION,
    { kind: "smooth" },
    "L2 projection; without APPROX, of a discontinuous field onto P1",
  ),
  ...constant("-lumped-proj", { kind: "lumped" }, "projection onto P1 with a lumped mass matrix"),
];

export const COORDINATES = choice({
  cartesian: ["-cartesian", "plain coordinates"],
  rz: ["-rz", "axisymmetric, with the radius first"],
  zr: ["-zr", "axisymmetric, with the radius second"],
});

export const UPGRADE = toggle("-upgrade", "list the edges and faces (on), or print the simplified format");

export function loaderFor(
  { folders, prefersCells, tensorOrder }: SettingsOf<typeof SEARCH & typeof READING>,
  session: Session,
  options?: LoaderOptions,
): Loader {
  return new Loader({
    folders,
    prefersCells,
    tensorOrder,
    onRefer: (path) => session.inputs.add(path),
    note: session.note,
    doubt: session.noteIfDone,
    onOpen: session.onOpen,
    ...options,
  });
}

export function someOperands(operands: string[]): string[] {
  if (operands.length === 0)
    throw new RheokitError("give an input file, or - for standard input; -help lists the options");
  return operands;
}

export function oneOperand(operands: string[]): string {
  if (someOperands(operands).length > 1)
    throw new RheokitError(`this takes one file, not ${operands.length}: ${operands.slice(0, 5).join(", ")}`);
  return operands[0];
}

/** For commands that read standard input when no file is named. At a keyboard that is a mistake. */
export function operandsOrInput(operands: string[], session: Session): string[] {
  return operands.length === 0 && !session.streams.isTerminal("in") ? ["-"] : someOperands(operands);
}

import { limits } from "../../../base/limits.ts";
import { kindOfNumbers } from "../../../text/binary-numbers.ts";
import type { CellList, PieceArray } from "../../parts/piece.ts";
import { numberTypeOf, type VtkInput } from "./input.ts";
import type { LegacyNumbers } from "./numbers.ts";
import { heldNumbers } from "./numbers.ts";

export interface LegacyArray extends PieceArray {
  readonly line: number;
  readonly rows: number;
}

const WIDTHS = new Map([
  ["VECTORS", 3],
  ["NORMALS", 3],
  ["TENSORS", 9],
  ["TENSORS6", 6],
  ["GLOBAL_IDS", 1],
  ["PEDIGREE_IDS", 1],
  ["EDGE_FLAGS", 1],
]);

/** The arrays that one keyword of a data section brings. */
export function readArrays(input: VtkInput, keyword: string, rows: number): LegacyArray[] {
  const { scanner } = input;
  const { line } = scanner;
  const width = (): number => scanner.count("the number of components", limits.columns);
  const read = (name: string, columns: number, count: number, type: string): LegacyArray[] => {
    if (type.includes("string") || type === "variant") input.skipStrings(columns * count);
    else if (columns > 0) {
      const { reals: values } = input.array(columns * count, type, name, columns);
      return [
        {
          name,
          line,
          rows: count,
          width: columns,
          componentNames: input.componentNames,
          numbers: kindOfNumbers(numberTypeOf(type) ?? "Float64"),
          values,
        },
      ];
    }
    return [];
  };
  const fixedWidth = WIDTHS.get(keyword);
  if (fixedWidth) return read(input.name(), fixedWidth, rows, input.type());
  if (keyword === "TEXTURE_COORDINATES") return read(input.name(), width(), rows, input.type());
  if (keyword === "LOOKUP_TABLE")
    return read(input.name(), 4, scanner.count("the size of the table"), "unsigned_char").slice(1);
  if (keyword === "COLOR_SCALARS") {
    const arrays = read(input.name(), width(), rows, "unsigned_char");
    // Text gives each byte as a share of 255.
    for (const values of input.binary ? [] : arrays.map((array) => array.values()))
      values.set(values.map((x) => Math.round(255 * x)));
    return arrays;
  }
  if (keyword === "SCALARS") {
    const name = input.name();
    // FreeFem leaves no blank between the type and the number of components.
    const [, type, attached] = /^(int|float|double|.*$)([1-4]?)$/.exec(input.type()) ?? [];
    const columns = /^\d/.test(scanner.peekLine()) ? width() : Number(attached || 1);
    if (/^\s*LOOKUP_TABLE/i.test(scanner.preview(64))) for (let i = 0; i < 2; i++) input.name();
    return read(name, columns, rows, type);
  }
  if (keyword !== "FIELD") scanner.unexpected("a VTK keyword", keyword);
  input.name();
  const arrays: LegacyArray[] = [];
  for (let left = scanner.count("the number of arrays"); left > 0; left--) {
    const name = input.name();
    if (name !== "NULL_ARRAY") arrays.push(...read(name, width(), scanner.count("the number of rows"), input.type()));
  }
  return arrays;
}

/** Cells as the arrays of VTK's XML have them. */
export type LegacyCells = Record<"connectivity" | "offsets" | "types", LegacyNumbers>;

export function listOf(cells: LegacyCells): CellList {
  const [points, ends, types] = [cells.connectivity, cells.offsets, cells.types].map((own) =>
    own.indices(own.storedCount),
  );
  return { points, ends, types };
}

/** From version 5.1 there are offsets; before, each cell starts with its size. */
export function readCellList(input: VtkInput, keyword: string): Omit<LegacyCells, "types"> {
  const { scanner } = input;
  const count = scanner.count(`the number of ${keyword}`);
  const size = scanner.count(`the size of ${keyword}`, 2 ** 31);
  if (/^\s*OFFSETS/i.test(scanner.preview(16))) {
    input.keyword("OFFSETS");
    const offsets = input.indices(count, input.type(), "OFFSETS");
    if (count > 0 && offsets.indices(1)[0] !== 0) scanner.fail("the OFFSETS do not start at 0");
    if (input.keyword("CONNECTIVITY") !== "CONNECTIVITY") scanner.fail("expected CONNECTIVITY after the OFFSETS");
    return { connectivity: input.indices(size, input.type(), "CONNECTIVITY"), offsets: offsets.withoutFirst() };
  }
  const list = input.indices(size, "int", keyword).indices(size);
  if (count > size) scanner.fail(`${size} numbers cannot hold ${count} ${keyword}`);
  const ends = new Int32Array(count);
  let kept = 0;
  for (let cell = 0, at = 0; cell < count; cell++) {
    const end = at + 1 + list[at++];
    if (!(end >= at && end <= size)) scanner.fail(`cell ${cell} runs past the end of its list`);
    while (at < end) list[kept++] = list[at++];
    ends[cell] = kept;
  }
  return { connectivity: heldNumbers(list.subarray(0, kept)), offsets: heldNumbers(ends) };
}

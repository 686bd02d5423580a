import { rawBytes } from "../../base/arrays.ts";
import { MissingError, quote } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import type { NumberType } from "../../text/binary-numbers.ts";
import { asIndices, kindOfNumbers, NUMBER_TYPES } from "../../text/binary-numbers.ts";
import { memoryStore } from "../../text/byte-store.ts";
import type { Slab, StoredTable } from "../containers/container.ts";
import {
  indexPiecesOf,
  indicesOf,
  plainTable,
  realPiecesOf,
  realsOf,
  rowsOf,
  sizeOfShape,
} from "../containers/container.ts";
import { interleaved } from "../parts/cell-lists.ts";
import type { PieceArray } from "../parts/piece.ts";
import type { XdmfNode } from "./node.ts";

/** The numbers of a `DataItem`, wherever they are kept. */
export interface DataItem {
  readonly shape: readonly number[];
  /** Two items with one address have the same numbers. */
  readonly address: string;
  numbers(): PieceArray["numbers"];
  reals(): Float64Array;
  pieces?(): Iterable<Float64Array>;
  indexPieces?(): Iterable<Int32Array>;
  indices(): Int32Array;
}

const wholeNumbers = (text: string): number[] => text.trim().split(/\s+/).map(Number);

export function dimensionsOf(node: XdmfNode, ...names: string[]): number[] | undefined {
  const text = node.attribute(...names);
  const shape = text === undefined ? undefined : wholeNumbers(text);
  if (
    shape &&
    (!shape.every((size) => Number.isInteger(size) && size >= 0) ||
      shape.length > 8 ||
      sizeOfShape(shape) > 9 * limits.entities)
  )
    node.fail(`the dimensions ${quote(String(text))} are no whole numbers within the limit`);
  return shape;
}

function declaredType(node: XdmfNode): NumberType {
  const kind = node.keyword("NumberType", "DataType") ?? "float";
  const bits = 8 * Number(node.attribute("Precision") ?? 4);
  const names: Record<string, string> = {
    float: `Float${bits}`,
    int: `Int${bits}`,
    uint: `UInt${bits}`,
    char: "Int8",
    uchar: "UInt8",
    short: "Int16",
    ushort: "UInt16",
  };
  return (
    Object.keys(NUMBER_TYPES).find((type): type is NumberType => type === names[kind]) ??
    node.fail(`numbers of the type ${quote(kind)} and ${bits} bits are not supported`)
  );
}

/** An array, and the slab of it that OpenGeoSys gives after a bar as start:stride:count. */
function storedTable(node: XdmfNode): { table: StoredTable; slab: Slab } {
  const format = node.keyword("Format") ?? "xml";
  const shape = dimensionsOf(node, "Dimensions");
  const whole = (table: StoredTable): { table: StoredTable; slab: Slab } => ({ table, slab: rowsOf(table) });
  const fail = (reason: string): never => node.fail(`the data ${reason}`);
  if (format === "xml") {
    const own = shape ?? [node.text.split(/\s+/).length];
    const store = memoryStore(rawBytes(node.document.realsIn(node.element, sizeOfShape(own), "a DataItem")));
    return whole(plainTable(store, { shape: own, type: "Float64", isBigEndian: false }, { offset: 0 }, fail));
  }
  if (format === "binary") {
    if ((node.keyword("Compression") ?? "raw") !== "raw") fail("is compressed binary, which is not supported");
    const form = {
      shape: shape ?? fail("has no Dimensions"),
      type: declaredType(node),
      isBigEndian: node.keyword("Endian") === "big",
    };
    const store = node.context.open(node.text, (scanner) => scanner.storeOfRest());
    const offset = dimensionsOf(node, "Seek")?.[0] ?? 0;
    return whole(plainTable(store, form, { offset }, (reason) => node.fail(`the data in ${node.text} ${reason}`)));
  }
  if (!/^(hdf5?|h5)$/.test(format)) fail(`has the format ${quote(format)}, not XML, HDF or Binary`);
  const [, file, path, selection] =
    /^((?:[A-Za-z]:[\\/]|\w+:\/\/)?[^:]+):([^|]*)(?:\|(.*))?$/s.exec(node.text) ??
    fail(`is at ${quote(node.text)}, which is not FILE:PATH`);
  const table = node.context.hdf5(file.trim()).table(path.trim());
  if (!table)
    throw new MissingError(
      node.document.file,
      node.document.lineAt(node.element.start),
      `${file} has no array ${path}`,
    );
  if (!selection) return whole(table);
  const [start, stride = [], count = []] = selection.split(":").map(wholeNumbers);
  return { table, slab: { start, stride, count } };
}

function hyperslabOf(node: XdmfNode, depth: number): { table: StoredTable; slab: Slab } {
  const [selection, data] = node.children("DataItem");
  if (!data) node.fail("a HyperSlab needs two DataItems");
  const numbers = [...dataItemOf(selection, depth + 1).reals()];
  const rank = numbers.length / 3;
  const slab = { start: numbers.slice(0, rank), stride: numbers.slice(rank, 2 * rank), count: numbers.slice(2 * rank) };
  const isPlain = (data.keyword("ItemType", "Type") ?? "uniform") === "uniform" && !data.text.includes("|");
  const table = isPlain ? storedTable(data).table : undefined;
  if (table?.shape.length === rank) return { table, slab };
  // The slab is of the shape that the item declares, and not of that of its array.
  const inner = dataItemOf(data, depth + 1);
  const form = { shape: inner.shape, type: "Float64", isBigEndian: false } as const;
  return {
    table: plainTable(memoryStore(rawBytes(inner.reals())), form, { offset: 0 }, (reason) =>
      node.fail(`the data ${reason}`),
    ),
    slab,
  };
}

function addressOf(node: XdmfNode, depth = 0): string {
  if (depth > limits.references) node.fail("its DataItems go round in a loop");
  const parts = node.children("DataItem").map((child) => addressOf(child, depth + 1));
  const isInline =
    (node.keyword("Format") ?? "xml") === "xml" &&
    node.element.texts.reduce((sum, [start, end]) => sum + end - start, 0) > 200;
  return [
    node.document.file,
    isInline ? node.element.start : node.text,
    node.attribute("Seek"),
    node.attribute("Function"),
    ...parts,
  ].join("\n");
}

export function dataItemOf(node: XdmfNode, depth = 0): DataItem {
  const address = addressOf(node, depth);
  const kind = node.keyword("ItemType", "Type") ?? "uniform";
  const declared = dimensionsOf(node, "Dimensions");
  if (kind === "function") {
    const text = node.attribute("Function") ?? "";
    const operands = node.children("DataItem");
    if (!/^JOIN\s*\(\s*(0\s*\*\s*)?\$\d+(\s*,\s*(0\s*\*\s*)?\$\d+)*\s*\)$/i.test(text))
      node.fail(`the function ${quote(text)} is not supported, only JOIN`);
    const parts = [...text.matchAll(/(\*\s*)?\$(\d+)/g)].map(([, times, n]) => ({
      item: dataItemOf(operands[Number(n)] ?? node.fail(`the function has no operand $${n}`), depth + 1),
      isZero: times !== undefined,
    }));
    const reals = (): Float64Array =>
      interleaved(parts.map(({ item, isZero }) => (isZero ? item.reals().map(() => 0) : item.reals())));
    return {
      address,
      shape: [sizeOfShape(parts[0].item.shape), parts.length],
      numbers: () => "reals",
      reals,
      indices: () => asIndices(reals()),
    };
  }
  if (kind !== "uniform" && kind !== "hyperslab") node.fail(`a DataItem of the type ${quote(kind)} is not supported`);
  const locate = (): { table: StoredTable; slab: Slab } =>
    kind === "uniform" ? storedTable(node) : hyperslabOf(node, depth);
  const shape = declared ?? locate().slab.count;
  const read = <T>(decode: (table: StoredTable, slab: Slab) => T): T => {
    const { table, slab } = locate();
    const [size, needed] = [sizeOfShape(slab.count), sizeOfShape(shape)];
    if (size !== needed) node.fail(`a DataItem has ${size} numbers, but its Dimensions give ${needed}`);
    return decode(table, slab);
  };
  const isHdf = node.keyword("Format")?.startsWith("h") === true;
  // FEniCS gives no type, and then HDF5 knows better than XDMF's default.
  const numbers = (): PieceArray["numbers"] =>
    kindOfNumbers(isHdf && !node.attribute("NumberType", "DataType") ? locate().table.type : declaredType(node));
  return {
    address,
    shape,
    numbers,
    reals: () => read(realsOf),
    pieces: () => read(realPiecesOf),
    indexPieces: () => read(indexPiecesOf),
    indices: () => read(indicesOf),
  };
}

// CalculiX's results. The blocks of values are found first, and each is read when it is asked for.

import type { Note } from "../../base/errors.ts";
import { counted, quote, TruncatedError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { checkMemory } from "../../base/memory.ts";
import { columnsOf } from "../../kernels/tables.ts";
import { decodeText } from "../../text/encoding.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { Dataset } from "../dataset.ts";
import { TIME } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { componentsNamed } from "../parts/components.ts";
import { datasetOfMoments } from "../parts/moments.ts";
import type { PieceArray } from "../parts/piece.ts";
import type { BlockForm } from "./frd-mesh.ts";
import { binaryRowBytes, FrdMesh, forEachNodeRow } from "./frd-mesh.ts";
import { Records } from "./records.ts";

interface ResultBlock extends BlockForm {
  readonly name: string;
  /** The names of its columns, and what each is a part of: 2 for a vector and 4 for a tensor. */
  readonly columns: readonly { name: string; kind: number }[];
  readonly position: number;
}

interface FrdStep {
  readonly number: number;
  readonly value: number;
  readonly analysis: number;
  readonly mesh: FrdMesh;
  readonly blocks: ResultBlock[];
}

const FREQUENCY = 2;

/** Nodes and elements give their count and their form in columns that differ from one writer to another. */
function formOf(records: Records): BlockForm {
  const [count = 0, format = 0] = records.text(6).split(/\s+/).map(Number);
  if (!Number.isInteger(count) || ![0, 1, 2, 3].includes(format))
    records.fail(`the header ${quote(records.text())} is damaged`);
  return { count, format };
}

function readBlockHeader(records: Records, form: BlockForm): ResultBlock {
  if (records.next("the name of a result").key !== -4) records.fail("expected -4 and the name of a result");
  const [name, count] = [records.text(5, 13), records.integer(13, 18)];
  if (records.integer(18, 23) > 1) records.fail(`${name} is not given at nodes, which is not supported`);
  const columns: { name: string; kind: number }[] = [];
  for (let c = 0; c < count; c++) {
    if (records.next("the name of a component").key !== -5) records.fail("expected -5 and the name of a component");
    // A viewer is to compute this one.
    if (records.integer(33, 38) !== 1) columns.push({ name: records.text(5, 13), kind: records.integer(18, 23) });
  }
  if (columns.length === 0) records.fail(`${name} has no components`);
  return { ...form, name, columns, position: records.position };
}

/** Text has lines of known lengths, so a block is mostly passed over in one step. */
function skipValues(records: Records, { count, format, columns: { length: width }, position }: ResultBlock): void {
  const { store } = records;
  if (format >= 2) {
    records.position += count * binaryRowBytes(format, width);
    records.line = undefined;
    if (records.position > store.length) records.failAtEnd(`the values of ${count} nodes`);
    return;
  }
  const end = position + count * (12 * width + Math.ceil(width / 6) * (format === 0 ? 9 : 14));
  if (decodeText(store.slice(end - 1, 4)) === "\n -3") {
    records.position = end;
    if (records.line !== undefined) records.line += count * Math.ceil(width / 6);
  }
  while (records.next("a node, or -3").key !== -3);
}

function arraysOfBlock(block: ResultBlock, mesh: FrdMesh, { file, store }: Records, note?: Note): PieceArray[] {
  const { name, columns, position, count } = block;
  const width = columns.length;
  const values = once(() => {
    const records = new Records(file, store, position);
    records.line = undefined;
    checkMemory(8 * width * mesh.pointCount, `the result ${name}`);
    const table = new Float64Array(mesh.pointCount * width).fill(NaN);
    let strays = 0;
    forEachNodeRow(records, block, width, (number, row) => {
      const node = mesh.nodes.indexOf(number);
      if (node < 0) strays++;
      else for (let c = 0; c < width; c++) table[node * width + c] = row[c];
    });
    if (strays > 0) note?.(`${file}: left out the values of ${name} at ${counted(strays, "node")} that the mesh lacks`);
    return table;
  });
  const common = { numbers: "reals", hasGaps: count !== mesh.pointCount } as const;
  const componentNames = columns.map((column) => column.name);
  const kind = { 1: 1, 2: 2 }[componentsNamed(componentNames)?.[0].length ?? 0];
  const isWhole =
    width === 1 ||
    (kind === 1 && width === 3 && columns[0].kind === 2) ||
    (kind === 2 && width === 6 && columns[0].kind === 4);
  if (isWhole) return [{ ...common, name, width, componentNames: width > 1 ? componentNames : undefined, values }];
  return columns.map((column, c) => ({
    ...common,
    name: column.name,
    width: 1,
    values: once(() => columnsOf(values(), width, [c])),
  }));
}

export function readFrd(scanner: Scanner, context: ReadContext): Dataset {
  const { file } = scanner;
  const records = new Records(file, scanner.storeOfRest());
  const steps: FrdStep[] = [];
  let mesh = new FrdMesh(0);
  let isOpen = false;
  try {
    while (!records.isAtEnd) {
      const head = records.next("a block").text(0, 6);
      isOpen = head !== "9999";
      const material = /^1UMAT\s*(\d+)(.*)/.exec(records.text());
      if (material) mesh.materialNames.set(Number(material[1]), material[2].trim());
      else if (head === "2C") {
        if (mesh.hasCells) mesh = new FrdMesh(records.position, mesh.materialNames);
        mesh.readNodes(records, formOf(records));
      } else if (head === "3C") mesh.readElements(records, formOf(records));
      else if (head === "100C") addBlock(records, steps, mesh);
      else if (records.key !== 0) records.fail(`expected the header of a block, found ${quote(records.text())}`);
    }
    if (isOpen && steps.length > 0) records.failAtEnd("9999");
  } catch (error) {
    // The last step is whole if it has all the results of the one before it.
    if (steps.length > 1 && steps[steps.length - 1].blocks.length < steps[steps.length - 2].blocks.length) steps.pop();
    if (!(error instanceof TruncatedError) || steps.length === 0) throw error;
    context.note?.(`${error.message}; using the ${counted(steps.length, "complete step")}`);
  }
  const moments = (steps.length > 0 ? steps : [{ value: 0, mesh, blocks: [] }]).map(({ value, mesh: own, blocks }) => ({
    ...{ value, name: file },
    open: () => ({
      time: value,
      pieces: [
        own.piece(
          file,
          blocks.flatMap((block) => arraysOfBlock(block, own, records, context.note)),
        ),
      ],
    }),
  }));
  const areModes = steps.length > 0 && steps.every(({ analysis }) => analysis === FREQUENCY);
  return datasetOfMoments(moments, file, context, areModes ? "frequency" : TIME);
}

function addBlock(records: Records, steps: FrdStep[], mesh: FrdMesh): void {
  const value =
    parseRealToken(records.text(12, 24)) ?? records.fail(`the time ${quote(records.text(12, 24))} is no number`);
  const [analysis, number] = [records.integer(56, 58), records.integer(58, 63)];
  const block = readBlockHeader(records, { count: records.integer(24, 36), format: records.integer(73, 75) });
  skipValues(records, block);
  const last = steps.at(-1);
  const isSameStep =
    last?.number === number &&
    last.value === value &&
    last.mesh === mesh &&
    !last.blocks.some(({ name }) => name === block.name);
  if (isSameStep) last.blocks.push(block);
  else steps.push({ number, value, analysis, mesh, blocks: [block] });
}

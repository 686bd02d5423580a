import { concatenate, concatenateReals, intList, rawBytes, sequence } from "../../base/arrays.ts";
import type { Note } from "../../base/errors.ts";
import { counted, InputError, quote, TruncatedError } from "../../base/errors.ts";
import { mapLazily, once, remembered } from "../../base/lazy.ts";
import { checkEntityCount } from "../../base/limits.ts";
import type { Container, StoredTable } from "../containers/container.ts";
import { indicesOf, realPiecesOf, realsOf, rowsOf, textsOf } from "../containers/container.ts";
import {
  CELL,
  CellListBuilder,
  cellType,
  interleaved,
  inVtkOrder,
  pointList,
  uniformList,
} from "../parts/cell-lists.ts";
import type { CellList, Contents, Piece, PieceArray, PieceGroup, UniformCells } from "../parts/piece.ts";
import { joinedCells, shortestTime, storedAt } from "../parts/piece.ts";
import type { ExodusElement } from "./elements.ts";
import { exodusElement } from "./elements.ts";

interface ElementBlock {
  /** Counted from 1, as in the names of the file's arrays. */
  readonly number: number;
  readonly first: number;
  readonly count: number;
  /** Undefined for polygons. */
  readonly element?: ExodusElement;
  readonly table: StoredTable;
}

/** netCDF leaves this, or its single, where nothing was written. */
const UNWRITTEN = 9.9e36;

/** One Exodus II file. Its mesh is read once, and each variable of each step when it is asked for. */
export class ExodusFile {
  readonly times: number[];
  private readonly nodeCount: number;
  private readonly dimension: number;
  private readonly blocks: ElementBlock[] = [];
  private readonly cellCount: number = 0;

  constructor(
    private readonly container: Container,
    note?: Note,
  ) {
    const joint = container.table("coord");
    const axes = [..."xyz"].flatMap((axis) => container.table(`coord${axis}`) ?? []);
    if (!joint && axes.length === 0) this.fail("this netCDF file is no Exodus II file: it has no coordinates");
    [this.dimension, this.nodeCount] = joint?.shape ?? [axes.length, axes[0].shape[0]];
    if (!(this.dimension <= 3 && this.nodeCount >= 0) || axes.some(({ shape }) => shape.join() !== `${this.nodeCount}`))
      this.fail("its coordinates do not fit one another");
    if (container.table("facconn1")) this.fail("elements of the type NFACED are not supported");
    for (let number = 1; number <= this.ids("eb").length; number++) {
      const table = container.table(`connect${number}`);
      if (!table) continue;
      const name = String(container.attribute(`connect${number}`, "elem_type") ?? "");
      const sizes = /^nsided/i.test(name) ? this.table(`ebepecnt${number}`) : undefined;
      const element = sizes
        ? undefined
        : (exodusElement(name, table.shape[1], this.dimension) ??
          this.fail(`elements of the type ${quote(name)} with ${table.shape[1]} nodes are not supported`));
      const [count] = (sizes ?? table).shape;
      this.blocks.push({ number, first: this.cellCount, count, element, table });
      this.cellCount += count;
    }
    checkEntityCount(Math.max(this.cellCount, this.nodeCount), "nodes or elements");
    const times = [...this.reals("time_whole")];
    const written = times.findIndex((time) => time > UNWRITTEN);
    if (written >= 0)
      note?.(`${container.file}: step ${written} is not written yet; using the ${counted(written, "complete step")}`);
    this.times = times.slice(0, written < 0 ? undefined : written).map(shortestTime);
  }

  private fail(reason: string): never {
    throw new InputError(this.container.file, undefined, reason);
  }

  private table(path: string): StoredTable {
    return this.container.table(path) ?? this.fail(`the file lacks the array ${path}`);
  }

  private reals(path: string): Float64Array {
    const table = this.container.table(path);
    return table ? realsOf(table) : new Float64Array(0);
  }

  private readonly ids = remembered((kind: string) => this.reals(`${kind}_prop1`));

  private readonly names = remembered((path: string) => {
    const table = this.container.table(path);
    return table ? textsOf(table) : [];
  });

  /** `kind` is `eb`, `ss` or `ns`. One with no name is called after its kind and its number. */
  private identity(kind: string, stem: string, number: number): { name: string; label: number } {
    const label = this.ids(kind)[number - 1];
    return { name: this.names(`${kind}_names`)[number - 1] || `${stem}_${label}`, label };
  }

  private points(): Float64Array {
    const joint = this.container.table("coord");
    const axes = [..."xyz"]
      .slice(0, this.dimension)
      .map((axis, c) => (joint ? realsOf(joint, rowsOf(joint, c, 1)) : realsOf(this.table(`coord${axis}`))));
    return interleaved(axes, 3);
  }

  private readonly connectivity = remembered(({ element, table }: ElementBlock) =>
    inVtkOrder(indicesOf(table), element ?? cellType(0, 1), 1),
  );

  private cellsOf(block: ElementBlock): CellList {
    const { element, number } = block;
    if (element) return uniformList(element.type, element.order.length, this.connectivity(block));
    const ends = indicesOf(this.table(`ebepecnt${number}`));
    for (let i = 1; i < ends.length; i++) ends[i] += ends[i - 1];
    return { points: this.connectivity(block), ends, types: ends.map(() => CELL.polygon) };
  }

  private uniformCells(): UniformCells | undefined {
    const { element } = this.blocks[0] ?? {};
    if (
      !element ||
      this.blocks.some((block) => block.element?.type !== element.type || block.table.shape[1] !== element.order.length)
    )
      return undefined;
    const lists = (): Int32Array[] => this.blocks.map(this.connectivity);
    return {
      type: element.type,
      size: element.order.length,
      points: () => (this.blocks.length === 1 ? lists()[0] : new Int32Array(concatenate(lists().map(rawBytes)).buffer)),
      scanPoints: (visit) => lists().forEach(visit),
    };
  }

  /** The face of a shell is that very cell. */
  private sidesOf(number: number, name: string): Pick<PieceGroup, "cells" | "sides"> {
    const shells = intList();
    const [cells, sides] = ["elem", "side"].map((part) => indicesOf(this.table(`${part}_ss${number}`)));
    const list = new CellListBuilder();
    for (const [i, cell] of cells.entries()) {
      const block = this.blocks.find(({ first, count }) => cell > first && cell <= first + count);
      const local = block?.element?.sides[sides[i] - 1];
      if (!block || !local)
        this.fail(`the side set ${name} has side ${sides[i]} of element ${cell}, which the mesh lacks`);
      if (block.element?.sides.every((side) => side.every((vertex) => local.includes(vertex)))) shells.push(cell - 1);
      else list.addSide(local, this.connectivity(block), (cell - 1 - block.first) * block.table.shape[1]);
    }
    return { cells: shells.view(), sides: list.build() };
  }

  private groups(): PieceGroup[] {
    const numbersOf = (kind: string, array: string): number[] =>
      [...sequence(this.ids(kind).length, 1)].filter((n) => this.container.table(`${array}_${kind}${n}`));
    const blocks = this.blocks.map(({ number, first, count }) => ({
      ...this.identity("eb", "block", number),
      cells: sequence(count, first),
    }));
    const sideSets = numbersOf("ss", "elem").map((n) => {
      const identity = this.identity("ss", "sideset", n);
      return { ...identity, ...this.sidesOf(n, identity.name) };
    });
    const nodeSets = numbersOf("ns", "node").map((n) => ({
      ...this.identity("ns", "nodeset", n),
      sides: pointList(indicesOf(this.table(`node_ns${n}`)).map((node) => node - 1)),
    }));
    return [...blocks, ...sideSets, ...nodeSets];
  }

  /** One step of a variable. Old files keep all nodal ones in one array, in which it has a `column`. */
  private variable(
    table: StoredTable,
    step: number,
    length: number,
    name: string,
    column?: number,
  ): Required<Pick<PieceArray, "values" | "pieces">> {
    if (table.shape.at(-1) !== length)
      this.fail(`the variable ${name} has ${table.shape.at(-1)} values, and needs ${length}`);
    const slab = column === undefined ? rowsOf(table, step, 1) : { start: [step, column, 0], count: [1, 1, length] };
    const written = (values: Float64Array): Float64Array => {
      const last = values[values.length - 1];
      if (last > UNWRITTEN && last < 1e37)
        throw new TruncatedError(
          this.container.file,
          undefined,
          `the variable ${name} of step ${step} is not written yet`,
        );
      return values;
    };
    return { values: () => written(realsOf(table, slab)), pieces: () => mapLazily(realPiecesOf(table, slab), written) };
  }

  private onNodes(step: number): PieceArray[] {
    return this.names("name_nod_var").map((name, v) => {
      const variable = (): ReturnType<ExodusFile["variable"]> => {
        const own = this.container.table(`vals_nod_var${v + 1}`);
        return this.variable(own ?? this.table("vals_nod_var"), step, this.nodeCount, name, own ? undefined : v);
      };
      return {
        name,
        width: 1,
        numbers: "reals",
        values: once(() => variable().values()),
        pieces: () => variable().pieces(),
      };
    });
  }

  private onElements(step: number): PieceArray[] {
    return this.names("name_elem_var").flatMap((name, v) => {
      const paths = this.blocks.map(({ number }) => `vals_elem_var${v + 1}eb${number}`);
      const isGiven = paths.map((path) => this.paths().has(path));
      const read = (): Float64Array =>
        concatenateReals(
          this.blocks.map(({ count }, b) =>
            isGiven[b]
              ? this.variable(this.table(paths[b]), step, count, name).values()
              : new Float64Array(count).fill(NaN),
          ),
        );
      return isGiven.includes(true)
        ? { name, width: 1, numbers: "reals", hasGaps: isGiven.includes(false), values: once(read) }
        : [];
    });
  }

  private readonly paths = once(() => new Set(this.container.list("")));
  private readonly globals = once(() => this.reals("vals_glo_var"));

  /** Without a step, the mesh alone. */
  contentsAt(step?: number): Contents {
    const piece: Piece = {
      pointCount: this.nodeCount,
      cellCount: this.cellCount,
      points: () => this.points(),
      cells: once(() => joinedCells(this.blocks.map((block) => this.cellsOf(block)))),
      uniformCells: () => this.uniformCells(),
      groups: () => this.groups(),
      pointData: step === undefined ? [] : this.onNodes(step),
      cellData: step === undefined ? [] : this.onElements(step),
      meshArrays: [storedAt(this.container.file)],
      isBeforeVtk9: false,
      fail: (reason) => this.fail(reason),
    };
    if (step === undefined) return { pieces: [piece] };
    const names = this.names("name_glo_var");
    const constants = new Map(names.map((name, v) => [name, this.globals()[step * names.length + v] ?? NaN]));
    const unread = ["nset", "sset", "edge", "face"].flatMap((kind) => this.names(`name_${kind}_var`));
    return { pieces: [piece], time: this.times[step], constants, unread };
  }
}

import { indexRows, sequence } from "../../base/arrays.ts";
import { newTable } from "../../kernels/heap.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { blockIndexOf } from "../blocks.ts";
import { numberElementNodes } from "../connectivity/numbering.ts";
import type { Mesh } from "../mesh.ts";
import { mirroredNodes } from "../reference/lattice.ts";
import type { Shape } from "../reference/shapes.ts";
import type { RawGroup, RawMesh } from "./raw-mesh.ts";
import { completeSerendipity } from "./serendipity.ts";

/** Values at one place from two pieces are the same within this share of the largest: single precision, about. */
const SAME_VALUE = 1e-6;

/** The raw elements of lower dimension, by the names of their domains. */
export interface LowerCells {
  readonly members: ReadonlyMap<string, { readonly group: RawGroup; readonly positions?: Int32Array }>;
  /** Each as a mesh of its own. */
  readonly parts: ReadonlyMap<string, () => Assembled>;
  /** For each raw node: its vertex, or -1. */
  readonly vertexOf: Int32Array;
}

/** A mesh that was made from another program's file, and the way from that file's data to it. */
export class Assembled {
  constructor(
    readonly mesh: Mesh,
    readonly raw: RawMesh,
    /** Undefined if the elements have kept their order. */
    private readonly renumbering: Int32Array | undefined,
    /** 1 for each element of the mesh that was turned over. */
    private readonly turned: Uint8Array,
    /** For each node of the mesh: the raw node that it comes from, or -1. Undefined if they are the same. */
    readonly nodeSources?: Int32Array,
    readonly lower?: LowerCells,
  ) {}

  /** For each raw element of the top dimension: its number in the mesh. */
  get elementOf(): Int32Array {
    return this.renumbering ?? sequence(this.mesh.elementCount);
  }

  /** The same for some of them. */
  elementsAt(positions: Int32Array): Int32Array {
    return this.renumbering ? indexRows(this.renumbering, 1, positions) : positions;
  }

  /** From a row for each node of the file to one for each node of the mesh. */
  nodeData(table: Float64Array, width: number): Float64Array {
    const { mesh, nodeSources: sources } = this;
    if (!sources) return table;
    const gathered = gatherRows(this.raw.derived.extended(table, width), width, sources, newTable);
    return completeSerendipity(mesh, mesh.numbering(mesh.order), sources, gathered);
  }

  /** The same for each node of each element, as the file had it before any points were joined. */
  unjoinedData(table: Float64Array, width: number): Float64Array {
    const list = this.raw.elements[this.raw.elementDimension];
    const nodes = this.raw.unjoined ?? list.nodes.view();
    const rowsOf = (_: number, start: number, size: number): Int32Array => nodes.subarray(start, start + size);
    return this.elementData(this.mesh.order, this.raw.derived.extended(table, width), width, rowsOf);
  }

  /** Whether data from `unjoinedData` has one value at each node, as that from `nodeData` has. */
  isContinuous(unjoined: Float64Array, joined: Float64Array, width: number): boolean {
    const noise =
      SAME_VALUE * joined.reduce((largest, x) => (Number.isFinite(x) ? Math.max(largest, Math.abs(x)) : largest), 0);
    let at = 0;
    for (const nodes of this.mesh.numbering(this.mesh.order).ofElements) {
      for (let i = 0; i < nodes.length; i++) {
        for (let c = 0; c < width; c++, at++) {
          const value = joined[nodes[i] * width + c];
          if (!(Math.abs(unjoined[at] - value) <= noise || Object.is(unjoined[at], value))) return false;
        }
      }
    }
    return true;
  }

  /** The values of a discontinuous field. `rowsOf` gives the rows of `table` at a raw element's lattice nodes of that degree. */
  elementData(
    degree: number,
    table: Float64Array,
    width: number,
    rowsOf: (position: number, start: number, size: number, shape: Shape) => ArrayLike<number>,
  ): Float64Array {
    const { mesh, elementOf, turned, raw } = this;
    const numbering = numberElementNodes(mesh, degree);
    const sources = new Int32Array(numbering.count);
    const mirrors = mesh.elements.map(({ shape }) => mirroredNodes(shape, degree));
    const isDone = new Uint8Array(mesh.elementCount);
    raw.elements[raw.elementDimension].forEach(({ shape }, position, start, size) => {
      const element = elementOf[position];
      // A repeat may list the vertices in another order.
      if (isDone[element]++ > 0) return;
      const b = blockIndexOf(mesh.elements, element);
      const mirror = mirrors[b];
      const first = numbering.ofElements[b][(element - mesh.elements[b].first) * mirror.length];
      const rows = rowsOf(position, start, size, shape);
      for (let n = 0; n < mirror.length; n++) sources[first + n] = rows[turned[element] ? mirror[n] : n];
    });
    return completeSerendipity(mesh, numbering, sources, gatherRows(table, width, sources));
  }

  /** From a row for each label of a raw element to one for each element of the mesh. */
  cellData(table: Float64Array, width: number): Float64Array {
    if (this.raw.elements[this.raw.elementDimension].isAdopted) return table;
    const rows = this.cellRows();
    // A side that only a set lists has no row.
    return rows.includes(-1) ? new Float64Array(rows.length * width).fill(NaN) : gatherRows(table, width, rows);
  }

  /** For each element of the mesh: the label of its first raw element. */
  cellRows(): Int32Array {
    const [elementOf, labels] = [this.elementOf, this.raw.elements[this.raw.elementDimension].labels.items];
    const rows = new Int32Array(this.mesh.elementCount);
    for (let position = elementOf.length - 1; position >= 0; position--) rows[elementOf[position]] = labels[position];
    return rows;
  }
}

// The part of a mesh where a condition holds, as a mesh: the elements that are whole in it, and simplices for the rest.

import { indexRows, intList, realList, sequence } from "../../base/arrays.ts";
import { EmptyError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { Basis, referenceNodes } from "../../fem/basis.ts";
import type { PointFunction } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import type { NodeTable } from "../../fem/geometry/node-positions.ts";
import { geometryOf } from "../../fem/geometry/node-positions.ts";
import type { SamplingOptions } from "../../fem/sampling/sampler.ts";
import { Space } from "../../fem/space.ts";
import { newArray } from "../../kernels/heap.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Block } from "../../mesh/blocks.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import type { Numbering } from "../../mesh/connectivity/numbering.ts";
import { firstAtPlace, SWEEP } from "../../mesh/foreign/coincident.ts";
import { positionsByLabel } from "../../mesh/foreign/raw-mesh.ts";
import { diagonal, Mesh } from "../../mesh/mesh.ts";
import { centroid, SHAPES, SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Graph } from "../formula/scalars.ts";
import { conditionOf } from "../integrate.ts";
import { tableOf } from "../sample.ts";
import type { Cells } from "./cells.ts";
import { elementCells } from "./cells.ts";
import type { Stretch } from "./clip-domains.ts";
import { clippedDomains } from "./clip-domains.ts";
import { fitsEngine } from "./element-form.ts";
import { sampledCells } from "./sampled-cells.ts";
import { Simplices } from "./simplices.ts";
import { Sorter } from "./sorting.ts";
import { switched, switchesOf } from "./switches.ts";

/** Where the condition is not linear, elements are cut on a lattice of about this many cells in all. */
const [FINE_CELLS, FINEST] = [20_000, 16];
/** With fewer elements, even those of a linear field are halved. */
const FINE_ELEMENTS = 100_000;
/** New vertices are one within this share of the mesh's diagonal. */
const SAME_PLACE = 1e-12;

/** `cells` are the elements of each block of `mesh`, as they can evaluate the condition. */
function stretchesOf(mesh: Mesh, groups: readonly Cells[], condition: Graph, parent: Mesh): Stretch[] {
  return groups.flatMap((cells, block): Stretch[] => {
    const { shape } = cells;
    const { graph, switches } =
      shape.dimension > 0 ? switchesOf(condition, cells, parent) : { graph: condition, switches: [] };
    const { scalars: s } = graph;
    const height = s.sum(SWEEP.map((x, axis) => s.product(s.number(x), s.along("coordinate", axis))));
    const sorter = switches.length > 0 ? new Sorter(cells, switches, s, [height]) : undefined;
    const affordable = Math.min(Math.floor((FINE_CELLS / mesh.elementCount) ** (1 / shape.dimension)), FINEST);
    const fineness = Math.max(affordable, mesh.elementCount < FINE_ELEMENTS || mesh.order > 1 ? 2 : 1);
    const { whole, open } = sorter?.start(fineness) ?? {
      whole: new Map([[0, { view: () => sequence(cells.count) }]]),
      open: new Simplices(shape.dimension, 0),
    };
    // What is left of the condition is the same all over a cell.
    const holding = (own: () => Cells, mask: number, listed: Int32Array): Int32Array => {
      const rest = switched(graph, switches, mask);
      if (rest.roots[0].kind === "number") return rest.roots[0].value ? listed : listed.subarray(0, 0);
      const values = own()
        .functionOf(rest, false)
        .atEach(listed, Float64Array.from(centroid(own().shape)));
      return listed.filter((_, i) => values[i]);
    };
    const kept = intList();
    for (const [mask, list] of whole) kept.append(holding(() => cells, mask, list.view()));
    const [all, masks] = [open.empty(5 * open.count), intList(5 * open.count)];
    open.cut(switches, (mask, cell, corners, start) => {
      all.add(cell, corners, start);
      masks.push(mask);
    });
    const isKept = new Uint8Array(all.count);
    const partCells = once(() => all.within(cells));
    for (const [mask, listed] of positionsByLabel(masks.view())) {
      const held = holding(partCells, mask, listed);
      for (let i = 0; i < held.length; i++) isKept[held[i]] = 1;
    }
    // An element that only came near to being cut stays whole.
    const [hasKept, hasDropped] = [new Uint8Array(cells.count), new Uint8Array(cells.count)];
    for (let i = 0; i < isKept.length; i++) (isKept[i] ? hasKept : hasDropped)[all.cells.items[i]] = 1;
    kept.append(sequence(cells.count).filter((cell) => hasKept[cell] && !hasDropped[cell]));
    const parts = all.uprightAmong(isKept.map((flag, i) => flag & hasDropped[all.cells.items[i]]));
    return [
      { shape, block, parents: kept.view().sort() },
      { shape: SIMPLICES[shape.dimension], block, parents: parts.cells.view(), parts },
    ];
  });
}

/** The distinct corners of the parts within each element, and which of them each corner is. */
function distinctCorners({ cells, corners: { items }, stride, dimension, count }: Simplices): {
  points: Points;
  numbers: Int32Array;
} {
  const [parents, references, numbers] = [intList(count), realList(3 * count), new Int32Array(count * (dimension + 1))];
  for (let corner = 0, first = 0; corner < numbers.length; corner++) {
    const parent = cells.items[(corner / (dimension + 1)) | 0];
    const at = corner * stride;
    if (parents.length > 0 && parents.items[parents.length - 1] !== parent) first = parents.length;
    const known = references.items;
    // Those that are missed here are joined by their places.
    const oldest = Math.max(first, parents.length - 48);
    let i = parents.length - 1;
    while (
      i >= oldest &&
      !(known[3 * i] === items[at] && known[3 * i + 1] === items[at + 1] && known[3 * i + 2] === items[at + 2])
    )
      i--;
    numbers[corner] = i >= oldest ? i : parents.length;
    if (i >= oldest) continue;
    parents.push(parent);
    for (let c = 0; c < 3; c++) references.push(items[at + c]);
  }
  return { points: { parents: parents.view(), references: references.view() }, numbers };
}

/** Points in the elements of one block. */
interface Points {
  readonly parents: Int32Array;
  readonly references: Float64Array;
}

export class Clip {
  readonly mesh: Mesh;
  /** In the order of the new mesh's elements. */
  private readonly stretches: Stretch[];

  /** With `host`, the mesh is a domain of the one that the condition is on. */
  constructor(
    readonly whole: Mesh,
    where: PointFunction,
    options: SamplingOptions = {},
  ) {
    const parent = options.host?.parent ?? whole;
    const condition = conditionOf(where, parent);
    const isQuick = !options.host && fitsEngine(whole, condition);
    const groups = whole.elements.map((_, b) => (isQuick ? elementCells(whole, b) : sampledCells(parent, b, options)));
    this.stretches = stretchesOf(whole, groups, condition, parent)
      .filter(({ parents }) => parents.length > 0)
      .sort((a, b) => SHAPES.indexOf(a.shape) - SHAPES.indexOf(b.shape));
    if (this.stretches.length === 0) throw new EmptyError(`the condition holds nowhere on mesh ${whole.name}`);
    const { elements, vertexCount } = this.numberVertices();
    const { dimension, order, coordinateSystem, sectionRadius } = whole;
    const bare = new Mesh({
      name: `${whole.name}-where`,
      dimension,
      order,
      coordinateSystem,
      sectionRadius,
      elements,
      vertexCount,
      nodes: whole.nodes,
    });
    const placed = bare.with({ nodes: this.carried(geometryOf(whole), bare, bare.numbering(order)) });
    this.mesh = placed.with({
      domains: clippedDomains({ whole, mesh: placed, stretches: this.stretches, vertexOf: this.vertexOf }),
    });
  }

  /** The old vertices that are still used come first, in their order. */
  private numberVertices(): { elements: Block[]; vertexCount: number } {
    const { whole, stretches } = this;
    const d = whole.dimension;
    const places = realList();
    const olds = intList();
    const lists = stretches.map(({ shape, block, parents, parts }) => {
      const { vertices, shape: own } = whole.elements[block];
      if (!parts) return indexRows(vertices, shape.vertexCount, parents);
      const { points, numbers } = distinctCorners(parts);
      places.append(this.valuesAt(block, points, geometryOf(whole)));
      const first = olds.length;
      const { references } = points;
      for (let i = 0; i < points.parents.length; i++) {
        const corner = own.corners.findIndex(
          (each) =>
            Math.abs(each[0] - references[3 * i]) +
              Math.abs(each[1] - references[3 * i + 1]) +
              Math.abs(each[2] - references[3 * i + 2]) <
            SAME_PLACE,
        );
        olds.push(corner < 0 ? -1 : vertices[points.parents[i] * own.vertexCount + corner]);
      }
      return numbers.map((i) => (olds.items[first + i] < 0 ? whole.vertexCount + first + i : olds.items[first + i]));
    });
    const { min, max } = whole.bounds();
    const reach = SAME_PLACE * diagonal({ min, max }) + 1e-15 * Math.max(...max, ...min.map((x) => -x));
    const leaders = firstAtPlace(
      places.view(),
      d,
      Float64Array.from(olds.view(), (old) => (old < 0 ? reach : -1)),
    );
    const numbers = new Int32Array(whole.vertexCount + olds.length).fill(-1);
    const leaderOf = (vertex: number): number =>
      vertex < whole.vertexCount ? vertex : whole.vertexCount + leaders[vertex - whole.vertexCount];
    for (const list of lists)
      for (let i = 0; i < list.length; i++) {
        list[i] = leaderOf(list[i]);
        numbers[list[i]] = 0;
      }
    let vertexCount = 0;
    for (let vertex = 0; vertex < numbers.length; vertex++) if (numbers[vertex] === 0) numbers[vertex] = vertexCount++;
    this.vertexOf = numbers.subarray(0, whole.vertexCount);
    const blocks = [...new Set(stretches.map(({ shape }) => shape))].map((shape) => {
      const vertices = intList();
      for (const [i, list] of lists.entries())
        if (stretches[i].shape === shape) vertices.append(indexRows(numbers, 1, list));
      return { shape, vertices: vertices.view() };
    });
    return { elements: makeBlocks(blocks), vertexCount };
  }

  private vertexOf: Int32Array = new Int32Array(0);

  /** A row for each point. */
  private valuesAt(
    block: number,
    { parents, references }: Points,
    { width, table, numbering, degree }: NodeTable,
  ): Float64Array {
    const basis = new Basis(this.whole.elements[block].shape, degree);
    const [numbers, each] = [numbering.ofElements[block], basis.values.length];
    const [out, reference] = [newArray(Float64Array, parents.length * width), new Float64Array(3)];
    for (let i = 0; i < parents.length; i++) {
      for (let c = 0; c < 3; c++) reference[c] = references[3 * i + c];
      const weights = basis.evaluate(reference);
      for (let n = 0; n < each; n++)
        for (let c = 0; c < width && weights[n] !== 0; c++)
          out[i * width + c] += weights[n] * table[numbers[parents[i] * each + n] * width + c];
    }
    return out;
  }

  /** The source at the nodes of the new mesh, whose lattice has its degree. */
  private carried(source: NodeTable, mesh: Mesh, numbering: Numbering): Float64Array {
    const { width, degree } = source;
    const [table, isDone] = [newArray(Float64Array, numbering.count * width), new Uint8Array(numbering.count)];
    const starts = mesh.elements.map(() => 0);
    for (const { shape, block, parents, parts } of this.stretches) {
      const b = mesh.elements.findIndex((each) => each.shape === shape);
      const lattice = referenceNodes(shape, degree);
      const size = lattice.length / 3;
      const nodes = numbering.ofElements[b].subarray(starts[b], starts[b] + parents.length * size);
      starts[b] += nodes.length;
      const firsts = intList();
      for (let i = 0; i < nodes.length; i++)
        if (isDone[nodes[i]] === 0) {
          isDone[nodes[i]] = 1;
          firsts.push(i);
        }
      const chosen = firsts.view().map((i) => (i / size) | 0);
      const local = firsts.view().map((i) => i % size);
      const values =
        parts && degree > 0
          ? this.valuesAt(
              block,
              {
                parents: chosen.map((i) => parents[i]),
                references: parts.placed(chosen, gatherRows(lattice, 3, local)),
              },
              source,
            )
          : gatherRows(
              source.table,
              width,
              chosen.map((i, j) => source.numbering.ofElements[block][parents[i] * size + local[j]]),
            );
      for (let i = 0; i < firsts.length; i++)
        for (let c = 0; c < width; c++) table[nodes[firsts.items[i]] * width + c] = values[i * width + c];
    }
    return table;
  }

  /** The same function at the nodes of the new mesh. It is exact on simplices. */
  field({ lagrange: field }: Field): Field {
    const space = new Space(this.mesh, field.approximation);
    return Field.from(space, this.carried(tableOf(field), this.mesh, space.numbering)).withOrigin({
      ...field.origin,
      own: undefined,
    });
  }
}

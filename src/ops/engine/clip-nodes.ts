// The vertices and nodes of a clipped mesh, and what they take from the whole one.

import { indexRows, intList, realList } from "../../base/arrays.ts";
import { Basis, referenceNodes } from "../../fem/basis.ts";
import type { NodeTable } from "../../fem/geometry/node-positions.ts";
import { geometryOf } from "../../fem/geometry/node-positions.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import { newArray } from "../../kernels/heap.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Block } from "../../mesh/blocks.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import type { Numbering } from "../../mesh/connectivity/numbering.ts";
import { firstAtPlace } from "../../mesh/foreign/coincident.ts";
import { diagonal, type Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import type { Stretch } from "./clip-domains.ts";
import type { Simplices } from "./simplices.ts";

/** New vertices are one within this share of the mesh's diagonal. */
const SAME_PLACE = 1e-12;

/** Points in the elements of one block. */
interface Points {
  readonly block: number;
  readonly parents: Int32Array;
  readonly references: Float64Array;
}

/** The distinct corners of the parts within each element, and which of them each corner is. */
function distinctCorners(
  block: number,
  { cells, corners: { items }, stride, dimension, count }: Simplices,
): {
  points: Points;
  numbers: Int32Array;
} {
  const [parents, references, numbers] = [
    intList(count),
    realList(3 * count),
    newArray(Int32Array, count * (dimension + 1)),
  ];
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
  return { points: { block, parents: parents.view(), references: references.view() }, numbers };
}

/** For each point: the vertex of its element that it lies at, or -1. */
function verticesAt({ shape, vertices }: Block, { parents, references }: Points): Int32Array {
  const [found, corners] = [new Int32Array(parents.length).fill(-1), Float64Array.from(shape.corners.flat())];
  for (let i = 0; i < parents.length; i++) {
    for (let v = 0; v < shape.vertexCount && found[i] < 0; v++) {
      let gap = 0;
      for (let c = 0; c < 3; c++) gap += Math.abs(corners[3 * v + c] - references[3 * i + c]);
      if (gap < SAME_PLACE) found[i] = vertices[parents[i] * shape.vertexCount + v];
    }
  }
  return found;
}

/** The geometry with the least degree that it really has. */
export function leanGeometry(mesh: Mesh): NodeTable {
  const degree = geometryDegree(mesh);
  return { ...geometryOf(mesh), degree, numbering: mesh.numbering(degree) };
}

/** A row for each point. */
function valuesAt(
  mesh: Mesh,
  { block, parents, references }: Points,
  { width, table, numbering, degree }: NodeTable,
): Float64Array {
  const basis = new Basis(mesh.elements[block].shape, degree);
  const [numbers, each] = [numbering.ofElements[block], basis.values.length];
  const [out, reference] = [newArray(Float64Array, parents.length * width), new Float64Array(3)];
  for (let i = 0; i < parents.length; i++) {
    for (let c = 0; c < 3; c++) reference[c] = references[3 * i + c];
    const weights = basis.evaluate(reference);
    for (let c = 0, start = parents[i] * each; c < width; c++) {
      let sum = 0;
      for (let n = 0; n < each; n++) if (weights[n] !== 0) sum += weights[n] * table[numbers[start + n] * width + c];
      out[i * width + c] = sum;
    }
  }
  return out;
}

function renumber(list: Int32Array, numbers: Int32Array): void {
  for (let i = 0; i < list.length; i++) list[i] = numbers[list[i]];
}

function unmark(list: Int32Array, marks: Int32Array): void {
  for (let i = 0; i < list.length; i++) marks[list[i]] = 0;
}

/** The old vertices that are still used come first, in their order. `vertexOf` has their new numbers. */
export function clippedElements(
  whole: Mesh,
  stretches: readonly Stretch[],
): { elements: Block[]; vertexCount: number; vertexOf: Int32Array } {
  const corners = stretches.map(({ block, parts }) => parts && distinctCorners(block, parts));
  const [places, olds] = [realList(), intList()];
  for (const { points } of corners.flatMap((each) => each ?? [])) {
    places.append(valuesAt(whole, points, leanGeometry(whole)));
    olds.append(verticesAt(whole.elements[points.block], points));
  }
  const vertexAt = joinedVertices(whole, places.view(), olds.view());
  const numbers = new Int32Array(whole.vertexCount + olds.length).fill(-1);
  let first = 0;
  const lists = stretches.map(({ shape, block, parents }, s) => {
    const own = corners[s];
    if (!own) return indexRows(whole.elements[block].vertices, shape.vertexCount, parents);
    renumber(own.numbers, vertexAt.subarray(first));
    first += own.points.parents.length;
    return own.numbers;
  });
  for (const list of lists) unmark(list, numbers);
  let vertexCount = 0;
  for (let vertex = 0; vertex < numbers.length; vertex++) if (numbers[vertex] === 0) numbers[vertex] = vertexCount++;
  for (const list of lists) renumber(list, numbers);
  const blocks = [...new Set(stretches.map(({ shape }) => shape))].map((shape) => {
    const own = lists.filter((_, s) => stretches[s].shape === shape);
    if (own.length === 1) return { shape, vertices: own[0] };
    const vertices = intList(own.reduce((sum, { length }) => sum + length, 0));
    for (const list of own) vertices.append(list);
    return { shape, vertices: vertices.view() };
  });
  return { elements: makeBlocks(blocks), vertexCount, vertexOf: numbers.subarray(0, whole.vertexCount) };
}

/** For each place: its old vertex, or else the first place that is the same, counted on from the old vertices. */
function joinedVertices(whole: Mesh, places: Float64Array, olds: Int32Array): Int32Array {
  const { min, max } = whole.bounds();
  const reach = SAME_PLACE * diagonal({ min, max }) + 1e-15 * Math.max(...max, ...min.map((x) => -x));
  const reaches = new Float64Array(olds.length);
  for (let i = 0; i < olds.length; i++) reaches[i] = olds[i] < 0 ? reach : -1;
  const vertices = firstAtPlace(places, whole.dimension, reaches);
  for (let i = 0; i < olds.length; i++) vertices[i] = olds[i] < 0 ? whole.vertexCount + vertices[i] : olds[i];
  return vertices;
}

/** Where the nodes of a numbering of the clipped mesh lie in the whole: each at one of its nodes, or at a point. */
export class NodeOrigins {
  /** For each node: that of the whole, or -1. */
  private readonly nodes: Int32Array;
  private readonly others: { targets: Int32Array; points: Points }[] = [];

  /** `source` numbers the nodes of the whole, at the same degree. */
  constructor(
    private readonly whole: Mesh,
    stretches: readonly Stretch[],
    { elements }: Mesh,
    numbering: Numbering,
    source: Pick<NodeTable, "degree" | "numbering">,
  ) {
    this.nodes = newArray(Int32Array, numbering.count).fill(UNSEEN);
    const starts = new Map<Shape, number>();
    for (const { shape, block, parents, parts } of stretches) {
      const lattice = referenceNodes(shape, source.degree);
      const [size, start] = [lattice.length / 3, starts.get(shape) ?? 0];
      const own = numbering.ofElements[elements.findIndex((each) => each.shape === shape)].subarray(
        start,
        start + parents.length * size,
      );
      starts.set(shape, start + own.length);
      if (!parts || source.degree === 0) {
        takeNodes(own, size, parents, source.numbering.ofElements[block], this.nodes);
        continue;
      }
      const { targets, cells, locals } = unseenAmong(own, size, this.nodes);
      const references = parts.placed(cells, gatherRows(lattice, 3, locals));
      this.others.push({ targets, points: { block, parents: indexRows(parents, 1, cells), references } });
    }
  }

  /** A row of `source` for each node. `lean` is the same function, at any degree. */
  carried(source: NodeTable, lean = source): Float64Array {
    const { width } = source;
    const table = gatherRows(source.table, width, this.nodes);
    for (const { targets, points } of this.others) {
      const values = valuesAt(this.whole, points, lean);
      for (let i = 0; i < targets.length; i++)
        for (let c = 0; c < width; c++) table[targets[i] * width + c] = values[i * width + c];
    }
    return table;
  }
}

const UNSEEN = -2;

/** Gives each unseen node of the cells that of its parent, at the same place of the lattice. */
function takeNodes(own: Int32Array, size: number, parents: Int32Array, theirs: Int32Array, nodes: Int32Array): void {
  for (let cell = 0, at = 0; cell < parents.length; cell++)
    for (let n = 0; n < size; n++, at++)
      if (nodes[own[at]] === UNSEEN) nodes[own[at]] = theirs[parents[cell] * size + n];
}

/** Marks the unseen nodes of the cells, and lists each with its first cell and its place there. */
function unseenAmong(
  own: Int32Array,
  size: number,
  nodes: Int32Array,
): Record<"targets" | "cells" | "locals", Int32Array> {
  const [targets, cells, locals] = [0, 1, 2].map(() => intList(Math.min(own.length, nodes.length)));
  for (let at = 0; at < own.length; at++) {
    if (nodes[own[at]] !== UNSEEN) continue;
    nodes[own[at]] = -1;
    targets.push(own[at]);
    cells.push((at / size) | 0);
    locals.push(at % size);
  }
  return { targets: targets.view(), cells: cells.view(), locals: locals.view() };
}

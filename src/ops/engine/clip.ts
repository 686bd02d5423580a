// The part of a mesh where a condition holds, as a mesh: the elements that are whole in it, and simplices for the rest.

import { intList, realList, sequence } from "../../base/arrays.ts";
import { EmptyError } from "../../base/errors.ts";
import { pointAt } from "../../base/vectors.ts";
import { Basis, referenceNodes } from "../../fem/basis.ts";
import type { PointFunction } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import type { NodeTable } from "../../fem/node-positions.ts";
import { geometryOf } from "../../fem/node-positions.ts";
import type { SamplingOptions } from "../../fem/sampler.ts";
import { Space } from "../../fem/space.ts";
import { gatherRows } from "../../kernels/tables.ts";
import type { Block } from "../../mesh/blocks.ts";
import { makeBlocks, verticesOf } from "../../mesh/blocks.ts";
import { firstAtPlace, SWEEP } from "../../mesh/coincident.ts";
import type { Domain } from "../../mesh/domain.ts";
import { DomainBuilder, plainDomain } from "../../mesh/domain.ts";
import { diagonal, Mesh } from "../../mesh/mesh.ts";
import type { Numbering } from "../../mesh/numbering.ts";
import { determinant } from "../../mesh/orientation.ts";
import { positionsByLabel } from "../../mesh/raw-mesh.ts";
import type { Shape } from "../../mesh/shapes.ts";
import { centroid, SHAPES, SIMPLICES, sideShape } from "../../mesh/shapes.ts";
import { positionsIn } from "../../mesh/trace.ts";
import type { Graph } from "../formula/scalars.ts";
import { conditionOf } from "../integrate.ts";
import { tableOf } from "../sample.ts";
import type { Cells } from "./cells.ts";
import { elementCells } from "./cells.ts";
import { fitsEngine } from "./element-form.ts";
import { sampledCells } from "./sampled-cells.ts";
import { Simplices } from "./simplices.ts";
import { Sorter } from "./sorting.ts";
import { switched, switchesOf } from "./switches.ts";

/** Where the condition is not linear, elements are cut on a lattice of about this many cells in all. */
const [FINE_CELLS, FINEST] = [20_000, 8];
/** New vertices are one within this share of the mesh's diagonal. */
const SAME_PLACE = 1e-12;

/** Elements of the new mesh that have one shape, and lie in one block of the old one. */
interface Stretch {
  readonly shape: Shape;
  readonly block: number;
  /** Within that block. */
  readonly parents: Int32Array;
  /** Of the ones that are parts of their parents. */
  readonly parts?: Simplices;
}

/** `cells` are the elements of each block of `mesh`, as they can evaluate the condition. */
function stretchesOf(mesh: Mesh, groups: readonly Cells[], condition: Graph, parent: Mesh): Stretch[] {
  return groups.flatMap((cells, block): Stretch[] => {
    const { shape } = cells;
    const { graph, switches } =
      shape.dimension > 0 ? switchesOf(condition, cells, parent) : { graph: condition, switches: [] };
    const { scalars: s } = graph;
    const height = s.sum(SWEEP.map((x, axis) => s.product(s.number(x), s.along("coordinate", axis))));
    const sorter = switches.length > 0 ? new Sorter(cells, switches, s, [height]) : undefined;
    const fineness = Math.min(Math.floor((FINE_CELLS / mesh.elementCount) ** (1 / shape.dimension)), FINEST);
    const { whole, open } = sorter?.start(fineness) ?? {
      whole: new Map([[0, { view: () => sequence(cells.count) }]]),
      open: new Simplices(shape.dimension, 0),
    };
    // What is left of the condition is the same all over a cell.
    const holding = (own: Cells, mask: number, listed: Int32Array): Int32Array => {
      const values = own
        .functionOf(switched(graph, switches, mask), false)
        .atEach(listed, Float64Array.from(centroid(own.shape)));
      return listed.filter((_, i) => values[i]);
    };
    const kept = intList();
    for (const [mask, list] of whole) kept.append(holding(cells, mask, list.view()));
    const [all, masks] = [open.empty(), intList()];
    open.cut(switches, (mask, cell, corners, start) => {
      all.add(cell, corners, start);
      masks.push(mask);
    });
    const isKept = new Uint8Array(all.count);
    for (const [mask, listed] of positionsByLabel(masks.view()))
      for (const i of holding(all.within(cells), mask, listed)) isKept[i] = 1;
    // An element that only came near to being cut stays whole.
    const [hasKept, hasDropped] = [new Uint8Array(cells.count), new Uint8Array(cells.count)];
    for (const [i, flag] of isKept.entries()) (flag ? hasKept : hasDropped)[all.cells.items[i]] = 1;
    kept.append(sequence(cells.count).filter((cell) => hasKept[cell] && !hasDropped[cell]));
    const parts = all.empty();
    for (const [i, cell] of all.cells.view().entries())
      if (isKept[i] && hasDropped[cell]) parts.add(cell, upright(all, i));
    return [
      { shape, block, parents: kept.view().sort() },
      { shape: SIMPLICES[shape.dimension], block, parents: parts.cells.view(), parts },
    ];
  });
}

/** The corners of a simplex, in an order that turns as its element does. */
function upright({ corners: { items }, size, stride, dimension }: Simplices, i: number): Float64Array {
  const own = items.slice(i * size, (i + 1) * size);
  const spans = Array.from({ length: 9 }, (_, j) =>
    j < 3 * dimension ? own[(1 + Math.floor(j / 3)) * stride + (j % 3)] - own[j % 3] : 0,
  );
  if (determinant(spans, dimension) >= 0) return own;
  own.set(items.subarray(i * size + stride, i * size + 2 * stride));
  own.set(items.subarray(i * size, i * size + stride), stride);
  return own;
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
    const placed = bare.with({ nodes: this.carried(geometryOf(whole), bare, order, bare.numbering(order)) });
    this.mesh = placed.with({ domains: this.domainsIn(placed) });
  }

  /** The old vertices that are still used come first, in their order. */
  private numberVertices(): { elements: Block[]; vertexCount: number } {
    const { whole, stretches } = this;
    const d = whole.dimension;
    const places = realList();
    const olds = intList();
    const lists = stretches.map(({ shape, block, parents, parts }) => {
      const { vertices, shape: own } = whole.elements[block];
      const size = shape.vertexCount;
      if (!parts)
        return sequence(parents.length * size).map((i) => vertices[parents[(i / size) | 0] * size + (i % size)]);
      places.append(this.valuesIn({ shape, block, parents, parts }, geometryOf(whole), 1));
      const first = olds.length;
      for (let i = 0; i < parents.length * size; i++) {
        const [x, y, z] = pointAt(parts.corners.items.subarray(i * parts.stride), 3, 0);
        const corner = own.corners.findIndex(
          ([a, b, c]) => Math.abs(a - x) + Math.abs(b - y) + Math.abs(c - z) < SAME_PLACE,
        );
        olds.push(corner < 0 ? -1 : vertices[parents[(i / size) | 0] * own.vertexCount + corner]);
      }
      return sequence(olds.length - first).map((i) =>
        olds.items[first + i] < 0 ? whole.vertexCount + first + i : olds.items[first + i],
      );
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
    for (const list of lists) for (const vertex of list) numbers[leaderOf(vertex)] = 0;
    let vertexCount = 0;
    for (let vertex = 0; vertex < numbers.length; vertex++) if (numbers[vertex] === 0) numbers[vertex] = vertexCount++;
    this.vertexOf = numbers.subarray(0, whole.vertexCount);
    const blocks = [...new Set(stretches.map(({ shape }) => shape))].map((shape) => {
      const vertices = intList();
      for (const [i, list] of lists.entries())
        if (stretches[i].shape === shape) vertices.append(list.map((vertex) => numbers[leaderOf(vertex)]));
      return { shape, vertices: vertices.view() };
    });
    return { elements: makeBlocks(blocks), vertexCount };
  }

  private vertexOf: Int32Array = new Int32Array(0);

  /** A row for each lattice node of each element of a stretch. */
  private valuesIn({ shape, block, parents, parts }: Stretch, source: NodeTable, degree: number): Float64Array {
    const { whole } = this;
    const { width, table, numbering } = source;
    const numbers = numbering.ofElements[block];
    const each = numbers.length / whole.elements[block].count;
    if (source.degree === 0 || (!parts && degree === source.degree))
      return gatherRows(
        table,
        width,
        sequence(parents.length * each).map((i) => numbers[parents[(i / each) | 0] * each + (i % each)]),
      );
    const points = referenceNodes(shape, degree);
    const size = points.length / 3;
    const chosen = sequence(parents.length * size).map((i) => (i / size) | 0);
    const repeated = new Float64Array(3 * chosen.length).map((_, i) => points[i % points.length]);
    const references = parts ? parts.placed(chosen, repeated) : repeated;
    const basis = new Basis(whole.elements[block].shape, source.degree);
    const out = new Float64Array(chosen.length * width);
    for (let i = 0; i < chosen.length; i++) {
      const weights = basis.evaluate(references.subarray(3 * i, 3 * i + 3));
      for (let n = 0; n < each; n++)
        for (let c = 0; c < width && weights[n] !== 0; c++)
          out[i * width + c] += weights[n] * table[numbers[parents[chosen[i]] * each + n] * width + c];
    }
    return out;
  }

  private carried(source: NodeTable, mesh: Mesh, degree: number, numbering: Numbering): Float64Array {
    const { width } = source;
    const table = new Float64Array(numbering.count * width);
    const done = mesh.elements.map(() => 0);
    for (const stretch of this.stretches) {
      const b = mesh.elements.findIndex(({ shape }) => shape === stretch.shape);
      const [values, nodes] = [this.valuesIn(stretch, source, degree), numbering.ofElements[b].subarray(done[b])];
      for (let i = 0; i < values.length; i++) table[nodes[(i / width) | 0] * width + (i % width)] = values[i];
      done[b] += values.length / width;
    }
    return table;
  }

  /** Domains of elements keep their parts, and the others the members that are whole. */
  private domainsIn(mesh: Mesh): Domain[] {
    const { whole, vertexOf } = this;
    const parents = intList();
    for (const { block, parents: own } of this.stretches)
      parents.append(own.map((element) => whole.elements[block].first + element));
    const domains = whole.domains.map((domain): Domain => {
      const { name, dimension, indices, reversed, label } = domain;
      if (dimension === whole.elementDimension) {
        const positions = positionsIn(whole, domain);
        return {
          ...plainDomain(
            name,
            dimension,
            sequence(parents.length).filter((element) => positions[parents.items[element]] >= 0),
          ),
          label,
        };
      }
      const [members, sides] = [new DomainBuilder(), whole.sides(dimension)];
      for (const [i, index] of indices.entries()) {
        const vertices = verticesOf(sides, index).map((vertex) => vertexOf[vertex]);
        const found = vertices.includes(-1) ? -1 : mesh.find(sideShape(vertices.length), vertices);
        if (found >= 0) members.add(found, mesh.isReversedSide(dimension, found, vertices) !== (reversed[i] === 1));
      }
      return { ...members.build(name, dimension), label };
    });
    return domains.filter(({ indices }) => indices.length > 0);
  }

  /** The same function at the nodes of the new mesh. It is exact on simplices. */
  field({ lagrange: field }: Field): Field {
    const space = new Space(this.mesh, field.approximation);
    return Field.from(space, this.carried(tableOf(field), this.mesh, space.degree, space.numbering)).withOrigin({
      ...field.origin,
      own: undefined,
    });
  }
}

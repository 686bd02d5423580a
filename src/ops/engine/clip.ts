// The part of a mesh where a condition holds, as a mesh: the elements that are whole in it, and simplices for the rest.

import { intList, sequence } from "../../base/arrays.ts";
import { EmptyError } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import type { PointFunction } from "../../fem/expression.ts";
import { Field } from "../../fem/field.ts";
import type { NodeTable } from "../../fem/geometry/node-positions.ts";
import { geometryOf } from "../../fem/geometry/node-positions.ts";
import type { SamplingOptions } from "../../fem/sampling/sampler.ts";
import { Space } from "../../fem/space.ts";
import type { Numbering } from "../../mesh/connectivity/numbering.ts";
import { SWEEP } from "../../mesh/foreign/coincident.ts";
import { positionsByLabel } from "../../mesh/foreign/raw-mesh.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { centroid, SHAPES, SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Graph } from "../formula/scalars.ts";
import { isZeroGraph } from "../formula/scalars.ts";
import { conditionOf } from "../integrate.ts";
import { tableOf } from "../sample.ts";
import type { Cells } from "./cells.ts";
import { elementCells } from "./cells.ts";
import type { Stretch } from "./clip-domains.ts";
import { clippedDomains } from "./clip-domains.ts";
import { clippedElements, leanGeometry, NodeOrigins } from "./clip-nodes.ts";
import { fitsEngine } from "./element-form.ts";
import { sampledCells } from "./sampled-cells.ts";
import { Simplices } from "./simplices.ts";
import { Sorter } from "./sorting.ts";
import { switched, switchesOf } from "./switches.ts";

/** Where the condition is not linear, elements are cut on a lattice of about this many cells in all. */
const [FINE_CELLS, FINEST] = [20_000, 16];
/** With fewer elements, even those of a linear field are halved. */
const FINE_ELEMENTS = 100_000;

function flag(listed: Int32Array, flags: Uint8Array): void {
  for (let i = 0; i < listed.length; i++) flags[listed[i]] = 1;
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
    const affordable = Math.min(Math.floor((FINE_CELLS / mesh.elementCount) ** (1 / shape.dimension)), FINEST);
    const fineness = Math.max(affordable, mesh.elementCount < FINE_ELEMENTS || mesh.order > 1 ? 2 : 1);
    const { whole, open } = sorter?.start(fineness) ?? {
      whole: new Map([[0, { view: () => sequence(cells.count) }]]),
      open: new Simplices(shape.dimension, 0),
    };
    // What is left of the condition is the same all over a cell.
    const restOf = remembered((mask: number) => switched(graph, switches, mask));
    const holdsNowhere = remembered((mask: number) => isZeroGraph(restOf(mask)));
    const holding = (own: () => Cells, mask: number, listed: Int32Array): Int32Array => {
      const rest = restOf(mask);
      if (rest.roots[0].kind === "number") return rest.roots[0].value ? listed : listed.subarray(0, 0);
      const values = own()
        .functionOf(rest, false)
        .atEach(listed, Float64Array.from(centroid(own().shape)));
      return listed.filter((_, i) => values[i]);
    };
    const [hasKept, hasDropped] = [new Uint8Array(cells.count), new Uint8Array(cells.count)];
    for (const [mask, list] of whole)
      flag(
        holding(() => cells, mask, list.view()),
        hasKept,
      );
    const [all, masks] = [open.empty(3 * open.count), intList(3 * open.count)];
    open.cut(switches, (mask, cell, corners, start) => {
      if (holdsNowhere(mask)) hasDropped[cell] = 1;
      else {
        all.add(cell, corners, start);
        masks.push(mask);
      }
    });
    const isKept = new Uint8Array(all.count);
    const partCells = once(() => all.within(cells));
    for (const [mask, listed] of positionsByLabel(masks.view())) flag(holding(partCells, mask, listed), isKept);
    const owners = all.cells.items;
    for (let i = 0; i < isKept.length; i++) (isKept[i] ? hasKept : hasDropped)[owners[i]] = 1;
    // An element that only came near to being cut stays whole.
    for (let i = 0; i < isKept.length; i++) isKept[i] &= hasDropped[owners[i]];
    const kept = intList(cells.count);
    for (let cell = 0; cell < cells.count; cell++) if (hasKept[cell] > hasDropped[cell]) kept.push(cell);
    const parts = all.uprightAmong(isKept);
    return [
      { shape, block, parents: kept.view() },
      { shape: SIMPLICES[shape.dimension], block, parents: parts.cells.view(), parts },
    ];
  });
}

export class Clip {
  readonly mesh: Mesh;
  /** In the order of the new mesh's elements. */
  private readonly stretches: Stretch[];
  private readonly origins = new WeakMap<Numbering, NodeOrigins>();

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
    const { elements, vertexCount, vertexOf } = clippedElements(whole, this.stretches);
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
    const geometry = geometryOf(whole);
    const placed = bare.with({
      nodes: this.originsOf(bare, bare.numbering(order), geometry).carried(geometry, leanGeometry(whole)),
    });
    this.mesh = placed.with({
      domains: clippedDomains({ whole, mesh: placed, stretches: this.stretches, vertexOf }),
    });
  }

  private originsOf(mesh: Mesh, numbering: Numbering, source: NodeTable): NodeOrigins {
    const origins = this.origins.get(numbering) ?? new NodeOrigins(this.whole, this.stretches, mesh, numbering, source);
    this.origins.set(numbering, origins);
    return origins;
  }

  /** The same function at the nodes of the new mesh. It is exact on simplices. */
  field({ lagrange: field }: Field): Field {
    const space = new Space(this.mesh, field.approximation);
    const source = tableOf(field);
    return Field.from(space, this.originsOf(this.mesh, space.numbering, source).carried(source)).withOrigin({
      ...field.origin,
      own: undefined,
    });
  }
}

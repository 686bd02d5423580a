import { intList } from "../../base/arrays.ts";
import { remark } from "../../base/remarks.ts";
import type { Vector } from "../../base/vectors.ts";
import { dot, pointAt } from "../../base/vectors.ts";
import { rowOfSide } from "../../fem/basis.ts";
import { verticesOf } from "../../mesh/blocks.ts";
import { positionsIn } from "../../mesh/connectivity/trace.ts";
import type { Domain } from "../../mesh/domain.ts";
import { DomainBuilder, plainDomain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";

import type { Shape } from "../../mesh/reference/shapes.ts";
import { localEntities, sideShape } from "../../mesh/reference/shapes.ts";
import type { Simplices } from "./simplices.ts";

// The domains of a mesh that a condition has cut.

/** `vertexOf` has the new number of each old vertex, or -1. `stretches` are in the order of the new elements. */
interface Clipped {
  readonly whole: Mesh;
  readonly mesh: Mesh;
  readonly stretches: readonly Stretch[];
  readonly vertexOf: Int32Array;
}

/** A corner lies on a side within this, in reference coordinates. */
const ON_SIDE = 1e-10;

function ofElements({ whole, stretches }: Clipped, domain: Domain): Domain {
  const [positions, members] = [positionsIn(whole, domain), intList()];
  let element = 0;
  for (const { block, parents } of stretches)
    for (let i = 0; i < parents.length; i++, element++)
      if (positions[whole.elements[block].first + parents[i]] >= 0) members.push(element);
  return plainDomain(domain.name, domain.dimension, members.view());
}

/** Adds the sides of parts that lie on a member that is not whole. Of the two elements at such a member, the first gives them. */
function addCutSides(
  { whole, mesh, stretches }: Clipped,
  domain: Domain,
  isWhole: Uint8Array,
  members: DomainBuilder,
): void {
  const { dimension, reversed } = domain;
  const [positions, givers] = [positionsIn(whole, domain), new Int32Array(domain.indices.length).fill(-1)];
  let element = 0;
  for (const { shape, block, parents, parts } of stretches) {
    const { shape: outer, first, vertices } = whole.elements[block];
    const sides = localEntities(outer, dimension);
    const isOn = (row: Vector, point: Vector): boolean => Math.abs(dot(row, point) + row[3]) < ON_SIDE;
    const rows = sides.map((side) => rowOfSide(outer, side));
    for (let i = 0; parts && i < parents.length; i++) {
      for (let s = 0; s < sides.length; s++) {
        const [side, parent] = [whole.incidence(dimension)[block][parents[i] * sides.length + s], first + parents[i]];
        const member = positions[side];
        if (member < 0 || isWhole[member] || (givers[member] >= 0 && givers[member] !== parent)) continue;
        const local = localEntities(shape, dimension).find((own) =>
          own.every((v) => isOn(rows[s], pointAt(parts.corners.items, 3, i * shape.vertexCount + v))),
        );
        if (!local) continue;
        givers[member] = parent;
        const facesOut =
          whole.isReversedSide(
            dimension,
            side,
            Int32Array.from(sides[s], (v) => vertices[parents[i] * outer.vertexCount + v]),
          ) ===
          (reversed[member] === 1);
        const corners = verticesOf(mesh.elements, element + i);
        const own = Int32Array.from(local, (v) => corners[v]);
        const found = mesh.find(sideShape(own.length), own);
        members.add(found, mesh.isReversedSide(dimension, found, own) === facesOut);
      }
    }
    element += parents.length;
  }
}

function ofSides(clipped: Clipped, domain: Domain): Domain {
  const { whole, mesh, vertexOf } = clipped;
  const { name, dimension, indices, reversed } = domain;
  const [members, sides, isWhole] = [new DomainBuilder(), whole.sides(dimension), new Uint8Array(indices.length)];
  let isCut = false;
  for (const [i, index] of indices.entries()) {
    const vertices = verticesOf(sides, index).map((vertex) => vertexOf[vertex]);
    const found = vertices.includes(-1) ? -1 : mesh.find(sideShape(vertices.length), vertices);
    isWhole[i] = Number(found >= 0);
    isCut ||= found < 0 && vertices.some((vertex) => vertex >= 0);
    if (found >= 0) members.add(found, mesh.isReversedSide(dimension, found, vertices) !== (reversed[i] === 1));
  }
  if (dimension > 0 && dimension === whole.elementDimension - 1) addCutSides(clipped, domain, isWhole, members);
  else if (isCut) remark(`of domain ${name}, the part that -where keeps has only the edges that are not cut`);
  return members.build(name, dimension);
}

export function clippedDomains(clipped: Clipped): Domain[] {
  const { domains, elementDimension } = clipped.whole;
  return domains
    .map((domain) => ({
      ...(domain.dimension === elementDimension ? ofElements : ofSides)(clipped, domain),
      label: domain.label,
    }))
    .filter(({ indices }) => indices.length > 0);
}

/** Elements of the new mesh that have one shape, and lie in one block of the old one. */
export interface Stretch {
  readonly shape: Shape;
  readonly block: number;
  /** Within that block. */
  readonly parents: Int32Array;
  /** Of the ones that are parts of their parents. */
  readonly parts?: Simplices;
}

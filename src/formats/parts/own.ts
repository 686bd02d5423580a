// What a `.vtu` file of ours holds beside what VTK reads: a record in a comment, and these arrays of field data.

import { intList, sequence } from "../../base/arrays.ts";
import { verticesOf } from "../../mesh/blocks.ts";
import { type Domain, DomainBuilder } from "../../mesh/domain.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import { applyJoins } from "../../mesh/foreign/join.ts";
import type { RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { shapesOfDimension } from "../../mesh/reference/shapes.ts";
import type { OwnContents } from "./own-record.ts";

/** For each point: the node of the mesh that it is. Only where a field jumps, so that cells share no points. */
const JOINS = "rheokit nodes";
/** For each member of a domain: 1 if it is reversed, the number of its vertices, and those. */
const domainArray = (index: number): string => `rheokit domain ${index}`;

/** `degree` is that of the cells. */
export function ownArrays(mesh: Mesh, degree: number, isShared: boolean): [name: string, table: Int32Array][] {
  const domains = mesh.domains.map(({ dimension, indices, reversed }, d): [string, Int32Array] => {
    const [blocks, table] = [mesh.sides(dimension), intList()];
    for (const [i, index] of indices.entries()) {
      const vertices = verticesOf(blocks, index);
      for (const item of [reversed[i], vertices.length, ...vertices]) table.push(item);
    }
    return [domainArray(d), table.view()];
  });
  if (isShared) return domains;
  const nodes = intList();
  for (const numbers of mesh.numbering(degree).ofElements) for (const node of numbers) nodes.push(node);
  return [[JOINS, nodes.view()], ...domains];
}

/** Gives the raw mesh what the record knows. Returns the point of the file for each vertex of the mesh that was written. */
export function applyRecord(
  raw: RawMesh,
  { record, array }: OwnContents,
  fail: (reason: string) => never,
): (vertex: number) => number {
  Object.assign(raw, { dimension: record.dimension, coordinateSystem: record.coordinateSystem, isOwn: true });
  const nodes = array(JOINS);
  if (!nodes) return (vertex) => vertex;
  if (nodes.length !== raw.nodeCount) fail(`the array ${JOINS} has ${nodes.length} rows for ${raw.nodeCount} points`);
  const firsts = new Map<number, number>();
  for (const [point, node] of nodes.entries()) if (!firsts.has(node)) firsts.set(node, point);
  applyJoins(
    raw,
    Int32Array.from(nodes, (node) => firsts.get(node) ?? 0),
  );
  return (vertex) => firsts.get(vertex) ?? -1;
}

export function ownDomains(
  { mesh, nodeSources, raw }: Assembled,
  own: OwnContents,
  pointOf: (vertex: number) => number,
  fail: (reason: string) => never,
): Domain[] {
  const vertexOf = sequence(raw.nodeCount);
  if (nodeSources) {
    vertexOf.fill(-1);
    for (const nodes of mesh.elements.map(({ vertices }) => vertices))
      for (const vertex of nodes) vertexOf[nodeSources[vertex]] = vertex;
  }
  return (own.record.domains ?? []).map(({ name, dimension }, d) => {
    const damaged = (): never => fail(`the members of the domain ${name} are damaged`);
    const table = own.array(domainArray(d)) ?? damaged();
    const members = new DomainBuilder();
    for (let at = 0; at < table.length; at += 2 + table[at + 1]) {
      const shape = shapesOfDimension(dimension).find(({ vertexCount }) => vertexCount === table[at + 1]) ?? damaged();
      const vertices = Int32Array.from(shape.corners, (_, v) => vertexOf[pointOf(table[at + 2 + v])] ?? -1);
      const index = dimension > mesh.elementDimension || vertices.includes(-1) ? -1 : mesh.find(shape, vertices);
      if (index < 0) damaged();
      members.add(index, (table[at] === 1) !== mesh.isReversedSide(dimension, index, vertices));
    }
    return members.build(name, dimension);
  });
}

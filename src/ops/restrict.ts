import { intList, Means } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { lagrangeName } from "../fem/approximation.ts";
import { otherBasis } from "../fem/bases/table.ts";
import { Field } from "../fem/field.ts";
import { geometryOf, type NodeTable } from "../fem/geometry/node-positions.ts";
import { Space } from "../fem/space.ts";
import { gatherRows } from "../kernels/tables.ts";
import { type Block, blockIndexOf, countEntities, makeBlocks } from "../mesh/blocks.ts";
import type { Numbering } from "../mesh/connectivity/numbering.ts";
import { Sides } from "../mesh/connectivity/sides.ts";
import { forEachTrace, positionsIn, type Selection } from "../mesh/connectivity/trace.ts";
import { type Domain, plainDomain } from "../mesh/domain.ts";
import { Mesh } from "../mesh/mesh.ts";
import { relabelled } from "./other-bases.ts";
import { sampleLattice, tableOf } from "./sample.ts";

/**
 * The mesh of a domain, named `MESH[domain]`, or a field on it. On a side between two elements, a discontinuous
 * field takes the mean of its two values. `boundary`, `sides` and `internal_sides` are always domains.
 */
export function restrict(mesh: Mesh, domain: string): Mesh;
export function restrict(field: Field, domain: string): Field;
export function restrict(subject: Mesh | Field, word: string): Mesh | Field {
  const parent = subject instanceof Mesh ? subject : subject.mesh;
  const name = parent.domainName(word);
  const own = subject instanceof Mesh ? parent.origin.parts?.get(name)?.open() : subject.origin.own?.(name);
  if (own) return own;
  if (parent.origin.parts?.has(name))
    throw new RheokitError(
      `the cells of ${name} are no sides of elements, and the field has no values of its own on them`,
    );
  if (isDetached(parent, name)) return atNodes(subject, name, parent.domain(name).nodes as Int32Array);
  const { mesh, members } = submeshOf(parent, name);
  if (subject instanceof Mesh) return mesh;
  // The trace of a nodal basis is made of the functions of the nodes on the side.
  const { basis } = subject.approximation;
  const other = otherBasis(basis);
  const field = other?.nodal ? relabelled(subject, other.lagrange) : subject.lagrange;
  const space = new Space(mesh, field.approximation);
  const values = trace(parent, members, tableOf(field), mesh, space.numbering);
  const restricted = Field.from(space, values).withOrigin({ ...subject.origin, own: undefined });
  return other?.nodal ? relabelled(restricted, basis) : restricted;
}

/** Whether a domain is no set of sides or elements, so that nothing is known there of the elements around it. */
export function isDetached(mesh: Mesh, word: string): boolean {
  const names = mesh.domainNames(word);
  const isNodeSet = (name: string): boolean =>
    mesh.domains.some((domain) => domain.name === name && domain.nodes !== undefined);
  return (names.length === 1 && mesh.origin.parts?.has(names[0])) || names.some(isNodeSet);
}

/** @internal The field on a union of domains, if the cells of any of them have values of their own. */
export function ownOnUnion(field: Field, names: readonly string[]): Field | undefined {
  const { mesh: parent } = field;
  const word = names.join(",");
  if (isDetached(parent, word) || !names.some((name) => field.origin.own?.(name))) return undefined;
  const parts = names.map((name) => ({ own: restrict(field, name), ...submeshOf(parent, name) }));
  const { mesh, members } = submeshOf(parent, word);
  const continuous = parts.every(({ own }) => own.space.continuous);
  const degree = Math.max(...parts.map(({ own }) => own.space.degree));
  const space = new Space(mesh, { ...field.approximation, basis: lagrangeName({ degree, continuous }) });
  const [means, elementOf] = [new Means(space.nodeCount, space.components), positionsIn(parent, members)];
  for (const { own, members: sides } of parts) {
    const { table, width } = sampleLattice(own, degree, false);
    let row = 0;
    for (const side of sides.indices) {
      const b = blockIndexOf(mesh.elements, elementOf[side]);
      const [{ first, count }, nodes] = [mesh.elements[b], space.numbering.ofElements[b]];
      const size = nodes.length / count;
      for (let n = 0; n < size; n++) means.add(nodes[(elementOf[side] - first) * size + n], table, width * row++);
    }
  }
  return Field.from(space, means.table).withOrigin({ ...field.origin, own: undefined });
}

const nodeMeshes = new WeakMap<Int32Array, Mesh>();

/** A set of nodes that are not all vertices is a mesh of points. */
function atNodes(subject: Mesh | Field, name: string, nodes: Int32Array): Mesh | Field {
  const parent = subject instanceof Mesh ? subject : subject.mesh;
  const { dimension, order } = parent;
  const mesh =
    nodeMeshes.get(nodes) ??
    new Mesh({
      name: `${parent.name}[${name}]`,
      dimension,
      elements: [],
      nodes: gatherRows(parent.nodes, dimension, nodes),
    });
  nodeMeshes.set(nodes, mesh);
  if (subject instanceof Mesh) return mesh;
  const { table, width } = sampleLattice(subject.lagrange, order, true);
  const space = new Space(mesh, { basis: "P1", type: subject.lagrange.approximation.type });
  return Field.from(space, gatherRows(table, width, nodes)).withOrigin({ ...subject.origin, own: undefined });
}

interface Submesh {
  readonly mesh: Mesh;
  readonly domain: Domain;
  /** The entity of the parent that each element is. */
  readonly members: Selection;
}

const lastSubmeshes = new WeakMap<Mesh, Submesh>();

/** The steps of a series get the very same mesh. */
export function submeshOf(parent: Mesh, name: string): Submesh {
  const last = lastSubmeshes.get(parent);
  const found = last?.domain.name === parent.domainName(name) ? last : submesh(parent, parent.domain(name));
  lastSubmeshes.set(parent, found);
  return found;
}

/** Vertices and sides keep the parent's order, and elements the domain's. */
function submesh(parent: Mesh, domain: Domain): Submesh {
  const { dimension } = domain;
  if (domain.indices.length === 0) throw new RheokitError(`domain ${domain.name} of mesh ${parent.name} is empty`);
  const parts = parent.sides(dimension);
  const positions = positionsIn(parent, domain);
  const distinct = domain.indices.filter((index, i) => positions[index] === i);
  const ordered =
    dimension === 0 ? distinct.sort() : distinct.sort((a, b) => blockIndexOf(parts, a) - blockIndexOf(parts, b));
  const members = { dimension, indices: ordered };
  const elements = selectEntities(parts, ordered);

  const vertexOf = new Int32Array(parent.vertexCount).fill(-1);
  for (const { vertices } of elements) for (const vertex of vertices) vertexOf[vertex] = 0;
  let vertexCount = 0;
  for (let v = 0; v < vertexOf.length; v++) if (vertexOf[v] === 0) vertexOf[v] = vertexCount++;
  const renumbered = (blocks: Block[]): Block[] =>
    blocks.map((b) => ({ ...b, vertices: b.vertices.map((v) => vertexOf[v]) }));

  const numbersIn: Int32Array[] = [vertexOf];
  const listedSides: Block[][] = [];
  for (let d = 1; d < dimension; d++) {
    const indices = heldSides(parent.sides(d), new Sides(elements, d, parent.vertexCount), vertexOf);
    listedSides[d] = renumbered(selectEntities(parent.sides(d), indices));
    numbersIn[d] = positionsIn(parent, { dimension: d, indices });
  }
  numbersIn[dimension] = positionsIn(parent, members);
  const domains = parent.domains
    .filter((other) => other !== domain && other.dimension <= dimension)
    .map(({ name, dimension: d, indices, label }) => ({
      ...plainDomain(
        name,
        d,
        indices.map((i) => numbersIn[d][i]).filter((i) => i >= 0),
      ),
      label,
    }))
    .filter(({ indices }) => indices.length > 0);

  const name = `${parent.name}[${domain.name}]`;
  const bare = new Mesh({ ...parent, name, elements: renumbered(elements), vertexCount, listedSides, domains });
  const nodes = trace(parent, members, geometryOf(parent), bare, bare.numbering(parent.order));
  const addedNodes = once(() => {
    const added = parent.origin.addedNodes?.();
    const source = added && { ...geometryOf(parent), table: Float64Array.from(added), width: 1 };
    return source && Uint8Array.from(trace(parent, members, source, bare, bare.numbering(parent.order)));
  });
  const { cellOf } = parent.origin;
  const origin = {
    addedNodes,
    cellOf: cellOf && dimension === parent.elementDimension ? ordered.map((element) => cellOf[element]) : undefined,
  };
  return { mesh: bare.with({ nodes, origin }), members, domain };
}

function selectEntities(blocks: readonly Block[], indices: Int32Array): Block[] {
  const lists = blocks.map(() => intList());
  for (const index of indices) {
    const b = blockIndexOf(blocks, index);
    const { shape, first, vertices } = blocks[b];
    for (let v = 0; v < shape.vertexCount; v++) lists[b].push(vertices[(index - first) * shape.vertexCount + v]);
  }
  return makeBlocks(blocks.map(({ shape }, b) => ({ shape, vertices: lists[b].view() })));
}

/** The numbers of those of the parent's sides that are among `held`. */
function heldSides(blocks: readonly Block[], held: Sides, vertexOf: Int32Array): Int32Array {
  const indices = intList(countEntities(held.blocks));
  for (const { shape, first, count, vertices } of blocks) {
    for (let i = 0, size = shape.vertexCount; i < count; i++) {
      if (vertexOf[vertices[i * size]] < 0) continue;
      if (held.find(shape, vertices.subarray(i * size, (i + 1) * size)) >= 0) indices.push(first + i);
    }
  }
  return indices.view();
}

/** @internal The values on some sides or elements, as the nodes of their own mesh have them. */
export function trace(
  parent: Mesh,
  members: Selection,
  source: NodeTable,
  mesh: Mesh,
  numbering: Numbering,
): Float64Array {
  const { table, width } = source;
  const means = new Means(numbering.count, width);
  forEachTrace(parent, members, source, (element, nodes, size) => {
    const b = blockIndexOf(mesh.elements, element);
    const start = (element - mesh.elements[b].first) * size;
    for (let n = 0; n < size; n++) means.add(numbering.ofElements[b][start + n], table, nodes[n] * width);
  });
  return means.table;
}

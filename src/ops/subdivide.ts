import { intList } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { checkEntityCount, limits } from "../base/limits.ts";
import { checkMemory } from "../base/memory.ts";
import { Field } from "../fem/field.ts";
import { nodePositions } from "../fem/geometry/node-positions.ts";
import { Space } from "../fem/space.ts";
import { type Block, makeBlocks } from "../mesh/blocks.ts";
import type { Numbering } from "../mesh/connectivity/numbering.ts";
import { meshBytes } from "../mesh/connectivity/sides.ts";
import { forEachMember } from "../mesh/connectivity/trace.ts";
import { type Domain, DomainBuilder } from "../mesh/domain.ts";
import { Mesh } from "../mesh/mesh.ts";
import { lattice } from "../mesh/reference/lattice.ts";
import { EDGE, TRIANGLE } from "../mesh/reference/shapes.ts";
import { subcells } from "../mesh/reference/split.ts";
import { sampleLattice } from "./sample.ts";

/**
 * Cuts every edge into `k` parts. The new mesh is straight, its vertices are numbered as the Pk nodes, and it keeps
 * the domains. A field comes with it as P0, P1 or P1d.
 */
export function subdivide(mesh: Mesh, k: number): Mesh;
export function subdivide(field: Field, k: number): Field;
export function subdivide(subject: Mesh | Field, k: number): Mesh | Field {
  if (subject instanceof Mesh) return subdivideMesh(subject, k);
  if (subject.lagrange !== subject) return subdivide(subject.lagrange, k);
  const { mesh, degree, continuous, components } = subject.space;
  const fine = subdivideMesh(mesh, k).with({ name: `${mesh.name}-subdivided` });
  const target = new Space(fine, { ...subject.approximation, basis: degree === 0 ? "P0" : continuous ? "P1" : "P1d" });
  const { table, numbering } = sampleLattice(subject, degree === 0 ? 0 : k);
  if (continuous) return Field.from(target, table);
  const values = new Float64Array(target.dofCount);
  let at = 0;
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const cells = degree === 0 ? new Int32Array(k ** shape.dimension) : subcells(shape, k);
    const nodes = numbering.ofElements[b];
    for (let start = 0; start < nodes.length; start += nodes.length / count) {
      for (const node of cells)
        for (let c = 0; c < components; c++) values[at++] = table[nodes[start + node] * components + c];
    }
  }
  return Field.from(target, values);
}

export function checkSubdivision(mesh: Mesh, k: number): void {
  if (!Number.isInteger(k) || k < 1 || k > limits.subdivision) {
    throw new RheokitError(`a subdivision is a whole number from 1 to the limit of ${limits.subdivision}, not ${k}`);
  }
  checkEntityCount(mesh.elementCount * k ** mesh.elementDimension, "elements");
}

function subdivideMesh(mesh: Mesh, k: number): Mesh {
  checkSubdivision(mesh, k);
  if (k === 1 && mesh.order === 1) return mesh;
  const bytes = mesh.elements.reduce(
    (sum, { shape, count }) => sum + meshBytes(shape, count * k ** shape.dimension),
    0,
  );
  checkMemory(bytes, `a mesh of ${mesh.elementCount * k ** mesh.elementDimension} elements`);
  const numbering = mesh.numbering(k);
  const { name, dimension, coordinateSystem, sectionRadius } = mesh;
  const nodes = nodePositions(mesh, k, numbering);
  const elements = subdividedBlocks(mesh, k, numbering);
  const listedSides = mesh.elements.every(({ shape }) => shape === TRIANGLE)
    ? [[], triangleEdges(mesh, k, elements)]
    : [];
  const fine = new Mesh({ name, dimension, coordinateSystem, sectionRadius, nodes, elements, listedSides });
  return fine.with({ domains: mesh.domains.map((domain) => subdivideDomain(mesh, fine, domain, k)) });
}

/** The small elements of each element follow one another. */
function subdividedBlocks(mesh: Mesh, k: number, numbering: Numbering): Block[] {
  return makeBlocks(
    mesh.elements.map(({ shape, count }, b) => {
      const cells = subcells(shape, k);
      const nodes = numbering.ofElements[b];
      if (k === 1) return { shape, vertices: nodes };
      const vertices = new Int32Array(count * cells.length);
      for (let e = 0, size = nodes.length / count; e < count; e++) {
        for (let i = 0; i < cells.length; i++) vertices[e * cells.length + i] = nodes[e * size + cells[i]];
      }
      return { shape, vertices };
    }),
  );
}

/** In Rheolef's order: the parts of the old edges, then the edges of the small triangles that are upside down. */
function triangleEdges(mesh: Mesh, k: number, small: readonly Block[]): Block[] {
  const ends = intList();
  for (const { count, vertices } of mesh.sides(1)) {
    for (let edge = 0; edge < count; edge++) {
      const node = (i: number): number =>
        i % k === 0 ? vertices[2 * edge + i / k] : mesh.vertexCount + edge * (k - 1) + i - 1;
      for (let i = 0; i < 2 * k; i++) ends.push(node((i + 1) >> 1));
    }
  }
  const [{ points }, cells] = [lattice(TRIANGLE, k), subcells(TRIANGLE, k)];
  for (const { vertices } of small) {
    for (let start = 0; start < vertices.length; start += 3) {
      const isUpright = points[cells[start % cells.length]][1] === points[cells[(start % cells.length) + 1]][1];
      if (!isUpright) for (const v of [0, 1, 1, 2, 2, 0]) ends.push(vertices[start + v]);
    }
  }
  return makeBlocks([{ shape: EDGE, vertices: ends.view() }]);
}

function subdivideDomain(mesh: Mesh, fine: Mesh, domain: Domain, k: number): Domain {
  const { name, dimension, indices } = domain;
  if (dimension === 0) return domain;
  const members = new DomainBuilder();
  if (dimension === mesh.elementDimension) {
    const each = k ** dimension;
    for (const [i, index] of indices.entries()) {
      for (let n = 0; n < each; n++) members.add(index * each + n, domain.reversed[i] === 1);
    }
    return members.build(name, dimension);
  }
  forEachMember(mesh, domain, { degree: k, numbering: mesh.numbering(k) }, (shape, nodes) => {
    const cells = subcells(shape, k).map((node) => nodes[node]);
    for (let start = 0; start < cells.length; start += shape.vertexCount) {
      const vertices = cells.subarray(start, start + shape.vertexCount);
      const index = fine.find(shape, vertices);
      members.add(index, fine.isReversedSide(dimension, index, vertices));
    }
  });
  return members.build(name, dimension);
}

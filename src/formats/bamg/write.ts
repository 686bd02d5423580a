import { type Note, RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { countEntities, verticesOf } from "../../mesh/blocks.ts";
import type { Domain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { TRIANGLE } from "../../mesh/reference/shapes.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import { firstEdgeLabel } from "./names.ts";

interface Labelling {
  labels: Int32Array;
  /** Those that kept a member. Domain i has the label `first + i`. */
  domains: Domain[];
}

/** An entity has one label, so it goes to the smallest of its domains. */
function label(mesh: Mesh, dimension: number, first: number): Labelling {
  const all = mesh.domains.filter((domain) => domain.dimension === dimension);
  const owners = new Int32Array(countEntities(mesh.sides(dimension))).fill(-1);
  for (const domain of all.toSorted((a, b) => a.indices.length - b.indices.length).reverse()) {
    const d = all.indexOf(domain);
    for (const index of domain.indices) owners[index] = d;
  }
  const domains = all.filter(({ indices }, d) => indices.some((index) => owners[index] === d));
  const numbers = all.map((domain) => first + domains.indexOf(domain));
  return { labels: owners.map((owner) => (owner < 0 ? 0 : numbers[owner])), domains };
}

/** The names of the domains follow `End`, where bamg does not look and `bamg2geo` does. */
export function writeBamg(sink: Sink, mesh: Mesh, note?: Note): void {
  if (mesh.dimension !== 2 || mesh.elementDimension !== 2) {
    throw new RheokitError(
      `the bamg format holds only triangles and quadrangles in 2D, and ${mesh.name} is not such a mesh`,
    );
  }
  if (mesh.order > 1) note?.("the bamg format has no curved elements: wrote them straight");
  const points = label(mesh, 0, 1);
  const edges = label(mesh, 1, firstEdgeLabel(points.domains.length));
  const regions = label(mesh, 2, 1);
  const lost = mesh.domains.filter((domain) => ![points, edges, regions][domain.dimension].domains.includes(domain));
  if (lost.length > 0)
    note?.(`the bamg format has one label for each entity: left out ${lost.map(({ name }) => name).join(", ")}`);

  sink.text(`MeshVersionFormatted 0\n\nDimension\n2\n\nVertices\n${mesh.vertexCount}\n`);
  for (let v = 0; v < mesh.vertexCount; v++) {
    sink.reals(mesh.nodes, 2 * v, 2, SPACE, SPACE);
    sink.integer(points.labels[v], NEWLINE);
  }
  const rows: Int32Array[] = [];
  const listed = new Uint8Array(edges.labels.length);
  for (const [d, { indices, reversed }] of [...edges.domains, mesh.boundary()].entries()) {
    const own = d < edges.domains.length ? firstEdgeLabel(points.domains.length) + d : 0;
    for (const [i, index] of indices.entries()) {
      if (edges.labels[index] !== own || listed[index]) continue;
      listed[index] = 1;
      const ends = verticesOf(mesh.sides(), index);
      rows.push(Int32Array.of(ends[reversed[i]] + 1, ends[1 - reversed[i]] + 1, own));
    }
  }
  sink.text(`\nEdges\n${rows.length}\n`);
  for (const row of rows) sink.integers(row, 0, 3, 0, NEWLINE);
  for (const { shape, first, count, vertices } of mesh.elements) {
    sink.text(`\n${shape === TRIANGLE ? "Triangles" : "Quadrilaterals"}\n${count}\n`);
    for (let e = 0; e < count; e++) {
      sink.integers(vertices, e * shape.vertexCount, shape.vertexCount, 1, SPACE);
      sink.integer(regions.labels[first + e], NEWLINE);
    }
  }
  sink.text("\nEnd\n");
  for (const [kind, { domains }] of Object.entries({ Edge: edges, Vertex: points, Region: regions })) {
    if (domains.length > 0)
      sink.text(`\n${kind}DomainNames\n${domains.length}\n${domains.map(({ name }) => `${name}\n`).join("")}`);
  }
}

/** bamg's solution file: a line for each vertex, with one solution for each component. */
export function writeBamgSolution(sink: Sink, field: Field, note?: Note): void {
  const { mesh, degree, continuous, components } = field.space;
  const isLinear = continuous && degree === 1;
  if (!isLinear) note?.(`the .bb format holds values at vertices only: interpolated ${field.spaceName} in P1`);
  sink.text(`2 ${components} ${mesh.vertexCount} 2\n`);
  sink.digits = 6;
  sink.rows((isLinear ? field : interpolate(space(mesh, "P1"), field)).values, components);
}

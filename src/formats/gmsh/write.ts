import { intList } from "../../base/arrays.ts";
import { forEachMember } from "../../mesh/connectivity/trace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import { gmshPlaces, gmshType } from "./kinds.ts";

const FORMAT = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n";

function writeNodes(sink: Sink, { nodes, nodeCount, dimension }: Mesh): void {
  sink.text(`$Nodes\n${nodeCount}\n`);
  const point = new Float64Array(3);
  for (let node = 0; node < nodeCount; node++) {
    for (let c = 0; c < dimension; c++) point[c] = nodes[node * dimension + c];
    sink.integer(node + 1, SPACE);
    sink.reals(point, 0, 3, SPACE, NEWLINE);
  }
  sink.text("$EndNodes\n");
}

/** Makes the lines of `$Elements`: number, type, 2, physical tag, entity, nodes. */
class ElementLines {
  count = 0;
  private shape?: Shape;
  private places: Int32Array = new Int32Array(0);
  private line = new Int32Array(0);

  constructor(private readonly order: number) {}

  /** `nodes` has the lattice nodes from `start`. The line is overwritten by the next call. */
  next(shape: Shape, nodes: Int32Array, start: number, physical: number, entity: number): Int32Array {
    if (shape !== this.shape) {
      this.shape = shape;
      this.places = gmshPlaces(shape, this.order);
      this.line = new Int32Array(5 + this.places.length);
      this.line.set([gmshType(shape, this.order), 2], 1);
    }
    const { line, places } = this;
    line[0] = ++this.count;
    line[3] = physical;
    line[4] = entity;
    for (let n = 0; n < places.length; n++) line[5 + n] = nodes[start + places[n]] + 1;
    return line;
  }
}

function forEachElement(
  mesh: Mesh,
  visit: (element: number, shape: Shape, nodes: Int32Array, start: number) => void,
): void {
  for (const [b, { shape, first, count }] of mesh.elements.entries()) {
    const nodes = mesh.numbering(mesh.order).ofElements[b];
    for (let e = 0; e < count; e++) visit(first + e, shape, nodes, e * (nodes.length / count));
  }
}

/** The elements alone, with Rheolef's tags. */
export function writeGmsh(sink: Sink, mesh: Mesh): void {
  for (const { shape } of mesh.elements) gmshType(shape, mesh.order);
  sink.text(FORMAT);
  writeNodes(sink, mesh);
  sink.text(`$Elements\n${mesh.elementCount}\n`);
  const lines = new ElementLines(mesh.order);
  forEachElement(mesh, (_, shape, nodes, start) => {
    const line = lines.next(shape, nodes, start, 99, 2);
    sink.integers(line, 0, line.length, 0, NEWLINE);
  });
  sink.text("$EndElements\n");
}

/** The element that each line of the file lists, from the one with the number `first`. Some come once for each group. */
export interface ElementNumbers {
  readonly first: number;
  readonly elements: Int32Array;
}

/** Domain i is the physical group i + 1. gmsh saves only what is in a group, so other elements get an unnamed one. */
export function writeGmshWithDomains(sink: Sink, mesh: Mesh): ElementNumbers {
  const { domains, order, elementDimension: top } = mesh;
  const lines = new ElementLines(order);
  const table = intList();
  const keep = (line: Int32Array): void => {
    table.push(line.length);
    table.append(line);
  };
  for (const [d, domain] of domains.entries()) {
    if (domain.dimension === top) continue;
    forEachMember(mesh, domain, { degree: order, numbering: mesh.numbering(order) }, (shape, nodes) => {
      // To gmsh, each point is an entity of its own.
      keep(lines.next(shape, nodes, 0, d + 1, domain.dimension === 0 ? lines.count + 1 : d + 1));
    });
  }
  const { entityOf, groupsOf } = entitiesByMembership(mesh);
  const numbers = { first: lines.count + 1, elements: intList() };
  forEachElement(mesh, (element, shape, nodes, start) => {
    const entity = entityOf[element];
    for (const group of entity === 0 ? [domains.length + 1] : groupsOf[entity]) {
      keep(lines.next(shape, nodes, start, group, entity + 1));
      numbers.elements.push(element);
    }
  });

  sink.text(`${FORMAT}$PhysicalNames\n${domains.length}\n`);
  for (const [d, { dimension, name }] of domains.entries())
    sink.text(`${dimension} ${d + 1} "${name.replaceAll('"', "'")}"\n`);
  sink.text("$EndPhysicalNames\n");
  writeNodes(sink, mesh);
  sink.text(`$Elements\n${lines.count}\n`);
  for (let at = 0; at < table.length; at += table.items[at] + 1)
    sink.integers(table.items, at + 1, table.items[at], 0, NEWLINE);
  sink.text(`$EndElements\n$Rheokit\n${mesh.dimension} ${mesh.coordinateSystem}\n$EndRheokit\n`);
  return { first: numbers.first, elements: numbers.elements.view() };
}

/** gmsh gives groups to whole entities, so elements share an entity only if they are in the same domains. */
function entitiesByMembership(mesh: Mesh): { entityOf: Int32Array; groupsOf: number[][] } {
  const entityOf = new Int32Array(mesh.elementCount);
  const groupsOf: number[][] = [[]];
  for (const [d, { dimension, indices }] of mesh.domains.entries()) {
    const successors: number[] = [];
    const firstNew = groupsOf.length;
    for (const element of dimension === mesh.elementDimension ? indices : []) {
      const entity = entityOf[element];
      if (entity >= firstNew) continue;
      successors[entity] ??= groupsOf.push([...groupsOf[entity], d + 1]) - 1;
      entityOf[element] = successors[entity];
    }
  }
  return { entityOf, groupsOf };
}

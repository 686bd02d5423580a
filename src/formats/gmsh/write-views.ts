import { sequence } from "../../base/arrays.ts";
import { type Note, RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { blockIndexOf } from "../../mesh/blocks.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { isSameMesh, type Mesh } from "../../mesh/mesh.ts";
import { PRISM } from "../../mesh/reference/shapes.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { formatReal } from "../../text/format-real.ts";
import { NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import type { Dataset } from "../dataset.ts";
import { commonMesh, type NamedFields, namedFields } from "../entries.ts";
import { fullValues } from "../full-values.ts";
import { recordOf, recordText } from "../parts/own-record.ts";
import { gmshPlaces, hasGmshType } from "./kinds.ts";
import { FAMILIES, lagrangeScheme } from "./schemes.ts";
import { type ElementNumbers, writeGmsh, writeGmshWithDomains } from "./write.ts";

export interface ViewHeader {
  readonly name: string;
  readonly time: number;
  readonly index: number;
  /** The name of an `$InterpolationScheme`, whose functions are in the order of the lattice. */
  readonly scheme?: string;
}

/** One data section with the field at degree `k`, on a mesh that was written at `order`. */
function writeView(
  sink: Sink,
  field: Field,
  header: ViewHeader,
  layout: { k: number; order: number; numbers: ElementNumbers },
): void {
  const { name, time, index, scheme } = header;
  const {
    k,
    order,
    numbers: { first, elements },
  } = layout;
  const { mesh, continuous } = field.space;
  const { table: stored, numbering } = sampleLattice(field, k);
  const { table, width } = fullValues(stored, field.approximation.type);
  const section = k === 0 ? "ElementData" : continuous && k === order && !scheme ? "NodeData" : "ElementNodeData";
  const count = section === "NodeData" ? numbering.count : elements.length;
  const strings = scheme ? `2\n"${name}"\n"${scheme}"` : `1\n"${name}"`;
  sink.text(`$${section}\n${strings}\n1\n${time === 0 ? "0.0" : formatReal(time)}\n3\n${index}\n${width}\n${count}\n`);
  const placesOf = mesh.elements.map(({ shape }) => (scheme ? sequence(latticeSize(shape, k)) : gmshPlaces(shape, k)));
  for (let i = 0; i < count; i++) {
    sink.integer(section === "NodeData" ? i + 1 : first + i, SPACE);
    if (section !== "ElementNodeData") {
      sink.reals(table, (section === "NodeData" ? i : elements[i]) * width, width, SPACE, NEWLINE);
      continue;
    }
    const b = blockIndexOf(mesh.elements, elements[i]);
    const places = placesOf[b];
    const start = (elements[i] - mesh.elements[b].first) * places.length;
    sink.integer(places.length, SPACE);
    for (let n = 0; n < places.length; n++)
      sink.reals(
        table,
        numbering.ofElements[b][start + places[n]] * width,
        width,
        SPACE,
        n + 1 < places.length ? SPACE : NEWLINE,
      );
  }
  sink.text(`$End${section}\n`);
}

const atOrder = (mesh: Mesh, order: number): Mesh =>
  order === mesh.order ? mesh : mesh.with({ order, nodes: nodePositions(mesh, order) });
/** gmsh has no basis of its own for a view on prisms above order 2. */
const canDraw = ({ elements }: Mesh, order: number): boolean =>
  elements.every(({ shape }) => (shape === PRISM ? order <= 2 : hasGmshType(shape, order)));

/** As Rheolef writes it: the elements alone, then the field as a view. */
export function writeGmshField(sink: Sink, given: Field, note?: Note): void {
  const needed = Math.max(given.space.degree, given.mesh.order);
  const field =
    needed > 2 && given.mesh.elements.some(({ shape }) => shape === PRISM) ? subdivide(given, needed) : given;
  const { mesh, degree } = field.space;
  const k = degree === 0 ? 0 : Math.max(degree, mesh.order);
  // gmsh draws a view with the basis of its mesh, and Rheolef leaves the mesh straight under P2.
  const order = k > 2 ? k : mesh.order;
  if (k > order)
    note?.(`gmsh will show this ${field.spaceName} field as if it were of degree 1; -o FILE.msh keeps it whole`);
  writeGmsh(sink, atOrder(mesh, order));
  writeView(
    sink,
    field,
    { name: field.kind, time: 0, index: 0 },
    { k, order, numbers: { first: 1, elements: sequence(mesh.elementCount) } },
  );
}

function writeScheme(sink: Sink, mesh: Mesh, degree: number): void {
  sink.text(`$InterpolationScheme\n"P${degree}"\n${mesh.elements.length}\n`);
  for (const { shape } of mesh.elements) {
    const { coefficients, powers } = lagrangeScheme(shape, degree);
    sink.text(`${FAMILIES[shape.name]}\n2\n${powers.length} ${powers.length}\n`);
    sink.rows(coefficients, powers.length);
    sink.text(`${powers.length} 3\n${powers.map((row) => `${row.join(" ")}\n`).join("")}`);
  }
  sink.text("$EndInterpolationScheme\n");
}

const viewNames = (fields: NamedFields): NamedFields =>
  new Map([...fields].map(([name, each]) => [name.replace(/["\p{Cc}]/gu, "'"), each]));

/** The mesh with its domains, at an order that carries every field, and a view for each with all its steps. */
export function writeGmshSeries(sink: Sink, { key, steps }: Dataset): void {
  let start: { mesh: Mesh; spaces: string; order: number; numbers: ElementNumbers; hasSchemes: boolean } | undefined;
  let index = 0;
  for (const { value: time, entries } of steps) {
    const fields = viewNames(namedFields(entries));
    const mesh = commonMesh(fields.values(), "gmsh");
    const record = { ...recordOf(mesh, fields), key };
    const degrees = [...fields.values()].map(({ field }) => field.space.degree);
    if (!start) {
      const needed = Math.max(mesh.order, ...degrees);
      const hasSchemes = !canDraw(mesh, needed);
      const order = hasSchemes ? mesh.order : needed;
      start = {
        mesh,
        spaces: recordText(record),
        order,
        hasSchemes,
        numbers: writeGmshWithDomains(sink, atOrder(mesh, order)),
      };
      const lines = start.spaces.replaceAll(" ", "\\u0020").match(/.{1,100}/g) ?? [];
      sink.text(`$RheokitRecord\n${lines.map((line) => `>${line}\n`).join("")}$EndRheokitRecord\n`);
      for (const degree of hasSchemes ? new Set(degrees) : []) if (degree > 0) writeScheme(sink, mesh, degree);
    }
    if (!isSameMesh(start.mesh, mesh) || start.spaces !== recordText(record))
      throw new RheokitError(
        "the mesh or the fields change from step to step, which a .msh file cannot hold: write a .pvd",
      );
    for (const [name, { field }] of fields) {
      const { degree } = field.space;
      const scheme = start.hasSchemes && degree > 0 ? `P${degree}` : undefined;
      writeView(
        sink,
        field,
        { name, time, index, scheme },
        { ...start, k: degree === 0 || scheme ? degree : start.order },
      );
    }
    index++;
  }
  if (!start) throw new RheokitError("the series has no steps to write");
}

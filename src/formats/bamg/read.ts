import { sequence } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { assemble, type MeshContext } from "../../mesh/foreign/assemble.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import { latticeKind, type RawGroup, RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { EDGE, HEXAHEDRON, PRISM, QUADRANGLE, type Shape, TETRAHEDRON, TRIANGLE } from "../../mesh/reference/shapes.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { readLabelledElements, readLabelledPyramids, readLabelledVertices } from "../labelled.ts";
import { addNamedGroups, type DomainNames } from "./names.ts";

const SHAPE_SECTIONS = new Map<string, Shape>([
  ["edges", EDGE],
  ["triangles", TRIANGLE],
  ["quadrilaterals", QUADRANGLE],
  ["quadrangles", QUADRANGLE],
  ["tetrahedra", TETRAHEDRON],
  ["prisms", PRISM],
  ["pentahedra", PRISM],
  ["hexahedra", HEXAHEDRON],
]);

/** Their nodes come in the order of our lattice. */
const SECOND_ORDER_SECTIONS = new Map<string, Shape>([
  ["edgesp2", EDGE],
  ["trianglesp2", TRIANGLE],
  ["quadrilateralsq2", QUADRANGLE],
  ["tetrahedrap2", TETRAHEDRON],
]);
/** Every section that holds elements, or says how their nodes are ordered. */
const ELEMENT_SECTION =
  /^((edges|triangles|quadrilaterals|tetrahedra|prisms|pyramids|hexahedra)([pq]\d(ordering)?)?|polygons|polyhedra(headers|faces)?|pentagons|hexagons)$/;
/** Only a geometry, which is still to be meshed, has these. */
const GEOMETRY_SECTION = /^(hvertices|angleofcornerbound|subdomain|tangentatedges|maximalangleofcorner)$/;
const NAME_SECTIONS = new Map<string, "edges" | "vertices" | "regions">([
  ["edgedomainnames", "edges"],
  ["vertexdomainnames", "vertices"],
  ["verticedomainnames", "vertices"],
  ["regiondomainnames", "regions"],
]);

/** Collects a bamg or medit mesh and its `.dmn` names, from one file or several, in any order. */
export class BamgReader {
  readonly names: DomainNames = {};
  private readonly raw = new RawMesh();
  private vertexLabels: Int32Array = new Int32Array(0);
  private meshFile?: string;
  private lastFile = "";
  private isGeometry = false;

  constructor() {
    this.raw.dimension = this.raw.width = 2;
  }

  read(scanner: Scanner): this {
    this.lastFile = scanner.file;
    while (scanner.peek() !== END) {
      if (scanner.atNumber()) scanner.word("a number");
      else this.readSection(scanner, scanner.word("a keyword"));
    }
    return this;
  }

  private readSection(scanner: Scanner, keyword: string): void {
    const { raw } = this;
    const key = keyword.toLowerCase();
    const [shape, kind] = [SHAPE_SECTIONS.get(key) ?? SECOND_ORDER_SECTIONS.get(key), NAME_SECTIONS.get(key)];
    this.isGeometry ||= GEOMETRY_SECTION.test(key);
    const count = (): number => scanner.count(`the number of ${keyword}`);
    if (keyword.startsWith('"')) {
      for (let word = keyword.slice(1); !word.endsWith('"'); ) word = scanner.word("a closing quote");
    } else if (key === "dimension" && !this.meshFile) {
      raw.width = scanner.count("the dimension", 3);
      if (raw.width < 1) scanner.fail("the dimension must be 1, 2 or 3");
      raw.dimension = raw.width < 3 ? raw.width : undefined;
    } else if (key === "vertices") {
      if (this.meshFile) scanner.fail(`a second mesh starts here, after that of ${this.meshFile}`);
      this.meshFile = scanner.file;
      this.vertexLabels = readLabelledVertices(scanner, raw, count());
    } else if (shape) {
      const size = count();
      scanner.peek();
      // In 1999 bamg gave each edge a fourth number.
      const surplus = key === "edges" && size > 0 && /^(\S+\s+){3}[-\d.]+$/.test(scanner.peekLine()) ? 1 : 0;
      readLabelledElements(scanner, raw, latticeKind(shape, SHAPE_SECTIONS.has(key) ? 1 : 2), size, surplus);
      this.checkNothingIsLeft(scanner, `${size} ${keyword}`);
    } else if (kind) {
      const names: string[] = [];
      const { line } = scanner;
      for (const size = count(); names.length < size; ) names.push(scanner.word(`${size} names after ${keyword}`));
      this.names[kind] = { names, file: scanner.file, line };
    } else if (key === "pyramids") readLabelledPyramids(scanner, raw, count());
    else if (ELEMENT_SECTION.test(key) && count() > 0) scanner.fail(`the section ${keyword} is not supported`);
    else while (scanner.atNumber()) scanner.real("a number");
  }

  private checkNothingIsLeft(scanner: Scanner, announced: string): void {
    if (scanner.atNumber()) scanner.fail(`numbers go on after the ${announced} that the file announces`);
  }

  /** Where each element of a section lies among the raw ones of the top dimension. Undefined if it is of a lower one. */
  positionsOf(section: string): Int32Array | undefined {
    const shape = SHAPE_SECTIONS.get(section.toLowerCase());
    if (shape?.dimension !== this.raw.elementDimension || this.raw.splits.pyramid > 0) return undefined;
    const runs = this.raw.elements[shape.dimension].runs.filter(({ kind }) => kind.shape === shape);
    return Int32Array.from(runs.flatMap(({ first, count }) => [...sequence(count, first)]));
  }

  /** Rheolef's `geo` lists the domains of edges by label, and its `bamg2geo` as they appear. */
  mesh(context: MeshContext, order: "label" | "appearance"): Assembled {
    const { raw, meshFile } = this;
    if (!meshFile) throw new InputError(this.lastFile, undefined, "this is not a bamg mesh: it has no Vertices");
    // To bamg2geo, a file of edges is a geometry.
    if (raw.elementDimension < (order === "label" && !this.isGeometry ? 1 : 2)) {
      throw new InputError(
        meshFile,
        undefined,
        "the mesh has no triangles or quadrangles; if this is a geometry, mesh it with bamg -g",
      );
    }
    addNamedGroups(raw, this.vertexLabels, this.names, context.note);
    const labelOf = ({ dimension, members }: RawGroup): number =>
      dimension === 1 ? raw.elements[1].labels.items[members[0]] : Infinity;
    if (order === "label") raw.groups.sort((a, b) => labelOf(a) - labelOf(b) || 0);
    return assemble(raw, meshFile, context);
  }
}

/** Of each element of a section. 0 for one that is not supported. */
export function nodesInSection(keyword: string): number {
  const key = keyword.toLowerCase();
  const curved = SECOND_ORDER_SECTIONS.get(key);
  return curved ? latticeSize(curved, 2) : (SHAPE_SECTIONS.get(key)?.vertexCount ?? (key === "pyramids" ? 5 : 0));
}

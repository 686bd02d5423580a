import { intList, withWidth } from "../../base/arrays.ts";
import { nodePositions } from "../../fem/node-positions.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Numbering, numberElementNodes } from "../../mesh/numbering.ts";
import type { Shape } from "../../mesh/shapes.ts";
import { forEachMember } from "../../mesh/trace.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { type OwnRecord, recordOf } from "../cells/own-record.ts";
import { commonMesh, type NamedFields } from "../entries.ts";
import { fullValues } from "../full-values.ts";
import { vtkPlaces, vtkType } from "./kinds.ts";
import { ownArrays } from "./own.ts";

export interface GridArray {
  readonly name: string;
  readonly width: number;
  readonly table: Float64Array | Uint8Array;
}

/** An unstructured grid, as both the legacy and the XML writer take it. */
export class VtkGrid {
  readonly points: Float64Array;
  readonly connectivity = intList();
  /** Where each cell ends in `connectivity`. */
  readonly ends = intList();
  readonly types = intList();
  readonly pointData: GridArray[] = [];
  readonly cellData: GridArray[] = [];
  private readonly places = new Map<Shape, Int32Array>();

  private constructor(
    private readonly mesh: Mesh,
    private readonly degree: number,
    private readonly numbering: Numbering,
    private readonly fields: NamedFields = new Map(),
  ) {
    this.points = withWidth(nodePositions(mesh, degree, numbering), mesh.dimension, 3);
    for (const [b, { shape, count }] of mesh.elements.entries()) {
      const nodes = numbering.ofElements[b];
      this.connectivity.reserve(nodes.length);
      for (let e = 0; e < count; e++) this.addCell(shape, nodes, e * (nodes.length / count));
    }
  }

  /** The members of domains of a lower dimension follow the elements, as cells of their own. */
  static ofMesh(mesh: Mesh): VtkGrid {
    const lattice = { degree: mesh.order, numbering: mesh.numbering(mesh.order) };
    const grid = new VtkGrid(mesh, mesh.order, lattice.numbering);
    const cellsOf = mesh.domains.map((domain) => {
      if (domain.dimension === mesh.elementDimension) return domain.indices;
      const cells = intList();
      forEachMember(mesh, domain, lattice, (shape, nodes) => cells.push(grid.addCell(shape, nodes, 0)));
      return cells.view();
    });
    for (const [d, { name }] of mesh.domains.entries()) grid.addMask(name, cellsOf[d]);
    return grid;
  }

  /** Fields of one mesh, at the highest of their degrees. Elements share no points if one of the fields has jumps. */
  static ofFields(fields: NamedFields): VtkGrid {
    const spaces = [...fields.values()].map(({ field }) => field.space);
    const mesh = commonMesh(fields.values(), "VTK");
    const degree = Math.max(mesh.order, ...spaces.map((space) => space.degree));
    const shared = spaces.every((space) => space.continuous || space.degree === 0);
    const grid = new VtkGrid(mesh, degree, shared ? mesh.numbering(degree) : numberElementNodes(mesh, degree), fields);
    for (const [name, { field }] of fields) {
      const onCells = field.space.degree === 0;
      const table = onCells ? field.values : sampleLattice(field, degree, shared).table;
      (onCells ? grid.cellData : grid.pointData).push({ name, ...fullValues(table, field.approximation.type) });
    }
    for (const { name, dimension, indices } of mesh.domains) {
      if (dimension === mesh.elementDimension && !fields.has(name)) grid.addMask(name, indices);
    }
    return grid;
  }

  /** What must be recorded beside the grid for the mesh and the fields to come back as they are. */
  own(): { record: OwnRecord; arrays: [name: string, table: Int32Array][] } {
    const { mesh, degree, numbering, fields } = this;
    const domains = mesh.domains.map(({ name, dimension }) => ({ name, dimension }));
    return { record: { ...recordOf(mesh, fields), domains }, arrays: ownArrays(mesh, degree, numbering.shared) };
  }

  private addCell(shape: Shape, nodes: Int32Array, start: number): number {
    const places = this.places.get(shape) ?? vtkPlaces(shape, this.degree);
    this.places.set(shape, places);
    for (let n = 0; n < places.length; n++) this.connectivity.push(nodes[start + places[n]]);
    this.ends.push(this.connectivity.length);
    this.types.push(vtkType(shape, this.degree));
    return this.types.length - 1;
  }

  private addMask(name: string, cells: Int32Array): void {
    const table = new Uint8Array(this.types.length);
    for (const cell of cells) table[cell] = 1;
    this.cellData.push({ name, width: 1, table });
  }
}

import { type IntList, intList, sequence } from "../../base/arrays.ts";
import { fullType } from "../../fem/components.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { type Numbering, numberElementNodes } from "../../mesh/connectivity/numbering.ts";
import { forEachMember } from "../../mesh/connectivity/trace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { sampleLattice } from "../../ops/sample.ts";
import { vtkPlaces, vtkType } from "../cells/vtk-kinds.ts";
import type { Entry } from "../dataset.ts";
import { commonMesh, type NamedFields, namedFields } from "../entries.ts";
import { ownArrays } from "../parts/own.ts";
import { type OwnRecord, recordOf } from "../parts/own-record.ts";
import type { Items } from "./grid-array.ts";
import { type GridArray, paddedArray, storedArray } from "./grid-array.ts";

/** Cells of one shape, with their nodes in the order of the lattice. */
interface CellRun {
  readonly type: number;
  readonly count: number;
  readonly places: Int32Array;
  readonly nodes: Int32Array;
}

/** An unstructured grid, as both the legacy and the XML writer take it. */
export class VtkGrid {
  readonly points: GridArray<Float64Array>;
  readonly pointData: GridArray[] = [];
  readonly cellData: GridArray[] = [];
  private readonly runs: CellRun[] = [];
  cellCount = 0;

  private constructor(
    private readonly mesh: Mesh,
    private readonly degree: number,
    private readonly numbering: Numbering,
    private readonly fields: NamedFields = new Map(),
  ) {
    this.points = paddedArray("Points", nodePositions(mesh, degree, numbering), fullType("vector", mesh.dimension));
    for (const [b, { shape }] of mesh.elements.entries()) this.addCells(shape, numbering.ofElements[b]);
  }

  /** The members of domains of a lower dimension follow the elements, as cells of their own. */
  static ofMesh(mesh: Mesh): VtkGrid {
    const lattice = { degree: mesh.order, numbering: mesh.numbering(mesh.order) };
    const grid = new VtkGrid(mesh, mesh.order, lattice.numbering);
    const cellsOf = mesh.domains.map((domain) => {
      if (domain.dimension === mesh.elementDimension) return domain.indices;
      const runs: { shape: Shape; nodes: IntList }[] = [];
      forEachMember(mesh, domain, lattice, (shape, nodes) => {
        if (runs.at(-1)?.shape !== shape) runs.push({ shape, nodes: intList() });
        for (const node of nodes) runs[runs.length - 1].nodes.push(node);
      });
      const first = grid.cellCount;
      for (const { shape, nodes } of runs) grid.addCells(shape, nodes.view());
      return sequence(grid.cellCount - first, first);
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
      (onCells ? grid.cellData : grid.pointData).push(paddedArray(name, table, field.approximation.type));
    }
    for (const { name, dimension, indices } of mesh.domains) {
      if (dimension === mesh.elementDimension && !fields.has(name)) grid.addMask(name, indices);
    }
    return grid;
  }

  get pointCount(): number {
    return this.points.length / 3;
  }

  get connectivity(): GridArray<Int32Array> {
    return this.byRuns(
      "connectivity",
      Int32Array,
      ({ nodes }) => nodes.length,
      ({ nodes, places }, from, out) => {
        const size = places.length;
        if (places.every((place, n) => place === n)) out.set(nodes.subarray(from, from + out.length));
        else for (let i = 0, at = from; i < out.length; i++, at++) out[i] = nodes[at - (at % size) + places[at % size]];
      },
    );
  }

  /** Where each cell ends in `connectivity`. */
  get ends(): GridArray<Int32Array> {
    return this.byRuns(
      "offsets",
      Int32Array,
      ({ count }) => count,
      (run, from, out) => {
        const before = this.runs.slice(0, this.runs.indexOf(run)).reduce((sum, { nodes }) => sum + nodes.length, 0);
        for (let i = 0; i < out.length; i++) out[i] = before + (from + i + 1) * run.places.length;
      },
    );
  }

  get types(): GridArray<Uint8Array> {
    return this.byRuns(
      "types",
      Uint8Array,
      ({ count }) => count,
      ({ type }, _, out) => out.fill(type),
    );
  }

  /** What must be recorded beside the grid for the mesh and the fields to come back as they are. */
  own(): { record: OwnRecord; arrays: GridArray[] } {
    const { mesh, degree, numbering, fields } = this;
    const domains = mesh.domains.map(({ name, dimension }) => ({ name, dimension }));
    const arrays = ownArrays(mesh, degree, numbering.shared).map(([name, table]) => storedArray(name, table));
    return { record: { ...recordOf(mesh, fields), domains }, arrays };
  }

  /** An array in which the runs of cells follow one another. `fillRun` sets the items of one from `from` on. */
  private byRuns<T extends Items>(
    name: string,
    Type: new (length: number) => T,
    lengthOfRun: (run: CellRun) => number,
    fillRun: (run: CellRun, from: number, out: T) => void,
  ): GridArray<T> {
    const fill = (start: number, out: T): void => {
      let first = 0;
      for (const run of this.runs) {
        const [from, to] = [Math.max(start, first), Math.min(start + out.length, first + lengthOfRun(run))];
        if (from < to) fillRun(run, from - first, out.subarray(from - start, to - start) as T);
        first += lengthOfRun(run);
      }
    };
    return { name, width: 1, Type, fill, length: this.runs.reduce((sum, run) => sum + lengthOfRun(run), 0) };
  }

  private addCells(shape: Shape, nodes: Int32Array): void {
    const places = vtkPlaces(shape, this.degree);
    const count = nodes.length / places.length;
    this.runs.push({ type: vtkType(shape, this.degree), count, places, nodes });
    this.cellCount += count;
  }

  private addMask(name: string, cells: Int32Array): void {
    const table = new Uint8Array(this.cellCount);
    for (const cell of cells) table[cell] = 1;
    this.cellData.push(storedArray(name, table));
  }
}

// The build can load a module on demand for its functions, but not for static methods.
export const gridOfMesh = (mesh: Mesh): VtkGrid => VtkGrid.ofMesh(mesh);
export const gridOfFields = (entries: Iterable<Entry>): VtkGrid => VtkGrid.ofFields(namedFields(entries));

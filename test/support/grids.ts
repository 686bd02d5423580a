// Unstructured grids as plain lists, to be rearranged and written as another program would.
import { writeFileSync } from "node:fs";
import { seededRandom } from "../../scripts/random.ts";
import { unevenBox } from "./meshes.ts";

const TYPES = { triangle: 5, quadrangle: 9, tetrahedron: 10, hexahedron: 12 };
export const GRID_SHAPES = Object.keys(TYPES);

/** `onPoints` and `onCells` are functions of a place, by name. An array whose name ends in `Id` has whole numbers. */
export function gridOf(shape, n, seed, onPoints = {}, onCells = {}) {
  const { nodes, dimension, vertexCount, elements } = unevenBox(shape, n, seed);
  const points = Array.from({ length: vertexCount }, (_, v) =>
    [0, 1, 2].map((c) => (c < dimension ? nodes[v * dimension + c] : 0)),
  );
  const [{ vertices, count }] = elements;
  const size = vertices.length / count;
  const cells = Array.from({ length: count }, (_, e) => [TYPES[shape], ...vertices.subarray(e * size, (e + 1) * size)]);
  const centres = cells.map(([, ...own]) => [0, 1, 2].map((c) => own.reduce((sum, v) => sum + points[v][c], 0) / size));
  const sampled = (functions, places) =>
    Object.fromEntries(Object.entries(functions).map(([name, at]) => [name, places.map(at)]));
  return { points, cells, pointData: sampled(onPoints, points), cellData: sampled(onCells, centres) };
}

export function permuted(items, seed) {
  const random = seededRandom(seed);
  return items
    .map((item) => [random(), item])
    .sort((a, b) => a[0] - b[0])
    .map(([, item]) => item);
}

/** Those cells, in that order, on the points that they use. */
export function subgrid({ points, cells, pointData, cellData }, chosen, seed = 1) {
  const used = permuted([...new Set(chosen.flatMap((cell) => cells[cell].slice(1)))], seed);
  const picked = (data, rows) =>
    Object.fromEntries(Object.entries(data).map(([name, table]) => [name, rows.map((row) => table[row])]));
  return {
    points: used.map((point) => points[point]),
    cells: chosen.map((cell) => cells[cell].map((item, i) => (i === 0 ? item : used.indexOf(item)))),
    pointData: picked(pointData, used),
    cellData: picked(cellData, chosen),
  };
}

export function writeGrid(path, { points, cells, pointData = {}, cellData = {}, fieldData = {} }) {
  const array = (name, rows, type = name.endsWith("Id") ? "Int32" : "Float64") =>
    `<DataArray type="${type}" Name="${name}" NumberOfComponents="${rows[0]?.length ?? 1}" format="ascii">${rows.flat().join(" ")}</DataArray>`;
  const arrays = (data) =>
    Object.entries(data)
      .map(([name, rows]) => array(name, rows))
      .join("\n");
  let end = 0;
  const ends = cells.map((cell) => {
    end += cell.length - 1;
    return end;
  });
  writeFileSync(
    path,
    `<VTKFile type="UnstructuredGrid"><UnstructuredGrid><FieldData>${arrays(fieldData)}</FieldData>
<Piece NumberOfPoints="${points.length}" NumberOfCells="${cells.length}"><Points>${array("Points", points)}</Points>
<Cells>${array(
      "connectivity",
      cells.flatMap((cell) => cell.slice(1)),
      "Int32",
    )}${array("offsets", ends, "Int32")}${array(
      "types",
      cells.map(([type]) => type),
      "UInt8",
    )}</Cells>
<PointData>${arrays(pointData)}</PointData><CellData>${arrays(cellData)}</CellData></Piece></UnstructuredGrid></VTKFile>\n`,
  );
  return path;
}

/** `listed` has a time and a file for each line. */
export function writeIndex(path, listed, end = "</Collection></VTKFile>\n") {
  const lines = listed.map(([time, file]) => `  <DataSet timestep="${time}" part="0" file="${file}"/>\n`);
  writeFileSync(path, `<VTKFile type="Collection"><Collection>\n${lines.join("")}${end}`);
}

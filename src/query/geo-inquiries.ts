import type { Mesh } from "../mesh/mesh.ts";
import { edgeLengths, elementMeasures } from "../ops/mesh-measures.ts";
import { rangeOf } from "../ops/range.ts";
import { formatShort } from "../text/format-real.ts";
import type { Answer } from "./answer.ts";
import { meshInfo } from "./info.ts";

type Inquiry = readonly [usage: string, help: string, ask: (mesh: Mesh) => number | number[] | string];

/** In the order in which Rheolef answers, and by its names. */
export const MESH_INQUIRIES = {
  hmin: ["-hmin", "the length of the shortest edge", (mesh) => edgeLengths(mesh).min],
  hmax: ["-hmax", "the length of the longest edge", (mesh) => edgeLengths(mesh).max],
  xmin: ["-xmin", "the lower corner of the bounding box", (mesh) => inSpace(mesh.bounds().min)],
  xmax: ["-xmax", "the upper corner of the bounding box", (mesh) => inSpace(mesh.bounds().max)],
  size: ["-size, -n-element", "the number of elements", (mesh) => mesh.cellCount],
  n_vertex: ["-n-vertex", "the number of vertices", (mesh) => mesh.vertexCount],
  sys_coord: ["-sys-coord", "the coordinate system", (mesh) => mesh.coordinateSystem],
  min_element_measure: [
    "-min-element-measure",
    "the measure of the smallest element",
    (mesh) => rangeOf(elementMeasures(mesh)).extreme("min"),
  ],
  max_element_measure: [
    "-max-element-measure",
    "the measure of the largest element",
    (mesh) => rangeOf(elementMeasures(mesh)).extreme("max"),
  ],
} as const satisfies Record<string, Inquiry>;

export type MeshQuestion = keyof typeof MESH_INQUIRIES | "info";
const inSpace = (point: number[]): number[] => [0, 1, 2].map((axis) => point[axis] ?? 0);

export function answerOfMesh(key: MeshQuestion, mesh: Mesh): Answer {
  if (key === "info") return meshInfo(mesh);
  const value = MESH_INQUIRIES[key][2](mesh);
  const isExact = typeof value === "string" || key === "size" || key === "n_vertex";
  return { key, value, text: isExact ? String(value) : [value].flat().map(formatShort).join(" ") };
}

export function inRheolefForm(answers: Answer[]): string[] {
  return [...Object.keys(MESH_INQUIRIES), "info"]
    .flatMap((name) => answers.filter(({ key }) => key === name))
    .map(({ key, text }) => (key === "info" ? text : `${key}${key === "n_vertex" ? " " : ""} = ${text}`));
}

import { Means, sequence } from "../../base/arrays.ts";
import { EmptyError, RheokitError } from "../../base/errors.ts";
import { checkPoint, dot, pointAt, unitVector } from "../../base/vectors.ts";
import { type Approximation, lagrangeName } from "../../fem/approximation.ts";
import { Field } from "../../fem/field.ts";
import type { ElementMap } from "../../fem/geometry/element-map.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import { Evaluator } from "../../fem/sampling/evaluator.ts";
import { Space } from "../../fem/space.ts";
import { newTable } from "../../kernels/heap.ts";
import { gatherRows, mapRows } from "../../kernels/tables.ts";
import { blockIndexOf, makeBlocks } from "../../mesh/blocks.ts";
import { describeBounds, Mesh, radiusAxisOf } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import { formatPoint } from "../../text/format-real.ts";
import { roundingOf } from "../../text/rounding.ts";
import { checkSubdivision } from "../subdivide.ts";
import { COMPUTING_NOISE, Contour, snapRounded, snapToZero } from "./contour.ts";

export interface Plane {
  /** (0.5, 0.5, 0.5) by default. */
  origin?: readonly number[];
  /** (1, 0, 0) by default. Its length does not matter. */
  normal?: readonly number[];
}

export interface SectionOptions {
  /** Parts of each edge. By default the degree of the field or of the mesh, whichever is higher. */
  subdivide?: number;
  /** Of the new mesh. */
  name?: string;
}

/** With three coordinates each, and a normal of unit length. */
export function completePlane({ origin = [0.5, 0.5, 0.5], normal = [1] }: Plane, dimension: number): Required<Plane> {
  for (const point of [origin, normal]) checkPoint(point);
  const padded = (v: readonly number[]): number[] => [0, 1, 2].map((c) => (c < dimension ? (v[c] ?? 0) : 0));
  if (!padded(normal).some(Boolean))
    throw new RheokitError(`the normal ${formatPoint(normal)} is zero in ${dimension}D`);
  return { origin: padded(origin), normal: unitVector(padded(normal)) };
}

/** Fifteen printed digits leave this share of a coordinate in doubt. */
const PRINTING_NOISE = 5e-15;

export function planeContour(mesh: Mesh, { origin, normal }: Required<Plane>, k: number): Contour {
  const positions = nodePositions(mesh, k);
  const d = mesh.dimension;
  const heights = mapRows(positions, d, newTable(Float64Array, positions.length / d), 1, (space, rows, count, room) =>
    space.loops.heightsAlong(rows, count, d, space.input(Float64Array.from(normal)), room),
  );
  const { min, max } = mesh.bounds();
  const doubts = min.map((x, c) => COMPUTING_NOISE * (max[c] - x) + PRINTING_NOISE * Math.max(-x, max[c]));
  const noise = doubts.reduce((sum, doubt, c) => sum + doubt * Math.abs(normal[c]), 0);
  const at = (map: ElementMap): number =>
    normal[0] * map.offsetFrom(origin, 0) +
    normal[1] * map.offsetFrom(origin, 1) +
    normal[2] * map.offsetFrom(origin, 2);
  const rounding = min.reduce(
    (sum, x, c) => sum + (normal[c] && roundingOf(mesh.nodes, Math.max(-x, max[c]))) * Math.abs(normal[c]),
    0,
  );
  const levels = snapRounded(mesh, k, snapToZero(heights, dot(normal, origin), noise, heights), rounding);
  return new Contour(mesh, k, positions, levels, {
    source: { origin, normal },
    degree: 1,
    at,
    uphill: (_, out) => out.set(normal),
  });
}

/** On the line of a section in 2D, the radius is an affine function of the abscissa. */
function radiusAlong(mesh: Mesh, { origin, normal }: Required<Plane>): [number, number] | undefined {
  const axis = radiusAxisOf(mesh.coordinateSystem);
  if (axis < 0 || mesh.dimension !== 2) return undefined;
  return [dot(normal, origin) * normal[axis], [normal[1], -normal[0]][axis]];
}

/**
 * The field on a plane section of its mesh, flattened by one dimension: P1, or P1d or P0 if it is discontinuous.
 * Vectors and tensors keep all their components, along the original axes.
 */
export function cut(given: Field, options: Plane & SectionOptions = {}): Field {
  const field = given.lagrange;
  const { mesh, degree, continuous } = field.space;
  const contour = sectionContour(mesh, options, options.subdivide ?? Math.max(degree, mesh.order));
  const basis = lagrangeName({ degree: Math.min(degree, 1), continuous });
  const values = cornerValues(contour, field, continuous ? contour.firstCorners() : undefined);
  return sectionField(contour, options, { ...field.approximation, basis }, values);
}

/** Throws if the plane misses the mesh. */
export function sectionContour(mesh: Mesh, given: Plane, k: number): Contour {
  if (mesh.dimension < 2)
    throw new RheokitError(`mesh ${mesh.name} is 1D: a cut needs 2D or 3D; for one value use -at`);
  checkSubdivision(mesh, k);
  const plane = completePlane(given, mesh.dimension);
  const contour = planeContour(mesh, plane, k);
  if (contour.count > 0) return contour;
  const [origin, normal] = [plane.origin, plane.normal].map((v) => formatPoint(v.slice(0, mesh.dimension)));
  throw new EmptyError(
    `the plane through ${origin} with normal ${normal} misses mesh ${mesh.name}, ${describeBounds(mesh)}`,
  );
}

/** The flattened section, with a field that has these values: at each vertex if it is continuous, or else at each corner of each cell. */
export function sectionField(
  contour: Contour,
  options: Plane & SectionOptions,
  approximation: Approximation,
  values: Float64Array,
): Field {
  const { size, mesh } = contour;
  const plane = completePlane(options, mesh.dimension);
  const dimension = mesh.dimension - 1;
  const flat = flatten(contour.points, plane, dimension);
  const order = dimension === 1 ? orderAlong(contour, flat) : undefined;
  const section = new Mesh({
    name: options.name ?? `${mesh.name}-cut`,
    dimension,
    nodes: order ? gatherRows(flat, 1, order.vertices) : flat,
    sectionRadius: radiusAlong(mesh, plane),
    elements: size === 1 ? [] : makeBlocks([{ shape: SIMPLICES[size - 1], vertices: order?.cells ?? contour.cells }]),
  });

  const target = new Space(section, approximation);
  const { degree, continuous, components } = target;
  const ordered = order ? gatherRows(values, components, continuous ? order.vertices : order.corners) : values;
  if (degree > 0) return Field.from(target, ordered);
  const means = new Means(target.nodeCount, components);
  for (let corner = 0; corner < contour.cells.length; corner++)
    means.add(Math.floor(corner / size), ordered, corner * components);
  return Field.from(target, means.table);
}

/** A curve is listed from left to right, so that its values can be read as a table. `cells` has the new numbers of the vertices. */
function orderAlong(
  { cells, count, size }: Contour,
  abscissas: Float64Array,
): Record<"vertices" | "corners" | "cells", Int32Array> {
  const vertices = sequence(abscissas.length).sort((a, b) => abscissas[a] - abscissas[b]);
  const cellOrder = sequence(count).sort((a, b) => abscissas[cells[a * size]] - abscissas[cells[b * size]]);
  const rank = new Int32Array(vertices.length);
  for (const [i, vertex] of vertices.entries()) rank[vertex] = i;
  const corners = sequence(size * count).map((i) => cellOrder[Math.floor(i / size)] * size + (i % size));
  return { vertices, corners, cells: corners.map((corner) => rank[cells[corner]]) };
}

/** The field at those corners of cells, by default all. Between two elements, it is the mean. */
export function cornerValues(contour: Contour, field: Field, corners = sequence(contour.cells.length)): Float64Array {
  const { mesh, components } = field.space;
  const evaluator = new Evaluator(field.space, field.values);
  const values = new Float64Array(corners.length * components);
  const value = new Float64Array(components);
  const site = { block: 0, element: 0, reference: new Float64Array(3) };
  for (let i = 0; i < corners.length; i++) {
    const element = contour.elements[Math.floor(corners[i] / contour.size)];
    site.block = blockIndexOf(mesh.elements, element);
    site.element = element - mesh.elements[site.block].first;
    contour.setReference(corners[i], site.reference);
    evaluator.value(site, value);
    for (let c = 0; c < components; c++) values[i * components + c] = value[c];
    const twin = field.space.continuous ? undefined : contour.twins.get(Math.floor(corners[i] / contour.size));
    if (!twin) continue;
    site.block = blockIndexOf(mesh.elements, twin.element);
    site.element = twin.element - mesh.elements[site.block].first;
    site.reference.set(pointAt(twin.references, 3, corners[i] % contour.size));
    evaluator.value(site, value);
    for (let c = 0; c < components; c++) values[i * components + c] += (value[c] - values[i * components + c]) / 2;
  }
  return values;
}

/** The axes of a flattened section, and the point of the plane from which they start. */
function frameOfSection(
  { origin, normal: n }: Required<Plane>,
  dimension: number,
): { axes: number[][]; start: readonly number[] } {
  const across = Math.hypot(n[1], n[2]);
  const t1 = across < 1e-12 ? [0, 1, 0] : [across, (-n[0] * n[1]) / across, (-n[0] * n[2]) / across];
  const t2 = [n[1] * t1[2] - n[2] * t1[1], n[2] * t1[0] - n[0] * t1[2], n[0] * t1[1] - n[1] * t1[0]];
  return dimension === 1
    ? { axes: [[n[1], -n[0], 0]], start: n.map((x) => x * dot(n, origin)) }
    : { axes: [t1, t2], start: origin };
}

/** Where a point of a flattened section lies in the original space. */
export function unflattened(point: readonly number[], plane: Plane): number[] {
  const { axes, start } = frameOfSection(completePlane(plane, point.length + 1), point.length);
  return start.slice(0, point.length + 1).map((x, c) => axes.reduce((sum, axis, a) => sum + point[a] * axis[c], x));
}

function flatten(points: Float64Array, plane: Required<Plane>, dimension: number): Float64Array {
  const { axes } = frameOfSection(plane, dimension);
  const offsets = axes.map((axis) => (dimension === 1 ? 0 : dot(axis, plane.origin)));
  const flat = new Float64Array((points.length / 3) * dimension);
  for (const [a, [x, y, z]] of axes.entries()) {
    // Adding 0 turns -0 into 0.
    for (let i = 0; i < points.length / 3; i++)
      flat[i * dimension + a] = x * points[3 * i] + y * points[3 * i + 1] + z * points[3 * i + 2] - offsets[a] + 0;
  }
  return flat;
}

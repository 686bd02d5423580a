// Whether a point is in a straight simplex, to a tolerance in reference coordinates, which are then left in `reference`.
import type { f64, i32 } from "../dialect.ts";

export function isInTriangle(
  x: Float64Array,
  vertices: Int32Array,
  element: i32,
  point: Float64Array,
  tolerance: f64,
  reference: Float64Array,
): boolean {
  const o = 2 * vertices[3 * element];
  const a = 2 * vertices[3 * element + 1];
  const b = 2 * vertices[3 * element + 2];
  const ax = x[a] - x[o];
  const ay = x[a + 1] - x[o + 1];
  const bx = x[b] - x[o];
  const by = x[b + 1] - x[o + 1];
  const px = point[0] - x[o];
  const py = point[1] - x[o + 1];
  const area = ax * by - ay * bx;
  const s = (px * by - py * bx) / area;
  const t = (ax * py - ay * px) / area;
  reference[0] = s;
  reference[1] = t;
  return s >= -tolerance && t >= -tolerance && s + t <= 1 + tolerance;
}

export function isInTetrahedron(
  x: Float64Array,
  vertices: Int32Array,
  element: i32,
  point: Float64Array,
  tolerance: f64,
  reference: Float64Array,
): boolean {
  const o = 3 * vertices[4 * element];
  const a = 3 * vertices[4 * element + 1];
  const b = 3 * vertices[4 * element + 2];
  const c = 3 * vertices[4 * element + 3];
  const ax = x[a] - x[o];
  const ay = x[a + 1] - x[o + 1];
  const az = x[a + 2] - x[o + 2];
  const bx = x[b] - x[o];
  const by = x[b + 1] - x[o + 1];
  const bz = x[b + 2] - x[o + 2];
  const cx = x[c] - x[o];
  const cy = x[c + 1] - x[o + 1];
  const cz = x[c + 2] - x[o + 2];
  const px = point[0] - x[o];
  const py = point[1] - x[o + 1];
  const pz = point[2] - x[o + 2];
  // n is b × c, and m is a × p.
  const nx = by * cz - bz * cy;
  const ny = bz * cx - bx * cz;
  const nz = bx * cy - by * cx;
  const volume = ax * nx + ay * ny + az * nz;
  const r = (px * nx + py * ny + pz * nz) / volume;
  if (!(r >= -tolerance && r <= 1 + 3 * tolerance)) return false;
  const mx = ay * pz - az * py;
  const my = az * px - ax * pz;
  const mz = ax * py - ay * px;
  const s = (mx * cx + my * cy + mz * cz) / volume;
  const t = -(mx * bx + my * by + mz * bz) / volume;
  reference[0] = r;
  reference[1] = s;
  reference[2] = t;
  return s >= -tolerance && t >= -tolerance && r + s + t <= 1 + tolerance;
}

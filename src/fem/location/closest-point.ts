import { INSIDE_TOLERANCE } from "../../kernels/loops/transfer.ts";
import { centroid, localEntities, type Shape, sideShape } from "../../mesh/reference/shapes.ts";
import { barycentricRows } from "../basis.ts";
import { dualVectors, type ElementMap } from "../geometry/element-map.ts";

/** The element itself or one of its faces, edges or vertices, in the element's reference coordinates. */
interface Part {
  readonly dimension: number;
  readonly centre: Float64Array;
  /** Three numbers for each direction that stays within the part. */
  readonly directions: Float64Array;
}

function partsOf(shape: Shape): Part[] {
  return [3, 2, 1, 0]
    .filter((dimension) => dimension <= shape.dimension)
    .flatMap((dimension) =>
      localEntities(shape, dimension).map((vertices) => {
        const own = dimension === shape.dimension ? shape : sideShape(vertices.length);
        const origin = shape.corners[vertices[0]];
        const steps = own.axes.map((vertex) => shape.corners[vertices[vertex]].map((x, c) => x - origin[c]));
        const middle = centroid(own);
        const centre = origin.map((x, c) => steps.reduce((sum, step, a) => sum + middle[a] * step[c], x));
        return { dimension, centre: Float64Array.from(centre), directions: Float64Array.from(steps.flat()) };
      }),
    );
}

/** Inverts an element's map. Each search leaves the map at the point that it found. */
export class ClosestPoint {
  private readonly parts: Part[];
  private readonly rows: Float64Array;
  private readonly reference = new Float64Array(3);
  private readonly best = new Float64Array(3);
  private readonly tangents = new Float64Array(9);
  private readonly duals = new Float64Array(9);

  constructor(readonly map: ElementMap) {
    this.parts = partsOf(map.shape);
    this.rows = Float64Array.from(barycentricRows(map.shape).flat());
  }

  /** The distance to the foot of the point on the element, or Infinity if the foot falls outside by over `tolerance`. */
  within(point: Float64Array, tolerance = INSIDE_TOLERANCE): number {
    return this.onPart(this.parts[0], point, tolerance);
  }

  /** The least barycentric coordinate where the map stands: 0 on the element's border. */
  depth(): number {
    const { rows } = this;
    const { reference } = this.map;
    let least = 1;
    for (let j = 0; j < rows.length; j += 4) least = Math.min(least, barycentric(rows, j, reference));
    return least;
  }

  /** The least cosine between a direction and the inward normals of the sides within `tolerance` of the map's place. */
  inwardness(direction: Float64Array, tolerance: number): number {
    const { rows, duals, map } = this;
    const { dimension } = map.shape;
    dualVectors(map.tangents, dimension, duals);
    let least = 1;
    for (let j = 0; j < rows.length; j += 4) {
      if (barycentric(rows, j, map.reference) > tolerance) continue;
      let [along, squared] = [0, 0];
      for (let c = 0; c < 3; c++) {
        let normal = 0;
        for (let a = 0; a < dimension; a++) normal += rows[j + a] * duals[3 * a + c];
        along += normal * direction[c];
        squared += normal * normal;
      }
      least = Math.min(least, along / Math.sqrt(squared));
    }
    return least;
  }

  /** The distance to the nearest point of the element, its border included. */
  anywhere(point: Float64Array): number {
    let least = Infinity;
    for (const part of this.parts) {
      const distance = this.onPart(part, point, INSIDE_TOLERANCE);
      if (!(distance < least)) continue;
      if (part === this.parts[0]) return distance;
      least = distance;
      this.best.set(this.reference);
    }
    this.map.moveTo(this.best);
    return least;
  }

  /** The Gauss-Newton method. */
  private onPart({ dimension, centre, directions }: Part, point: Float64Array, tolerance: number): number {
    const { map, reference, tangents, duals } = this;
    for (let c = 0; c < 3; c++) reference[c] = centre[c];
    map.moveTo(reference);
    for (let turn = map.affine ? 1 : 30; turn > 0 && dimension > 0; turn--) {
      const t = map.tangents;
      for (let a = 0; a < 3 * dimension; a += 3) {
        for (let c = 0; c < 3; c++) {
          tangents[a + c] = directions[a] * t[c] + directions[a + 1] * t[3 + c] + directions[a + 2] * t[6 + c];
        }
      }
      dualVectors(tangents, dimension, duals);
      let moved = 0;
      for (let a = 0; a < 3 * dimension; a += 3) {
        let step = 0;
        for (let c = 0; c < 3; c++) step -= duals[a + c] * map.offsetFrom(point, c);
        for (let c = 0; c < 3; c++) reference[c] += step * directions[a + c];
        moved += Math.abs(step);
      }
      // Only an affine map can be trusted far from its element.
      if (!(moved < (map.affine ? Infinity : 20))) return Infinity;
      map.moveTo(reference);
      if (moved < 1e-11) break;
    }
    if (!isInside(this.rows, reference, tolerance)) return Infinity;
    return Math.sqrt(map.offsetFrom(point, 0) ** 2 + map.offsetFrom(point, 1) ** 2 + map.offsetFrom(point, 2) ** 2);
  }
}

/** `rows` are a shape's barycentric rows, end to end. */
export function isInside(rows: Float64Array, reference: Float64Array, tolerance: number): boolean {
  for (let j = 0; j < rows.length; j += 4) {
    if (!(barycentric(rows, j, reference) >= -tolerance)) return false;
  }
  return true;
}

function barycentric(rows: Float64Array, at: number, reference: Float64Array): number {
  return rows[at] * reference[0] + rows[at + 1] * reference[1] + rows[at + 2] * reference[2] + rows[at + 3];
}

import { RheokitError } from "../base/errors.ts";
import { reportStep } from "../base/progress.ts";
import { checkPoint, pointAt } from "../base/vectors.ts";
import type { Field } from "../fem/field.ts";
import { locatorOf } from "../fem/location/locator.ts";
import { Evaluator } from "../fem/sampling/evaluator.ts";
import { blockIndexOf } from "../mesh/blocks.ts";
import type { Mesh } from "../mesh/mesh.ts";

export const [OUTSIDE, NEAR, INSIDE] = [0, 1, 2];

interface Places {
  readonly elements: Int32Array;
  readonly references: Float64Array;
  readonly standings: Uint8Array;
}

/** @internal Points at which fields are sampled. They are located once for each mesh. */
export class PointSet {
  private readonly places = new WeakMap<Mesh, Places>();

  constructor(
    /** Three coordinates each. */
    readonly points: Float64Array,
    /** Along a segment: the distance of each from its start. */
    readonly distances?: Float64Array,
    private readonly extrapolates = false,
  ) {}

  get count(): number {
    return this.points.length / 3;
  }

  /** For each point: whether it is `OUTSIDE` the mesh, `NEAR` it or `INSIDE`. */
  standingsIn(mesh: Mesh): Uint8Array {
    return (this.places.get(mesh) ?? this.locateIn(mesh)).standings;
  }

  /** A row of components for each point, of `nan` where it is outside the mesh. */
  valuesOf({ lagrange: { space, values } }: Field): Float64Array {
    const { mesh, components } = space;
    const { elements, references } = this.places.get(mesh) ?? this.locateIn(mesh);
    const evaluator = new Evaluator(space, values);
    const table = new Float64Array(this.count * components).fill(NaN);
    for (const [i, element] of elements.entries()) {
      if (element < 0) continue;
      const block = blockIndexOf(mesh.elements, element);
      const site = {
        block,
        element: element - mesh.elements[block].first,
        reference: references.subarray(3 * i, 3 * i + 3),
      };
      evaluator.value(site, table.subarray(i * components));
    }
    return table;
  }

  private locateIn(mesh: Mesh): Places {
    const [from, to] = [0, this.count - 1].map((row) => pointAt(this.points, 3, row));
    return this.distances ? locatorOf(mesh).tree.along(from, to, () => this.locateEach(mesh)) : this.locateEach(mesh);
  }

  private locateEach(mesh: Mesh): Places {
    const locator = locatorOf(mesh);
    const places = {
      elements: new Int32Array(this.count).fill(-1),
      references: new Float64Array(this.points.length),
      standings: new Uint8Array(this.count),
    };
    for (let i = 0; i < this.count; i++) {
      reportStep("locating", i, this.count);
      const map = locator.find(this.points.subarray(3 * i, 3 * i + 3), this.extrapolates ? Infinity : "near");
      if (map && (locator.holdsPoint || this.extrapolates || locator.explainsGap(0))) {
        places.standings[i] = locator.holdsPoint || this.extrapolates ? INSIDE : NEAR;
        places.elements[i] = mesh.elements[map.block].first + map.element;
        places.references.set(map.reference, 3 * i);
      }
    }
    this.places.set(mesh, places);
    return places;
  }
}

/** `count` points at equal distances, with both ends among them. */
export function segment(from: readonly number[], to: readonly number[], count = 101): number[][] {
  const [start, end] = [checkPoint(from), checkPoint(to)];
  if (!Number.isInteger(count) || count < 2) throw new RheokitError(`a segment needs two or more points, not ${count}`);
  return Array.from({ length: count }, (_, i) =>
    start
      .slice(0, Math.max(from.length, to.length))
      .map((x, c) => (i === count - 1 ? end[c] : x + ((end[c] - x) * i) / (count - 1))),
  );
}

/** The components of a field at each point, which are `NaN` outside its mesh. */
export function sample(
  field: Field,
  points: readonly (readonly number[])[],
  options: { extrapolate?: boolean } = {},
): number[][] {
  const { components, mesh } = field.lagrange.space;
  if (points.some((point) => point?.length < mesh.dimension))
    throw new RheokitError(`a point of mesh ${mesh.name} has ${mesh.dimension} coordinates`);
  const table = new PointSet(Float64Array.from(points.flatMap(checkPoint)), undefined, options.extrapolate).valuesOf(
    field,
  );
  return points.map((_, i) => [...table.subarray(i * components, (i + 1) * components)]);
}

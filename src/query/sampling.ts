import { RheokitError } from "../base/errors.ts";
import { mapLazily } from "../base/lazy.ts";
import { checkPoint, lengthOf, minus, pointAt } from "../base/vectors.ts";
import type { Columns } from "../formats/csv/table.ts";
import { columnsAtPoints } from "../formats/csv/table.ts";
import { namedFields, withoutProducts } from "../formats/entries.ts";
import { OUTSIDE, PointSet, segment } from "../ops/point-set.ts";
import type { Condition } from "../ops/regions/condition.ts";
import type { Outcome } from "./pipeline.ts";
import type { Query, Sources } from "./query.ts";

/** Fields at some points. `standings` says of each whether the mesh holds it. */
export interface Sampled {
  readonly places: Columns;
  readonly values: Columns;
  readonly standings: Uint8Array;
}

/** The points of `-from` and `-to`, of `-points`, or of `-at` in a table. */
export class Sampling {
  private set?: PointSet;

  constructor(
    private readonly query: Query,
    private readonly sources: Sources,
  ) {}

  pointsIn(dimension: number): PointSet {
    this.set ??= this.make(dimension);
    return this.set;
  }

  private make(dimension: number): PointSet {
    const { from, to, samples, points: file, gauges = [], extrapolate } = this.query;
    if (file !== undefined) return new PointSet(this.sources.points(file, dimension), undefined, extrapolate);
    if ((from && to ? [from, to] : gauges).some(({ length }) => length < dimension))
      throw new RheokitError(`${from ? "-from and -to need" : "-at needs"} ${dimension} coordinates on this mesh`);
    const points = (from && to ? segment(from, to, samples) : gauges).map(checkPoint);
    const length = lengthOf(minus(points[points.length - 1], points[0]));
    const distances = from && Float64Array.from(points, (_, i) => (length * i) / (points.length - 1));
    return new PointSet(Float64Array.from(points.flat()), distances, extrapolate);
  }

  /** Where a condition does not hold, the values are nan. */
  of(outcomes: Iterable<Outcome>): Sampled {
    let condition: Condition | undefined;
    const entries = mapLazily(outcomes, (outcome) => {
      condition ??= outcome.condition?.();
      return outcome.unclipped;
    });
    const fields = namedFields(withoutProducts(entries));
    const meshes = [...fields.values()].map(({ field }) => field.mesh);
    const set = this.pointsIn(Math.max(...meshes.map(({ dimension }) => dimension)));
    const columns = columnsAtPoints(fields, set);
    const standings = meshes.map((mesh) => set.standingsIn(mesh)).reduce((a, b) => a.map((x, i) => Math.min(x, b[i])));
    for (let i = 0; condition && i < set.count; i++)
      if (standings[i] !== OUTSIDE && !condition.holdsAt(pointAt(set.points, 3, i)))
        for (const { values } of columns.values) values[i] = NaN;
    return { ...columns, standings };
  }
}

/** Each point from the first piece that holds it. */
export function mergedSamples(a: Sampled, b: Sampled): Sampled {
  const values = a.values.map(({ name, values: own }, c) => ({
    name,
    values: own.map((x, i) => (b.standings[i] > a.standings[i] ? b.values[c].values[i] : x)),
  }));
  return { ...a, values, standings: a.standings.map((x, i) => Math.max(x, b.standings[i])) };
}

import type { Note } from "../base/errors.ts";
import { counted, RheokitError } from "../base/errors.ts";
import { checkPoint, lengthOf, minus } from "../base/vectors.ts";
import { REAL, WORD, whole } from "../cli/options/operands.ts";
import type { SettingsOf } from "../cli/options/options.ts";
import { flag, list, value } from "../cli/options/options.ts";
import type { Loader } from "../files/loader.ts";
import type { Columns } from "../formats/csv/table.ts";
import { columnsAtPoints } from "../formats/csv/table.ts";
import type { Entry } from "../formats/dataset.ts";
import { namedFields, withoutProducts } from "../formats/entries.ts";
import { PointSet, segment } from "../ops/point-set.ts";

export const SAMPLING = {
  from: list("-from X [Y [Z]]", REAL, [1, 3], "sample the segment from this point"),
  to: list("-to X [Y [Z]]", REAL, [1, 3], "to this one"),
  samples: value("-samples N", whole(2, 10_000_000), "at N points, with both ends among them (101)"),
  points: value("-points FILE", WORD, "sample the points of a table, with columns x, y, z or with no header"),
  csv: flag("-csv", "print a table with a header: of the points, of the answers, or else of the nodes"),
};

export type SamplingSettings = SettingsOf<typeof SAMPLING> & { extrapolate?: boolean };

/** The points of `-from` and `-to`, of `-points`, or of `-at` in a table. */
export class Sampling {
  private set?: PointSet;

  private constructor(
    private readonly make: (dimension: number) => PointSet,
    private readonly note: Note,
  ) {}

  /** Undefined if no points are asked for. */
  static async of(
    settings: SamplingSettings,
    given: readonly (readonly number[])[],
    loader: Loader,
    note: Note,
  ): Promise<Sampling | undefined> {
    const { from, to, samples, points: file, extrapolate } = settings;
    if (!from !== !to) throw new RheokitError("-from and -to go together");
    if (samples !== undefined && !from) throw new RheokitError("-samples needs -from and -to");
    if (from && file !== undefined) throw new RheokitError("give -from and -to, or -points, and not both");
    if (file !== undefined) {
      const { readPoints } = await import("../formats/csv/read-points.ts");
      const path = loader.find(file, ["", ".csv"]);
      return new Sampling(
        (dimension) =>
          new PointSet(
            loader.open(path, (scanner) => readPoints(scanner, dimension, note)),
            undefined,
            extrapolate,
          ),
        note,
      );
    }
    if (!from && given.length === 0) return undefined;
    const make = (dimension: number): PointSet => {
      if ((from && to ? [from, to] : given).some(({ length }) => length < dimension))
        throw new RheokitError(`${from ? "-from and -to need" : "-at needs"} ${dimension} coordinates on this mesh`);
      const points = (from && to ? segment(from, to, samples) : given).map(checkPoint);
      const length = lengthOf(minus(points[points.length - 1], points[0]));
      const distances = from && Float64Array.from(points, (_, i) => (length * i) / (points.length - 1));
      return new PointSet(Float64Array.from(points.flat()), distances, extrapolate);
    };
    return new Sampling(make, note);
  }

  columnsOf(entries: Iterable<Entry>): { places: Columns; values: Columns } {
    const fields = namedFields(withoutProducts(entries));
    this.set ??= this.make(Math.max(...[...fields.values()].map(({ field }) => field.mesh.dimension)));
    return columnsAtPoints(fields, this.set);
  }

  /** One note for all the steps and files. */
  finish(): void {
    const { outsideCount = 0, count = 0 } = this.set ?? {};
    if (outsideCount > 0)
      this.note(
        `${outsideCount} of ${counted(count, "point")} ${outsideCount === 1 ? "lies" : "lie"} outside the mesh, and got nan`,
      );
  }
}

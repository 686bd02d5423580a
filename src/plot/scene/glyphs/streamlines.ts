import { intList, sequence } from "../../../base/arrays.ts";
import { dot, lengthOf, minus, pointAt, unitVector, type Vector } from "../../../base/vectors.ts";
import type { Field } from "../../../fem/field.ts";
import { type Bounds, diagonal } from "../../../mesh/mesh.ts";
import { finiteRange } from "../../../ops/magnitude.ts";
import type { Layer } from "../scene.ts";
import { arrowSpacing } from "./arrows.ts";
import { Crowd } from "./crowd.ts";
import { Lookup } from "./lookup.ts";

/** A line stops where the speed is below this share of the greatest: at a wall, or at the eye of a vortex. */
const STILL = 1e-7;
/** Steps in the distance between two lines. */
const STEPS_IN_SPACING = 8;
const MOST_STEPS = 4000;
const MOST_LINES_IN_SPACE = 45;

export interface Streamline {
  readonly points: Vector[];
  readonly speeds: number[];
}

/** On a plane or a surface, Jobard and Lefer's evenly spaced lines. In space, a choice of lines. */
class Tracer {
  readonly lines: Streamline[] = [];
  private readonly lookup: Lookup;
  private readonly crowd: Crowd;
  private readonly isInSpace: boolean;
  private readonly least: number;

  constructor(
    private readonly field: Field,
    private readonly bounds: Bounds,
    private readonly spacing: number,
  ) {
    this.lookup = new Lookup(field);
    this.crowd = new Crowd(bounds.min, spacing);
    this.isInSpace = field.mesh.elementDimension === 3;
    this.least = STILL * finiteRange(field)[1];
  }

  /** Undefined outside the mesh or the window, and where nothing moves. */
  private flowAt(given: Vector): { point: Vector; direction: Vector; speed: number } | undefined {
    const {
      lookup,
      bounds,
      field: { mesh },
    } = this;
    if (mesh.dimension === 2 && bounds.min.some((x, c) => given[c] < x || given[c] > bounds.max[c])) return undefined;
    const value = lookup.at(given, this.spacing / 4);
    if (!value) return undefined;
    const vector = pointAt(value, Math.min(value.length, mesh.dimension), 0);
    const speed = lengthOf(vector);
    return speed > this.least && speed < Infinity
      ? { point: lookup.point, direction: unitVector(vector), speed }
      : undefined;
  }

  /** By the classical Runge-Kutta method, along the direction alone. */
  private advance(point: Vector, direction: Vector, step: number): ReturnType<Tracer["flowAt"]> {
    const slopes = [direction];
    for (const share of [0.5, 0.5, 1]) {
      const next = this.flowAt(point.map((x, c) => x + share * step * slopes[slopes.length - 1][c]));
      // A direction that turns back is across a source or a sink.
      if (!next || dot(next.direction, direction) < 0.5) return undefined;
      slopes.push(next.direction);
    }
    const end = this.flowAt(
      point.map((x, c) => x + (step * (slopes[0][c] + 2 * slopes[1][c] + 2 * slopes[2][c] + slopes[3][c])) / 6),
    );
    return end && lengthOf(minus(end.point, point)) > Math.abs(step) / 2 ? end : undefined;
  }

  /** One half of a line, without its seed. */
  private follow(seed: Vector, sign: number, own: Crowd): Streamline & { isClosed: boolean } {
    const { spacing, isInSpace } = this;
    const half = { points: [] as Vector[], speeds: [] as number[], isClosed: false };
    const first = this.flowAt(seed);
    const lengths: number[] = [];
    let [here, length, settled] = [first, 0, 0];
    while (first && here && half.points.length < MOST_STEPS && (!isInSpace || length < 2 * diagonal(this.bounds))) {
      let step = Math.max(
        spacing / (4 * STEPS_IN_SPACING),
        Math.min(spacing / STEPS_IN_SPACING, this.lookup.elementSize),
      );
      let next = this.advance(here.point, here.direction, sign * step);
      // Shorter steps reach the wall, and follow a sharp bend.
      for (let halvings = 0; !next && halvings < 6; halvings++) {
        step /= 2;
        next = this.advance(here.point, here.direction, sign * step);
      }
      if (!next || (!isInSpace && this.crowd.isNear(next.point, spacing / 2))) break;
      const [before, after] = [here, next].map(({ point }) => sign * dot(minus(point, seed), first.direction));
      half.isClosed = before < 0 && after >= 0 && lengthOf(minus(next.point, seed)) < step + spacing / 8;
      if (half.isClosed) return { ...half, points: [...half.points, seed], speeds: [...half.speeds, first.speed] };
      length += step;
      // A spiral stops at its own last turn, which a loop only meets at the seed.
      for (; lengths[settled] < length - 2 * spacing; settled++)
        if (lengths[settled] > spacing) own.add(half.points[settled]);
      if (!isInSpace && own.isNear(next.point, spacing / 2)) break;
      half.points.push(next.point);
      half.speeds.push(next.speed);
      lengths.push(length);
      here = next;
    }
    return half;
  }

  private lineThrough(given: Vector): Streamline | undefined {
    const start = this.flowAt(given);
    if (!start || this.crowd.isNear(start.point, 0.99 * this.spacing)) return undefined;
    const own = new Crowd(this.bounds.min, this.spacing);
    const ahead = this.follow(start.point, 1, own);
    const behind = ahead.isClosed ? { points: [], speeds: [] } : this.follow(start.point, -1, own);
    const points = [...behind.points.toReversed(), start.point, ...ahead.points];
    return points.length < STEPS_IN_SPACING
      ? undefined
      : { points, speeds: [...behind.speeds.toReversed(), start.speed, ...ahead.speeds] };
  }

  private keep(line?: Streamline): void {
    if (line) this.lines.push(line);
    for (const point of line?.points ?? []) this.crowd.add(point);
  }

  /** In space, lines cannot be evenly spaced. Long and fast ones are taken first, if they mostly keep clear of the others. */
  private chooseAmong(seeds: readonly Vector[]): void {
    const worth = ({ points, speeds }: Streamline): number =>
      points.reduce((sum, point, i) => sum + lengthOf(minus(point, points[i - 1] ?? point)) * Math.sqrt(speeds[i]), 0);
    const candidates = seeds
      .flatMap((seed) => this.lineThrough(seed) ?? [])
      .map((line) => ({ line, worth: worth(line) }));
    for (const { line } of candidates.sort((a, b) => b.worth - a.worth)) {
      const crowded = line.points.filter((point) => this.crowd.isNear(point, 0.7 * this.spacing));
      if (this.lines.length < MOST_LINES_IN_SPACE && crowded.length < line.points.length / 3) this.keep(line);
    }
  }

  trace(): void {
    const {
      lines,
      spacing,
      bounds: { min, max },
    } = this;
    const axes = min.map((low, c) => {
      const count = Math.max(1, Math.round(((this.isInSpace ? 1 : 2) * (max[c] - low)) / spacing));
      return Array.from({ length: count }, (_, i) => low + ((i + 0.5) * (max[c] - low)) / count);
    });
    const grid = gridOver(axes)
      .flatMap((point) => this.flowAt(point) ?? [])
      .sort((a, b) => b.speed - a.speed);
    if (this.isInSpace) this.chooseAmong(grid.map(({ point }) => point));
    let grown = 0;
    for (const { point } of this.isInSpace ? [] : grid) {
      this.keep(this.lineThrough(point));
      for (; this.field.mesh.dimension === 2 && grown < lines.length; grown++) {
        const { points } = lines[grown];
        for (let i = 1; i < points.length; i += 2) {
          const [dx, dy] = unitVector(minus(points[i], points[i - 1]));
          for (const side of [spacing, -spacing])
            this.keep(this.lineThrough([points[i][0] - side * dy, points[i][1] + side * dx, 0]));
        }
      }
    }
  }
}

function gridOver([xs, ys = [0], zs = [0]]: number[][]): Vector[] {
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])));
}

/** `bounds` are those of the mesh, or of a window. */
export function streamlinesOf(field: Field, bounds: Bounds): Streamline[] {
  const { elementDimension } = field.mesh;
  const tracer = new Tracer(
    field,
    bounds,
    arrowSpacing(bounds, elementDimension) * (elementDimension === 3 ? 1.1 : 0.6),
  );
  tracer.trace();
  return tracer.lines;
}

/** The lines, and an arrow amid each to show its way. */
export function streamlineLayers(
  lines: readonly Streamline[],
  size: number,
): Pick<Layer, "kind" | "name" | "points" | "cells" | "values">[] {
  const [segments, tips, tipSpeeds] = [intList(), [] as number[], [] as number[]];
  let first = 0;
  for (const { points, speeds } of lines) {
    for (let i = 1; i < points.length; i++) for (const end of [i - 1, i]) segments.push(first + end);
    first += points.length;
    const middle = points.length >> 1;
    const direction = unitVector(minus(points[middle], points[middle - 1]));
    tips.push(...points[middle].map((x, c) => x - 0.016 * size * direction[c]), ...points[middle]);
    tipSpeeds.push(speeds[middle], speeds[middle]);
  }
  const points = Float64Array.from(lines.flatMap((line) => line.points.flat()));
  return [
    {
      kind: "lines",
      name: "streamlines",
      points,
      cells: segments.view(),
      values: Float64Array.from(lines.flatMap(({ speeds }) => speeds)),
    },
    {
      kind: "arrows",
      name: "directions",
      points: Float64Array.from(tips),
      cells: sequence(tipSpeeds.length),
      values: Float64Array.from(tipSpeeds),
    },
  ];
}

import { sequence } from "../../../base/arrays.ts";
import { pointAt, type Vector } from "../../../base/vectors.ts";
import { componentCount, componentIndex, multiplicities } from "../../../fem/approximation.ts";
import type { Field } from "../../../fem/field.ts";
import type { Bounds } from "../../../mesh/mesh.ts";
import { magnitudeAt } from "../../../ops/magnitude.ts";
import { BLACK, WHITE } from "../colours/colours.ts";
import type { Layer } from "../scene.ts";
import { DASHED } from "../scene.ts";
import { thinnedSites } from "./arrows.ts";

/** Points around an ellipse, and rings from pole to pole of an ellipsoid. */
const [AROUND, RINGS] = [24, 8];

/** The eigenvalues and unit eigenvectors of a symmetric 3 by 3 matrix, by Jacobi's rotations. */
function principalAxes(given: readonly Vector[]): { value: number; axis: Vector }[] {
  const matrix = given.map((row) => [...row]);
  const axes = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  for (let turn = 0; turn < 18; turn++) {
    const [p, q] = [
      [0, 1],
      [0, 2],
      [1, 2],
    ][turn % 3];
    if (matrix[p][q] === 0) continue;
    const angle = Math.atan((2 * matrix[p][q]) / (matrix[p][p] - matrix[q][q])) / 2;
    const rotated = (a: number, b: number): number[] => [
      Math.cos(angle) * a + Math.sin(angle) * b,
      Math.cos(angle) * b - Math.sin(angle) * a,
    ];
    for (const row of matrix) [row[p], row[q]] = rotated(row[p], row[q]);
    for (const rows of [matrix, axes])
      for (let c = 0; c < 3; c++) [rows[p][c], rows[q][c]] = rotated(rows[p][c], rows[q][c]);
  }
  return axes.map((axis, i) => ({ value: matrix[i][i], axis }));
}

interface Glyph {
  readonly centre: Vector;
  /** Its half axes, and the eigenvalue of each. */
  readonly arms: { value: number; axis: Vector }[];
  readonly magnitude: number;
}

/** Of the symmetric part of the tensor at each of the thinned points. The largest nearly touch their neighbours. */
function glyphsOf(
  field: Field,
  sites: { points: Float64Array; table: Float64Array },
  bounds: Bounds,
  spacing: number,
  scale: number,
): Glyph[] {
  const { type } = field.approximation;
  const { dimension } = field.mesh;
  const width = componentCount(type);
  const found = Array.from(thinnedSites(sites.points, bounds, spacing), (site) => {
    const entry = (i: number, j: number): number => {
      const c = i < dimension && j < dimension ? componentIndex(type, `${i}${j}`) : -1;
      return c < 0 ? 0 : sites.table[site * width + c];
    };
    const arms = principalAxes([0, 1, 2].map((i) => [0, 1, 2].map((j) => (entry(i, j) + entry(j, i)) / 2))).slice(
      0,
      dimension,
    );
    return {
      centre: pointAt(sites.points, 3, site),
      arms,
      magnitude: magnitudeAt(sites.table, site * width, multiplicities(type)),
    };
  }).filter(({ magnitude }) => magnitude > 0 && magnitude < Infinity);
  const largest = Math.max(...found.flatMap(({ arms }) => arms.map(({ value }) => Math.abs(value))));
  const factor = (0.47 * scale * spacing) / (largest || 1);
  return found.map((glyph) => {
    // An ellipsoid needs some thickness to be seen.
    const thinnest = dimension === 3 ? 0.06 * Math.max(...glyph.arms.map(({ value }) => Math.abs(value))) : 0;
    return {
      ...glyph,
      arms: glyph.arms.map(({ value, axis }) => ({
        value,
        axis: axis.map((x) => x * factor * Math.max(Math.abs(value), thinnest)),
      })),
    };
  });
}

const placed = ({ centre, arms }: Glyph, shares: Vector): number[] =>
  centre.map((x, c) => arms.reduce((sum, { axis }, a) => sum + shares[a] * axis[c], x));

/** The same cells over the same reference points, for each glyph. */
function stamped(
  glyphs: readonly Glyph[],
  shares: readonly Vector[],
  cells: readonly number[],
): Pick<Layer, "points" | "cells" | "values"> {
  return {
    points: Float64Array.from(glyphs.flatMap((glyph) => shares.flatMap((each) => placed(glyph, each)))),
    cells: Int32Array.from(glyphs.flatMap((_, g) => cells.map((point) => g * shares.length + point))),
    values: Float64Array.from(glyphs.flatMap(({ magnitude }) => shares.map(() => magnitude))),
  };
}

/** Ellipsoids, or in 2D ellipses with their axes: solid where the tensor pulls, and dashed where it presses. */
export function ellipseLayers(...args: Parameters<typeof glyphsOf>): Layer[] {
  const glyphs = glyphsOf(...args);
  const ring = (latitude: number): Vector[] =>
    Array.from(sequence(AROUND), (i) => (2 * Math.PI * i) / AROUND).map((angle) => [
      Math.cos(angle) * Math.cos(latitude),
      Math.sin(angle) * Math.cos(latitude),
      Math.sin(latitude),
    ]);
  const next = (point: number): number => point - (point % AROUND) + ((point + 1) % AROUND);
  if (args[0].mesh.dimension === 3) {
    const shares = [...sequence(RINGS + 1)].flatMap((r) => ring(Math.PI * (r / RINGS - 0.5)));
    const cells = [...sequence(RINGS * AROUND)].flatMap((p) => [
      p,
      next(p),
      p + AROUND,
      next(p),
      next(p) + AROUND,
      p + AROUND,
    ]);
    return [{ kind: "faces", name: "ellipses", colour: WHITE, ...stamped(glyphs, shares, cells) }];
  }
  const line = { kind: "lines", colour: BLACK, width: 1.1 } as const;
  const axes = [false, true].map((dashed) => {
    const arms = glyphs.flatMap((glyph) =>
      glyph.arms.filter(({ value }) => value < 0 === dashed).map((arm) => ({ ...glyph, arms: [arm] })),
    );
    return {
      ...line,
      name: "principal axes",
      dashes: dashed ? DASHED : undefined,
      width: 0.8,
      ...stamped(arms, [[-1], [1]], [0, 1]),
    };
  });
  return [
    {
      ...line,
      name: "ellipses",
      ...stamped(
        glyphs,
        ring(0),
        [...sequence(AROUND)].flatMap((p) => [p, next(p)]),
      ),
    },
    ...axes,
  ];
}

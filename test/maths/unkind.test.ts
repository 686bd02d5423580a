import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  checkMesh,
  compare,
  createMesh,
  cut,
  Field,
  formula,
  grid,
  integrate,
  interpolate,
  levelSet,
  norm,
  project,
  restrict,
  sample,
  space,
  subdivide,
} from "../../src/index.ts";
import { crackedBox, largestGap, polynomial, SHAPE_NAMES, shuffled, UNKIND, unkindBox } from "../support/meshes.ts";

const SOLIDS = SHAPE_NAMES.slice(1);
const share = fc.integer({ min: 5, max: 95 }).map((i) => i / 100);
const seeds = fc.integer({ min: 1, max: 1e6 });
const holds = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 3 });

describe.each(Object.keys(UNKIND).flatMap((kind) => SOLIDS.map((shape) => [kind, shape])))(
  "%s, of %s elements",
  (kind, shape) => {
    it("a quadratic survives probes, transfer, projection and subdivision", () =>
      holds(seeds, fc.tuple(share, share, share), (seed, place) => {
        const { mesh, toUnit, fromUnit } = unkindBox(kind, shape, 2, seed);
        const exact = (point) => polynomial(2)(toUnit(point));
        const u = interpolate(space(mesh, "P2"), exact);
        const other = space(unkindBox(kind, shape, 3, seed + 1).mesh, "P1");
        const point = fromUnit(place);
        expect(checkMesh(mesh)).toEqual([]);
        for (const field of [u, project(u, "P2d")]) expect(field.at(point)).toBeCloseTo(exact(point), 6);
        const fine = subdivide(u, 2);
        expect(largestGap(fine.values, interpolate(fine.space, exact).values)).toBeLessThan(1e-6);
        expect(largestGap(interpolate(other, u).values, interpolate(other, exact).values)).toBeLessThan(1e-6);
      }));

    it("integrals and the divergence theorem hold", () =>
      holds(seeds, (seed) => {
        const { mesh, toUnit, volume, sizes } = unkindBox(kind, shape, 2, seed);
        const u = interpolate(space(mesh, "P2"), (point) => sizes.map((size, c) => size * toUnit(point)[c] ** 2));
        expect(integrate(mesh, 1) / volume).toBeCloseTo(1, 7);
        expect(integrate(mesh, formula("div(u)", { u })) / volume).toBeCloseTo(mesh.dimension, 6);
        expect(integrate(mesh, formula("dot(u, n)", { u }), { domain: "boundary" }) / volume).toBeCloseTo(
          mesh.dimension,
          6,
        );
        expect(integrate(project(u.component(0), "P0")) / volume / sizes[0]).toBeCloseTo(1 / 3, 7);
      }));

    it("a section and a level set lie where they should", () =>
      holds(seeds, share, (seed, at) => {
        const { mesh, toUnit, fromUnit, volume, sizes } = unkindBox(kind, shape, 2, seed);
        const x = interpolate(space(mesh, "P1"), (point) => toUnit(point)[0]);
        const section = cut(x, { origin: fromUnit([at, 0, 0]), normal: [1] });
        expect(Math.max(...section.values.map((value) => Math.abs(value - at)))).toBeLessThan(1e-8);
        expect((integrate(section.mesh, 1) * sizes[0]) / volume).toBeCloseTo(1, 6);
        const { min, max } = levelSet(x, at).bounds();
        for (const corner of [min, max]) expect(toUnit(corner)[0]).toBeCloseTo(at, 8);
      }));

    it("a point outside has no value, unless asked for", () => {
      const { mesh, toUnit, fromUnit } = unkindBox(kind, shape, 2, 1);
      const u = interpolate(space(mesh, "P1"), (point) => toUnit(point)[mesh.dimension - 1]);
      const above = fromUnit([0.4, 0.4, 0.4].with(mesh.dimension - 1, 1.5));
      expect(() => u.at(above)).toThrow(/outside/);
      expect(sample(u, [above])).toEqual([[NaN]]);
      expect(sample(u, [above], { extrapolate: true })[0][0]).toBeCloseTo(1, 6);
    });

    it("a comparison passes any renumbering, and fails any single change", () =>
      holds(seeds, fc.constantFrom("P0", "P1", "P2", "P1d"), fc.nat(), (seed, basis, pick) => {
        const { mesh, toUnit, sizes } = unkindBox(kind, shape, 2, seed);
        const fieldOn = (own) => interpolate(space(own, basis), (point) => 2 + polynomial(3)(toUnit(point)));
        const other = shuffled(mesh, seed + 1);
        const [reference, result] = [fieldOn(mesh), fieldOn(other)];
        expect(compare(reference, result)).toMatchObject({ agree: true });
        const changed = result.values.map((value, i) => (i === pick % result.values.length ? value + 1e-6 : value));
        expect(compare(reference, Field.from(result.space, changed))).toMatchObject({ agree: false, count: 1 });
        const at = pick % other.nodes.length;
        const bent = other.with({ nodes: other.nodes.with(at, other.nodes[at] + 0.02 * sizes[at % mesh.dimension]) });
        expect(compare(mesh, bent).agree).toBe(false);
        expect(compare(reference, Field.from(space(bent, basis), result.values)).agree).toBe(false);
      }));
  },
);

describe.each(SOLIDS)("a crack between %s elements", (shape) => {
  const { mesh, side } = crackedBox(shape, 2);
  const jump = Field.from(space(mesh, "P1"), side);

  it("keeps its jump on the same mesh and on a finer one", () => {
    const finer = crackedBox(shape, 3);
    expect(largestGap(interpolate(space(crackedBox(shape, 2).mesh, "P1"), jump).values, side)).toBeLessThan(1e-12);
    expect(largestGap(interpolate(space(finer.mesh, "P1"), jump).values, finer.side)).toBeLessThan(1e-12);
    expect(largestGap(project(jump, "P1").values, side)).toBeLessThan(1e-9);
  });

  it("has two faces in the boundary", () => {
    expect(integrate(restrict(mesh, "boundary"), 1)).toBeCloseTo(2 * mesh.dimension + 2, 12);
    expect(integrate(jump)).toBeCloseTo(0.5, 12);
  });

  it("is matched side by side", () => {
    const halves = (own) => interpolate(space(own, "P1"), jump);
    expect(compare(jump, halves(shuffled(mesh, 5))).agree).toBe(true);
    expect(
      compare(
        jump,
        Field.from(
          jump.space,
          side.map((s, v) => (mesh.nodes[v * mesh.dimension] === 0.5 ? 1 - s : s)),
        ),
      ).agree,
    ).toBe(false);
    expect(compare(mesh, grid(shape, { counts: [4, 2], sides: false, boundary: false })).agree).toBe(false);
  });
});

it.each([1e200, 1e-200])("norms of values near %s are finite and not zero", (size) => {
  const u = interpolate(space(grid("triangle", { counts: [2] }), "P1"), size);
  for (const kind of ["l1", "l2", "linf", "h1"]) expect(norm(u, kind) / size).toBeCloseTo(1, 12);
});

it.each([
  ["dart", [0, 0, 1, 0, 0.2, 0.2, 0, 1]],
  ["bow-tie", [0, 0, 2, 0, 0, 1, 1, 1]],
])("the check refuses a %s", (_, nodes) => {
  const square = createMesh({ dimension: 2, nodes: [0, 0, 1, 0, 1, 1, 0, 1], elements: { quadrangle: [0, 1, 2, 3] } });
  expect(checkMesh(square.with({ nodes: Float64Array.from(nodes) }))).not.toEqual([]);
});

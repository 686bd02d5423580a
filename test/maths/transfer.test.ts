import { describe, expect, it } from "vitest";
import { sampleMany } from "../../src/fem/sampling/sample-many.ts";
import { Field, grid, interpolate, space } from "../../src/index.ts";
import { ENGINES, inEngine } from "../support/engines.ts";
import { crackedBox, largestGap, polynomial, UNKIND, unevenBox, unkindBox } from "../support/meshes.ts";

const SIMPLICES = ["triangle", "tetrahedron"];
const wave = ([x, y, z]) => Math.sin(7 * x) * Math.cos(5 * y) + z;

/** A function hides the field, so that each point is searched for. */
const bySearch = (target, field) => interpolate(target, (point) => field.at(point));

describe.each(Object.keys(ENGINES).flatMap((engine) => SIMPLICES.map((shape) => [shape, engine])))(
  "a transfer of many points on %s elements, in %s,",
  (shape, engine) => {
    const n = shape === "triangle" ? 12 : 4;

    it.each(Object.keys(UNKIND))("keeps a linear field on a mesh that is %s", (kind) =>
      inEngine(engine, () => {
        const { mesh, toUnit } = unkindBox(kind, shape, n, 1);
        const exact = (point) => polynomial(1)(toUnit(point));
        const u = interpolate(space(mesh, "P1"), exact);
        for (const basis of ["P0", "P1", "P2", "P1d"]) {
          const target = space(unkindBox(kind, shape, n + 1, 2).mesh, basis);
          expect(largestGap(interpolate(target, u).values, interpolate(target, exact).values)).toBeLessThan(1e-7);
        }
      }),
    );

    it("needs no search for a continuous field, even where the two meshes share their vertices", () =>
      inEngine(engine, () => {
        const u = interpolate(space(unevenBox(shape, n), "P1"), wave);
        for (const { nodes, vertexCount } of [unevenBox(shape, n + 1, 2), u.mesh])
          expect(sampleMany(u, nodes, new Float64Array(vertexCount)).includes(0)).toBe(false);
      }));

    it.each(["P0", "P1d"])("takes each side of the jumps of %s as a search does", (basis) =>
      inEngine(engine, () => {
        const source = space(grid(shape, { counts: [n] }), basis);
        const u = Field.from(
          source,
          Array.from({ length: source.dofCount }, (_, i) => Math.sin(i)),
        );
        for (const target of ["P1", "P1d"].map((own) => space(grid(shape, { counts: [2 * n] }), own)))
          expect(largestGap(interpolate(target, u).values, bySearch(target, u).values)).toBeLessThan(1e-12);
      }),
    );

    it.each([0, 1e-8])("keeps the lips of a crack apart when it has moved by %d", (shift) =>
      inEngine(engine, () => {
        const [from, to] = [crackedBox(shape, n), crackedBox(shape, n + 1, 0.5 + shift)];
        const moved = interpolate(space(to.mesh, "P1"), Field.from(space(from.mesh, "P1"), from.side));
        expect(largestGap(moved.values, to.side)).toBeLessThan(1e-6);
      }),
    );

    it("refuses points outside, and keeps a nan where it is", () =>
      inEngine(engine, () => {
        const u = interpolate(space(unevenBox(shape, n), "P1"), (point) => (point[0] > 0.9 ? NaN : wave(point)));
        expect(() => interpolate(space(grid(shape, { counts: [n], max: [1.5] }), "P1"), u)).toThrow("far outside");
        const target = space(unevenBox(shape, n + 1, 2), "P1");
        const [bulk, searched] = [interpolate(target, u), bySearch(target, u)].map(({ values }) =>
          values.map((x) => (Number.isNaN(x) ? 9 : x)),
        );
        expect(bulk).toContain(9);
        expect(largestGap(bulk, searched)).toBeLessThan(1e-12);
      }));
  },
);

it("leaves points that crowd in one bin to the search", () => {
  const squeeze = (mesh) => mesh.with({ nodes: mesh.nodes.map((x) => (x < 1 ? 1e-3 * x : x)) });
  const [mesh, other] = [40, 41].map((n) => squeeze(grid("triangle", { counts: [n] })));
  const u = interpolate(space(mesh, "P1"), polynomial(1));
  expect(sampleMany(u, other.nodes, new Float64Array(other.vertexCount)).includes(1)).toBe(false);
  const [moved, exact] = [u, polynomial(1)].map((given) => interpolate(space(other, "P1"), given).values);
  expect(largestGap(moved, exact)).toBeLessThan(1e-12);
});

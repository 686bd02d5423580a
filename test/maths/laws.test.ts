import { describe, expect, it } from "vitest";
import { seededRandom } from "../../scripts/random.ts";
import {
  checkMesh,
  Field,
  grid,
  integrate,
  integrateComponents,
  interpolate,
  loadField,
  loadMesh,
  lumpedProject,
  norm,
  project,
  restrict,
  space,
  subdivide,
} from "../../src/index.ts";
import { largestGap, polynomial, SHAPE_NAMES, shuffled, unevenBox } from "../support/meshes.ts";
import { inCopyOfFixtures } from "../support/workspace.ts";

inCopyOfFixtures();
const smooth = ([x, y, z]) => Math.sin(2 * x + 0.3) * Math.cos(1.5 * y) * Math.exp(0.5 * z);
const l2Error = (uh, exact) =>
  Math.sqrt(integrate(uh.mesh, (p) => (uh.at(p) - exact(p)) ** 2, { degree: 2 * uh.space.degree + 2 }));
const noise = (own) => Field.from(own, Float64Array.from({ length: own.dofCount }, seededRandom(3)));

describe.each(SHAPE_NAMES)("on a shuffled mesh of %s elements", (shape) => {
  it.each(["P1", "P2", "P3", "P4", "P5", "P1d", "P3d"])("%s reproduces polynomials of its degree", (name) => {
    const own = space(unevenBox(shape, 2), name);
    const exact = polynomial(own.degree);
    const uh = interpolate(own, exact);
    const random = seededRandom(5);
    expect(checkMesh(own.mesh)).toEqual([]);
    for (let i = 0; i < 40; i++) {
      const point = [0, 1, 2].map((axis) => (axis < own.mesh.dimension ? random() : 0));
      expect(uh.at(point)).toBeCloseTo(exact(point), 11);
    }
  });

  it.each([0, 1, 2, 3])("the L2 error of P%i falls at the next rate", (k) => {
    const [coarse, fine] = [3, 6].map((n) =>
      l2Error(interpolate(space(shuffled(grid(shape, { counts: [n] })), `P${k}`), smooth), smooth),
    );
    expect(Math.log2(coarse / fine)).toBeCloseTo(k + 1, 0.6);
  });

  it.each(["P0", "P1", "P2", "P1d", "P2d"])(
    "projection onto %s keeps the integral, and leaves its own members",
    (name) => {
      const mesh = unevenBox(shape, 2);
      const rough = noise(space(mesh, "P3d"));
      expect(integrate(project(rough, name))).toBeCloseTo(integrate(rough), 13);
      const member = noise(space(mesh, name));
      expect(largestGap(project(interpolate(space(mesh, "P3d"), member), name).values, member.values)).toBeLessThan(
        1e-12,
      );
    },
  );

  it("the error of a projection is orthogonal to the target space", () => {
    const mesh = unevenBox(shape, 2);
    const [rough, test] = [noise(space(mesh, "P2d")), noise(space(mesh, "P2"))];
    const projected = project(rough, "P2");
    expect(integrate(mesh, (p) => (rough.at(p) - projected.at(p)) * test.at(p), { degree: 4 })).toBeCloseTo(0, 14);
  });

  it("lumping keeps the integral and the bounds of P0 data", () => {
    const rough = noise(space(unevenBox(shape, 3), "P0"));
    const lumped = lumpedProject(rough);
    expect(integrate(lumped)).toBeCloseTo(integrate(rough), 13);
    expect(Math.max(...lumped.values)).toBeLessThanOrEqual(Math.max(...rough.values) + 1e-15);
  });

  it("norms are those of calculus", () => {
    const mesh = unevenBox(shape, 2);
    const parabola = interpolate(space(mesh, "P2"), ([x]) => x * (1.4 - x) - 0.1);
    expect(norm(parabola, "linf")).toBeCloseTo(0.39, 11);
    const line = interpolate(space(mesh, "P1"), ([x]) => x - 0.3);
    expect(norm(line, "l1")).toBeCloseTo(0.29, 5);
    expect(norm(line, "l2") ** 2).toBeCloseTo(0.37 / 3, 13);
    expect(norm(line, "h1") ** 2).toBeCloseTo(1 + 0.37 / 3, 13);
  });

  it("a field moves to another mesh exactly, if it is a polynomial", () => {
    const [from, to] = [space(unevenBox(shape, 2), "P2"), space(unevenBox(shape, 3, 9), "P2")];
    expect(
      largestGap(interpolate(to, interpolate(from, polynomial(2))).values, interpolate(to, polynomial(2)).values),
    ).toBeLessThan(1e-12);
  });

  it("subdivision keeps the measure and the domains, and numbers vertices as Pk nodes", () => {
    const mesh = grid(shape, { counts: [2], region: true, max: [2, 1, 1] });
    const fine = subdivide(mesh, 3);
    expect(checkMesh(fine)).toEqual([]);
    expect(fine.elementCount).toBe(mesh.elementCount * 3 ** mesh.dimension);
    expect(fine.nodes).toEqual(space(mesh, "P3").nodes());
    for (const { name } of mesh.domains)
      expect(integrate(restrict(fine, name), polynomial(2))).toBeCloseTo(
        integrate(restrict(mesh, name), polynomial(2)),
        12,
      );
  });

  it.each(["P3", "P2d"])("the trace of %s is the field on the boundary", (name) => {
    const trace = restrict(interpolate(space(unevenBox(shape, 2), name), polynomial(2)), "boundary");
    expect(largestGap(trace.values, interpolate(trace.space, polynomial(2)).values)).toBeLessThan(1e-13);
  });
});

describe("other meshes", () => {
  it.each(["both", "mixed3", "ball2", "ballq", "curvedT", "sphere", "circle", "rz"])(
    "projection on %s keeps the integral and constants",
    async (name) => {
      const mesh = await loadMesh(name);
      const rough = noise(space(mesh, "P1d"));
      expect(integrate(project(rough, "P2"))).toBeCloseTo(integrate(rough), 9);
      expect(project(interpolate(space(mesh, "P0"), 2), "P3").values.every((x) => Math.abs(x - 2) < 1e-8)).toBe(true);
    },
  );

  it.each(["tris", "tets", "wedges", "hexes"])("dofs on %s are numbered as Rheolef stores them", async (name) => {
    const stored = await loadField(`${name}-P3`);
    const own = interpolate(
      stored.space,
      ([x, y, z]) => Math.sin(3 * x + 0.3) * Math.cos(2 * y - 0.1) + z * (z - x) + 0.25 * y,
    );
    expect(largestGap(own.values, stored.values)).toBeLessThan(1e-13);
  });

  it("axisymmetric integrals are weighted by the radius", () => {
    const measure = (coordinateSystem) => integrate(grid("triangle", { max: [2, 3], coordinateSystem }), 1);
    expect(measure("rz")).toBeCloseTo(6, 13);
    expect(measure("zr")).toBeCloseTo(9, 13);
  });

  it("two meshes of one curved boundary exchange values, and a far mesh is refused with a count", async () => {
    const uh = interpolate(space(await loadMesh("disc1.msh"), "P1"), ([x]) => x);
    const target = space(await loadMesh("disc2.msh"), "P2");
    expect(largestGap(interpolate(target, uh).values, interpolate(target, ([x]) => x).values)).toBeLessThan(0.1);
    expect(() => interpolate(space(grid("triangle", { counts: [1], min: [5, 5], max: [6, 6] }), "P1"), uh)).toThrow(
      /^4 points .* far outside/,
    );
  });

  it("vectors and tensors go component by component", () => {
    const mesh = unevenBox("triangle", 3);
    const stress = interpolate(space(mesh, "P1d"), ([x, y]) => [
      [x, 2],
      [2, y * 4],
    ]);
    expect(stress.spaceName).toBe("tensor[d=2](P1d)");
    expect(largestGap(integrateComponents(project(stress)), [0.5, 2, 2])).toBeLessThan(1e-14);
    expect(norm(stress) ** 2).toBeCloseTo(1 / 3 + 8 + 16 / 3, 12);
  });

  it("a jump at a shared node takes its mean", () => {
    const mesh = grid("edge", { counts: [2] });
    expect([...interpolate(space(mesh, "P1"), Field.from(space(mesh, "P0"), [1, 3])).values]).toEqual([1, 2, 3]);
  });

  it("projection keeps very large and very small values", () => {
    for (const size of [1e200, 1e-200])
      expect(project(interpolate(space(grid("triangle"), "P0"), size)).values[7] / size).toBeCloseTo(1, 13);
  });
});

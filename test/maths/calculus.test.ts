import { describe, expect, it } from "vitest";
import {
  formula,
  grid,
  integrate,
  integrateComponents,
  interpolate,
  loadMesh,
  norm,
  normal,
  saveField,
  space,
} from "../../src/index.ts";
import { largestGap, SHAPE_NAMES, unevenBox } from "../support/meshes.ts";
import { inCopyOfFixtures, numbers } from "../support/workspace.ts";

inCopyOfFixtures();
const flowOn = (mesh, basis) =>
  interpolate(space(mesh, basis), ([x, y, z]) =>
    [Math.sin(x + 2 * y) + z, x * Math.exp(y - z), Math.cos(x * z) + y].slice(0, mesh.dimension),
  );
const boundary = { domain: "boundary" };

describe("the divergence theorem", () => {
  const check = (u) => {
    const { mesh } = u;
    const p = u.component(0);
    expect(integrate(mesh, formula("dot(u, n)", { u }), boundary)).toBeCloseTo(
      integrate(mesh, formula("div(u)", { u })),
      11,
    );
    if (mesh.coordinateSystem === "cartesian")
      expect(
        largestGap(
          integrateComponents(mesh, formula("p*n", { p }), boundary),
          integrateComponents(mesh, formula("grad(p)", { p })),
        ),
      ).toBeLessThan(1e-11);
  };
  it.each(SHAPE_NAMES)("holds on %s elements", (shape) => {
    for (const basis of ["P1", "P3"]) check(flowOn(unevenBox(shape, 2), basis));
  });
  it.each(["both", "mixed3", "ball2", "ballq", "curvedT", "rz", "step"])("holds on %s", async (name) =>
    check(flowOn((await loadMesh(name)).with({ domains: [] }), "P2")),
  );
  it.each(["rz", "zr"])("holds on quadrangles in %s", (coordinateSystem) =>
    check(flowOn(unevenBox("quadrangle", 2).with({ coordinateSystem }), "P2")),
  );
});

it.each(SHAPE_NAMES.flatMap((shape) => [1, 2, 3].map((k) => [shape, k])))(
  "on %s elements the gradient of P%i converges at that rate",
  (shape, k) => {
    const errors = [3, 6].map((n) => {
      const mesh = grid(shape, { counts: [n] });
      const u = interpolate(space(mesh, `P${k}`), ([x, y, z]) => Math.exp(x + y + z));
      const exact = `exp(x+y+z)*[${Array(mesh.dimension).fill(1)}]`;
      return Math.sqrt(
        integrate(mesh, formula(`dot(grad(u) - ${exact}, grad(u) - ${exact})`, { u }), { degree: 2 * k + 1 }),
      );
    });
    expect(Math.log2(errors[0] / errors[1])).toBeCloseTo(k, 0.7);
  },
);

it("the operators are those of calculus", () => {
  const u = interpolate(space(unevenBox("prism", 2), "P2"), ([x, y, z]) => [x * y, 3 * z, x - y]);
  const [x, y] = [0.3, 0.6];
  for (const [text, value] of Object.entries({
    "grad(u)": [y, x, 0, 0, 0, 3, 1, -1, 0],
    "curl(u)": [-4, -1, -x],
    "tr(D(u)) - div(u)": [0],
    "tr(dev(grad(u)))": [0],
    "det(grad(u))": [3 * (x + y)],
    "transpose(grad(u))*[0, 1, 0]": [0, 0, 3],
    "ddot(grad(u), I)": [y],
    "cross([1, 0, 0], [0, 1, 0])": [0, 0, 1],
    "div(curl(u))": [0],
  }))
    expect(largestGap([formula(text, { u })([x, y, 0.2])].flat(2), value), text).toBeLessThan(1e-9);
});

it("an axisymmetric vector has its hoop term", () => {
  const mesh = grid("triangle", { counts: [2], coordinateSystem: "rz" });
  const u = interpolate(space(mesh, "P1"), ([r]) => [r, 0]);
  expect(integrate(mesh, formula("div(u)", { u })) / integrate(mesh, 1)).toBeCloseTo(2, 12);
  expect(norm(u, "h1") ** 2 / integrate(mesh, 1)).toBeCloseTo(2 + 1 / 2, 12);
  expect(integrate(mesh, 1, { cut: { origin: [0, 0.3], normal: [0, 1] } })).toBeCloseTo(integrate(mesh, 1), 12);
});

it("the flux through a sphere that is a level set is the volume inside, three times", () => {
  const mesh = grid("tetrahedron", { counts: [4], min: [-1, -1, -1] });
  const field = interpolate(space(mesh, "P2"), ([x, y, z]) => x * x + y * y + z * z);
  const outward = (point) => normal(point).reduce((sum, n, c) => sum + n * point[c], 0);
  expect(integrate(mesh, outward, { iso: { field, level: 0.64 } })).toBeCloseTo(4 * Math.PI * 0.8 ** 3, 2.8);
});

it("a derivative on a wall is that of the element beside it", () => {
  const u = interpolate(space(grid("quadrangle", { counts: [2] }), "P2"), ([, y]) => [y * (1 - y), 0]);
  expect(largestGap(integrateComponents(u.mesh, formula("2*D(u)*n", { u }), { domain: "top" }), [-1, 0])).toBeLessThan(
    1e-12,
  );
});

it.each([
  ["div(p)", /div/],
  ["grad(q)", /q.*p/],
  ["det(grad(p))", /det/],
  ["dot(grad(p), n)", /normal|surface/],
])("%s is refused", (text, message) => {
  const p = interpolate(space(grid("triangle", { counts: [1] }), "P1"), 1);
  expect(() => integrate(p.mesh, formula(text, { p }))).toThrow(message);
});

it.each(["tetrahedron", "hexahedron"])("a curved cut through many %s cells is good to 1e-4", (shape) => {
  const mesh = unevenBox(shape, shape === "hexahedron" ? 54 : 30);
  const volume = integrate(mesh, formula("x*x + y*y + z*z < 0.81 ? 1 : 0"));
  expect(Math.abs(volume / ((Math.PI / 6) * 0.729) - 1)).toBeLessThan(1e-4);
});

it("the mean under a curved condition has its digits, however small or large the field", async () => {
  const mesh = unevenBox("quadrangle", 6);
  for (const scale of [1e-9, 1e9]) {
    await saveField(
      interpolate(space(mesh, "P2"), ([x, y]) => scale * (0.64 - x * x - y * y)),
      "u.vtu",
    );
    const [mean] = await numbers("field u.vtu -where x*x+y*y<0.64 -mean");
    expect(Math.abs(mean / (0.32 * scale) - 1)).toBeLessThan(1e-6);
  }
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { formula, grid, integrateComponents, interpolate, RheokitError, space } from "../../src/index.ts";

it.each([
  ["-x^2", -4],
  ["(-x)^2", 4],
  ["2^3^2", 512],
  ["x**-1 * y", 1.5],
  ["1 - x - y", -4],
  ["12 / x / y", 2],
  [".5e1 + cos(pi)", 4],
  ["x < y ? max(x, y, z) : 0", 5],
  ["[y, -x] / 2", [1.5, -1]],
  ["norm([y, 4]) + dot([1, 1], [x, z])", 12],
])("%s has its mathematical value", (text, value) => {
  expect(formula(text)([2, 3, 5])).toEqual(value);
});

it("takes fields and their components as variables", () => {
  const own = space(grid("triangle"), "P1");
  const u = interpolate(own, formula("[x, 3*y]"));
  const integrals = integrateComponents(own.mesh, formula("u - [u[1], 0]", { u }));
  expect(integrals.map((x) => Number(x.toFixed(12)))).toEqual([-1, 1.5]);
});

it.each([
  ["process.exit(1)", /no function|no variable/],
  ["constructor", /no variable/],
  ["toString(1)", /no function/],
  ["x.constructor", /component/],
  ["sine(x)", /did you mean sin/],
  ["2 x", /operator is missing/],
  ["x^", /exponent/],
  ["'a'", /not a number/],
  ["u", /input field/],
  ["[x, y] + [1, 2, 3]", /size/],
  [`${"-".repeat(600)}x`, /limit of 500/],
  [`${"(".repeat(50_000)}x`, /limit of 500/],
])("refuses bad formula %#", (text, message) => {
  expect(() => formula(text)).toThrow(message);
});

it("either compiles any string of tokens or refuses it by a typed error", () => {
  const token = fc.constantFrom(..."x y 2 .5 ( ) [ ] , + - * ^ ? : . sin pi ' ** && ; this".split(" "));
  const property = fc.property(fc.array(token, { maxLength: 9 }), (tokens) => {
    try {
      expect([formula(tokens.join(""))([1, 2, 3])].flat(2).every((x) => typeof x === "number")).toBe(true);
    } catch (error) {
      expect(error).toBeInstanceOf(RheokitError);
    }
  });
  fc.assert(property, { seed: 7, numRuns: 5000 });
});

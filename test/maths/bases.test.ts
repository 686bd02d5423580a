import { writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { inCopyOfFixtures, numbers, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();

it.each(["B2", "B3", "B3d", "P4[warburton]"])("%s holds a quadratic on every shape that it has", async (basis) => {
  for (const mesh of ["tris", "tets"]) {
    writeFileSync("u.field", await output(`field -expr x*x-y -on ${mesh} -approx ${basis} -field`));
    expect(text("u.field")).toContain(`\n${basis}\n`);
    expect((await numbers("field u -integrate abs(u-x*x+y)"))[0]).toBeLessThan(1e-12);
  }
});

it("RT1d holds a linear vector, and -comp gives a component of it", async () => {
  writeFileSync("u.field", await output("field -expr [x+y,2*x] -on tris -approx RT1d -field"));
  expect((await numbers("field u -comp 1 -at 0.3 0.4"))[0]).toBeCloseTo(0.6, 12);
  expect((await numbers("field u -integrate abs(div(u)-1)"))[0]).toBeLessThan(1e-11);
});

it("a bubble is zero on the sides of its triangle", async () => {
  writeFileSync("u.field", await output("field -expr 1 -on square -approx bubble -field"));
  expect(await numbers("field u -min")).toEqual([1]);
  expect((await numbers("field u -domain sides -integrate abs(u)"))[0]).toBeLessThan(1e-13);
  expect((await numbers("field u -integral"))[0]).toBeCloseTo(9 / 20, 12);
});

it("every mesh has its sides as domains, and lists only those that it stores", async () => {
  writeFileSync("m.geo", await output("mkgeo_grid -q 2 -noboundary -nosides"));
  const lengths = await Promise.all(
    ["boundary", "sides", "internal_sides"].map((name) => numbers(`field -on m -domain ${name} -integrate 1`)),
  );
  expect(lengths.flat()).toEqual([4, 6, 2]);
  expect(await output("geo m -geo")).not.toContain("domain");
});

it("another basis is refused by its name", async () => {
  writeFileSync("u.field", text("square-P1.field").replace("\nP1\n", "\nS3\n"));
  expect(await refusal("field u -integral")).toContain("S3");
});

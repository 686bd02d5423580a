// An answer is about the function, and not about how its file is arranged.
import fc from "fast-check";
import { expect, it } from "vitest";
import { GRID_SHAPES, gridOf, permuted, subgrid, writeGrid, writeIndex } from "../support/grids.ts";
import { answers, inCopyOfFixtures, numbers } from "../support/workspace.ts";

inCopyOfFixtures();
const sampleGrid = (shape, seed, tiny = 0) =>
  gridOf(
    shape,
    3,
    seed,
    {
      T: ([x, y, z]) => x * x + 2 * y - z,
      u: ([x, y]) => [y, x * y, tiny],
      s: ([x, y]) => [100 + x, y, tiny, 3, tiny, 0],
    },
    { k: ([x, y]) => 1 + x + y, matId: ([x]) => (x < 0.5 ? 1 : 2) },
  );
const QUESTIONS = [
  "-mark T -integral -max -norm h1",
  "-mark k -integral -min",
  "-integrate k*dot(grad(T),u) -integrate norm(dev(s)) -integrate norm(s-tr(s)/3*I) -integrate s[2][2]+u[2]",
  "-domain boundary -integrate dot(u,n) -integrate 1",
  "-domain unnamed2 -integrate T",
  "-cut -origin 0.4 0.5 0.5 -integrate k*dot(u,n)",
];

async function expectSameAnswers(original, rearranged) {
  for (const question of QUESTIONS)
    await answers(`field ${rearranged} ${question}`, [], await numbers(`field ${original} ${question}`), 1e-7);
}

const forSomeGrids = (check) =>
  fc.assert(fc.asyncProperty(fc.constantFrom(...GRID_SHAPES), fc.integer({ min: 1, max: 1e6 }), check), {
    seed: 19,
    numRuns: 8,
  });

it("the order of points, cells and arrays changes no answer", () =>
  forSomeGrids(async (shape, seed) => {
    const grid = sampleGrid(shape, seed);
    const other = subgrid(grid, permuted([...grid.cells.keys()], seed), seed);
    for (const where of ["pointData", "cellData"])
      other[where] = Object.fromEntries(permuted(Object.entries(other[where]), seed));
    await expectSameAnswers(writeGrid("a.vtu", grid), writeGrid("b.vtu", other));
  }));

it("a mesh in pieces, which may overlap, gives the answers of the whole", () =>
  forSomeGrids(async (shape, seed) => {
    const grid = sampleGrid(shape, seed);
    const order = permuted([...grid.cells.keys()], seed);
    const third = order.length / 3;
    const pieces = [0, 1, 2].map((p) => subgrid(grid, order.slice(p * third, (p + 1) * third + (seed % 3)), seed + p));
    writeIndex(
      "b.pvd",
      permuted(
        pieces.map((piece, p) => [0, writeGrid(`p${p}.vtu`, piece)]),
        seed,
      ),
    );
    await expectSameAnswers(writeGrid("a.vtu", grid), "b.pvd");
  }));

it("a file for each field, with the cells in any order, gives the answers of one file", () =>
  forSomeGrids(async (shape, seed) => {
    const grid = sampleGrid(shape, seed);
    const other = subgrid(grid, permuted([...grid.cells.keys()], seed), seed);
    const { T, ...rest } = other.pointData;
    writeIndex("b.pvd", [
      ["1", writeGrid("T.vtu", { ...grid, pointData: { T: grid.pointData.T }, cellData: {} })],
      ["1.0e0", writeGrid("rest.vtu", { ...other, pointData: rest })],
    ]);
    expect(T).toHaveLength(grid.points.length);
    await expectSameAnswers(writeGrid("a.vtu", grid), "b.pvd");
  }));

it("a stored zero may become 1e-30", () =>
  forSomeGrids((shape, seed) =>
    expectSameAnswers(writeGrid("a.vtu", sampleGrid(shape, seed)), writeGrid("b.vtu", sampleGrid(shape, seed, 1e-30))),
  ));

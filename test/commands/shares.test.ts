import { writeFileSync } from "node:fs";
import { beforeEach, expect, it } from "vitest";
import { gridOf, subgrid, writeGrid, writeIndex } from "../support/grids.ts";
import { answers, inCopyOfFixtures, numbers, output, refusal, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

const gridAt = (t) => gridOf("tetrahedron", 3, 2, { T: ([x, y, z]) => Math.sin(3 * x + t) + y * z });

/** Three pieces, of which each shares `overlap` cells with the next. */
function writePieces(name, overlap) {
  const whole = gridAt(0);
  const placeOf = (cell) => whole.cells[cell].slice(1).reduce((sum, point) => sum + whole.points[point][0], 0);
  const cells = [...whole.cells.keys()].sort((a, b) => placeOf(a) - placeOf(b));
  const files = [0, 1, 2].map((i) =>
    writeGrid(`${name}${i}.vtu`, subgrid(whole, cells.slice(54 * i, 54 * (i + 1) + overlap))),
  );
  const pieces = files.map((file) => `<Piece Source="${file}"/>`).join("");
  writeFileSync(name, `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>${pieces}</PUnstructuredGrid></VTKFile>`);
  const listOf = (type, attribute) =>
    `<VTKFile type="${type}"><${type}>${files.map((file, i) => `<DataSet ${attribute}="${i}" file="${file}"/>`).join("")}</${type}></VTKFile>`;
  writeFileSync(name.replace(".pvtu", ".pvd"), listOf("Collection", "part"));
  writeFileSync(name.replace(".pvtu", ".vtm"), listOf("vtkMultiBlockDataSet", "index"));
}

beforeEach(() => {
  writeIndex(
    "run.pvd",
    [0, 1, 2, 3, 4].map((t) => [t, writeGrid(`step${t}.vtu`, gridAt(t))]),
  );
  writePieces("parts.pvtu", 0);
});

async function sharesOf(line, count) {
  const files = Array.from({ length: count }, (_, k) => `share${k + 1}`);
  for (const [k, file] of files.entries()) writeFileSync(file, await output(`${line} -share ${k + 1}/${count}`));
  return files;
}

it.each([
  "-max",
  "-min",
  "-argmin",
  "-integral",
  "-mean -where x<0.4",
  "-norm l2",
  "-sum",
  "-at 0.3 0.4 0.6",
  "-from 0 0 0 -to 1 1 1 -samples 7",
  "-cut -normal 1 2 2 -integrate T",
  "-domain boundary -integrate 1",
])("pieces answer %s as the whole does, also where they overlap", async (question) => {
  writePieces("lapping.pvtu", 9);
  const whole = await numbers(`field step0.vtu ${question}`);
  for (const file of ["parts", "lapping"].flatMap((name) => [".pvtu", ".pvd", ".vtm"].map((suffix) => name + suffix)))
    await answers(`field ${file} ${question}`, [], whole);
});

it.each(["pvd", "vtm"])("the parts of a .%s are asked one by one, unless they hold one body twice", async (suffix) => {
  const line = `field parts.${suffix} -integral -max`;
  expect(await output("merge", ...(await sharesOf(line, 3)))).toBe(await output(line));
  // Only a share that opens no other part gets past a missing one.
  writeFileSync("parts.pvtu2.vtu", "");
  expect(await output(`${line} -share 1/3`)).toContain("{");
  writeGrid("parts.pvtu0.vtu", gridOf("tetrahedron", 3, 2, { T: () => 9 }));
  for (const i of [1, 2]) writeGrid(`parts.pvtu${i}.vtu`, gridOf("tetrahedron", 3, 2, { T: () => 3 - i }));
  await answers(line, [], [1, 1]);
});

const JOBS = ["branch run.pvd -max -mean -csv", "field parts.pvtu -integral -argmax -json", "field step*.vtu -norm l2"];

it.each(JOBS)("shares of %s merge to the very same text", async (line) => {
  for (const count of [1, 2, 7])
    expect(await output("merge", ...(await sharesOf(line, count)).reverse())).toBe(await output(line));
});

it.each(JOBS)("%s prints the same on any number of threads", async (line) => {
  expect(shellOutput(`set -f; ${line} -jobs 3`)).toBe(await output(`${line} -jobs 1`));
});

it("merge refuses shares that are missing, doubled, cut short or of another job", async () => {
  await sharesOf("branch run.pvd -max", 2);
  expect(await refusal("merge share1")).toContain("missing: 2");
  expect(await refusal("merge share1 share1 share2")).toContain("twice");
  writeFileSync("other", await output("branch run.pvd -min -share 2/2"));
  expect(await refusal("merge share1 other")).toContain("another job");
  writeFileSync("short", (await output("branch run.pvd -max -share 2/2")).slice(0, -9));
  expect(await refusal("merge share1 short")).toContain("cut short");
  writeGrid("step1.vtu", gridAt(9));
  writeFileSync("later", await output("branch run.pvd -max -share 2/2"));
  expect(await refusal("merge share1 later")).toContain("other input files");
});

it("-share refuses what cannot be split", async () => {
  expect(await refusal("field step0.vtu -max -share 1/2")).toContain("cannot be shared out");
  expect(await refusal("field parts.pvtu -proj P2 -max -share 1/2")).toContain("needs the whole mesh");
});

import { lstatSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { attempt, inCopyOfFixtures, output, refusal, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();

it("a file that we name, or a report, never replaces an input", async () => {
  writeFileSync("in.vtk", await output("field square-P1 -vtk"));
  const before = ["in.vtk", "square-P1.field"].map(text);
  await attempt("field in.vtk -paraview -noexecute");
  expect(await refusal("fieldcmp square-P1.field square-P1.field -junit square-P1.field")).toContain("overwrite");
  expect(["in.vtk", "square-P1.field"].map(text)).toEqual(before);
});

it("a script of the user's is moved aside, and one of ours is not", async () => {
  writeFileSync("square-P1.py", "mine");
  for (let run = 0; run < 2; run++) await output("field square-P1 -paraview -noexecute");
  expect(text("square-P1.py~")).toBe("mine");
});

it("links and standard output are written through", async () => {
  symlinkSync("target.vtu", "link.vtu");
  await output("field square-P1 -o link.vtu");
  expect([lstatSync("link.vtu").isSymbolicLink(), text("target.vtu").includes("VTKFile")]).toEqual([true, true]);
  expect(shellOutput("fieldcmp square-P1 square-P1 -junit /dev/stdout | cat")).toContain("<testsuite");
});

it("a run that fails leaves the old output, and nothing else", async () => {
  writeFileSync("out.vtu", "old");
  const before = readdirSync(".");
  await refusal("field square-P1 -expr div(u) -o out.vtu");
  expect([readdirSync("."), text("out.vtu")]).toEqual([before, "old"]);
});

it("a side mesh that replaces another gets a note", async () => {
  const said = async (origin) =>
    (await attempt(`field cube-P1 -cut -normal 1 2 3 -origin ${origin} -field`)).err.includes("another mesh");
  expect([await said(0.3), await said(0.3), await said(0.4)]).toEqual([false, false, true]);
});

it("a section of a .vtu leaves a side mesh only if the output needs one", async () => {
  const leaves = async (line) => (await attempt(`field ${line} -cut -name part`)).err.includes("part-cut.geo.gz");
  expect([
    await leaves("channel.vtu -vtu"),
    await leaves("channel.vtu -field"),
    await leaves("square-P1 -vtu"),
  ]).toEqual([false, true, true]);
});

it("a file that ends inside a number gets a note", async () => {
  writeFileSync("short.field", text("square-P1.field").trimEnd());
  expect((await attempt("field short -max")).err).toContain("no newline");
});

describe("fieldcmp", () => {
  it("compares all that it can read in folders, and counts the rest", async () => {
    for (const [folder, value] of Object.entries({ a: 1, b: 2 })) {
      mkdirSync(`${folder}/.hidden`, { recursive: true });
      for (const name of ["u.vtk", "U.VTU", ".hidden/v.vtu"])
        await output(`field -expr ${value} -on square -o ${folder}/${name}`);
      writeFileSync(`${folder}/notes.txt`, "text");
    }
    const { status, out } = await attempt("fieldcmp a b");
    expect(status).toBe(1);
    for (const part of ["u.vtk", "U.VTU", "v.vtu", "1 other file"]) expect(out).toContain(part);
  });

  it("leaves no green report after trouble", async () => {
    await output("fieldcmp square-P1 square-P1 -junit report.xml");
    expect((await attempt("fieldcmp square-P1 missing -junit report.xml")).status).toBeGreaterThan(0);
    expect(text("report.xml")).toMatch(/<(error|failure)/);
  });

  it("does not let -atol loosen the time", async () => {
    writeFileSync("late.branch", text("square-heat.branch").replace(/(#t\s+)0\s/, "$10.001\n"));
    expect((await attempt("fieldcmp square-heat late.branch -atol 1")).status).toBe(1);
  });

  it("accepts six printed digits in a mesh", async () => {
    writeFileSync(
      "six.geo",
      text("ball2.geo").replace(/-?\d\.\d{7,}(e-?\d+)?/g, (x) => Number(x).toPrecision(6)),
    );
    writeFileSync("six.field", text("ball2-P2.field").replace("\nball2\n", "\nsix\n"));
    expect(await output("fieldcmp ball2-P2 six.field")).toMatch(/^ok/);
  });
});

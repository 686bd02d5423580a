import { chmodSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { loadField } from "../../src/index.ts";
import { Figure } from "../../src/plot/render/figure.ts";
import { sceneOf } from "../../src/plot/scene/subject.ts";
import { pixelsOf } from "../support/pixels.ts";
import { attempt, inCopyOfFixtures, output, refusal, shell, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();
const picture = async (line) => {
  await output(`${line} -name out -image-format png`);
  return pixelsOf("out.png");
};
const gap = (a, b) => Math.max(...a.map((x, c) => Math.abs(x - b[c])));

/** The picture of a field, with the colour at a point of the mesh and the colour that the bar gives a value. */
async function measured(name, flags = "", options = {}) {
  const field = await loadField(name);
  const { camera, marks } = new Figure(sceneOf({ mesh: field.mesh, field, title: "out" }, options), {
    width: 1024,
    height: 768,
  });
  const image = await picture(`field ${name}${flags}`);
  const bar = marks.findLast(({ kind }) => kind === "bitmap").place;
  const ticks = marks.filter((mark) => mark.kind === "text" && mark.x > bar.x && mark.text !== "nan");
  const [a, b] = [ticks[0], ticks.at(-1)];
  return {
    field,
    atPoint: (point) => image.at(...camera.project([...point, 0].slice(0, 3))),
    onBar: (value) => image.at(bar.x + bar.width / 2, a.y + ((value - a.text) / (b.text - a.text)) * (b.y - a.y)),
  };
}

describe("pixels", () => {
  it("have the colour that the bar's labels give their value, and a hole is empty", async () => {
    const { field, atPoint, onBar } = await measured("step-P2");
    for (const point of [
      [0.1, 0.1],
      [0.8, 0.9],
      [1.3, 0.3],
    ])
      expect(gap(atPoint(point), onBar(field.at(point)))).toBeLessThan(5);
    for (const point of [
      [0.4, 0.4],
      [1.5, 1],
    ])
      expect(atPoint(point)).toEqual([255, 255, 255]);
  });

  it("show the section of a solid in the colours of the bar, and the near side in front", async () => {
    const { field, atPoint, onBar } = await measured("cube-P2", " -cut", { cut: true });
    expect(gap(atPoint([0.5, 0.3, 0.4]), onBar(field.at([0.5, 0.3, 0.4])))).toBeLessThan(6);
    writeFileSync("z.field", await output("field -expr z -on cube -field"));
    const [red, , blue] = (await measured("z")).atPoint([0.5, 0.5, 1]);
    expect(red).toBeGreaterThan(blue + 100);
  });

  it("have no seams in a constant field, and a colour for nan", async () => {
    writeFileSync("one.field", await output("field -expr 1 -on square -approx P1d -field"));
    const { atPoint, onBar } = await measured("one");
    for (let x = 0.02; x < 0.98; x += 0.001) expect(gap(atPoint([x, 0.37]), onBar(1))).toBeLessThan(3);
    writeFileSync("part.field", await output("field -expr sqrt(x-0.5) -on square -field"));
    expect((await measured("part")).atPoint([0.2, 0.4])).toEqual([0xbd, 0xb0, 0xb8]);
  });

  it("of a branch share one scale", async () => {
    await output("branch square-heat -image-format png -resolution 400 300");
    const [first, last] = await Promise.all([0, 5].map((step) => pixelsOf(`square-heat-${step}.png`)));
    expect([first.width, first.height]).toEqual([400, 300]);
    expect(gap(first.at(170, 150), [0x44, 0x01, 0x54])).toBeLessThan(3);
    expect(last.at(170, 150)[1]).toBeGreaterThan(200);
  });

  it.each(["-gray", "-bw"])("have no colour with %s", async (flag) => {
    for (const line of ["field step-P2", "geo step", "field cube-P2", "field line-P2d"]) {
      const image = await picture(`${line} ${flag}`);
      expect([image.coloured(), image.inked() > 0.003]).toEqual([0, true]);
    }
  });
});

it.each([
  [
    "field step-P2",
    "-nofill|-elevation|-elevation -scale 2|-scale 2|-n-iso 5|-n-iso-negative 3|-iso 0.2|-cut|-nolabel|-label a|-subdivide 1|-umin 0|-umax 0",
  ],
  ["field square-stokes", "-velocity|-velocity -scale 2|-velocity -nofill|-scale 0.2|-comp 0|-mark p"],
  ["field cube-P2", "-iso|-iso 1|-cut|-cut -normal 0 0 1|-cut -origin 0.2|-nofill"],
  ["geo curvedT", "-nolattice|-full|-nofill|-shrink|-cut|-noshowlabel|-subdivide 1"],
  ["branch square-heat -extract 3", "-elevation|-topography square-P1|-umax 1"],
])("each option changes the picture of %s", async (line, flags) => {
  const seen = new Set();
  for (const flag of ["-color", ...flags.split("|")]) {
    await output(`${line} ${flag} -name out -image-format png -resolution 320`);
    seen.add(readFileSync("out.png", "base64"));
  }
  expect(seen.size).toBe(flags.split("|").length + 1);
});

it("writes jpg, svg and pdf, with labels as text", async () => {
  for (const format of ["jpg", "svg", "pdf"])
    await output(`field square-P1 -image-format ${format} -label`, "</text><script>&");
  expect((await pixelsOf("square-P1.jpg")).coloured()).toBeGreaterThan(0.3);
  expect(text("square-P1.pdf")).toMatch(/^%PDF[\s\S]*DejaVuSans[\s\S]*%%EOF/);
  expect(text("square-P1.svg")).toContain(">&#60;/text&#62;&#60;script&#62;&#38;</text>");
});

describe("the choice of a back end", () => {
  it("is the page, which with no display is written and named", () => {
    expect(shellOutput("field square-P1")).toBe("square-P1.html\n");
    expect(text("square-P1.html")).toBe(shellOutput("field square-P1 -html"));
  });

  it("opens the page from a private folder, where there is a display", () => {
    writeFileSync("browser", '#!/bin/sh\nls -ld "$(dirname "$1")" > opened; head -c 15 "$1" >> opened');
    chmodSync("browser", 0o755);
    expect(shellOutput("geo square", { DISPLAY: ":0", BROWSER: resolve("browser"), TMPDIR: resolve(".") })).toBe("");
    expect(text("opened")).toMatch(/^drwx------.*\n<!doctype html>$/);
  });

  it("is Rheolef's for scripts that want the files", async () => {
    const before = new Set(readdirSync("."));
    await output("field line-P2d -noexecute -noclean");
    await output("field square-P1 -noexecute");
    expect(readdirSync(".").filter((name) => !before.has(name))).toEqual([
      "line-P2d.gdat",
      "line-P2d.plot",
      "square-P1.py",
      "square-P1.vtk",
    ]);
  });

  it("says what an option needs", async () => {
    expect(await refusal("field cube-P1 -volume -gnuplot")).toContain("gnuplot cannot draw -volume");
    expect((await attempt("field cube-P1 -elevation -html")).err).toContain("-elevation needs a 2D field");
  });

  it.each([
    ["-gnuplot", "gnuplot"],
    ["-paraview", "paraview"],
    ["-image-format eps", "gnuplot"],
  ])("%s names its missing program and the alternative", (flag, program) => {
    mkdirSync("bare");
    symlinkSync(process.execPath, "bare/node");
    const { status, err } = shell(`program=$(command -v field); PATH=bare $program square-P1 ${flag}`);
    expect({ status, err }).toEqual({ status: 1, err: expect.stringMatching(new RegExp(`${program}.*png`)) });
  });
});

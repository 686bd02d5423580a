import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { draw, formula, grid, interpolate, loadField, space } from "../../src/index.ts";
import { escapedLabel, parseLabel } from "../../src/plot/scene/label.ts";
import { namesDisplacement } from "../../src/plot/scene/presentation.ts";
import { Skin } from "../../src/plot/scene/skin/skin.ts";
import { sceneOf } from "../../src/plot/scene/subject.ts";
import { gridOf, writeGrid } from "../support/grids.ts";
import { pixelsOf } from "../support/pixels.ts";
import { attempt, inCopyOfFixtures, output, refusal, text } from "../support/workspace.ts";

inCopyOfFixtures();

async function svgOf(line, ...more) {
  await output(`${line} -o out.svg`, ...more);
  return text("out.svg");
}
const textsIn = (svg) =>
  [...svg.matchAll(/<text [^>]*>(.*?)<\/text>/g)].map(([, inner]) => inner.replace(/<.*?>/g, ""));
const labels = async (line, ...more) => textsIn(await svgOf(line, ...more));
/** The names of the layers that have something in them. */
async function layers(line) {
  await output(`${line} -gnuplot -noexecute -name out`);
  return [...new Set(Array.from(text("out.gdat").matchAll(/^# (.*)/gm), ([, name]) => name))];
}

describe("what is shown", () => {
  it("a solver's vector deforms the mesh only if it is named as a displacement", async () => {
    const turn = ([x, y]) => [-y, x, 0];
    writeGrid("a.vtu", gridOf("triangle", 3, 1, { E: turn, DISP: turn }));
    expect(await layers("field a.vtu -mark E")).toEqual(["values", "arrows", "outline"]);
    for (const line of ["field a.vtu -mark DISP", "field a.vtu -mark E -deformation", "field square-P1-vector"])
      expect(await layers(line)).toContain("outline at rest");
    expect(["disp", "nodalDisplacements", "Displacement (m)", "u_disp"].filter(namesDisplacement)).toHaveLength(4);
    expect(["dispersion", "grad(disp_x)", "electric displacement", "U"].filter(namesDisplacement)).toEqual([]);
  });

  it("a mesh of one layer is flat, with its own axes and domains, unless it bends or is turned", async () => {
    writeFileSync("slab.geo", await output("mkgeo_grid -H 4 1 3"));
    const flat = await labels("field -on slab -expr [z,0,x] -velocity");
    expect(flat.filter((label) => /^[xyz]$|thick/.test(label))).toEqual(["x", "z", "one cell thick, at y = 1"]);
    expect(await labels("geo slab")).toEqual(expect.arrayContaining(["front", "top"]));
    for (const rest of ["-expr x -view 30 30", "-expr [0,x*x,0]"])
      expect(await labels(`field -on slab ${rest}`)).toContain("y");
  });

  it("a series that starts at rest is drawn at its end, and GetFEM's view of its mesh is passed over", async () => {
    expect(await labels("field solvers/openfoam/hex/hex.vtm.series")).toContain("p,  t = 0.2");
    expect(await labels("field solvers/getfem/tri1.pos")).toContain("T");
  });

  it("a slender mesh is stretched by a stated factor, and -aspect sets that", async () => {
    writeFileSync("long.geo", await output("mkgeo_grid -q 60 2 -b 60"));
    const inked = async (more) => {
      await output(`field -on long -expr x -nolabel -resolution 400 400 -o out.png${more}`);
      return (await pixelsOf("out.png")).coloured();
    };
    expect(await labels("field -on long -expr x")).toContain("y stretched × 10");
    expect((await inked(" -aspect 30")) / (await inked(""))).toBeCloseTo(3, 0);
    expect((await labels("field -on long -expr x -aspect 1")).join()).not.toContain("stretched");
  });

  it("-warp moves each point by the stated factor under another field, and -argmax goes along", async () => {
    const field = await loadField("square-P1d");
    const warp = { name: "w", field: interpolate(space(field.mesh, "P2"), formula("[0, x * x]")) };
    const spots = [{ point: [1, 0], value: 0, text: "" }];
    const scene = sceneOf({ mesh: field.mesh, field, title: "u", warp, spots }, { scale: 0.5 });
    expect([scene.bounds.max[1], scene.spots[0].point[1], scene.caption]).toEqual([1.5, 0.5, "deformed by w × 0.5"]);
    expect(scene.scale.max).toBe(Math.max(...field.values));
    expect(await refusal("field square-stokes -warp p -o out.png")).toContain("-warp needs a vector");
  });

  it("-vectors lays arrows or lines over a field, and u is the field of that name", async () => {
    expect(await layers("field square-stokes -mark p -vectors u")).toContain("arrows");
    expect(await layers("branch square-flow -mark p -vectors u -streamlines")).toContain("streamlines");
    expect(await labels("field cube-P1 -vectors [y,z,x]")).toContain("arrows of [y,z,x]");
    const field = await loadField("square-P1");
    expect(await draw(field, { format: "svg", overlay: interpolate(field.space, formula("[y, x]")) })).toContain(
      "arrows of",
    );
  });

  it("a part of a solid is drawn within the whole, and -argmax prints and marks its place", async () => {
    for (const part of ["-domain top", "-where x+y<1"])
      expect(await layers(`field cube-P1 ${part}`)).toContain("surroundings");
    expect(await output("field -on cube -expr x+y-z -cut -argmax -o out.svg")).toBe("1.5 0.5 1 0\n");
    expect(textsIn(text("out.svg"))).toContain("max 1.5");
  });

  it("a flat mesh that -where has cut has no outline within it", async () => {
    const outlineOf = async (line) =>
      /<path[^>]*stroke="#222831"[^>]* d="(.*?)"/.exec(await svgOf(`${line} -nolabel`))[1];
    const lengthOf = (path) => {
      const steps = Array.from(path.matchAll(/([ML])(\S+) ([^ML]+)/g), ([, pen, x, y]) => ({ pen, x, y }));
      return steps.reduce(
        (sum, { pen, x, y }, i) => sum + (pen === "L" ? Math.hypot(x - steps[i - 1].x, y - steps[i - 1].y) : 0),
        0,
      );
    };
    const [whole, part] = [
      await outlineOf("field -on square -expr x"),
      await outlineOf("field -on square -expr x -where max(x*x,y*y)<0.4"),
    ];
    expect(lengthOf(part) / lengthOf(whole)).toBeCloseTo(1, 1);
  });

  it("sides that cover each other at hanging nodes are no part of the skin", async () => {
    await output("field hexes-P3 -approx P1 -where x+y+z<1.7 -o part.vtu");
    const { mesh } = await loadField("part.vtu");
    const { points, cells } = new Skin(mesh, 1, { shared: true }).body("", { colour: 0 });
    const isInner = (t) => {
      const centre = [0, 1, 2].map((c) => [0, 1, 2].reduce((sum, v) => sum + points[3 * cells[t + v] + c] / 3, 0));
      return centre.every((x) => x > 0.05 && x < 0.95) && centre[0] + centre[1] + centre[2] < 1.6;
    };
    expect([...cells.keys()].filter((t) => t % 3 === 0 && isInner(t))).toEqual([]);
  });
});

describe("as in Rheolef's guide", () => {
  it.each([
    ["field square-P1-tensor -proj", ["values", "ellipses", "principal axes", "outline"]],
    ["field square-P2 -iso 0.3 -bw", ["isoline", "outline"]],
    ["field square-P1-vector -nofill", ["outline at rest", "edges"]],
    ["field square-P1 -elevation -nofill", ["edges"]],
  ])("%s", async (line, names) => expect(await layers(line)).toEqual(names));

  it("a branch with two marks in 1D has both curves", async () => {
    const body = async (expression) =>
      (await output(`field -on line -expr ${expression} -field`)).replace(/^#.*\n/gm, "");
    writeFileSync("two.branch", `branch\n1 2 1 t u v\n#t 0\n#u\n${await body("x")}#v\n${await body("2*x")}`);
    expect(await layers("branch two.branch")).toEqual(["curve u", "curve v"]);
  });
});

describe("for print", () => {
  it("a figure has its size on paper, its dots in an inch and its font size", async () => {
    const svg = await svgOf("field square-P1 -figure-size 3in 144pt -dpi 144 -font-size 9");
    expect(svg).toContain('width="216pt" height="144pt" viewBox="0 0 432 288"');
    expect(svg).toMatch(/font-size="18"[^>]*>x</);
    await output("field square-P1 -figure-size 8.5cm 60mm -o out.pdf");
    expect(readFileSync("out.pdf", "latin1")).toMatch(/MediaBox \[0 0 241 170\]/);
    await output("field square-P1 -figure-size 2in -dpi 254 -o out.png");
    const png = readFileSync("out.png");
    expect([(await pixelsOf("out.png")).width, png.readUInt32BE(png.indexOf("pHYs") + 4)]).toEqual([508, 10_000]);
    expect(await refusal("field square-P1 -figure-size 8.5 6 -o out.pdf")).toContain("cm, mm, in or pt");
    expect(await refusal("field square-P1 -figure-size 2in -resolution 300 -o out.pdf")).toContain("not both");
  });

  it("labels take subscripts and superscripts, and names do not", async () => {
    const levels = (label) => [parseLabel(label)].flat().map((run) => (run.text ? `${run.level}${run.text}` : run));
    expect(levels("σ_{xx} (m^-2)")).toEqual(["0σ", "-1xx", "0 (m", "1-2", "0)"]);
    expect([parseLabel("run_two"), parseLabel("u\\_x"), parseLabel(escapedLabel("u_x^2"))]).toEqual([
      "run_two",
      "u_x",
      "u_x^2",
    ]);
    const svg = await svgOf("field cube-P1 -noiso -xlabel a_1 -ylabel b -zlabel c^2 -key-label <k>");
    expect(textsIn(svg)).toEqual(expect.arrayContaining(["a1", "b", "c2", "&#60;k&#62;"]));
    expect((await attempt("field square-P1 -label σ\u{10450} -o out.png")).err).toContain("the font lacks \u{10450},");
  });

  it("a graph names its quantity and its probe, and has dashes in -bw", async () => {
    expect(await labels("branch square-heat -at 0.5 0.5")).toEqual(
      expect.arrayContaining(["u", "t", "square-heat at (0.5, 0.5)"]),
    );
    const svg = await svgOf("branch square-heat -at 0.5 0.5 -at 0.2 0.2 -at 0.1 0.3 -bw");
    expect(new Set(svg.match(/dasharray="[^"]*"/g)).size).toBe(2);
  });

  it("the ticks of bands lie on their limits, and those of a logarithmic key have one format", async () => {
    const keyOf = async (line) =>
      (await labels(`field -on square -approx P3 ${line} -label=`)).filter(
        (label) => !/^(0|0\.\d|1|[xy])$/.test(label),
      );
    expect(await keyOf("-expr 10+x -n-iso 3")).toEqual(["10", "10.25", "10.5", "10.75", "11"]);
    expect(await keyOf("-expr x+1 -log -umin 1e-5 -umax 10")).toEqual([
      "1e-5",
      "1e-4",
      "1e-3",
      "1e-2",
      "1e-1",
      "1e0",
      "1e1",
    ]);
  });

  it("no two numbers of a box collide", async () => {
    for (const view of ["-55 25", "35 40", "125 -25"]) {
      const places = Array.from(
        (await svgOf(`geo cube -view ${view}`)).matchAll(/<text x="(.*?)" y="(.*?)"[^>]*>[\d.]+</g),
        ([, x, y]) => [x, y],
      );
      expect(
        Math.min(...places.flatMap((a, i) => places.slice(i + 1).map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])))),
      ).toBeGreaterThan(22);
    }
  });

  it("edges are light on dark faces", () => {
    const whole = interpolate(space(grid("triangle"), "P1"), ([x]) => x);
    const [light, dark] = sceneOf({ mesh: whole.mesh, field: whole, title: "" }, { edges: true }).layers.filter(
      ({ name }) => name === "edges",
    );
    const xs = ({ cells, points }) => Array.from(cells, (node) => points[3 * node]);
    expect([
      light.colour > dark.colour,
      Math.min(...xs(light)),
      Math.max(...xs(dark)),
      Math.max(...xs(light)) < 0.5,
    ]).toEqual([true, 0, 1, true]);
  });
});

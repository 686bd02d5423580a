import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { allCommands } from "../../src/cli/main.ts";
import { allEntries } from "../../src/cli/options/parse.ts";
import { attempt, inCopyOfFixtures, numbers, output, refusal, shell, text } from "../support/workspace.ts";

inCopyOfFixtures();
const edit = (from, to, change) => writeFileSync(to, change(text(from)));

describe.each((await allCommands()).map((command) => [command.name, command]))("%s", (name, command) => {
  it("has help that shows every flag once, and examples that run", async () => {
    const help = await output(`${name} -help`);
    const flags = allEntries(command).flatMap(({ flag }) => flag.names);
    expect(new Set(flags).size).toBe(flags.length);
    for (const flag of flags) expect(help.replaceAll("[no]", "") + help.replaceAll("[no]", "no")).toContain(flag);
    expect(await output(`${name} --help`)).toBe(help);
    expect(await output(`${name} --version`)).toMatch(/rheokit\) \d+\.\d+\.\d+\n$/);
    for (const example of command.examples) expect(shell(example), example).toMatchObject({ status: 0 });
  });
});

describe("options", () => {
  it("an optional operand does not swallow the file", async () => {
    const max = await output("field square-P1 -max");
    for (const flag of ["-proj", "-label", "-iso", "-bw", "-normal 1 -2", "-label title"])
      expect(await output(`field ${flag} square-P1 -max`)).toBe(max);
    expect(await output("field -round square-P1 -max")).toBe(await output("field square-P1 -max -round"));
  });

  it("filters apply in one order, whatever that of the flags", async () => {
    const flags = ["-round 0.01", "-comp 1", "-proj P0", "-domain east"];
    expect(await output(`field square-P1-vector ${flags.join(" ")} -field`)).toBe(
      await output(`field square-P1-vector ${flags.reverse().join(" ")} -field`),
    );
  });

  it("of Rheolef's inquiries the last wins, with a note", async () => {
    expect(await attempt("field square-P1 -min -get-geo")).toMatchObject({
      out: "square\n",
      err: expect.stringContaining("only the last"),
    });
  });

  it("a formula makes a field, or works on one", async () => {
    expect(await numbers("field -expr [y,-x] -on square -at 0.3 0.5 -integral")).toEqual([0.5, -0.3, 0.5, -0.5]);
    writeFileSync("u.field", await output("field -expr x^2 -on square -field"));
    expect((await numbers("field u -expr u-x^2 -approx P2 -norm linf"))[0]).toBeCloseTo(1 / 64, 14);
    expect(await numbers("field u -expr [u,2] -comp 1 -min")).toEqual([2]);
  });

  it("-min and -max see nan, and negative values", async () => {
    writeFileSync("u.field", "field 1 2 nowhere P1 -3 -2");
    expect(await numbers("field u -max")).toEqual([-2]);
    writeFileSync("u.field", "field 1 3 nowhere P1 -3 nan 1");
    expect(await output("field u -max")).toBe("nan\n");
  });
});

describe("files as people save them", () => {
  const utf16 = (content) => Buffer.from(`\ufeff${content}`, "utf16le");
  it.each(
    Object.entries({
      crlf: (content) => content.replaceAll("\n", "\r\n"),
      cr: (content) => content.replaceAll("\n", "\r"),
      bom: (content) => `\ufeff${content}`,
      utf16,
      "big-endian utf16": (content) => utf16(content).swap16(),
      spaced: (content) => content.replaceAll("\n", " \n\n\t "),
      commented: (content) => `${"# a long preamble\n".repeat(900)}${content.replaceAll("\n", "\n# note\n")}`,
      bare: (content) => content.trimEnd(),
      fortran: (content) => content.replace(/(?<=\s)-?\d\.\d{3,}(?=\s)/g, "$&D+00"),
      "gzip members": (content) => Buffer.concat([gzipSync(content.slice(0, 99)), gzipSync(content.slice(99))]),
    }),
  )("%s", async (_, change) => {
    const lines = [
      "geo step -geo",
      "field step-P1 -gmsh-pos",
      "bamg2geo plate plate",
      "branch square-flow -branch",
      "field square-stokes -mark p -field",
      "msh2geo disc2",
    ];
    const all = () => Promise.all(lines.map((line) => output(line)));
    const clean = await all();
    for (const file of [
      "step.geo",
      "step-P1.field",
      "plate.bamg",
      "plate.dmn",
      "square-flow.branch",
      "square-stokes.field",
      "disc2.msh",
    ])
      edit(file, file, change);
    expect(await all()).toEqual(clean);
  });

  it("a mesh is found by -I, and last beside its field", async () => {
    const expected = await output("field step-P1 -integral");
    mkdirSync("mes données");
    renameSync("step.geo", "mes données/step.geo");
    expect(await refusal("field step-P1 -integral")).toMatch(/step\.geo.*looked in: \./);
    expect(await output("field step-P1 -integral", "-Imes données")).toBe(expected);
    renameSync("step-P1.field", "mes données/u.field");
    expect(await output("field -integral", "mes données/u")).toBe(expected);
  });
});

describe("bad input", () => {
  it.each([
    ["field step-P1 -mni", /-mni; did you mean -min/],
    ["field step-P1 -domain hoel -field", /domains are: wall.*did you mean hole/],
    ["field square-stokes -mark q -min", /marks are: u, p/],
    ["field step-P1 -round 0 -field", /-round takes a positive number/],
    ["field step-P1 -at 0.4 0.4", /outside mesh step/],
    ["field step-P1 -proj P21 -max", /limit of 20/],
    ["field step.geo -min", /this is a mesh/],
    ["geo step-P1.field -size", /this is a field/],
    ["geo cube -subdivide 101 -geo", /1 to 100/],
    ["geo cube -bamg", /only triangles and quadrangles in 2D/],
    ["mkgeo_grid -T 9000", /limit of 250000000/],
    ["bamg2geo plate -dom a", /1 edge name, but the mesh has 5/],
    ["branch square-heat -extract 9", /has 6 steps/],
    ["feild", /did you mean field/],
  ])("%s", async (line, message) => {
    expect(await refusal(line)).toMatch(message);
  });

  it.each([
    [
      "step-P1.field",
      (s) => s.replace(/\n\n\S+/, "\n\n0,25"),
      "field bad.field -field",
      /^field: bad\.field:6: .*comma/,
    ],
    [
      "step-P1.field",
      (s) => s.replace("1 21", "1 200000000"),
      "field bad.field -integral",
      /bad\.field:\d+: the file ends early/,
    ],
    [
      "step-P1.field",
      (s) => s.replace("step", "square"),
      "field bad.field -vtk",
      /21 values, but P1 on mesh square has 25/,
    ],
    ["step-P1.field", (s) => gzipSync(s).subarray(0, 150), "field bad.field -min", /truncated/],
    ["step-P1.field", (s) => s.replace("step", "x".repeat(5000)), "field bad.field -min", /over 4096 bytes/],
    [
      "step.geo",
      (s) => s.replace(/\nt\s\d+((.*\n){9})t\s\d+/, "\nt\t0$1t\t99"),
      "geo bad.geo -size",
      /bad\.geo:42: vertex 99 is out of range/,
    ],
    [
      "step.geo",
      (s) => s.replace(/\nt\s(\d+) (\d+)/, "\nt $2 $1"),
      "geo bad.geo -check",
      /1 element with inverted orientation: 0/,
    ],
    [
      "step-P1.field",
      (s) => s.replace("P1", "vector[d=2](P1)"),
      "field bad.field -comp 0 -max",
      /not a multiple of the 2 components/,
    ],
    [
      "binary.vtk",
      () => "# vtk DataFile Version 3.0\n\nASCII DATASET STRUCTURED_POINTS DIMENSIONS 600 600 600",
      "geo bad.vtk -size",
      /no data/,
    ],
    ["step.geo", (s) => s.replace("mesh\n4", "mesh\n2"), "geo bad.geo -size", /version 2 is not supported/],
    ["step.geo", () => "lc = 0.1;\nPoint(1) = {0, 0, 0, lc};\n", "geo bad.geo -size", /gmsh script/],
  ])("a damaged %s (%#)", async (file, change, line, message) => {
    edit(file, `bad.${file.split(".")[1]}`, change);
    expect(await refusal(line)).toMatch(message);
  });

  it("names from a file cannot place a side file elsewhere", async () => {
    mkdirSync("work");
    edit("step.geo", "step.geo", (content) => content.replace("hole", "/../../hole"));
    edit("step-P1.field", "work/u.field", (content) => content.replace("step", "../step"));
    const before = readdirSync(".");
    process.chdir("work");
    writeFileSync("part.field", await output("field u -domain /../../hole -field"));
    expect(await output("field part -integral")).toBe(await output("field u -domain /../../hole -integral"));
    expect(readdirSync("..")).toEqual(before);
  });

  it("the mesh of a domain need not be on disk", async () => {
    writeFileSync("part.field", await output("field step-P2 -domain hole -field"));
    const expected = await output("field part -integral");
    rmSync("step[hole].geo.gz");
    expect(await output("field part -integral")).toBe(expected);
  });
});

describe("many files, summaries and JSON", () => {
  it("prints a sorted table, reads a shared mesh once, and goes on after a bad file", async () => {
    writeFileSync("square-P1x.field", "field 1 25 square P1 oops");
    const { status, out, err } = await attempt("field -verbose -integral square-P2 square-P1?.field");
    expect({ status, files: out.match(/^\S+(?=\t0\.\d+$)/gm) }).toEqual({
      status: 1,
      files: ["square-P1d.field", "square-P2"],
    });
    expect(err.match(/square\.geo/g)).toHaveLength(1);
    expect(err).toContain("square-P1x.field:1:");
    expect(await output("geo -size -n-vertex step square")).toBe("square\t32\t25\nstep\t24\t21\n");
    expect(await refusal("field -max none/*.field")).toContain("no file matches");
  });

  it("answers in JSON", async () => {
    const json = async (line) => JSON.parse(await output(`${line} -json`));
    expect(await json("geo step -size -xmax")).toEqual({ file: "step.geo", size: 24, xmax: [2, 1.25, 0] });
    expect(await json("geo hexes")).toMatchObject({
      shapes: { hexahedra: 8 },
      quality: { inverted: 0 },
      measure: { total: expect.closeTo(1) },
    });
    expect((await json("field square-stokes")).fields.map(({ mark, space }) => `${mark} ${space}`)).toEqual([
      "u vector[d=2](P2)",
      "p P1",
    ]);
    expect(await json("field -min -get-geo step-P?.field")).toMatchObject([
      { file: "step-P1.field", mesh: "step" },
      { file: "step-P2.field" },
    ]);
    expect((await json("branch square-flow -max")).steps[1]).toMatchObject({
      value: 0.25,
      max: { p: expect.any(Number) },
    });
  });

  it("summarises", async () => {
    expect(await output("geo step -info")).toMatch(
      /24 triangles\nbounds +\(0, 0\) to \(2, 1.25\)[^$]*quality[^$]*hole: 4 edges/,
    );
    writeFileSync("u.field", "field 1 3 nowhere P1 -3 nan 1");
    expect(await output("field u -info")).toContain("3, from -3 to 1, 1 nan");
    expect(await output("branch square-heat -info")).toContain("6, with t from 0 to 0.025");
  });
});

describe("branch", () => {
  it("uses the complete steps of a file that is cut short anywhere", async () => {
    const whole = text("square-flow.branch");
    const start = whole.lastIndexOf("#time");
    for (const end of [...Array(70).keys(), 400, whole.length - start - 30].map((offset) => start + 1 + offset)) {
      writeFileSync("cut.branch", whole.slice(0, end));
      expect(await attempt("branch cut -toc"), `${end - start}`).toMatchObject({
        status: 0,
        out: "# i time\n0 0\n1 0.25\n",
        err: expect.stringMatching(/cut short|2 of the 3/),
      });
    }
  });

  it("does not take damage in the middle for that", async () => {
    edit("square-flow.branch", "bad.branch", (content) => content.replace(/(#time 0.25[\s\S]{90})/, "$1x"));
    expect(await refusal("branch bad -branch")).toMatch(/bad\.branch:\d+: expected a number/);
  });

  it("filters each step", async () => {
    writeFileSync("p.field", await output("branch square-flow -extract 1 -mark p -proj -round 1e-3"));
    writeFileSync("all.field", await output("branch square-flow -index 1"));
    expect(await output("field p -field")).toBe(await output("field all -mark p -proj -round 1e-3 -field"));
    expect((await output("branch square-heat -max -ndigit 3")).split("\n")[4]).toBe("0.02 0.0208");
  });

  it("writes a file for each step, and an index", async () => {
    await output("branch square-flow -vtu");
    expect(text("square-flow.pvd")).toContain('timestep="0.25" part="0" file="square-flow-1.vtu"');
    expect(existsSync("square-flow-2.vtu")).toBe(true);
  });
});

import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { codec } from "../../src/files/compression/codec.ts";
import { Loader } from "../../src/files/reading/loader.ts";
import { Spool } from "../../src/files/writing/spool.ts";
import { readVtkDocument } from "../../src/formats/vtk/xml/indexes.ts";
import { storedAt } from "../../src/formats/vtk/xml/stored.ts";
import { interpolate, loadField } from "../../src/index.ts";
import { Workspace } from "../../src/kernels/workspace.ts";
import { numberNodes } from "../../src/mesh/connectivity/numbering.ts";
import { memoryStore } from "../../src/text/byte-store.ts";
import { Scanner } from "../../src/text/scanner.ts";
import { bytesOf } from "../../src/text/sink.ts";
import { sourceOf } from "../../src/text/source.ts";
import { ENGINES, inBothEngines, inEngine } from "../support/engines.ts";
import { gridOf, subgrid, writeGrid, writeIndex } from "../support/grids.ts";
import { largestGap } from "../support/meshes.ts";
import { answers, inCopyOfFixtures, numbers, output, refusal, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

it.each(Object.keys(ENGINES))(
  "base64 that is padded midway or has blanks is taken in pieces of any length in %s",
  (engine) => {
    const bytes = fc.uint8Array({ maxLength: 300, size: "max" });
    const isTakenWhole = fc.property(
      fc.array(bytes, { maxLength: 3 }),
      fc.integer({ min: 1, max: 200 }),
      fc.integer({ min: 1, max: 600 }),
      (parts, step, line) => {
        const letters = parts.map((part) => Buffer.from(part).toString("base64")).join("");
        const text = Buffer.from(letters.replace(new RegExp(`.{${line}}`, "g"), "$&\r\n  "));
        const [stored, taken] = [storedAt(memoryStore(text), { isBase64: true, start: 0, skipped: 0 }, codec), []];
        const piece = new Uint8Array(step);
        for (let count = stored.fill(piece); count > 0; count = stored.fill(piece))
          taken.push(...piece.subarray(0, count));
        expect(taken).toEqual(parts.flatMap((part) => [...part]));
      },
    );
    return inEngine(engine, () => fc.assert(isTakenWhole, { seed: 5, numRuns: 200 }));
  },
);

it("both engines know the letters of base64, and no other byte", async () => {
  const decodedAll = () =>
    Array.from({ length: 256 }, (_, byte) =>
      Workspace.borrow(1, 0, (space) => {
        const [text, out] = [
          space.input(new Uint8Array(16).fill(65).with(byte % 16, byte)),
          space.zeros(Uint8Array, 16),
        ];
        return space.loops.decodeLetters(text, 1, out) ? [...out.subarray(0, 12)] : undefined;
      }),
    );
  const [plain, compiled] = await inBothEngines(decodedAll);
  expect(plain.filter(Boolean)).toHaveLength(64);
  expect(compiled).toEqual(plain);
});

it.each(Object.keys(ENGINES))("indices in text may be written as any number in %s", (engine) => {
  const words = ["7", "+7", "7.0", "7e0", "-1", "2.5", "123456789", "99999999999"];
  const values = [7, 7, 7, 7, -1, -1, 123456789, -1];
  const picks = Array.from({ length: 3000 }, (_, i) => (i % 400 < 390 ? 0 : i % 8));
  const text = Buffer.from(`${picks.map((pick, i) => words[pick] + [" ", "\r\n", "\t"][i % 3]).join("")}\n`);
  return inEngine(engine, () => {
    const scanner = new Scanner(sourceOf("indices", text));
    expect([...scanner.fillIndices(new Int32Array(3000), "an index")]).toEqual(picks.map((pick) => values[pick]));
  });
});

it("both engines take the same whole numbers, and count the same lines", async () => {
  const word = fc.oneof(
    { arbitrary: fc.nat(8).chain((digits) => fc.nat(10 ** digits).map(String)), weight: 300 },
    fc.constantFrom("-1", "1.5", "007", "1234567890", "x"),
  );
  const gap = fc.oneof({ arbitrary: fc.constant(" "), weight: 20 }, fc.constantFrom("\t", "  ", " ".repeat(40)));
  const end = fc.oneof(
    { arbitrary: fc.constant("\n"), weight: 20 },
    fc.constantFrom(" \n", "\n   ", "\r\n", "\n\n", " 5\n"),
  );
  const tables = fc.integer({ min: 1, max: 12 }).chain((width) => {
    const line = fc.tuple(fc.array(word, { minLength: width, maxLength: width }), gap, end);
    return fc
      .tuple(fc.array(line, { minLength: 20, maxLength: 60 }), fc.constantFrom("", "", "t\t", "T "))
      .map(([lines, head]) => [
        width,
        lines.map(([words, a, b]) => head + words.join(a) + b).join(""),
        head.charCodeAt(0) || 0,
      ]);
  });
  const agree = fc.asyncProperty(tables, fc.constantFrom(1e7, 2 ** 30), async ([width, text, letter], limit) => {
    const parsed = () =>
      ["parseIndices", "parseRows"].map((name) =>
        Workspace.borrow(1, 0, (space) => {
          const bytes = space.input(new Uint8Array(Buffer.from(`\n${text}${"\0".repeat(8)}`)));
          const [cursor, out] = [2, 20 * width].map((length) => space.zeros(Int32Array, length));
          const isRows = name === "parseRows";
          const count = isRows
            ? width * space.loops.parseRows(bytes, cursor, out, 20, letter, width, limit)
            : space.loops.parseIndices(bytes, cursor, out, out.length);
          return [[...out.subarray(0, count)], cursor[1], text.slice(Math.max(cursor[0] - 1, 0)).replace(/^ +/, "")];
        }),
      );
    const [plain, compiled] = await inBothEngines(parsed);
    expect(compiled).toEqual(plain);
  });
  await fc.assert(agree, { seed: 3, numRuns: 200 });
});

it("digits that lie before a text are no part of its first number", () =>
  inEngine("WebAssembly", () =>
    Workspace.borrow(1, 0, (space) => {
      const bytes = space.input(new Uint8Array(Buffer.from(`9999${"12 ".repeat(99)}${"\0".repeat(8)}`))).subarray(4);
      const out = space.zeros(Int32Array, 99);
      space.loops.parseIndices(bytes, space.zeros(Int32Array, 2), out, 99);
      expect([...out]).toEqual(Array(99).fill(12));
    }),
  ));

it("output that is held back comes out whole, however its parts lay in memory", () => {
  const whole = Buffer.from(Uint8Array.from({ length: 1 << 20 }, (_, i) => i % 251));
  const parts = Array.from({ length: 120 }, (_, i) => whole.subarray(i, i + [3, 40_001, 600_002][i % 3]));
  const spool = new Spool();
  parts.forEach(spool.add);
  const pieces = Array.from(spool.pieces(), (piece) => piece.slice());
  spool.close();
  expect(Buffer.concat(pieces).equals(Buffer.concat(parts))).toBe(true);
});

it("recurring reals are written as all others are", async () => {
  const kinds = [0, -0, 1 / 3, -1.23456789012345e-100, 1e300, NaN, 5e-324, 100000];
  const reals = new Float64Array(30_000).map((_, i) => (i % 3 ? Math.sin(i % 9000) : kinds[(i / 3) % 8]));
  const written = (recurs) => Buffer.from(bytesOf((sink) => sink.table(reals, [",", " ", "};\n"], recurs))).toString();
  expect((await inEngine("WebAssembly", () => written(true))) === written(false)).toBe(true);
});

/** A strip of quadrangles, whose arrays are long enough to stay on the disk. */
function legacyStrip(count) {
  const bigEndian = (Type, items) => Buffer.from(Type.from(items).buffer)[`swap${8 * Type.BYTES_PER_ELEMENT}`]();
  const [cells, points] = [count, 2 * count + 2].map((length) => [...Array(length).keys()]);
  const parts = [
    `# vtk DataFile Version 5.1\nstrip\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS ${points.length} double\n`,
    bigEndian(
      Float64Array,
      points.flatMap((p) => [p >> 1, p & 1, 0]),
    ),
    `\nCELLS ${count + 1} ${4 * count}\nOFFSETS vtktypeint64\n`,
    bigEndian(
      BigInt64Array,
      [...cells, count].map((c) => BigInt(4 * c)),
    ),
    "\nCONNECTIVITY vtktypeint64\n",
    bigEndian(
      BigInt64Array,
      cells.flatMap((c) => [0, 2, 3, 1].map((v) => BigInt(2 * c + v))),
    ),
    `\nCELL_TYPES ${count}\n`,
    bigEndian(
      Int32Array,
      cells.map(() => 9),
    ),
    `\nPOINT_DATA ${points.length}\nSCALARS a float\nLOOKUP_TABLE default\n`,
    bigEndian(
      Float32Array,
      points.map((p) => p & 1),
    ),
    "\nSCALARS b double\nLOOKUP_TABLE default\n",
    bigEndian(
      Float64Array,
      points.map((p) => p >> 1),
    ),
  ];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

it("the arrays of a large legacy file are read when they are asked for, as they are from a pipe", async () => {
  const count = 70_000;
  const whole = legacyStrip(count);
  writeFileSync("strip.vtk", whole);
  await answers("field strip.vtk -mark a -integral -max", [], [count / 2, 1]);
  await answers("field strip.vtk -mark b -mean", [], [count / 2]);
  const question = "-mark b -integrate a*b -argmax";
  expect(shellOutput(`cat strip.vtk | field - ${question}`)).toBe(await output(`field strip.vtk ${question}`));
  writeFileSync("short.vtk", whole.subarray(0, -9));
  expect(await refusal("field short.vtk -mark a -max")).toContain("ends early");
});

it("pieces that take turns in one memory give the answers of the whole", async () => {
  const grid = gridOf("hexahedron", 16, 2, {
    p: ([x, y, z]) => Math.sin(3 * x) + y * z,
    u: ([x, y, z]) => [y, x * z, 1],
  });
  const ends = [0, 1500, 2600, 4096];
  const byHeight = [...grid.cells.keys()].sort(
    (a, b) => grid.points[grid.cells[a][1]][2] - grid.points[grid.cells[b][1]][2],
  );
  const pieces = [0, 1, 2].map((p) => writeGrid(`part-${p}.vtu`, subgrid(grid, byHeight.slice(ends[p], ends[p + 1]))));
  writeIndex(
    "parts.pvd",
    pieces.map((file) => [0, file]),
  );
  writeGrid("whole.vtu", grid);
  for (const question of [
    "-mark p -integral -argmax -integrate p*dot(u,u) -at 0.2 0.3 0.1 -at 0.5 0.6 0.9",
    "-expr norm(grad(p))*norm(u) -approx P0 -max -mean",
    "-mark p -cut -normal 1 2 0 -max",
  ])
    await answers(`field parts.pvd ${question}`, [], await numbers(`field whole.vtu ${question}`));
  const profile = async (file) =>
    (await output(`field ${file} -from 0.1 0.2 -0.1 -to 0.8 0.7 1.1 -samples 700`))
      .replaceAll("nan", "-9")
      .split("\n")
      .slice(1)
      .join(" ")
      .trim()
      .split(" ")
      .map(Number);
  expect(largestGap(await profile("parts.pvd"), await profile("whole.vtu"))).toBeLessThan(1e-12);
});

describe.each(["triangle", "tetrahedron"])("quadratic %s cells", (shape) => {
  const edges = ["01", "12", "02", "03", "13", "23"].slice(0, shape === "triangle" ? 3 : 6);
  const square = ([x, y, z]) => x * x + y * z;
  /** With `isOwn`, that cell has middles of its own. */
  function writeQuadratic(isOwn) {
    const { points, cells } = gridOf(shape, 3, 4);
    const middles = new Map();
    for (const [c, cell] of cells.entries()) {
      for (const edge of edges) {
        const [a, b] = [...edge].map((v) => cell[1 + Number(v)]).sort();
        const key = `${a} ${b} ${isOwn(c)}`;
        if (!middles.has(key)) middles.set(key, points.push(points[a].map((x, i) => (x + points[b][i]) / 2)) - 1);
        cell.push(middles.get(key));
      }
      cell[0] = shape === "triangle" ? 22 : 24;
    }
    const grid = { points, cells, pointData: { p: points.map(square) }, cellData: {} };
    return writeGrid("quadratic.vtu", subgrid(grid, [...cells.keys()]));
  }

  it.each([
    ["share their middles", () => false],
    ["have two middles on some edges", (cell) => cell === 7],
  ])("that %s get the numbering of any mesh", async (_, isOwn) => {
    for (const field of await inBothEngines(() => loadField(writeQuadratic(isOwn)))) {
      expect(field.mesh.numbering(2)).toEqual(numberNodes(field.mesh, 2));
      expect(largestGap(field.values, interpolate(field.space, square).values)).toBeLessThan(1e-14);
    }
  });
});

it.each(["parts.pvd", "parts.pvtu"])("%s is parsed once for all its pieces, and again if it changes", async (index) => {
  const grid = gridOf("triangle", 4, 1, { p: () => 1 });
  const pieces = grid.cells.map((_, c) => writeGrid(`part-${c}.vtu`, subgrid(grid, [c])));
  const list = (files) => {
    const sources = files.map((file) => `<Piece Source="${file}"/>`).join("");
    if (index.endsWith("pvd"))
      writeIndex(
        index,
        files.map((file) => [0, file]),
      );
    else
      writeFileSync(
        index,
        `<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid>${sources}</PUnstructuredGrid></VTKFile>`,
      );
  };
  const parsed = () => new Loader().open(index, (scanner) => readVtkDocument(scanner, codec));
  list(pieces.slice(1));
  const first = parsed();
  expect(parsed()).toBe(first);
  list(pieces);
  expect(parsed().root.children[0].children).toHaveLength(pieces.length);
  await answers(`field ${index} -integral`, [], [1]);
});

import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { codec } from "../../src/files/compression/codec.ts";
import { storedAt } from "../../src/formats/vtk/xml/stored.ts";
import { Workspace } from "../../src/kernels/workspace.ts";
import { memoryStore } from "../../src/text/byte-store.ts";
import { Scanner } from "../../src/text/scanner.ts";
import { sourceOf } from "../../src/text/source.ts";
import { ENGINES, inBothEngines, inEngine } from "../support/engines.ts";
import { answers, inCopyOfFixtures, output, refusal, shellOutput } from "../support/workspace.ts";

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

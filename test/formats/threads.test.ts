import { readFileSync, writeFileSync } from "node:fs";
import { deflateSync, inflateSync } from "node:zlib";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { sameItems } from "../../src/base/arrays.ts";
import { codec } from "../../src/files/compression/codec.ts";
import { DEFLATE_PARCELS } from "../../src/files/compression/zlib-parcels.ts";
import { Loader } from "../../src/files/reading/loader.ts";
import { crewOf } from "../../src/files/system/crew.ts";
import { arraysIn } from "../../src/formats/vtk/xml/data-array.ts";
import { readXml } from "../../src/formats/xml/document.ts";
import { keepTablesInHeap } from "../../src/kernels/heap.ts";
import { expectWork, shareWorkWith } from "../../src/kernels/tasks.ts";
import { RUN_BATCHES } from "../../src/ops/engine/batches.ts";
import { inCopyOfFixtures, output, shell, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

/** Counts the parts of a task that the main thread does. */
function countOwnParts(task) {
  const [counter, { prepare }] = [{ count: 0 }, task];
  vi.spyOn(task, "prepare").mockImplementation((...args) => {
    const doPart = prepare(...args);
    return (part) => {
      counter.count++;
      doPart(part);
    };
  });
  return counter;
}

/** An array as VTK packs it, in blocks of a size that holds whole numbers. */
function packed(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  const blocks = Array.from({ length: count }, (_, b) =>
    deflateSync(bytes.subarray(b * size, (b + 1) * size), { level: 0 }),
  );
  const header = Uint32Array.of(count, size, bytes.length % size, ...blocks.map(({ length }) => length));
  return [Buffer.from(header.buffer), ...blocks];
}

const base64 = (...parts) => Buffer.concat(parts).toString("base64");

/** The last two cannot be entered midway. */
const STORAGE = {
  raw: (parts) => Buffer.concat(parts),
  "with the header apart": ([header, ...blocks]) => base64(header) + base64(...blocks),
  "in one": (parts) => base64(...parts),
  "block by block": (parts) => parts.map((part) => base64(part)).join(""),
  "in lines": (parts) => base64(...parts).replace(/.{76}/g, "$&\n"),
};

describe("a helper thread", () => {
  const numbers = Int32Array.from({ length: 700_001 }, (_, i) => (i * 7919) % 100_003);
  const parts = packed(Buffer.from(BigInt64Array.from(numbers, BigInt).buffer), 32_760);
  const store = (kind, given = parts) => {
    const text = STORAGE[kind](given);
    const array = '<DataArray type="Int64" Name="a" format="appended" offset="0"/>';
    const head = `<VTKFile compressor="vtkZLibDataCompressor">${array}<AppendedData encoding="${kind === "raw" ? kind : "base64"}">_`;
    writeFileSync("a.vtu", Buffer.concat([head, text, "</AppendedData></VTKFile>"].map((part) => Buffer.from(part))));
  };
  const isReadWhole = () =>
    new Loader().open("a.vtu", (scanner) => {
      const document = readXml(scanner, codec);
      return sameItems(arraysIn(document, document.root)[0].indices(numbers.length), numbers);
    });
  const crew = crewOf(2);
  beforeEach(() => {
    shareWorkWith(crew);
    expectWork(1000);
  });
  afterEach(() => {
    vi.restoreAllMocks();
    keepTablesInHeap(false);
  });

  it.each(Object.keys(STORAGE).slice(0, 3))(
    "takes its share of the blocks of an array that is stored %s",
    async (kind) => {
      store(kind);
      keepTablesInHeap(kind === "raw");
      const inflate = vi.spyOn(codec, "inflate");
      const ownShare = () => {
        inflate.mockClear();
        expect(isReadWhole()).toBe(true);
        return inflate.mock.calls.length;
      };
      // The main thread does them all until the other has started.
      await expect.poll(ownShare, { timeout: 30_000 }).toBeLessThan(parts.length - 1);
    },
  );

  it.each(Object.keys(STORAGE).slice(3))("leaves an array that is stored %s to be read in turn", (kind) => {
    store(kind);
    expect(isReadWhole()).toBe(true);
  });

  it("tells the fault of the first damaged block, and goes on to other work", () => {
    const [first, second] = [150, 160].map((b) => Buffer.from(parts[b]));
    first[1000]++;
    store("in one", parts.with(150, first).with(160, second.fill(0)));
    for (let i = 0; i < 3; i++) expect(isReadWhole).toThrow('the array "a" is damaged: incorrect data check');
    store("in one");
    expect(isReadWhole()).toBe(true);
  });

  it("takes its share of the parcels that are packed, which come back in order", async () => {
    const originals = Array.from({ length: 21 }, (_, b) => new Uint8Array(200_000 + b).map((_, i) => (i * b) >> 4));
    const parcels = originals.map((bytes) => ({
      effort: "search",
      length: bytes.length,
      fill: (into) => into.set(bytes),
    }));
    const own = countOwnParts(DEFLATE_PARCELS);
    const ownShare = () => {
      own.count = 0;
      expect(codec.deflateAll(parcels).map((bytes, b) => inflateSync(bytes).compare(originals[b]))).toEqual(
        originals.map(() => 0),
      );
      return own.count;
    };
    await expect.poll(ownShare, { timeout: 30_000 }).toBeLessThan(parcels.length);
  });

  it.each([
    "-integrate sin(9*x)*u -norm h1",
    "-integrate log(1+u)*exp(900*x-899)",
    "-expr norm(grad(u)) -approx P0 -field",
    "-where u>0.3 -integral",
  ])("takes batches of elements, and %s gives the same bytes", async (question) => {
    shellOutput("[ -e u.vtu ] || { mkgeo_grid -q 300 > q.geo; field -expr 'x*x+y' -on q -mark u -o u.vtu; }");
    const own = countOwnParts(RUN_BATCHES);
    const alone = await output(`field u.vtu ${question} -jobs 1`);
    const all = own.count;
    const ownShare = async () => {
      own.count = 0;
      expect((await output(`field u.vtu ${question} -jobs 2`)) === alone).toBe(true);
      return own.count;
    };
    await expect.poll(ownShare, { timeout: 30_000 }).toBeLessThan(all);
  });
});

it("a large .vtu has the same bytes from one thread, and reads back", () => {
  shellOutput(`mkgeo_grid -t 640 > grid.geo
    field -expr '[sin(9*x), cos(7*x*y)]' -on grid -approx P0 -o two.vtu -jobs 3
    field two.vtu -o one.vtu -jobs 1`);
  expect(readFileSync("one.vtu").equals(readFileSync("two.vtu"))).toBe(true);
  expect(shellOutput("fieldcmp -rtol 0 one.vtu two.vtu")).toContain("no difference");
  const text = readFileSync("two.vtu", "latin1");
  const at = text.indexOf('Name="connectivity"') + 1_000_000;
  writeFileSync("bad.vtu", `${text.slice(0, at)}AAAAAAAA${text.slice(at + 8)}`, "latin1");
  expect(shell("fieldcmp two.vtu bad.vtu")).toMatchObject({
    status: 2,
    err: expect.stringMatching(/^fieldcmp: bad\.vtu:\d+: the array "connectivity" is damaged: .*\n$/),
  });
});

import { readFileSync, writeFileSync } from "node:fs";
import * as zlib from "node:zlib";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { CONVERT_PARCELS, convertParcels } from "../../src/files/compression/zlib-parcels.ts";
import { crewOf } from "../../src/files/system/crew.ts";
import { shareWorkWith } from "../../src/kernels/tasks.ts";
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

describe("a helper thread", () => {
  const originals = Array.from({ length: 200 }, (_, b) =>
    Uint8Array.from({ length: 20_000 + b }, (_, i) => (i * b) >> 4),
  );
  const parcelOf = (bytes) => ({
    conversion: "inflate",
    bytes,
    lengths: [bytes.length],
    fill: (into) => into.set(bytes),
  });
  const parcels = originals.map((bytes) => parcelOf(zlib.deflateSync(bytes)));
  const sizes = { count: parcels.length, input: 30_000, output: 30_000, milliseconds: 1000 };
  const converted = (given) => {
    const differences = [];
    convertParcels(given, sizes, (bytes) => differences.push(Buffer.compare(bytes, originals[differences.length])));
    return differences;
  };
  beforeAll(() => void shareWorkWith(crewOf(2)));
  afterAll(() => vi.restoreAllMocks());

  it("takes its share of the blocks, which come back in order", async () => {
    const own = countOwnParts(CONVERT_PARCELS);
    const ownShare = () => {
      own.count = 0;
      expect(converted(parcels)).toEqual(originals.map(() => 0));
      return own.count;
    };
    // The main thread does them all until the other has started.
    await expect.poll(ownShare, { timeout: 30_000 }).toBeLessThan(parcels.length);
  });

  it("tells the fault of the first damaged block, and goes on to other work", () => {
    const cut = parcelOf(parcels[150].bytes.subarray(0, 40));
    const damaged = parcels.with(150, cut).with(151, parcelOf(new Uint8Array(40)));
    for (let i = 0; i < 10; i++) expect(() => converted(damaged)).toThrow("unexpected end");
    expect(converted(parcels)).toHaveLength(200);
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
    vi.restoreAllMocks();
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

import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import * as zlib from "node:zlib";
import { describe, expect, it } from "vitest";
import { blockConverter } from "../../src/files/compression/zlib-blocks.ts";
import { convertOnTwoThreads } from "../../src/files/compression/zlib-thread.ts";
import { inCopyOfFixtures, shell, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

describe.runIf(availableParallelism() > 1)("the second thread", () => {
  const originals = Array.from({ length: 200 }, (_, b) =>
    Uint8Array.from({ length: 20_000 + b }, (_, i) => (i * b) >> 4),
  );
  const blocks = originals.map((bytes) => ({ conversion: "inflate", bytes: zlib.deflateSync(bytes) }));
  const sizes = { input: 30_000, output: 30_000, total: 4e6 };
  const convert = blockConverter(zlib);

  it("takes its share of the blocks, which come back in order", async () => {
    let own = blocks.length;
    const counting = (...args) => {
      own++;
      return convert(...args);
    };
    // The main thread does them all until the other has started.
    await expect
      .poll(
        () => {
          own = 0;
          const results = Array.from(convertOnTwoThreads(blocks, sizes, counting), (bytes, b) =>
            Buffer.compare(bytes, originals[b]),
          );
          expect(results).toEqual(originals.map(() => 0));
          return own;
        },
        { timeout: 30_000 },
      )
      .toBeLessThan(blocks.length);
  });

  it("tells the fault of a damaged block in its turn, and goes on to other work", () => {
    const damaged = blocks.with(150, { conversion: "inflate", bytes: blocks[150].bytes.subarray(0, 40) });
    let count = 0;
    expect(() => {
      for (const _ of convertOnTwoThreads(damaged, sizes, convert)) count++;
    }).toThrow("unexpected end");
    expect([count, [...convertOnTwoThreads(blocks, sizes, convert)].length]).toEqual([150, 200]);
  });
});

it.runIf(process.platform === "linux")("a large .vtu has the same bytes on one core, and reads back", () => {
  shellOutput(`mkgeo_grid -t 640 > grid.geo
    field -expr '[sin(9*x), cos(7*x*y)]' -on grid -approx P0 -o two.vtu
    taskset -c "$(taskset -cp $$ | grep -oE '[0-9]+$')" field two.vtu -o one.vtu`);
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

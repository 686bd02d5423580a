// Calls of the C libraries in Node's own process on Linux, through koffi's prebuilt module. All only save time, so where that
// module is not installed or does not load, nothing is lost.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { once } from "../../base/lazy.ts";
import { hasAddressesToSpare } from "../../base/memory.ts";
import type { PageAdviser } from "../../base/pages.ts";
import { packagePath } from "../package.ts";

interface Foreign {
  (...args: (number | ArrayBufferView)[]): number;
  async(...args: [...number[], () => void]): void;
}

interface Koffi {
  load(path: null): { func(declaration: string): Foreign };
  address(array: ArrayBufferView): bigint;
}

const [MADV_HUGEPAGE, MADV_POPULATE_WRITE] = [14, 23];
const LARGE_PAGE_BYTES = 2 ** 21;

let isLoaded = false;

/** At a plain exit the module then has standard output written through to the disk, which may take longer than the job. */
export const slowsExit = (): boolean => isLoaded;

const koffi = once((): Koffi | undefined => {
  // Under a limit on addresses, the data may need those that the module would take.
  if (process.platform !== "linux" || !hasAddressesToSpare()) return undefined;
  const { arch } = process;
  const path = `@koromix/koffi-linux-${arch}/linux_${arch}/koffi.node`;
  try {
    // Node's search for a package takes longer than loading this one.
    const near = [`node_modules/${path}`, `../${path}`].map(packagePath).find(existsSync);
    const module = { exports: {} };
    process.dlopen(module, near ?? createRequire(import.meta.url).resolve(path));
    isLoaded = true;
    return module.exports as Koffi;
  } catch {
    return undefined;
  }
});

const MODES = "/sys/kernel/mm/transparent_hugepage/enabled";

/** Undefined where the kernel gives large pages unasked, or never. */
const madvise = once(() =>
  existsSync(MODES) && readFileSync(MODES, "utf8").includes("[madvise]")
    ? koffi()?.load(null).func("int madvise(uintptr_t, size_t, int)")
    : undefined,
);

/** The address and the length of the large pages that lie wholly within an array. */
function largePagesOf(array: ArrayBufferView): [number, number] {
  const start = Number(koffi()?.address(array));
  const from = LARGE_PAGE_BYTES * Math.ceil(start / LARGE_PAGE_BYTES);
  const to = LARGE_PAGE_BYTES * Math.floor((start + array.byteLength) / LARGE_PAGE_BYTES);
  return [from, Math.max(to - from, 0)];
}

/** A job seldom lets Node hear that a call has ended, and koffi throws once 256 seem to be running. */
let fetchesLeft = 48;

export const pageAdviser: PageAdviser = {
  preferLargePages: (array) => madvise()?.(...largePagesOf(array), MADV_HUGEPAGE),
  gapBeforeLargePage: (array) => (madvise() ? largePagesOf(array)[0] - Number(koffi()?.address(array)) : 0),
  fetchPages(array): void {
    if (fetchesLeft-- > 0) madvise()?.async(...largePagesOf(array), MADV_POPULATE_WRITE, () => {});
  },
};

const uncompress = once(() => {
  try {
    return koffi()?.load(null).func("int uncompress(void *, void *, const void *, unsigned long)");
  } catch {
    // Not every build of Node shows its zlib.
    return undefined;
  }
});

/** A count of 64 bits, the low half first. */
const room = new Uint32Array(2);

/** How many bytes a sound zlib stream gave. Undefined for any other. It spares loading Node's streams. */
export function inflateAtOnce(stream: Uint8Array, into: Uint8Array): number | undefined {
  if (stream.length === 0 || into.length === 0) return undefined;
  room[0] = into.length;
  return uncompress()?.(into, room, stream, stream.length) === 0 ? room[0] : undefined;
}

/** Ends the process without waiting for any thread. Returns where that cannot be done. */
export function exitAtOnce(status: number): void {
  koffi()?.load(null).func("void _exit(int)")(status);
}

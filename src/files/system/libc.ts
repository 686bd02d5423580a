// Two calls of Linux's C library that Node lacks, through koffi's prebuilt module. Both only save time, so where that
// module is not installed or does not load, nothing is lost.

import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { once } from "../../base/lazy.ts";
import { packagePath } from "../package.ts";

interface Koffi {
  load(path: null): { func(declaration: string): (...args: number[]) => number };
  address(array: ArrayBufferView): bigint;
}

const MADV_HUGEPAGE = 14;
const LARGE_PAGE_BYTES = 2 ** 21;

const koffi = once((): Koffi | undefined => {
  const { arch } = process;
  const path = `@koromix/koffi-linux-${arch}/linux_${arch}/koffi.node`;
  try {
    // Node's search for a package takes longer than loading this one.
    const near = [`node_modules/${path}`, `../${path}`].map(packagePath).find(existsSync);
    const module = { exports: {} };
    process.dlopen(module, near ?? createRequire(import.meta.url).resolve(path));
    return module.exports as Koffi;
  } catch {
    return undefined;
  }
});

const MODES = "/sys/kernel/mm/transparent_hugepage/enabled";

const adviser = once((): ((array: ArrayBufferView) => void) | undefined => {
  // In the other modes the kernel gives large pages unasked, or never.
  const module = existsSync(MODES) && readFileSync(MODES, "utf8").includes("[madvise]") ? koffi() : undefined;
  if (!module) return undefined;
  const madvise = module.load(null).func("int madvise(uintptr_t, size_t, int)");
  return (array) => {
    const start = Number(module.address(array));
    const from = LARGE_PAGE_BYTES * Math.ceil(start / LARGE_PAGE_BYTES);
    const to = LARGE_PAGE_BYTES * Math.floor((start + array.byteLength) / LARGE_PAGE_BYTES);
    if (from < to) madvise(from, to - from, MADV_HUGEPAGE);
  };
});

export const preferLargePages = (array: ArrayBufferView): void => adviser()?.(array);

/** Ends the process without waiting for any thread. Returns where that cannot be done. */
export function exitAtOnce(status: number): void {
  if (process.platform === "linux") koffi()?.load(null).func("void _exit(int)")(status);
}

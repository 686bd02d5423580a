// Two calls of Linux's C library that Node lacks, through koffi's prebuilt module. Both only save time, so where that
// module is not installed or does not load, nothing is lost.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { once } from "../../base/lazy.ts";

interface Koffi {
  load(path: null): { func(declaration: string): (...args: number[]) => number };
  address(array: ArrayBufferView): bigint;
}

const MADV_HUGEPAGE = 14;
const LARGE_PAGE_BYTES = 2 ** 21;

let loaded: Koffi | undefined;

const adviser = once((): ((array: ArrayBufferView) => void) | undefined => {
  try {
    // In the other modes the kernel gives large pages unasked, or never.
    if (!readFileSync("/sys/kernel/mm/transparent_hugepage/enabled", "latin1").includes("[madvise]")) return undefined;
    const { arch } = process;
    const koffi: Koffi = createRequire(import.meta.url)(`@koromix/koffi-linux-${arch}/linux_${arch}/koffi.node`);
    const madvise = koffi.load(null).func("int madvise(uintptr_t, size_t, int)");
    loaded = koffi;
    return (array) => {
      const start = Number(koffi.address(array));
      const from = LARGE_PAGE_BYTES * Math.ceil(start / LARGE_PAGE_BYTES);
      const to = LARGE_PAGE_BYTES * Math.floor((start + array.byteLength) / LARGE_PAGE_BYTES);
      if (from < to) madvise(from, to - from, MADV_HUGEPAGE);
    };
  } catch {
    return undefined;
  }
});

export const preferLargePages = (array: ArrayBufferView): void => adviser()?.(array);

/** Ends the process without waiting for any thread. Returns if the module has not been loaded for a large array. */
export function exitAtOnce(status: number): void {
  loaded?.load(null).func("void _exit(int)")(status);
}

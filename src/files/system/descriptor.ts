import { readSync, writeSync } from "node:fs";
import { codeOf } from "./system-error.ts";

/** Another process may have made a shared pipe non-blocking, and it is then not always ready. */
function whenReady(call: () => number): number {
  for (let pause = 0.05; ; pause = Math.min(2 * pause, 20)) {
    try {
      return call();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN" && codeOf(error) !== "EINTR") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

export const readSome = (fd: number, into: Uint8Array): number => whenReady(() => readSync(fd, into));

export function writeAll(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += whenReady(() => writeSync(fd, bytes, done));
}

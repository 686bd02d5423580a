import { closeSync, openSync, readSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { grown } from "../../base/arrays.ts";
import { builtin } from "../system/builtin.ts";
import { writeAll } from "../system/descriptor.ts";
import { attempt } from "../system/system-error.ts";

const [ALIGNED_BYTES, SHORT_BYTES, MEMORY_BYTES] = [1 << 15, 1 << 19, 1 << 24];

export const uniqueSuffix = (): string => `${process.pid}-${Math.random().toString(36).slice(2)}`;

/** Holds output back until all of it is known to be good: in memory, and past that in a file that has no name. */
export class Spool {
  private memory = new Uint8Array(0);

  /** The start and the end of each stretch of the memory that has output. */
  private readonly stretches: [number, number][] = [];
  private fd?: number;

  readonly add = (bytes: Uint8Array): void => {
    const last = this.stretches.at(-1);
    const held = last?.[1] ?? 0;
    // From shared memory, a copy goes a byte at a time unless both arrays start alike within eight.
    const start = held + (bytes.length < ALIGNED_BYTES ? 0 : (bytes.byteOffset - held) & 7);
    const end = start + bytes.length;
    if (this.fd === undefined && end <= MEMORY_BYTES) {
      // Room that is never filled costs nothing, but most output is too short for large pages.
      if (end > this.memory.length)
        this.memory = grown(this.memory, end > SHORT_BYTES ? MEMORY_BYTES : SHORT_BYTES, MEMORY_BYTES);
      this.memory.set(bytes, start);
      if (last?.[1] === start && end - last[0] <= SHORT_BYTES) last[1] = end;
      else this.stretches.push([start, end]);

      return;
    }
    const folder = builtin("node:os").tmpdir();
    attempt(`hold the output in ${folder} (TMPDIR names another folder)`, () => {
      if (this.fd === undefined) {
        const path = join(folder, `rheokit-${uniqueSuffix()}`);
        this.fd = openSync(path, "wx+", 0o600);
        unlinkSync(path);
      }
      writeAll(this.fd, bytes);
    });
  };

  /** Each piece must be used before the next is asked for. */
  *pieces(): Generator<Uint8Array> {
    for (const [start, end] of this.stretches) yield this.memory.subarray(start, end);
    const buffer = new Uint8Array(this.fd === undefined ? 0 : 1 << 20);
    for (let position = 0; this.fd !== undefined; ) {
      const got = readSync(this.fd, buffer, 0, buffer.length, position);
      if (got === 0) return;
      position += got;
      yield buffer.subarray(0, got);
    }
  }

  close(): void {
    if (this.fd !== undefined) closeSync(this.fd);
    this.fd = undefined;
  }
}

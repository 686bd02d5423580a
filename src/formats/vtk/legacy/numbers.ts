import { once } from "../../../base/lazy.ts";
import { checkMemory } from "../../../base/memory.ts";
import { newTable } from "../../../kernels/heap.ts";
import type { ArrayType } from "../../../kernels/webassembly.ts";
import { Workspace } from "../../../kernels/workspace.ts";
import {
  asIndices,
  NumberDecoder,
  type Numbers,
  type NumberType,
  scanIndices,
  sizeOfNumber,
} from "../../../text/binary-numbers.ts";
import type { ByteStore } from "../../../text/byte-store.ts";
import type { StoredIndices } from "../uniform-cells.ts";

/** An array of a legacy file. A large binary one is read only when it is asked for. */
export interface LegacyNumbers extends StoredIndices {
  readonly storedCount: number;
  reals(): Float64Array;
  withoutFirst(): LegacyNumbers;
}

export const heldNumbers = (items: Numbers): LegacyNumbers => ({
  storedCount: items.length,
  reals: () => (items instanceof Float64Array ? items : Float64Array.from(items)),
  indices: (count) => asIndices(items.subarray(0, count)),
  scanOf: () => undefined,
  withoutFirst: () => heldNumbers(items.subarray(1)),
});

const PIECE_BYTES = 1 << 18;

export function storedNumbers(store: ByteStore, type: NumberType, what: string, first = 0): LegacyNumbers {
  const size = sizeOfNumber(type);
  const storedCount = store.length / size - first;
  const pour = (decoder: NumberDecoder, count: number): Numbers => {
    const end = (first + count) * size;
    Workspace.borrow(count, 0, (space) => {
      const room = space.room(Uint8Array, Math.min(count * size, PIECE_BYTES));
      for (let at = first * size; at < end; at += PIECE_BYTES) {
        const piece = room.subarray(0, end - at);
        store.fill(at, piece);
        decoder.add(piece);
      }
    });
    return decoder.out;
  };
  const read = (Items: ArrayType<Numbers>, count: number): Numbers => {
    checkMemory(Items.BYTES_PER_ELEMENT * count, `the array ${what}`);
    return pour(new NumberDecoder(type, true, newTable(Items, count)), count);
  };
  return {
    storedCount,
    reals: once(() => read(Float64Array, storedCount) as Float64Array),
    indices: (count) => read(Int32Array, Math.min(count, storedCount)) as Int32Array,
    scanOf: (count) =>
      count > storedCount
        ? undefined
        : (visit) => scanIndices({ type, isBigEndian: true, count }, (decoder) => pour(decoder, count), visit),
    withoutFirst: () => storedNumbers(store, type, what, first + 1),
  };
}

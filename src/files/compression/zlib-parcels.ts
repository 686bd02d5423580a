// Many parcels through zlib, on all threads. While one round of them is packed, the next is filled.

import { expectWork, startTask, type Task } from "../../kernels/tasks.ts";
import { Workspace } from "../../kernels/workspace.ts";
import { type Effort, type Parcel, packedRoom } from "../../text/codec.ts";
import { convertBlock } from "./zlib-blocks.ts";

interface Slot {
  readonly effort: Effort;
  readonly input: Uint8Array;
  readonly output: Uint8Array;
  /** Takes the length of the result. */
  readonly filled: Int32Array;
}

export const DEFLATE_PARCELS: Task<readonly Slot[]> = {
  name: "deflate parcels",
  prepare: (slots) => (part) => {
    const { effort, input, output, filled } = slots[part];
    filled[0] = convertBlock(effort, input, output);
  },
};

const [ROUNDS, SLOTS_EACH] = [2, 2];
const BYTES_OF_MILLISECOND = 1 << 17;

export function deflateParcels(parcels: readonly Parcel[]): Uint8Array[] {
  const longest = parcels.reduce((most, { length }) => Math.max(most, length), 0);
  const milliseconds = (parcels.length * longest) / BYTES_OF_MILLISECOND;
  const isShared = parcels.length > 1 && expectWork(milliseconds);
  const [rounds, each] = isShared ? [ROUNDS, SLOTS_EACH] : [1, 1];
  return Workspace.borrow(isShared ? Infinity : 0, 2 * rounds * each * packedRoom(longest), (space) => {
    const rooms = Array.from({ length: rounds * each }, () => ({
      input: space.room(Uint8Array, longest),
      output: space.room(Uint8Array, packedRoom(longest)),
      filled: space.room(Int32Array, 1),
    }));
    const results: Uint8Array[] = [];
    const running: (() => void)[] = [];
    try {
      for (let first = 0; first < parcels.length; first += each) {
        if (running.length === rounds) running.shift()?.();
        const slots = parcels.slice(first, first + each).map(({ effort, length, fill }, i): Slot => {
          const room = rooms[(first + i) % rooms.length];
          const input = room.input.subarray(0, length);
          fill(input);
          return { ...room, effort, input };
        });
        const finish = startTask(DEFLATE_PARCELS, slots, space, { parts: slots.length, milliseconds });
        running.push(() => {
          finish();
          for (const { output, filled } of slots) results.push(new Uint8Array(output.subarray(0, filled[0])));
        });
      }
    } finally {
      // Also after a fault: no helper may write to the workspace once it is given back.
      for (const finish of running) finish();
    }
    return results;
  });
}

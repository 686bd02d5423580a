// An array that VTK has packed as many zlib streams. Any thread can take some of them all the way from the file to their table.

import { expectWork, startTask, type Task } from "../../../kernels/tasks.ts";
import { Workspace } from "../../../kernels/workspace.ts";
import { NumberDecoder, type Numbers, type NumberType, sizeOfNumber } from "../../../text/binary-numbers.ts";
import type { ByteStore, StoreOrigin } from "../../../text/byte-store.ts";
import { type Codec, inflatingTime } from "../../../text/codec.ts";
import { distanceBetween, type Place, type Stored, storedAt } from "./stored.ts";

export interface Blocks {
  /** As they are stored. */
  readonly lengths: Float64Array;
  /** The most that one gives. */
  readonly size: number;
  /** With the next bytes that are stored. */
  fill(into: Uint8Array): Uint8Array;
}

/** Bytes that are read at a time, and that are passed on at a time. Both stay in the processor's cache. */
const [READ_BYTES, PASSED_BYTES] = [3 << 16, 1 << 18];
const BYTES_WORTH_AN_ITEM = 64;

/** Where each run of blocks that is read at once starts, and then where the last one ends: as a block, and as a stored byte. */
function runsOf(lengths: Float64Array): { blocks: number[]; bytes: number[] } {
  const [blocks, bytes] = [[0], [0]];
  for (let b = 0, end = 0; b < lengths.length; b++) {
    end += lengths[b];
    if (b + 1 < lengths.length && end + lengths[b + 1] - bytes[bytes.length - 1] <= READ_BYTES) continue;
    blocks.push(b + 1);
    bytes.push(end);
  }
  return { blocks, bytes };
}

/** Gives `use` the bytes in pieces, each good until it returns. With `space`, the loops that take them need no copy. */
export function inflateBlocks(given: Blocks, codec: Codec, use: (bytes: Uint8Array) => void, space?: Workspace): void {
  const { lengths, size, fill } = given;
  const { blocks, bytes } = runsOf(lengths);
  const longest = bytes.reduce((most, end, run) => Math.max(most, end - (bytes[run - 1] ?? 0)), 0);
  const capacity = size * Math.min(Math.ceil(PASSED_BYTES / size), lengths.length);
  const inflateWith = (own: Workspace): void => {
    // zlib tells that a block has ended only if there is room left.
    const [input, output] = [longest, capacity + 1].map((length) => own.room(Uint8Array, length));
    let filled = 0;
    for (let run = 1; run < blocks.length; run++) {
      fill(input.subarray(0, bytes[run] - bytes[run - 1]));
      for (let b = blocks[run - 1], at = 0; b < blocks[run]; at += lengths[b++]) {
        filled += codec.inflate(input.subarray(at, at + lengths[b]), output.subarray(filled));
        if (filled + size <= capacity && b + 1 < lengths.length) continue;
        use(output.subarray(0, filled));
        filled = 0;
      }
    }
  };
  if (space) space.briefly(() => inflateWith(space));
  // A huge block is better given back afterwards.
  else
    Workspace.borrow(
      size > MOST_SHARED_BLOCK ? 0 : (size * lengths.length) / BYTES_WORTH_AN_ITEM,
      2 * capacity,
      inflateWith,
    );
}

const MOST_SHARED_BLOCK = 1 << 20;

/** What the stored numbers are, and the table that takes them. */
export interface Destination {
  readonly type: NumberType;
  readonly isBigEndian: boolean;
  readonly out: Numbers;
}

interface Orders extends Destination, Omit<Blocks, "fill"> {
  readonly origin: StoreOrigin;
  readonly place: Place;
  /** A part is a run. */
  readonly runs: ReturnType<typeof runsOf>;
}

export const inflatingTask = (codec: Codec, open: (origin: StoreOrigin) => ByteStore): Task<Orders> => ({
  name: "inflate an array",
  prepare({ origin, place, runs, lengths, size, type, isBigEndian, out }, space) {
    const [store, each] = [open(origin), size / sizeOfNumber(type)];
    return (part) => {
      const [first, end] = [runs.blocks[part], runs.blocks[part + 1]];
      const stored = storedAt(store, { ...place, skipped: place.skipped + runs.bytes[part] }, codec);
      const decoder = new NumberDecoder(type, isBigEndian, out.subarray(first * each, end * each));
      const fill = (into: Uint8Array): Uint8Array => (stored.fill(into) === into.length ? into : misfit());
      let total = 0;
      const use = (bytes: Uint8Array): void => {
        total += bytes.length;
        decoder.add(bytes);
      };
      inflateBlocks({ lengths: lengths.subarray(first, end), size, fill }, codec, use, space);
      // Padding or blanks on the way would put the next part out of place.
      const drift = distanceBetween(place, stored.place()) - runs.bytes[part + 1];
      if (total !== decoder.out.length * sizeOfNumber(type) || Math.abs(drift) > LAST_PADDING) misfit();
    };
  },
});

const LAST_PADDING = 2;

function misfit(): never {
  throw new Error("the blocks are not where their header puts them");
}

/** Of a table that other threads cannot reach: the bytes that they fill at a time. */
const WINDOW_BYTES = 1 << 22;

/**
 * Fills the table on all threads, with blocks that are full but for the last. False if that would not pay, or anything is
 * amiss: then they must be read in turn, which also tells what is wrong.
 */
export function inflatesOnThreads(
  stored: Stored,
  given: Omit<Blocks, "fill">,
  destination: Destination,
  codec: Codec,
): boolean {
  const [{ store }, { lengths, size }, { type, out }] = [stored, given, destination];
  const { origin } = store;
  const each = size / sizeOfNumber(type);
  const milliseconds = inflatingTime(totalOf(lengths));
  const fits = lengths.length > 1 && size <= MOST_SHARED_BLOCK && Number.isInteger(each);
  if (!origin || !fits || !expectWork(milliseconds)) return false;
  const task = inflatingTask(codec, () => store);
  return Workspace.borrow(Infinity, 0, (space) => {
    const window = space.reaches(out) ? lengths.length : Math.ceil(WINDOW_BYTES / (each * out.BYTES_PER_ELEMENT));
    let place = stored.place();
    try {
      for (let first = 0; first < lengths.length; first += window) {
        const own = lengths.slice(first, first + window);
        const runs = runsOf(own);
        space.into(out.subarray(first * each, (first + window) * each), 1, (room) => {
          const orders = { ...destination, out: room, origin, place, runs, lengths: own, size };
          startTask(task, orders, space, { parts: runs.blocks.length - 1, milliseconds })();
          return room.length;
        });
        place = { ...place, skipped: place.skipped + totalOf(own) };
      }
      return true;
    } catch {
      return false;
    }
  });
}

const totalOf = (lengths: Float64Array): number => lengths.reduce((a, b) => a + b, 0);

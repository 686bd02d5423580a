// Many blocks through zlib, on all threads. While one round of parcels is converted, the next is read and the last is used.

import { once } from "../../base/lazy.ts";
import { expectWork, startTask, type Task } from "../../kernels/tasks.ts";
import { Workspace } from "../../kernels/workspace.ts";
import type { Conversion, Parcel, ParcelSizes } from "../../text/codec.ts";
import { parcelLength } from "../../text/codec.ts";
import { builtin } from "../system/builtin.ts";
import { blockConverter } from "./zlib-blocks.ts";

export const converter = once(() => blockConverter(builtin("node:zlib")));

/** Each parcel has a slot of `inputs` and one of `outputs`, and gets the length of its result in `results`. */
interface Round {
  readonly parcels: { conversion: Conversion; lengths: readonly number[] }[];
  readonly sizes: ParcelSizes;
  readonly inputs: Uint8Array;
  readonly outputs: Uint8Array;
  readonly results: Int32Array;
}

export const CONVERT_PARCELS: Task<Round> = {
  name: "convert parcels",
  prepare:
    ({ parcels, sizes, inputs, outputs, results }) =>
    (slot) => {
      const { conversion, lengths } = parcels[slot];
      const room = outputs.subarray(slot * sizes.output, (slot + 1) * sizes.output);
      let [from, filled] = [slot * sizes.input, 0];
      for (const length of lengths) {
        filled += converter()(conversion, inputs.subarray(from, from + length), room.subarray(filled));
        from += length;
      }
      results[slot] = filled;
    },
};

const ROUND_BYTES = 3 << 19;
const LEAST_SLOTS = 2;
const BYTES_WORTH_AN_ITEM = 64;

export function convertParcels(parcels: Iterable<Parcel>, given: ParcelSizes, use: (bytes: Uint8Array) => void): void {
  const [input, output] = [given.input, given.output].map((bytes) => 8 * Math.ceil(bytes / 8));
  const sizes = { ...given, input, output };
  const { milliseconds } = sizes;
  const isShared = sizes.count > 1 && input + output <= 2 * ROUND_BYTES && expectWork(milliseconds);
  const slots = isShared ? Math.max(Math.floor(ROUND_BYTES / (input + output)), LEAST_SLOTS) : 1;
  const bytes = (isShared ? 2 : 1) * slots * (input + output);
  // In the heap, the loops that take the results need no copy of them. A huge block is better given back afterwards.
  const items = bytes < ROUND_BYTES ? (sizes.count * output) / BYTES_WORTH_AN_ITEM : 0;
  Workspace.borrow(isShared ? Infinity : items, bytes, (space) => {
    const newRound = (): Round => ({
      parcels: [],
      sizes,
      inputs: space.room(Uint8Array, slots * input),
      outputs: space.room(Uint8Array, slots * output),
      results: space.room(Int32Array, slots),
    });
    const [source, running] = [parcels[Symbol.iterator](), [] as { round: Round; finish(): void }[]];
    const start = (round: Round): void => {
      fill(round, source);
      const parts = round.parcels.length;
      if (parts > 0) running.push({ round, finish: startTask(CONVERT_PARCELS, round, space, { parts, milliseconds }) });
    };
    try {
      start(newRound());
      if (isShared) start(newRound());
      for (let oldest = running.shift(); oldest; oldest = running.shift()) {
        const { round, finish } = oldest;
        finish();
        for (let slot = 0; slot < round.parcels.length; slot++)
          use(round.outputs.subarray(slot * output, slot * output + round.results[slot]));
        start(round);
      }
    } finally {
      // No helper may write to the workspace once it is given back.
      for (const { finish } of running) ignoringFaults(finish);
    }
  });
}

function fill({ parcels, sizes, inputs, results }: Round, source: Iterator<Parcel>): void {
  parcels.length = 0;
  while (parcels.length < results.length) {
    const { done, value } = source.next();
    if (done) return;
    const start = parcels.length * sizes.input;
    value.fill(inputs.subarray(start, start + parcelLength(value)));
    parcels.push({ conversion: value.conversion, lengths: value.lengths });
  }
}

function ignoringFaults(work: () => void): void {
  try {
    work();
  } catch {
    // An earlier fault is on its way.
  }
}

// Work in parts that any thread may do. Whoever is free takes the next part, so nothing waits for a helper to start, and
// the work is done even if none ever does. Each part writes a result of its own, so the bytes are the same either way.

import type { Workspace } from "./workspace.ts";

/** `Orders` are plain data. Arrays that a part writes to, and all large ones, must lie in the heap. */
export interface Task<Orders> {
  readonly name: string;
  /** Returns a function that does one part. */
  prepare(orders: Orders, space: Workspace): (part: number) => void;
}

export interface Job<Orders = unknown> {
  readonly name: string;
  readonly orders: Orders;
  /** How many parts are taken up, how many are over, and for each part whether it failed. */
  readonly state: Int32Array;
}

const [TAKEN, OVER, FAILURES] = [0, 1, 2];
/** A part takes milliseconds. These are counted one by one, so that the time for which a job is suspended is not. */
const PATIENCE_SECONDS = 600;

/** The other threads, as the platform gives them. */
export interface Crew {
  /** Starts them if work of that length repays it. Returns whether they have been started. */
  expect(milliseconds: number): boolean;
  offer(job: Job): void;
}

let crew: Crew | undefined;

/** Returns the crew before. */
export function shareWorkWith(given: Crew | undefined): Crew | undefined {
  const before = crew;
  crew = given;
  return before;
}

/** For those who know beforehand of work that can be shared: the helpers are then ready when it comes. */
export const expectWork = (milliseconds: number): boolean => crew?.expect(milliseconds) ?? false;

/** Does parts until none is left. */
export function takeParts({ state }: Job, doPart: (part: number) => void): void {
  const count = state.length - FAILURES;
  for (let part = Atomics.add(state, TAKEN, 1); part < count; part = Atomics.add(state, TAKEN, 1)) {
    try {
      doPart(part);
    } catch {
      state[FAILURES + part] = 1;
    }
    if (Atomics.add(state, OVER, 1) === count - 1) Atomics.notify(state, OVER);
  }
}

export interface Extent {
  readonly parts: number;
  /** About how long one thread would take. Undefined if others cannot reach the arrays. */
  readonly milliseconds?: number;
  /** Is told of each part that this thread starts. */
  onPart?(part: number): void;
}

/** Offers the parts to the helpers. The function that it returns does the rest, and must be called while `space` lasts. */
export function startTask<Orders>(
  task: Task<Orders>,
  orders: Orders,
  space: Workspace,
  { parts, milliseconds, onPart }: Extent,
): () => void {
  const prepared = task.prepare(orders, space);
  const doPart = (part: number): void => {
    onPart?.(part);
    prepared(part);
  };
  if (parts < 2 || milliseconds === undefined || !space.isShared || !expectWork(milliseconds))
    return () => {
      for (let part = 0; part < parts; part++) doPart(part);
    };
  const job = { name: task.name, orders, state: new Int32Array(new SharedArrayBuffer(4 * (FAILURES + parts))) };
  crew?.offer(job);
  return () => {
    takeParts(job, doPart);
    waitFor(job);
    // The first fault comes up again here, whichever thread met it.
    for (let part = 0; part < parts; part++) if (job.state[FAILURES + part]) doPart(part);
  };
}

function waitFor({ state }: Job): void {
  for (let seconds = 0; seconds < PATIENCE_SECONDS; ) {
    const over = Atomics.load(state, OVER);
    if (over === state.length - FAILURES) return;
    if (Atomics.wait(state, OVER, over, 1000) === "timed-out") seconds++;
  }
  throw new Error("a thread has stopped answering");
}

// Runs a tape of operations on arrays. A register is the place in `r` of one value for each of `lanes` elements, and a
// slot is a place in a row of `table`, whose value is the same for all. An operation is its code, the register of its
// result, the number of its operands, and those.

import {
  type i32,
  PACK,
  packAt,
  packAtMost,
  packChoice,
  packDifference,
  packEqual,
  packLess,
  packMagnitude,
  packProduct,
  packQuotient,
  packRoot,
  packSum,
  setPack,
  spread,
} from "../dialect.ts";
import { ANGLE_BOUND, areWithin, cosine, EXPONENT_BOUND, exponential, sine } from "./elementary.ts";

export const ADD = 0;
export const SUBTRACT = 1;
export const MULTIPLY = 2;
export const DIVIDE = 3;
export const MAGNITUDE = 4;
export const ROOT = 5;
export const LESS = 6;
export const AT_MOST = 7;
export const EQUAL = 8;
export const CHOOSE = 9;
/** A slot, to all lanes. */
export const SPREAD = 10;
/** Sums of products: of slots and registers in turn, or of registers alone. */
export const COMBINE = 11;
export const INNER = 12;
/** Adds a register times the first slot to its result, and the magnitude of that to its second operand. The first row starts both at 0. */
export const ACCUMULATE = 13;
export const EXPONENTIAL = 14;
export const SINE = 15;
export const COSINE = 16;
/** Any other function is for the caller. */
export const CALL = 17;

/** Cells at a time: enough to pay for decoding an operation, and few enough to stay in the processor's cache. */
export const LANES = 128;
/** `lanes` is a multiple of this. */
export const LANE_GROUP = 8;

/** Four sums at a time stay in the processor's own registers. */
function combine(
  tape: Int32Array,
  from: i32,
  to: i32,
  r: Float64Array,
  out: i32,
  table: Float64Array,
  row: i32,
  lanes: i32,
): void {
  for (let i = 0; i < lanes; i += 4 * PACK) {
    let s0 = spread(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let at = from; at < to; at += 2) {
      const weight = spread(table[row + tape[at]]);
      const a = tape[at + 1] + i;
      s0 = packSum(s0, packProduct(weight, packAt(r, a)));
      s1 = packSum(s1, packProduct(weight, packAt(r, a + PACK)));
      s2 = packSum(s2, packProduct(weight, packAt(r, a + 2 * PACK)));
      s3 = packSum(s3, packProduct(weight, packAt(r, a + 3 * PACK)));
    }
    setPack(r, out + i, s0);
    setPack(r, out + i + PACK, s1);
    setPack(r, out + i + 2 * PACK, s2);
    setPack(r, out + i + 3 * PACK, s3);
  }
}

function inner(tape: Int32Array, from: i32, to: i32, r: Float64Array, out: i32, lanes: i32): void {
  for (let i = 0; i < lanes; i += 4 * PACK) {
    let s0 = spread(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let at = from; at < to; at += 2) {
      const a = tape[at] + i;
      const b = tape[at + 1] + i;
      s0 = packSum(s0, packProduct(packAt(r, a), packAt(r, b)));
      s1 = packSum(s1, packProduct(packAt(r, a + PACK), packAt(r, b + PACK)));
      s2 = packSum(s2, packProduct(packAt(r, a + 2 * PACK), packAt(r, b + 2 * PACK)));
      s3 = packSum(s3, packProduct(packAt(r, a + 3 * PACK), packAt(r, b + 3 * PACK)));
    }
    setPack(r, out + i, s0);
    setPack(r, out + i + PACK, s1);
    setPack(r, out + i + 2 * PACK, s2);
    setPack(r, out + i + 3 * PACK, s3);
  }
}

/** Returns where it stopped: at `to`, or at an operation that the caller must do. */
export function runTape(
  tape: Int32Array,
  r: Float64Array,
  table: Float64Array,
  from: i32,
  to: i32,
  row: i32,
  lanes: i32,
): i32 {
  for (let at = from; at < to; at += 3 + tape[at + 2]) {
    const code = tape[at];
    const out = tape[at + 1];
    const end = at + 3 + tape[at + 2];
    const a = tape[at + 3];
    const b = tape[end - 1];
    if (code === COMBINE) combine(tape, at + 3, end, r, out, table, row, lanes);
    else if (code === INNER) inner(tape, at + 3, end, r, out, lanes);
    else if (code === MULTIPLY)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packProduct(packAt(r, a + i), packAt(r, b + i)));
    else if (code === SUBTRACT)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packDifference(packAt(r, a + i), packAt(r, b + i)));
    else if (code === ADD)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packSum(packAt(r, a + i), packAt(r, b + i)));
    else if (code === DIVIDE)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packQuotient(packAt(r, a + i), packAt(r, b + i)));
    else if (code === MAGNITUDE)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packMagnitude(packAt(r, a + i)));
    else if (code === ROOT) for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packRoot(packAt(r, a + i)));
    else if (code === LESS)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packLess(packAt(r, a + i), packAt(r, b + i)));
    else if (code === AT_MOST)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packAtMost(packAt(r, a + i), packAt(r, b + i)));
    else if (code === EQUAL)
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, packEqual(packAt(r, a + i), packAt(r, b + i)));
    else if (code === SPREAD) for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, spread(table[row + a]));
    else if (code === CHOOSE) {
      const middle = tape[at + 4];
      for (let i = 0; i < lanes; i += PACK)
        setPack(r, out + i, packChoice(packAt(r, a + i), packAt(r, middle + i), packAt(r, b + i)));
    } else if (code === ACCUMULATE) {
      const weight = spread(table[row]);
      for (let i = 0; i < lanes && row === 0; i += PACK) {
        setPack(r, out + i, spread(0));
        setPack(r, b + i, spread(0));
      }
      for (let i = 0; i < lanes; i += PACK) {
        const term = packProduct(weight, packAt(r, a + i));
        setPack(r, out + i, packSum(packAt(r, out + i), term));
        setPack(r, b + i, packSum(packAt(r, b + i), packMagnitude(term)));
      }
    } else if (code === EXPONENTIAL && areWithin(r, a, lanes, EXPONENT_BOUND))
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, exponential(packAt(r, a + i)));
    else if (code === SINE && areWithin(r, a, lanes, ANGLE_BOUND))
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, sine(packAt(r, a + i)));
    else if (code === COSINE && areWithin(r, a, lanes, ANGLE_BOUND))
      for (let i = 0; i < lanes; i += PACK) setPack(r, out + i, cosine(packAt(r, a + i)));
    else return at;
  }
  return to;
}

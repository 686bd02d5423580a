// A table of the powers of ten in twice the precision: 10^n is the sum of its items 2 (MAX_POWER + n) and the next.
import type { f64, i32 } from "../dialect.ts";

/** Within this exponent, neither part of a product overflows or becomes subnormal. */
export const MAX_POWER: i32 = 250;
/** 2^27 + 1 */
const SPLITTER: f64 = 134217729;

/** What `x * y` lacks of the true product, by Dekker's method: there is no fused multiply-add to use. */
function productError(x: f64, y: f64): f64 {
  const xHead = SPLITTER * x - (SPLITTER * x - x);
  const yHead = SPLITTER * y - (SPLITTER * y - y);
  const xTail = x - xHead;
  const yTail = y - yHead;
  return xHead * yHead - x * y + xHead * yTail + xTail * yHead + xTail * yTail;
}

/** Rounded, and exact from 10^0 to 10^22. */
export function powerOfTen(powers: Float64Array, exponent: i32): f64 {
  return powers[2 * (MAX_POWER + exponent)];
}

/** What `x * powerOfTen(exponent)` lacks of the true product. */
export function scalingError(powers: Float64Array, x: f64, exponent: i32): f64 {
  return productError(x, powerOfTen(powers, exponent)) + x * powers[2 * (MAX_POWER + exponent) + 1];
}

function setPower(powers: Float64Array, exponent: i32, large: f64, small: f64): void {
  powers[2 * (MAX_POWER + exponent)] = large + small;
  powers[2 * (MAX_POWER + exponent) + 1] = small - (large + small - large);
}

/** Each step adds a relative error of under 1e-31. */
export function tabulatePowers(powers: Float64Array): void {
  setPower(powers, 0, 1, 0);
  for (let n = 0; n < MAX_POWER; n++) {
    setPower(powers, n + 1, 10 * powerOfTen(powers, n), scalingError(powers, 10, n));
    const tenth = powerOfTen(powers, -n) / 10;
    const rest = powerOfTen(powers, -n) - 10 * tenth - productError(tenth, 10) + powers[2 * (MAX_POWER - n) + 1];
    setPower(powers, -n - 1, tenth, rest / 10);
  }
}

import { once } from "../base/lazy.ts";
import { MAX_POWER, tabulatePowers } from "../kernels/loops/powers.ts";

/** The table by which reals are parsed and written. */
export const powersOfTen = once((): Float64Array => {
  const powers = new Float64Array(2 * (2 * MAX_POWER + 1));
  tabulatePowers(powers);
  return powers;
});

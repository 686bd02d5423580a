// The exponential and the sine of many reals at once, by their series. Each is within about two units of the last place.

import {
  type f64,
  type i32,
  PACK,
  type pack,
  packAt,
  packDifference,
  packPowerOfTwo,
  packProduct,
  packSum,
  setPack,
  spread,
} from "../dialect.ts";

/** Adding this leaves no bits after the point. */
const ROUNDER: f64 = 6755399441055744;

function nearestWhole(x: pack): pack {
  return packDifference(packSum(x, spread(ROUNDER)), spread(ROUNDER));
}

/** One step of Horner's rule. */
function horner(sum: pack, x: pack, coefficient: f64): pack {
  return packSum(packProduct(sum, x), spread(coefficient));
}

function lessMultiple(x: pack, k: pack, unit: f64): pack {
  return packDifference(x, packProduct(k, spread(unit)));
}

export function areWithin(r: Float64Array, a: i32, lanes: i32, bound: f64): boolean {
  for (let i = 0; i < lanes; i++) if (!(Math.abs(r[a + i]) < bound)) return false;
  return true;
}

/** For arguments within 700. The logarithm of 2 is in two parts, of which the first times k is exact. */
export function exponentials(r: Float64Array, out: i32, a: i32, lanes: i32): void {
  for (let i = 0; i < lanes; i += PACK) {
    const k = nearestWhole(packProduct(packAt(r, a + i), spread(Math.LOG2E)));
    const x = lessMultiple(lessMultiple(packAt(r, a + i), k, 0.6931471803691238), k, 1.9082149292705877e-10);
    let sum = horner(
      horner(horner(spread(1.6059043836821613e-10), x, 2.08767569878681e-9), x, 2.505210838544172e-8),
      x,
      2.755731922398589e-7,
    );
    sum = horner(horner(horner(sum, x, 2.7557319223985893e-6), x, 2.48015873015873e-5), x, 1.984126984126984e-4);
    sum = horner(horner(horner(sum, x, 1.388888888888889e-3), x, 8.333333333333333e-3), x, 4.1666666666666664e-2);
    sum = horner(horner(horner(horner(sum, x, 0.16666666666666666), x, 0.5), x, 1), x, 1);
    setPack(r, out + i, packProduct(sum, packPowerOfTwo(k)));
  }
}

/** The sine of the argument plus `shift` times pi, for arguments within 100,000. Pi is in three parts. */
export function sines(r: Float64Array, out: i32, a: i32, lanes: i32, shift: f64): void {
  for (let i = 0; i < lanes; i += PACK) {
    const turns = nearestWhole(horner(packAt(r, a + i), spread(0.3183098861837907), shift));
    const k = packDifference(turns, spread(shift));
    const x = lessMultiple(
      lessMultiple(lessMultiple(packAt(r, a + i), k, 3.1415926534682512), k, 1.2154201012607932e-10),
      k,
      4.044532497591901e-21,
    );
    const square = packProduct(x, x);
    let sum = horner(
      horner(spread(1.9572941063391263e-20), square, -8.22063524662433e-18),
      square,
      2.8114572543455206e-15,
    );
    sum = horner(
      horner(horner(sum, square, -7.647163731819816e-13), square, 1.6059043836821613e-10),
      square,
      -2.505210838544172e-8,
    );
    sum = horner(
      horner(horner(sum, square, 2.7557319223985893e-6), square, -1.984126984126984e-4),
      square,
      8.333333333333333e-3,
    );
    const sine = packSum(x, packProduct(packProduct(x, square), horner(sum, square, -0.16666666666666666)));
    const odd = lessMultiple(turns, nearestWhole(horner(turns, spread(0.5), -0.25)), 2);
    setPack(r, out + i, packProduct(sine, horner(odd, spread(-2), 1)));
  }
}

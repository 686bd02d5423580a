// The exponential and the sine of many reals at once, by their series. Each is within about two units of the last place.

import {
  type f64,
  type i32,
  type pack,
  packDifference,
  packPowerOfTwo,
  packProduct,
  packSum,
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

function plusMultiple(sum: pack, a: pack, b: pack): pack {
  return packSum(sum, packProduct(a, b));
}

/** In Estrin's form, whose halves the processor computes side by side. */
function cubic(x: pack, square: pack, c0: f64, c1: f64, c2: f64, c3: f64): pack {
  return plusMultiple(horner(spread(c1), x, c0), square, horner(spread(c3), x, c2));
}

function lessMultiple(x: pack, k: pack, unit: f64): pack {
  return packDifference(x, packProduct(k, spread(unit)));
}

/** The series hold for arguments of a magnitude below these. */
export const EXPONENT_BOUND: f64 = 700;
export const ANGLE_BOUND: f64 = 1e5;

export function areWithin(r: Float64Array, a: i32, lanes: i32, bound: f64): boolean {
  for (let i = 0; i < lanes; i++) if (!(Math.abs(r[a + i]) < bound)) return false;
  return true;
}

/** The logarithm of 2 is in two parts, of which the first times k is exact. */
export function exponential(argument: pack): pack {
  const k = nearestWhole(packProduct(argument, spread(Math.LOG2E)));
  const x = lessMultiple(lessMultiple(argument, k, 0.6931471803691238), k, 1.9082149292705877e-10);
  const square = packProduct(x, x);
  const fourth = packProduct(square, square);
  const low = cubic(x, square, 0.5, 0.16666666666666666, 4.1666666666666664e-2, 8.333333333333333e-3);
  const middle = cubic(
    x,
    square,
    1.388888888888889e-3,
    1.984126984126984e-4,
    2.48015873015873e-5,
    2.7557319223985893e-6,
  );
  const high = cubic(
    x,
    square,
    2.755731922398589e-7,
    2.505210838544172e-8,
    2.08767569878681e-9,
    1.6059043836821613e-10,
  );
  const rest = plusMultiple(low, fourth, plusMultiple(middle, fourth, high));
  return packProduct(packSum(spread(1), plusMultiple(x, square, rest)), packPowerOfTwo(k));
}

/** The sine of the argument plus `shift` times pi. Pi is in three parts. */
function shiftedSine(argument: pack, shift: f64): pack {
  const turns = nearestWhole(horner(argument, spread(0.3183098861837907), shift));
  const k = packDifference(turns, spread(shift));
  const x = lessMultiple(
    lessMultiple(lessMultiple(argument, k, 3.1415926534682512), k, 1.2154201012607932e-10),
    k,
    4.044532497591901e-21,
  );
  const square = packProduct(x, x);
  const fourth = packProduct(square, square);
  const low = cubic(
    square,
    fourth,
    8.333333333333333e-3,
    -1.984126984126984e-4,
    2.7557319223985893e-6,
    -2.505210838544172e-8,
  );
  const high = cubic(
    square,
    fourth,
    1.6059043836821613e-10,
    -7.647163731819816e-13,
    2.8114572543455206e-15,
    -8.22063524662433e-18,
  );
  const eighth = packProduct(fourth, fourth);
  const rest = plusMultiple(low, eighth, packSum(high, packProduct(eighth, spread(1.9572941063391263e-20))));
  const near = plusMultiple(x, packProduct(x, square), horner(rest, square, -0.16666666666666666));
  const odd = lessMultiple(turns, nearestWhole(horner(turns, spread(0.5), -0.25)), 2);
  return packProduct(near, horner(odd, spread(-2), 1));
}

export function sine(argument: pack): pack {
  return shiftedSine(argument, 0);
}

export function cosine(argument: pack): pack {
  return shiftedSine(argument, 0.5);
}

/** The powers that a double holds exactly. */
export const EXACT_POWERS = new Float64Array([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/** Within this exponent, neither part of a product overflows or becomes subnormal. */
export const MAX_POWER = 250;

// 10^n is high + low, to about 106 bits. Entries are filled on first use.
const highParts = new Float64Array(2 * MAX_POWER + 1);
const lowParts = new Float64Array(2 * MAX_POWER + 1);

function tabulate(exponent: number): void {
  const high = Number(`1e${exponent}`);
  const shift = exponent < 0 ? Math.ceil(-exponent * Math.log2(10)) + 120 : 0;
  const scaled = exponent < 0 ? (1n << BigInt(shift)) / 10n ** BigInt(-exponent) : 10n ** BigInt(exponent);
  highParts[exponent + MAX_POWER] = high;
  lowParts[exponent + MAX_POWER] = Number(scaled - BigInt(high * 2 ** shift)) / 2 ** shift;
}

/** The result of `timesPowerOfTen`: the rounded product, then what it lacks. */
export const product = new Float64Array(2);

const SPLITTER = 2 ** 27 + 1;

/** Dekker's error-free multiplication, since JavaScript has no fused multiply-add. */
export function timesPowerOfTen(x: number, exponent: number): void {
  if (highParts[exponent + MAX_POWER] === 0) tabulate(exponent);
  const power = highParts[exponent + MAX_POWER];
  const xHead = SPLITTER * x - (SPLITTER * x - x);
  const powerHead = SPLITTER * power - (SPLITTER * power - power);
  const xTail = x - xHead;
  const powerTail = power - powerHead;
  const rounded = x * power;
  const error = xHead * powerHead - rounded + xHead * powerTail + xTail * powerHead + xTail * powerTail;
  product[0] = rounded;
  product[1] = error + x * lowParts[exponent + MAX_POWER];
}

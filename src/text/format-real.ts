/** `x` as C's `%.{digits}g`. Slow, and right for every double. */
export function formatReal(x: number, digits = 15): string {
  if (Number.isNaN(x)) return "nan";
  if (x < 0 || Object.is(x, -0)) return `-${formatReal(-x, digits)}`;
  if (x === Infinity) return "inf";
  let [mantissa, power] = x.toExponential(digits - 1).split("e");
  // JavaScript rounds an exact tie up, and C to even.
  const [exact, exactPower] = x.toExponential(100).split("e");
  if (/^[02468]50*$/.test(exact.replace(".", "").slice(digits - 1))) {
    [mantissa, power] = [exact.slice(0, digits + 1), exactPower];
  }
  const figures = mantissa.replace(".", "");
  const exponent = Number(power);
  const pointed = (text: string, leading: number): string =>
    `${text.slice(0, leading)}.${text.slice(leading)}`.replace(/\.?0*$/, "");
  if (exponent < -4 || exponent >= digits)
    return `${pointed(figures, 1)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
  return exponent < 0 ? pointed("0".repeat(-exponent) + figures, 1) : pointed(figures, exponent + 1);
}

/** C's `%g`. */
export const formatShort = (x: number): string => formatReal(x, 6);

export const formatPoint = (point: ArrayLike<number>): string => `(${Array.from(point, formatShort).join(", ")})`;

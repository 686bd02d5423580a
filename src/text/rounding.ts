/** Values that are looked at, spread over the whole table. */
const SAMPLES = 2000;
/** Programs print six digits by default, and nine tell any two singles apart. */
const [FEWEST_DIGITS, MOST_DIGITS] = [6, 9];

/**
 * How far the way in which numbers were stored may have moved one of that size: in single precision, or printed with few
 * digits. It is 0 for doubles, and for numbers so round that they may be exact.
 */
export function roundingOf(values: Float64Array, size: number): number {
  const bits = new Int32Array(1);
  const single = new Float32Array(bits.buffer);
  let [areSingles, isFullSingle, digits] = [true, false, 0];
  const stride = Math.ceil(values.length / SAMPLES) | 1;
  for (let i = 0; i < values.length; i += stride) {
    const x = values[i];
    if (!Number.isFinite(x)) continue;
    single[0] = x;
    if (single[0] === x) isFullSingle ||= (bits[0] & 255) !== 0;
    else {
      areSingles = false;
      digits = Math.max(
        digits,
        Math.abs(x)
          .toExponential()
          .replace(/\.|e.*/g, "").length,
      );
      if (digits > MOST_DIGITS) return 0;
    }
  }
  const ofSingle = 2 ** -24 * size;
  if (areSingles) return isFullSingle ? ofSingle : 0;
  if (digits < FEWEST_DIGITS || size === 0) return 0;
  return ofSingle + 0.5 * 10 ** (Math.ceil(Math.log10(size)) - digits);
}

/** Where on [0, 1] a function is zero, given values of opposite signs at the ends. It is the Illinois method. */
export function rootBetween(at: (t: number) => number, atStart: number, atEnd: number): number {
  const noise = 1e-15 * Math.abs(atEnd - atStart);
  let [a, b, atA, atB] = [0, 1, atStart, atEnd];
  for (let turn = 0; turn < 60 && Math.abs(b - a) > 1e-15; turn++) {
    const t = a + ((b - a) * atA) / (atA - atB);
    const value = at(t);
    if (!(Math.abs(value) > noise)) return t;
    if (value < 0 === atB < 0) atA /= 2;
    else [a, atA] = [b, atB];
    [b, atB] = [t, value];
  }
  return b;
}

/** Any spelling of a real, `nan` and `inf` included. Undefined if the token is none. */
export function parseRealToken(token: string): number | undefined {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)([ed][-+]?\d+)?$/i.test(token)) return Number(token.replace(/d/i, "e"));
  // Fortran leaves out the letter when the exponent has three digits.
  if (/^[-+]?\d*\.\d+[-+]\d{3}$/.test(token)) return Number(`${token.slice(0, -4)}e${token.slice(-4)}`);
  if (/^[-+]?nan(\(\w*\))?$/i.test(token)) return NaN;
  if (/^[-+]?inf(inity)?$/i.test(token)) return token[0] === "-" ? -Infinity : Infinity;
  return undefined;
}

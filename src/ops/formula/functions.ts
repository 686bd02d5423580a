type Table<T> = Readonly<Record<string, T>>;

export const CONSTANTS: Table<number> = { pi: Math.PI, e: Math.E };

/** By the name of the operation that each stands for. */
export const UNARY_OPERATORS: Table<string> = { "-": "neg", "+": "same", "!": "not" };

/** A comparison gives 1 or 0. */
export const OPERATORS: Table<(a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "^": (a, b) => a ** b,
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "&&": (a, b) => Number(a !== 0 && b !== 0),
  "||": (a, b) => Number(a !== 0 || b !== 0),
};

const { abs, acos, acosh, asin, asinh, atan, atanh, cbrt, ceil, cos, cosh, exp, floor, log, log2, log10 } = Math;
const { atan2, hypot, max, min, pow, round, sign, sin, sinh, sqrt, tan, tanh } = Math;

export const UNARY_FUNCTIONS: Table<(a: number) => number> = {
  ...{ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh },
  ...{ exp, log, ln: log, log2, log10, sqrt, cbrt, sqr: (a) => a * a },
  ...{ abs, fabs: abs, sign, floor, ceil, round },
};

export const BINARY_FUNCTIONS: Table<(a: number, b: number) => number> = { atan2, hypot, max, min, pow };

export const OPERATIONS = new Map<string, (a: number, b: number) => number>(
  Object.entries({
    ...OPERATORS,
    ...UNARY_FUNCTIONS,
    ...BINARY_FUNCTIONS,
    neg: (a: number) => -a,
    same: (a: number) => a,
    not: (a: number) => Number(!a),
  }),
);

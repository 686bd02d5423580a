import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { compileFrom } from "../../src/kernels/workspace.ts";
import { formatReal } from "../../src/text/format-real.ts";
import { Scanner } from "../../src/text/scanner.ts";
import { bytesOf } from "../../src/text/sink.ts";
import { sourceOf } from "../../src/text/source.ts";
import { ENGINES } from "../support/engines.ts";

const check = (property, numRuns = 300) => fc.assert(property, { seed: 7, numRuns });
const anyBits = fc
  .tuple(fc.integer(), fc.integer())
  .map((words) => new Float64Array(Int32Array.from(words).buffer)[0])
  .filter(Number.isFinite);
const everyday = fc
  .tuple(fc.integer(), fc.integer({ min: -25, max: 20 }))
  .map(([n, power]) => Math.sin(n) * 10 ** power);
const ties = fc.tuple(fc.integer(), fc.nat(30)).map(([n, power]) => n / 2 ** power);
const doubles = fc.array(fc.oneof(anyBits, everyday, ties, fc.double({ noNaN: true, noDefaultInfinity: true })), {
  minLength: 60,
  maxLength: 60,
});

/** The digits and exponent of |x|, rounded half to even in exact arithmetic. */
function exactlyRounded(x, digits) {
  const bits = new BigUint64Array(Float64Array.of(Math.abs(x)).buffer)[0];
  const biased = bits >> 52n;
  const mantissa = (bits & (2n ** 52n - 1n)) | (biased > 0n ? 2n ** 52n : 0n);
  // x times 10^1074 is a whole number.
  const whole = (mantissa << (biased > 0n ? biased - 1n : 0n)) * 5n ** 1074n;
  const dropped = BigInt(whole.toString().length - digits);
  const [kept, twice, unit] = [whole / 10n ** dropped, 2n * (whole % 10n ** dropped), 10n ** dropped];
  const rounded = kept + (twice > unit || (twice === unit && kept % 2n === 1n) ? 1n : 0n);
  return {
    figures: rounded.toString().replace(/0+$/, ""),
    exponent: rounded.toString().length - 1 + Number(dropped) - 1074,
  };
}

function percentG(x, digits) {
  const sign = x < 0 || Object.is(x, -0) ? "-" : "";
  if (x === 0) return `${sign}0`;
  const { figures, exponent } = exactlyRounded(x, digits);
  const pointAfter = (count) =>
    figures.padEnd(count, "0").slice(0, count) + (figures.length > count ? `.${figures.slice(count)}` : "");
  if (exponent < -4 || exponent >= digits)
    return `${sign}${pointAfter(1)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
  return sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${figures}` : pointAfter(exponent + 1));
}

function written(values, digits) {
  const write = (sink) => {
    sink.digits = digits;
    sink.rows(Float64Array.from(values), 1);
  };
  return Buffer.from(bytesOf(write)).toString().trimEnd().split("\n");
}

/** A scanner whose bytes arrive `size` at a time. */
function scannerOf(text, size = 1e9) {
  const whole = sourceOf("test", Buffer.from(text));
  return new Scanner({ name: "test", read: (into) => whole.read(into.subarray(0, size)) });
}

function useEngine(engine) {
  beforeAll(() => {
    const before = compileFrom(ENGINES[engine]);
    return () => compileFrom(before);
  });
}

describe.each(Object.keys(ENGINES))("the formatter in %s", (engine) => {
  useEngine(engine);
  it.each([15, 6, 1, 17])("agrees with exact arithmetic at %i digits", (digits) => {
    check(
      fc.property(doubles, (values) => {
        const expected = values.map((x) => percentG(x, digits));
        expect(written(values, digits)).toEqual(expected);
        expect(values.map((x) => formatReal(x, digits))).toEqual(expected);
      }),
      digits === 15 ? 300 : 80,
    );
  });

  it("writes special values as C does", () => {
    expect(written([-0, NaN, -Infinity, 1e15, 999999999999999.9, 1e-5, 0.0001], 15)).toEqual(
      "-0 nan -inf 1e+15 1e+15 1e-05 0.0001".split(" "),
    );
  });

  it("writes every size of integer", () => {
    check(
      fc.property(
        fc.array(
          fc.oneof(
            fc.nat(),
            fc.nat(120_000),
            fc.nat(9).map((n) => 10 ** n),
          ),
          { minLength: 1 },
        ),
        (items) => {
          const bytes = bytesOf((sink) => sink.letteredRows(116, Int32Array.from(items), items.length));
          expect(Buffer.from(bytes).toString()).toBe(`t\t${items.join(" ")}\n`);
        },
      ),
    );
  });
});

describe.each(Object.keys(ENGINES))("the scanner in %s", (engine) => {
  useEngine(engine);

  it("reads long runs in any spelling, across the ends of its window", () => {
    const spellings = [
      (x) => x.toPrecision(15),
      (x) => x.toPrecision(17),
      (x) => x.toExponential(8),
      (x) => x.toFixed(3),
      (x) => `+${Math.round(Math.abs(x))}`,
    ];
    const words = fc.sample(everyday, { seed: 1, numRuns: 60_000 }).map((x, i) => spellings[i % 5](x));
    const values = scannerOf(`${words.join(" \r\n")}\n`).reals(words.length, "a number");
    expect(words.filter((word, i) => !Object.is(values[i], Number(word)))).toEqual([]);
  });
  it("reads each decimal as the nearest double, however the bytes arrive", () => {
    check(
      fc.property(doubles, fc.integer({ min: 1, max: 24 }), fc.constantFrom(1, 7, 1e9), (values, digits, size) => {
        // Only a long run goes to WebAssembly.
        const run = size > 7 ? Array(700).fill("1") : [];
        const words = [
          ...run,
          ...values.map((x, i) => (i % 2 ? x.toPrecision(digits) : x.toExponential(digits))),
          ...run,
        ];
        expect([...scannerOf(words.join("\n"), size).reals(words.length, "a number")]).toEqual(words.map(Number));
      }),
    );
  });

  it("reads any number of digits and zeros on both sides of the point, and no word that only starts as a number", () => {
    const digits = fc
      .tuple(fc.nat(20), fc.stringMatching(/^\d{0,20}$/), fc.boolean())
      .map(([zeros, rest, pads]) => "0".repeat(pads ? zeros : 0) + rest);
    const spelt = fc
      .tuple(
        fc.constantFrom("", "-", "+"),
        digits,
        fc.constantFrom("", ".", "."),
        digits,
        fc.constantFrom("", "", "e7", "E-09", "d+200", "D-300"),
      )
      .map((parts) => parts.join(""))
      .filter((word) => /^[-+]?\.?\d/.test(word));
    const run = "1 ".repeat(700);
    const read = (word) => scannerOf(`${run}${word}\n${run}`).reals(1401, "a number")[700];
    check(
      fc.property(spelt, fc.constantFrom("x", "-1", ",", "..", "e", "e+"), (word, rest) => {
        expect(read(word)).toBe(Number(word.replace(/d/i, "e")));
        if (rest !== "-1" || /[de]/i.test(word)) expect(() => read(word + rest)).toThrow("expected a number");
      }),
    );
  });

  it("breaks ties to even", () => {
    const words = [
      "9007199254740993",
      "9007199254740993.0000001",
      "9007199254740995",
      "2.4703282292062328e-324",
      "1.7976931348623158e308",
    ];
    expect([...scannerOf(`${words.join(" ")}\n`).reals(5, "a number")]).toEqual(words.map(Number));
  });

  it("reads Fortran's exponents, nan and inf", () => {
    expect([...scannerOf("1.5D+02 2d-1 0.1-101 -nan +Inf .5 5.").reals(7, "a number")]).toEqual([
      150,
      0.2,
      1e-102,
      NaN,
      Infinity,
      0.5,
      5,
    ]);
  });

  it.each(["\n", "\r\n", "\r"])("counts lines that end in %j", (end) => {
    for (const size of [1, 1e9]) {
      expect(() => scannerOf(["1", "# note", "", "2 3", "4,5"].join(end), size).reals(4, "a number")).toThrow(
        /^test:5: .*"4,5".*comma/,
      );
    }
  });
});

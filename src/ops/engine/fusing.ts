// For many cells, a tape and its gathering become one function of WebAssembly, which keeps the registers in variables and
// takes two cells at a time. It does the same operations in the same order as kernels/loops/tape.ts, so the bits are the same.

import { remembered } from "../../base/lazy.ts";
import { Assembler, type Code, INT, int, PACK, pack } from "../../kernels/assembler.ts";
import { ANGLE_BOUND, EXPONENT_BOUND } from "../../kernels/loops/elementary.ts";
import * as op from "../../kernels/loops/tape.ts";
import { type Linkable, MOST_LINKED } from "../../kernels/webassembly.ts";
import type { Workspace } from "../../kernels/workspace.ts";
import { ADDRESSES_EACH, type Batches, FIRST_SOURCE, isWithin, REGISTERS_AT, stashOf, TABLE_AT } from "./batches.ts";
import type { Gathered } from "./inputs.ts";

/** The time to compile grows faster than the length. */
const [MOST_LENGTH, MOST_UNROLLED_LENGTH] = [12_000, 2400];
const MOST_STASHED = 512;

const [ZERO, ONE] = [pack.of(0), pack.of(1)];

const PLAIN: Record<number, (a: Code, b: Code, c: Code) => Code> = {
  [op.ADD]: (a, b) => pack.sum(a, b),
  [op.SUBTRACT]: (a, b) => pack.difference(a, b),
  [op.MULTIPLY]: (a, b) => pack.product(a, b),
  [op.DIVIDE]: (a, b) => pack.quotient(a, b),
  [op.MAGNITUDE]: (a) => pack.magnitude(a),
  [op.ROOT]: (a) => pack.root(a),
  [op.LESS]: (a, b) => pack.masked(pack.isLess(a, b), ONE),
  [op.AT_MOST]: (a, b) => pack.masked(pack.isAtMost(a, b), ONE),
  [op.EQUAL]: (a, b) => pack.masked(pack.isEqual(a, b), ONE),
  [op.CHOOSE]: (test, a, b) => pack.choice(a, b, pack.isLess(ZERO, pack.magnitude(test))),
};

const SERIES: Record<number, { name: string; bound: number }> = {
  [op.EXPONENTIAL]: { name: "exponential", bound: EXPONENT_BOUND },
  [op.SINE]: { name: "sine", bound: ANGLE_BOUND },
  [op.COSINE]: { name: "cosine", bound: ANGLE_BOUND },
};

/** A value, and a key that equal values share. */
interface Value {
  readonly code: Code;
  readonly key: string;
}

/** The function takes the list of addresses and the number of lanes. It returns 0 if a series had an argument out of its range. */
class Fuser {
  private readonly out = new Assembler(Object.values(SERIES).map(({ name }) => name));
  private readonly registers = new Map<number, Value | (() => Value)>();
  private readonly known = new Map<string, Value>();
  private readonly totals = new Map<number, Code>();
  private readonly areInRange = this.out.variable(PACK, pack.isEqual(ZERO, ZERO));
  private readonly table = this.address(TABLE_AT);

  constructor(
    private readonly batches: Batches,
    private readonly space: Workspace,
  ) {}

  private address(at: number): Code {
    return this.out.constant(INT, int.load(4 * at, this.out.parameters[0]));
  }

  /** The address of an item of so many bytes. */
  private itemAt(start: Code, index: Code, bytes: number): Code {
    return this.out.variable(INT, int.sum(start, int.product(index, int.of(bytes))));
  }

  private value(key: string, make: () => Code): Value {
    const value = this.known.get(key) ?? { code: this.out.variable(PACK, make()), key: `${this.known.size}` };
    this.known.set(key, value);
    return value;
  }

  private read(register: number): Value {
    const held = this.registers.get(register) as Value | (() => Value);
    return typeof held === "function" ? held() : held;
  }

  assemble(): Uint8Array<ArrayBuffer> {
    const { out, batches } = this;
    const { code, pointStart, rowLength, table, results, sums } = batches;
    const pointCount = table.length / rowLength;
    const registers = this.address(REGISTERS_AT);
    const sources = batches.gathered.map((_, s) =>
      Array.from({ length: ADDRESSES_EACH }, (_, k) => this.address(FIRST_SOURCE + ADDRESSES_EACH * s + k)),
    );
    out.loop(out.parameters[1], 2, (lane) => {
      const own = this.itemAt(registers, lane, 8);
      const stash = (address: Code, point: number): void => {
        for (const [c, result] of sums ? [] : results.entries())
          out.add(pack.store(8 * stashOf(batches, point, c), address, this.read(result).code));
      };
      for (const [s, source] of batches.gathered.entries()) {
        const load = isWithin(source, this.space)
          ? this.gatherer(source, sources[s], lane)
          : (at: number) => pack.load(8 * op.LANES * source.inputs[at], own);
        // Each input is loaded where it is first used.
        for (const [at, input] of source.inputs.entries())
          if (input >= 0) this.registers.set(op.LANES * input, () => this.value(`input ${input}`, () => load(at)));
      }
      this.play(0, pointStart, 0);
      for (const result of sums ? results : [])
        for (const register of [result, result + op.LANES]) this.totals.set(register, out.variable(PACK, ZERO));
      // Written out point by point, what several points have in common is computed once.
      if (pointCount === 1 || pointCount * (code.length - pointStart) <= MOST_UNROLLED_LENGTH) {
        for (let point = 0; point < pointCount; point++) {
          this.play(pointStart, code.length, point * rowLength);
          stash(own, point);
        }
      } else {
        for (const register of this.registers.keys()) this.read(register);
        out.loop(int.of(pointCount), 1, (point) => {
          this.play(pointStart, code.length, this.itemAt(this.table, point, 8 * rowLength));
          stash(this.itemAt(own, point, 8 * op.LANES * results.length), 0);
        });
      }
      for (const [register, total] of this.totals) out.add(pack.store(8 * register, own, total));
    });
    return out.finish(pack.allHold(this.areInRange));
  }

  /** Returns a function that loads the item of a source's inputs at that place. */
  private gatherer(
    { width, size, rows: hasRows }: Gathered,
    [table, rows, cells]: Code[],
    lane: Code,
  ): (at: number) => Code {
    const pair = this.itemAt(cells, lane, 4);
    const [list, bytesEach] = hasRows ? [rows, 4 * size] : [table, 8 * size * width];
    const starts = [0, 4].map((offset) => this.itemAt(list, int.load(offset, pair), bytesEach));
    const rowsOf = remembered((node: number) =>
      starts.map((start) => this.itemAt(table, int.load(4 * node, start), 8 * width)),
    );
    return (at) => {
      const [first, second] = hasRows ? rowsOf(Math.floor(at / width)) : starts;
      return pack.pair(8 * (hasRows ? at % width : at), first, second);
    };
  }

  /** `row` is where the slots start in the table, or a variable with their address. */
  private play(from: number, to: number, row: number | Code): void {
    const { code: tape, table } = this.batches;
    const slot = (index: number): Value => {
      if (typeof row !== "number") return { code: pack.spread(8 * index, row), key: `slot${index}` };
      const key = Object.is(table[row + index], -0) ? "-0" : `=${table[row + index]}`;
      if (!this.known.has(key))
        this.known.set(key, { code: this.out.constant(PACK, pack.spread(8 * (row + index), this.table)), key });
      return this.known.get(key) as Value;
    };
    for (let at = from; at < to; at += 3 + tape[at + 2]) {
      const [kind, result] = [tape[at], tape[at + 1]];
      const given = Array.from(tape.subarray(at + 3, at + 3 + tape[at + 2]));
      if (kind === op.SPREAD) this.registers.set(result, slot(given[0]));
      else if (kind === op.ACCUMULATE) this.accumulate(result, slot(0), this.read(given[0]));
      else {
        const operands = given.map((each, i) => (kind === op.COMBINE && i % 2 === 0 ? slot(each) : this.read(each)));
        const key = `${kind} ${operands.map((operand) => operand.key)}`;
        this.registers.set(
          result,
          this.value(key, () =>
            this.applied(
              kind,
              operands.map(({ code }) => code),
            ),
          ),
        );
      }
    }
  }

  private accumulate(result: number, weight: Value, value: Value): void {
    const { out } = this;
    const [sum, magnitudes] = [result, result + op.LANES].map((register) => this.totals.get(register) as Code);
    const term = out.variable(PACK, pack.product(weight.code, value.code));
    out.assign(sum, pack.sum(sum, term));
    out.assign(magnitudes, pack.sum(magnitudes, pack.magnitude(term)));
  }

  private applied(kind: number, operands: Code[]): Code {
    const { out, areInRange } = this;
    const [a, b, c] = operands;
    if (kind in PLAIN) return PLAIN[kind](a, b, c);
    if (kind in SERIES) {
      const { name, bound } = SERIES[kind];
      out.assign(areInRange, pack.masked(areInRange, pack.isLess(pack.magnitude(a), pack.of(bound))));
      return out.call(name, a);
    }
    let sum = ZERO;
    for (let i = 0; i < operands.length; i += 2) sum = pack.sum(sum, pack.product(operands[i], operands[i + 1]));
    return sum;
  }
}

/** How many times a cell runs through the code that is compiled. A loop over many points pays on far fewer cells. */
export function savingOf({ code, pointStart, table, rowLength }: Batches): number {
  const length = pointStart + (table.length / rowLength) * (code.length - pointStart);
  return Math.max(length / Math.max(code.length, MOST_UNROLLED_LENGTH), 1);
}

function canFuse({ code, table, rowLength, results, sums }: Batches): boolean {
  if (code.length > MOST_LENGTH || (!sums && (table.length / rowLength) * results.length > MOST_STASHED)) return false;
  for (let at = 0; at < code.length; at += 3 + code[at + 2]) if (code[at] === op.CALL) return false;
  return true;
}

/** Every piece and step of a job has a tape of its own, but all are the same. */
const made = new Map<string, Linkable>();
let madeCount = 0;

/** Undefined for a tape that is very long, or calls a function of JavaScript's. */
export function fuse(batches: Batches, space: Workspace): Linkable | undefined {
  if (!canFuse(batches)) return undefined;
  const { code, pointStart, registerCount, rowLength, table, results, sums, gathered } = batches;
  const sources = gathered.map((own) => [own.width, own.size, !own.rows, isWithin(own, space), own.inputs]);
  const bits = new Int32Array(table.slice().buffer);
  const key = [code, pointStart, registerCount, rowLength, bits, results, !sums, ...sources].join(" ");
  if (!made.has(key)) {
    if (made.size === MOST_LINKED) made.clear();
    made.set(key, { id: madeCount++, module: new WebAssembly.Module(new Fuser(batches, space).assemble()) });
  }
  return made.get(key);
}

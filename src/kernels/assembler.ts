// WebAssembly's binary format, as far as a module of one function on the heap needs it. An expression is its bytes.

import { MOST_PAGES } from "./webassembly.ts";

export type Code = readonly number[];

function unsigned(n: number): number[] {
  return n < 128 ? [n] : [128 | (n & 127), ...unsigned(n >>> 7)];
}

function signed(n: number): number[] {
  return n >= -64 && n < 64 ? [n & 127] : [128 | (n & 127), ...signed(n >> 7)];
}

const sized = (bytes: Code): Code => unsigned(bytes.length).concat(bytes);
const listOf = (items: readonly Code[]): Code => unsigned(items.length).concat(...items);
const named = (name: string): Code => sized(Array.from(name, (letter) => letter.charCodeAt(0)));

/** The types of a whole number and of a pack of two reals. */
export const [INT, PACK] = [0x7f, 0x7b];

const operation =
  (...code: number[]) =>
  (...operands: Code[]): Code =>
    ([] as number[]).concat(...operands, code);
const onPacks = (code: number): ((...operands: Code[]) => Code) => operation(0xfd, ...unsigned(code));
/** At an address plus a constant. Its alignment is left unsaid. */
const access =
  (...code: number[]) =>
  (offset: number, ...operands: Code[]): Code =>
    ([] as number[]).concat(...operands, code, 0, unsigned(offset));

export const int = {
  of: (n: number): Code => [0x41, ...signed(n)],
  load: access(0x28),
  sum: operation(0x6a),
  product: operation(0x6c),
  isLess: operation(0x48),
};

export const pack = {
  of(x: number): Code {
    return [0xfd, 0x0c, ...new Uint8Array(Float64Array.of(x, x).buffer)];
  },
  load: access(0xfd, 0x00),
  /** One real in both halves. */
  spread: access(0xfd, 0x0a),
  /** A real from each of two addresses. */
  pair: (offset: number, first: Code, second: Code): Code =>
    access(0xfd, 0x57)(offset, second, access(0xfd, 0x5d)(offset, first)).concat(1),
  store: access(0xfd, 0x0b),
  sum: onPacks(0xf0),
  difference: onPacks(0xf1),
  product: onPacks(0xf2),
  quotient: onPacks(0xf3),
  magnitude: onPacks(0xec),
  root: onPacks(0xef),
  // Comparisons give masks, which the last three take.
  isEqual: onPacks(0x47),
  isLess: onPacks(0x49),
  isAtMost: onPacks(0x4b),
  masked: onPacks(0x4e),
  choice: onPacks(0x52),
  allHold: onPacks(0xc3),
};

/** A function of two whole numbers that returns one. It may call the functions of one pack that it is given by name. */
export class Assembler {
  readonly parameters: Code[] = [0, 1].map((index) => [0x20, index]);
  private readonly types: number[] = [];
  private readonly prelude: Code[] = [];
  private readonly body: Code[] = [];

  constructor(private readonly imports: readonly string[]) {}

  add(statement: Code): void {
    this.body.push(statement);
  }

  /** A new variable with that value. */
  variable(type: number, value: Code): Code {
    const variable = [0x20, ...unsigned(this.parameters.length + this.types.length)];
    this.types.push(type);
    this.assign(variable, value);
    return variable;
  }

  /** The same, set once at the start. */
  constant(type: number, value: Code): Code {
    const variable = this.variable(type, value);
    this.prelude.push(this.body.pop() as Code);
    return variable;
  }

  assign([, ...index]: Code, value: Code): void {
    this.add(value.concat(0x21, index));
  }

  call(name: string, argument: Code): Code {
    return argument.concat(0x10, this.imports.indexOf(name));
  }

  /** Runs what `addBody` adds at least once, with a counter that goes from 0 to below `end`. */
  loop(end: Code, step: number, addBody: (counter: Code) => void): void {
    const counter = this.variable(INT, int.of(0));
    this.add([0x03, 0x40]);
    addBody(counter);
    this.assign(counter, int.sum(counter, int.of(step)));
    this.add(int.isLess(counter, end).concat(0x0d, 0, 0x0b));
  }

  /** A module that imports `env.memory` and those functions, and exports `run`. */
  finish(result: Code): Uint8Array<ArrayBuffer> {
    const { imports } = this;
    const signatures = [
      [0x60, 1, PACK, 1, PACK],
      [0x60, 2, INT, INT, 1, INT],
    ];
    const memory = named("env").concat(named("memory"), 2, 3, 0, unsigned(MOST_PAGES));
    const code = listOf(this.types.map((type) => [1, type])).concat(...this.prelude, ...this.body, result, 0x0b);
    const sections: [number, Code[]][] = [
      [1, signatures],
      [2, [...imports.map((name) => named("env").concat(named(name), 0, 0)), memory]],
      [3, [[1]]],
      [7, [named("run").concat(0, imports.length)]],
      [10, [sized(code)]],
    ];
    const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
    return Uint8Array.from(header.concat(...sections.map(([id, items]) => [id].concat(sized(listOf(items))))));
  }
}

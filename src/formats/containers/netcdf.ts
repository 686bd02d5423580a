// netCDF's classic layouts: CDF-1, CDF-2 with offsets of 64 bits, and CDF-5 with counts of 64 bits too. The packages for
// it read a whole file from memory, and no CDF-5.

import type { Note } from "../../base/errors.ts";
import { counted, InputError, TruncatedError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import type { NumberType } from "../../text/binary-numbers.ts";
import { NumberDecoder, sizeOfNumber } from "../../text/binary-numbers.ts";
import type { ByteStore } from "../../text/byte-store.ts";
import { decodeText } from "../../text/encoding.ts";
import type { Container, StoredTable } from "./container.ts";
import { plainTable, sizeOfShape } from "./container.ts";

/** By netCDF's numbers for them, from 1. */
const TYPES: readonly NumberType[] = [
  "Int8",
  "UInt8",
  "Int16",
  "Int32",
  "Float32",
  "Float64",
  "UInt8",
  "UInt16",
  "UInt32",
  "Int64",
  "UInt64",
];
const CHARACTER = 2;

type Attributes = Map<string, string | number[]>;

interface Variable {
  readonly name: string;
  /** 0 stands for the number of records. */
  readonly shape: number[];
  readonly attributes: Attributes;
  readonly type: NumberType;
  readonly offset: number;
}

/** Everything in the header is big-endian, and padded to four bytes. */
class Header {
  private at = 4;
  private readonly version: number;

  constructor(
    private readonly file: string,
    private readonly store: ByteStore,
  ) {
    this.version = store.slice(3, 1)[0];
  }

  private take(count: number): Uint8Array {
    if (!(this.at + count <= this.store.length))
      throw new TruncatedError(this.file, undefined, "the file ends early, within its header");
    const bytes = this.store.slice(this.at, count);
    this.at += 4 * Math.ceil(count / 4);
    return bytes;
  }

  private number(size: number): number {
    return this.take(size).reduce((sum, byte) => 256 * sum + byte, 0);
  }

  count(): number {
    return this.number(this.version === 5 ? 8 : 4);
  }

  private fail(): never {
    throw new InputError(this.file, undefined, "the netCDF header is damaged");
  }

  private name(): string {
    const length = this.count();
    return length > limits.tokenBytes ? this.fail() : decodeText(this.take(length));
  }

  private items<T>(read: () => T): T[] {
    const items: T[] = [];
    for (let left = this.count(); left > 0; left--) items.push(read());
    return items;
  }

  private list<T>(tag: number, read: () => T): T[] {
    return [0, tag].includes(this.number(4)) ? this.items(read) : this.fail();
  }

  dimensions(): number[] {
    return this.list(10, () => (this.name() === "" ? this.fail() : this.count()));
  }

  attributes(): Attributes {
    return new Map(
      this.list(12, (): [string, string | number[]] => {
        const [name, code, count] = [this.name(), this.number(4), this.count()];
        const type = TYPES[code - 1] ?? this.fail();
        const bytes = this.take(count * sizeOfNumber(type));
        if (code === CHARACTER) return [name, decodeText(bytes).replace(/\0.*/s, "")];
        const decoder = new NumberDecoder(type, true, new Float64Array(count));
        decoder.add(bytes);
        return [name, [...decoder.out]];
      }),
    );
  }

  variables(dimensions: readonly number[]): Variable[] {
    return this.list(11, () => {
      const name = this.name();
      const shape = this.items(() => dimensions[this.count()] ?? this.fail());
      const attributes = this.attributes();
      const type = TYPES[this.number(4) - 1] ?? this.fail();
      // The size that follows is too small a number for a large array.
      this.count();
      if (shape.length > 8) this.fail();
      return { name, shape, attributes, type, offset: this.number(this.version === 1 ? 4 : 8) };
    });
  }
}

/** Only whole records count, so a file that is still being written gives its earlier steps. */
export function openNetcdf(file: string, store: ByteStore, note?: Note): Container {
  const header = new Header(file, store);
  const announced = header.count();
  const dimensions = header.dimensions();
  const globals = header.attributes();
  const variables = header.variables(dimensions);
  const recorded = variables.filter(({ shape }) => shape[0] === 0);
  const sizes = recorded.map(({ shape, type }) => sizeOfNumber(type) * sizeOfShape(shape.slice(1)));
  const rowBytes = sizes.length === 1 ? sizes[0] : sizes.reduce((sum, size) => sum + 4 * Math.ceil(size / 4), 0);
  const ends = recorded.map(({ offset }, i) => offset + sizes[i]);
  const whole = rowBytes > 0 ? Math.max(Math.floor((store.length - Math.max(...ends)) / rowBytes) + 1, 0) : 0;
  const isStreaming = announced === 2 ** 32 - 1 || announced > 2 ** 63;
  if (whole < announced && rowBytes > 0 && !isStreaming) {
    if (whole === 0) throw new TruncatedError(file, undefined, "the file ends early, before its first step is whole");
    note?.(`${file}: step ${whole} is cut short; using the ${counted(whole, "complete step")}`);
  }
  const byName = new Map(variables.map((variable) => [variable.name, variable]));
  return {
    file,
    list: (group) => (group === "" ? [...byName.keys()] : undefined),
    attribute: (path, name) => (path === "" ? globals : byName.get(path)?.attributes)?.get(name),
    table(path: string): StoredTable | undefined {
      const variable = byName.get(path);
      if (!variable) return undefined;
      const { type, offset } = variable;
      const fail = (reason: string): never => {
        throw new InputError(file, undefined, `the array ${path} ${reason}`);
      };
      const isRecorded = recorded.includes(variable);
      const shape = isRecorded ? variable.shape.with(0, Math.min(announced, whole)) : variable.shape;
      if (!isRecorded && offset + sizeOfShape(shape) * sizeOfNumber(type) > store.length)
        fail("runs past the end of the file");
      return plainTable(
        store,
        { shape, type, isBigEndian: true },
        { offset, rowBytes: isRecorded ? rowBytes : undefined },
        fail,
      );
    },
  };
}

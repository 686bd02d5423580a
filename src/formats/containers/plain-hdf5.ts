// Starting the HDF5 library takes longer than most jobs. By default FEniCS, h5py and meshio write HDF5's oldest layout,
// in which an array lies whole at one address, and this finds such arrays without the library.

import { InputError } from "../../base/errors.ts";
import { remembered } from "../../base/lazy.ts";
import type { NumberType } from "../../text/binary-numbers.ts";
import { NUMBER_TYPES } from "../../text/binary-numbers.ts";
import type { ByteStore } from "../../text/byte-store.ts";
import { decodeText } from "../../text/encoding.ts";
import type { StoredTable } from "./container.ts";
import { plainTable, sizeOfShape } from "./container.ts";

const [DATASPACE, DATATYPE, EXTERNAL_FILES, LAYOUT, CONTINUATION, SYMBOL_TABLE] = [1, 3, 7, 8, 16, 17];
/** In a sound file, no walk takes this many steps. */
const MOST_STEPS = 1 << 20;

/** Thrown at anything unusual or damaged, which is for the library to judge. */
class NotPlain extends Error {}

function demand(holds: boolean): asserts holds {
  if (!holds) throw new NotPlain();
}

class PlainFile {
  private steps = 0;

  constructor(
    private readonly file: string,
    private readonly store: ByteStore,
  ) {}

  private bytes(at: number, count: number): Uint8Array {
    demand(at + count <= this.store.length && count < 2 ** 26 && this.steps++ < MOST_STEPS);
    return this.store.slice(at, count);
  }

  private number(at: number, size = 8): number {
    return this.bytes(at, size).reduceRight((sum, byte) => 256 * sum + byte, 0);
  }

  private signed(at: number, signature: string): void {
    demand(String.fromCharCode(...this.bytes(at, 4)) === signature);
  }

  /** Where the data of each message of an object starts, by its type. */
  private messages(header: number): Map<number, number> {
    demand(this.number(header, 1) === 1);
    const found = new Map<number, number>();
    const blocks = [[header + 16, this.number(header + 8, 4)]];
    for (const [start, length] of blocks) {
      for (let at = start; at + 8 <= start + length; at += 8 + this.number(at + 2, 2)) {
        const type = this.number(at, 2);
        const isShared = (this.number(at + 4, 1) & 2) !== 0;
        if (type === CONTINUATION) blocks.push([this.number(at + 8), this.number(at + 16)]);
        else if (!isShared) found.set(type, at + 8);
      }
    }
    return found;
  }

  /** The header of each member of a group. Its names are in a heap, and a tree leads to the entries. */
  private readonly members = remembered((header: number): Map<string, number> => {
    const at = this.messages(header).get(SYMBOL_TABLE);
    demand(at !== undefined);
    const heap = this.number(at + 8);
    this.signed(heap, "HEAP");
    const names = this.bytes(this.number(heap + 24), this.number(heap + 8)).slice();
    const found = new Map<string, number>();
    const nodes = [this.number(at)];
    for (const node of nodes) {
      this.signed(node, "TREE");
      for (let i = 0, count = this.number(node + 6, 2); i < count; i++) {
        const child = this.number(node + 32 + 16 * i);
        if (this.number(node + 5, 1) > 0) {
          nodes.push(child);
          continue;
        }
        this.signed(child, "SNOD");
        for (let entry = child + 8, end = entry + 40 * this.number(child + 6, 2); entry < end; entry += 40) {
          const name = names.subarray(this.number(entry));
          found.set(decodeText(name.subarray(0, name.indexOf(0))), this.number(entry + 8));
        }
      }
    }
    return found;
  });

  table(path: string): StoredTable {
    this.steps = 0;
    // Version 0 with addresses of 64 bits, which start at 0 and end within the file.
    demand(
      this.number(1, 3) === 0x464448 &&
        this.number(8, 1) === 0 &&
        this.number(13, 2) === 0x0808 &&
        this.number(24) === 0 &&
        this.number(40) <= this.store.length,
    );
    let header: number | undefined = this.number(64);
    for (const name of path.split("/").filter(Boolean)) {
      header = this.members(header).get(name);
      demand(header !== undefined);
    }
    const messages = this.messages(header);
    const [space, kind, layout] = [DATASPACE, DATATYPE, LAYOUT].map((type) => messages.get(type));
    demand(space !== undefined && kind !== undefined && layout !== undefined && !messages.has(EXTERNAL_FILES));
    demand(this.number(space, 1) === 1 && this.number(layout, 2) === 0x0103);
    const shape = Array.from({ length: this.number(space + 1, 1) }, (_, axis) => this.number(space + 8 + 8 * axis));
    const [family, bits, size] = [this.number(kind, 1) & 15, this.number(kind + 1, 1), this.number(kind + 4, 4)];
    const name = `${family === 1 ? "Float" : bits & 8 ? "Int" : "UInt"}${8 * size}`;
    const type = Object.keys(NUMBER_TYPES).find((each): each is NumberType => each === name);
    demand(type !== undefined && family <= 1 && this.number(kind + 8, 4) === (8 * size) << 16 && (bits & 64) === 0);
    const offset = this.number(layout + 2);
    demand(
      this.number(layout + 10) === size * sizeOfShape(shape) && offset + size * sizeOfShape(shape) <= this.store.length,
    );
    return plainTable(this.store, { shape, type, isBigEndian: (bits & 1) === 1 }, { offset }, (reason) => {
      throw new InputError(this.file, undefined, `the array ${path} ${reason}`);
    });
  }
}

/** Returns a function that gives an array, or undefined if the library is needed for it. */
export function plainHdf5Tables(file: string, store: ByteStore): (path: string) => StoredTable | undefined {
  const plain = new PlainFile(file, store);
  return (path) => {
    try {
      return plain.table(path);
    } catch (error) {
      if (error instanceof NotPlain) return undefined;
      throw error;
    }
  };
}

import { resolve } from "node:path";
import { InputError, quote, TruncatedError } from "../../base/errors.ts";
import { once, remembered } from "../../base/lazy.ts";
import type { Container, Slab, StoredTable } from "../../formats/containers/container.ts";
import { handedOver, isWithin } from "../../formats/containers/container.ts";
import { plainHdf5Tables } from "../../formats/containers/plain-hdf5.ts";
import type { NumberType } from "../../text/binary-numbers.ts";
import { NUMBER_TYPES } from "../../text/binary-numbers.ts";
import { isCompressed } from "../writing/output.ts";
import type { Hdf5Item, Hdf5Request } from "./hdf5-thread.ts";
import { askHdf5 } from "./hdf5-thread.ts";
import { InputFile, shownName } from "./input.ts";
import { statOf } from "./search.ts";

/** By HDF5's numbers: deflate, shuffle, Fletcher's checksum, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const [INTEGER, FLOAT, STRING] = [0, 1, 3];

function typeOf({ kind, size, signed }: NonNullable<Hdf5Item["table"]>): NumberType | undefined {
  const name = { [INTEGER]: signed ? "Int" : "UInt", [FLOAT]: "Float", [STRING]: size === 1 ? "UInt" : "" }[kind];
  return Object.keys(NUMBER_TYPES).find((type): type is NumberType => type === `${name}${8 * size}`);
}

export function openHdf5(file: string): Container {
  const stats = statOf(file);
  const fail = (reason: string, Fault = InputError): never => {
    throw new Fault(shownName(file), undefined, reason);
  };
  if (!stats?.isFile() || isCompressed(file))
    return fail("HDF5 is read by slices, so it must be a plain file, and not a pipe or gzipped");
  const where = { file: resolve(file), stamp: `${stats.ino} ${stats.size} ${stats.mtimeMs}` };
  const ask = (request: Hdf5Request): unknown => {
    const { value, error } = askHdf5(request);
    if (error === undefined) return value;
    if (/truncated file/.test(error)) fail("the HDF5 file ends early", TruncatedError);
    if (/signature not found/.test(error)) fail("this is no HDF5 file");
    if (/already open for write/.test(error))
      fail("the HDF5 file is still open for writing, or its solver stopped before closing it", TruncatedError);
    if (/^(cannot start|there is not enough)/.test(error)) fail(`HDF5 cannot be read: ${error.split("\n")[0]}`);
    return fail(`the HDF5 file is damaged${request.path === "" ? "" : `, at ${quote(request.path)}`}`);
  };
  const describe = remembered((path: string) => ask({ ...where, path, ask: "describe" }) as Hdf5Item | undefined);
  const plainTableAt = once(() => {
    const input = new InputFile(file);
    try {
      return plainHdf5Tables(file, input.scanner.storeOfRest());
    } finally {
      input.close();
    }
  });
  return {
    file,
    list: (group) => describe(group)?.names,
    attribute(path: string, name: string): string | number[] | undefined {
      const items = [ask({ ...where, path, ask: "attribute", name }) ?? []].flat(2);
      if (items.length === 0) return undefined;
      return typeof items[0] === "string" ? items.join("").replace(/\0.*/s, "") : items.map(Number);
    },
    table(path: string): StoredTable | undefined {
      const plain = plainTableAt()(path);
      if (plain) return plain;
      const table = describe(path)?.table;
      const type = table && typeOf(table);
      if (!table || !type) return undefined;
      const bytes = (slab: Slab): Uint8Array[] => {
        const lacking = table.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
        if (lacking)
          fail(
            `${path} is packed with the HDF5 filter ${lacking.name.split(/[\s;]/)[0] || lacking.id}, which rheokit lacks; h5repack -f GZIP=1 converts it`,
          );
        if (!isWithin(table, slab)) fail(`the array ${path} is smaller than the part of it that is needed`);
        return [handedOver(ask({ ...where, path, ask: "read", slab }) as Uint8Array)];
      };
      // The library gives numbers in the machine's own order of bytes.
      return { shape: table.shape, type, isBigEndian: false, bytes };
    },
  };
}

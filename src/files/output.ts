import { closeSync, fchmodSync, openSync, realpathSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Codec } from "../text/codec.ts";
import { type Writer, writeTo } from "../text/sink.ts";
import { builtin } from "./builtin.ts";
import { breathe, removingAfter } from "./cleanup.ts";
import { writeAll } from "./descriptor.ts";
import { statOf } from "./search.ts";
import { Spool, uniqueSuffix } from "./spool.ts";
import { explained } from "./system-error.ts";

export const codec: Codec = {
  deflate: (bytes) => builtin("node:zlib").deflateSync(bytes, { level: 2 }),
  base64: (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64"),
};

/** The file appears whole or not at all. A name that ends in `.gz` is compressed. */
export async function saveFile(path: string, write: Writer): Promise<void> {
  const spool = new Spool();
  try {
    // The long part comes first, while nothing with a name is on disk and Ctrl-C acts at once.
    writeTo(spool.add, write);
    await saveSpool(path, spool);
  } finally {
    spool.close();
  }
}

export async function saveSpool(path: string, spool: Spool): Promise<void> {
  const existing = statOf(path);
  const copyTo = async (file: string, flags: string): Promise<void> => {
    const fd = openSync(file, flags);
    try {
      if (existing?.isFile()) fchmodSync(fd, existing.mode);
      await copy(spool, fd, path.endsWith(".gz"));
    } finally {
      closeSync(fd);
    }
  };
  try {
    // A device or a pipe must not be replaced by a file.
    if (existing && !existing.isFile()) return await copyTo(path, "w");
    const target = existing ? realpathSync(path) : path;
    const temporary = join(dirname(target), `.rheokit-${uniqueSuffix()}`);
    await removingAfter(temporary, async () => {
      await copyTo(temporary, "wx");
      renameSync(temporary, target);
    });
  } catch (error) {
    throw explained(error, `write ${path}`);
  }
}

async function copy(spool: Spool, fd: number, compress: boolean): Promise<void> {
  const drain = async (pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<void> => {
    for await (const piece of pieces) {
      writeAll(fd, piece);
      await breathe();
    }
  };
  if (!compress) return drain(spool.pieces());
  function* copies(): Generator<Uint8Array> {
    for (const piece of spool.pieces()) yield piece.slice();
  }
  await builtin("node:stream/promises").pipeline(
    copies(),
    builtin("node:zlib").createGzip({ level: 3, chunkSize: 1 << 18 }),
    drain,
  );
}

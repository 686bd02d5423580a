import { closeSync, fchmodSync, lstatSync, openSync, readlinkSync, realpathSync, renameSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import { type Writer, writeTo } from "../../text/sink.ts";
import { statOf } from "../reading/search.ts";
import { builtin } from "../system/builtin.ts";
import { writeAll } from "../system/descriptor.ts";
import { attempt, explained } from "../system/system-error.ts";
import { breathe, removingAfter, watchSignals } from "./cleanup.ts";
import { standardStreamOf } from "./run-inputs.ts";
import { Spool, uniqueSuffix } from "./spool.ts";

/** Linux gives up on a chain of links at this length too. */
const MOST_LINKS = 40;

/** Files that appear whole and together, or not at all. A name that ends in `.gz` is compressed. */
export class Outputs {
  private readonly staged: { temporary: string; target: string; path: string }[] = [];
  /** Of what is staged, for whoever cleans up after a fault or a signal. */
  readonly temporaries: string[] = [];

  async add(path: string, write: Writer): Promise<void> {
    const spool = new Spool();
    try {
      // The long part comes first, while nothing with a name is on disk.
      writeTo(spool.add, write);
      await this.addSpool(path, spool);
    } finally {
      spool.close();
    }
  }

  private async addSpool(path: string, spool: Spool): Promise<void> {
    const existing = statOf(path);
    const copyTo = async (file: string, flags: string): Promise<void> => {
      const fd = openSync(file, flags);
      try {
        if (existing?.isFile()) fchmodSync(fd, existing.mode);
        await copy(spool, fd, isCompressed(path));
      } finally {
        closeSync(fd);
      }
    };
    try {
      // A stream that is open already keeps its position, and a device or a pipe must not be replaced by a file.
      const stream = standardStreamOf(path);
      if (stream) return await copy(spool, stream, isCompressed(path));
      if (existing && !existing.isFile()) return await copyTo(path, "w");
      const target = linkTarget(path);
      const temporary = join(dirname(target), `.rheokit-${uniqueSuffix()}`);
      this.temporaries.push(temporary);
      watchSignals();
      await copyTo(temporary, "wx");
      this.staged.push({ temporary, target, path });
    } catch (error) {
      throw explained(error, `write ${path}`);
    }
  }

  commit(): void {
    for (const { temporary, target, path } of this.staged)
      attempt(`write ${path}`, () => renameSync(temporary, target));
  }
}

export const isCompressed = (path: string): boolean => /\.gz$/i.test(path);

export async function saveTogether(stage: (outputs: Outputs) => Promise<void>): Promise<void> {
  const outputs = new Outputs();
  await removingAfter(outputs.temporaries, async () => {
    await stage(outputs);
    outputs.commit();
  });
}

export const saveFile = (path: string, write: Writer): Promise<void> =>
  saveTogether((outputs) => outputs.add(path, write));

/** Where a chain of symbolic links ends, even if there is no file there yet. */
function linkTarget(path: string): string {
  let target = path;
  for (let links = 0; lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    if (links === MOST_LINKS) throw new RheokitError(`cannot write ${path}: its symbolic links go round in a circle`);
    target = resolve(realpathSync(dirname(target)), readlinkSync(target));
  }
  return target;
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
    builtin("node:zlib").createGzip({ level: 1, chunkSize: 1 << 18 }),
    drain,
  );
}

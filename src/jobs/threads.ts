// Each thread runs the command for one share of the job.

import { RheokitError } from "../base/errors.ts";
import { packagePath } from "../files/package.ts";
import { statOf } from "../files/reading/search.ts";
import type { Session } from "../files/session.ts";
import { builtin } from "../files/system/builtin.ts";
import { shareWorkWith } from "../kernels/tasks.ts";
import type { Asking } from "./asking.ts";
import { sharesIn } from "./share-file.ts";
import type { Share, Unit, unitOf } from "./shares.ts";
import { shareOf } from "./shares.ts";

/** Below this much input, starting a thread costs more than it saves. */
const LEAST_BYTES = 96 << 20;
/** Each thread holds a piece or a step, so their number is what bounds the memory. */
const MOST_BY_DEFAULT = { pieces: 2, steps: 4, files: 4 };

const SOURCE = `
const { parentPort, workerData: { launcher, command, args } } = require("node:worker_threads");
const [out, notes] = [[], []];
const streams = { out: (bytes) => out.push(Buffer.from(bytes)), err: (text) => notes.push(text), isTerminal: () => false };
require(launcher).run(command, args, streams).then((status) => parentPort.postMessage({ status, out: Buffer.concat(out).toString(), notes }));`;

/** `paths` are the files that the input is known to have. One file alone is read fastest by one thread. */
export function isLarge(paths: ReadonlySet<string>): boolean {
  if (paths.size < 3) return false;
  let bytes = 0;
  for (const path of paths) if (bytes < LEAST_BYTES) bytes += statOf(path)?.size ?? 0;
  return bytes >= LEAST_BYTES;
}

export const defaultThreads = (unit: Unit): number =>
  Math.min(builtin("node:os").availableParallelism(), MOST_BY_DEFAULT[unit]);

/** Undefined if a share failed: one thread then finds the answer or the message. */
export async function sharesInThreads(
  asking: Asking,
  units: ReturnType<typeof unitOf>,
  count: number,
  args: readonly string[],
  session: Session,
): Promise<Share[] | undefined> {
  const launcher = packagePath("dist/cli/launcher.cjs");
  const workers = Array.from({ length: count - 1 }, (_, i) => {
    const workerData = { launcher, command: session.name, args: ["-share", `${i + 2}/${count}`, ...args] };
    return new (builtin("node:worker_threads").Worker)(SOURCE, { eval: true, workerData, execArgv: [] });
  });
  const replies = workers.map(
    (worker) =>
      new Promise<{ status: number; out: string; notes: string[] } | undefined>((resolve) => {
        worker
          .once("message", resolve)
          .once("error", () => resolve(undefined))
          .once("exit", () => resolve(undefined));
      }),
  );
  // The cores are all in use.
  const crew = shareWorkWith(undefined);
  try {
    const shares = [shareOf(asking, { index: 1, count }, units)];
    for (const reply of await Promise.all(replies)) {
      if (reply?.status !== 0) return undefined;
      shares.push(sharesIn(reply.out, "a thread")[0].share);
      const prefix = `${session.name}: `;
      for (const line of reply.notes) if (line.startsWith(prefix)) session.note(line.slice(prefix.length, -1));
    }
    return shares;
  } catch (error) {
    if (error instanceof RheokitError) return undefined;
    throw error;
  } finally {
    for (const worker of workers) worker.terminate();
    shareWorkWith(crew);
  }
}

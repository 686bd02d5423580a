// The program of a helper thread, which the build bundles by itself.

import { parentPort, workerData } from "node:worker_threads";
import { once } from "../base/lazy.ts";
import { codec } from "../files/compression/codec.ts";
import { DEFLATE_PARCELS } from "../files/compression/zlib-parcels.ts";
import type { FileIdentity } from "../files/reading/stored-file.ts";
import { storedFile } from "../files/reading/stored-file.ts";
import { inflatingTask } from "../formats/vtk/xml/zlib-array.ts";
import { type Job, type Task, takeParts } from "../kernels/tasks.ts";
import { CompiledMemory, type Items, type Machine, Region } from "../kernels/webassembly.ts";
import { lendOnly, Workspace } from "../kernels/workspace.ts";
import { RUN_BATCHES } from "../ops/engine/batches.ts";
import { fileStore } from "../text/byte-store.ts";

const TASKS: readonly Task<never>[] = [
  inflatingTask(codec, ({ file, start, length }) => fileStore(storedFile(file as FileIdentity), start, length)),
  DEFLATE_PARCELS,
  RUN_BATCHES,
];

class HelpersMemory extends CompiledMemory {
  /** Each message brings the heap as a new buffer. */
  override holds(array: Items): boolean {
    return array.buffer instanceof SharedArrayBuffer;
  }
}

const { machine, regions } = workerData as { machine: Machine; regions: Uint8Array[] };
const memory = new HelpersMemory(machine);
const [own, ...others] = regions.map((bytes) => new Region(memory, bytes));
const space = new Workspace(own);
lendOnly(others);

parentPort?.on("message", (job: Job<never>) =>
  space.briefly(() => {
    // The arrays of a job that is over may hold anything, so they are touched only once a part is taken.
    const prepared = once(() =>
      (TASKS.find(({ name }) => name === job.name) as Task<never>).prepare(job.orders, space),
    );
    takeParts(job, (part) => prepared()(part));
  }),
);

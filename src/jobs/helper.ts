// The program of a helper thread, which the build bundles by itself.

import { parentPort, workerData } from "node:worker_threads";
import { once } from "../base/lazy.ts";
import { CONVERT_PARCELS } from "../files/compression/zlib-parcels.ts";
import { type Job, type Task, takeParts } from "../kernels/tasks.ts";
import { CompiledMemory, type Items, type Machine, Region } from "../kernels/webassembly.ts";
import { Workspace } from "../kernels/workspace.ts";
import { RUN_BATCHES } from "../ops/engine/batches.ts";

const TASKS: readonly Task<never>[] = [CONVERT_PARCELS, RUN_BATCHES];

class HelpersMemory extends CompiledMemory {
  /** Each message brings the heap as a new buffer. */
  override holds(array: Items): boolean {
    return array.buffer instanceof SharedArrayBuffer;
  }
}

const { machine, bytes } = workerData as { machine: Machine; bytes: Uint8Array };
const space = new Workspace(new Region(new HelpersMemory(machine), bytes));

parentPort?.on("message", (job: Job<never>) =>
  space.briefly(() => {
    // The arrays of a job that is over may hold anything, so they are touched only once a part is taken.
    const prepared = once(() =>
      (TASKS.find(({ name }) => name === job.name) as Task<never>).prepare(job.orders, space),
    );
    takeParts(job, (part) => prepared()(part));
  }),
);

import type { Worker } from "node:worker_threads";
import { heap, REGION_BYTES } from "../../kernels/heap.ts";
import type { Crew, Job } from "../../kernels/tasks.ts";
import { packagePath } from "../package.ts";
import { builtin } from "./builtin.ts";

/** A helper takes 15 MB and a twentieth of a second to start. Each needs this much work to repay that. */
const MILLISECONDS_EACH = 100;
/** Reading the file is left to one thread, so more gain little. Each also takes a region of the heap. */
const [USUAL_THREADS, MOST_THREADS] = [4, 16];

/** What a helper borrows within a task is only for pieces. */
const PIECES_BYTES = 1 << 22;

const helpers: Worker[] = [];
let isRefused = false;

function startHelper(): void {
  const memory = heap();
  const regions = [REGION_BYTES, PIECES_BYTES].flatMap((bytes) => memory?.extend(bytes)?.bytes ?? []);
  isRefused = true;
  // A thread that does a share of a job has its core already.
  if (!memory || regions.length < 2 || !builtin("node:worker_threads").isMainThread) return;
  try {
    const helper = new (builtin("node:worker_threads").Worker)(packagePath("dist/helper.cjs"), {
      workerData: { machine: memory.machine, regions },
      resourceLimits: { codeRangeSizeMb: 16, maxYoungGenerationSizeMb: 1 },
      ...{ execArgv: [], env: {}, stdout: true, stderr: true },
    });
    helper.on("error", () => {}).unref();
    helpers.push(helper);
    isRefused = false;
  } catch {
    // The main thread does all the parts.
  }
}

/** Helpers for the main thread. `threads` counts that too, and is by default what the machine has. */
export function crewOf(threads?: number): Crew {
  const most = (): number => {
    threads ??= Math.min(builtin("node:os").availableParallelism(), USUAL_THREADS);
    return Math.min(threads, MOST_THREADS) - 1;
  };
  return {
    expect(milliseconds: number): boolean {
      const wanted = Math.floor(milliseconds / MILLISECONDS_EACH);
      while (helpers.length < wanted && helpers.length < most() && !isRefused) startHelper();
      return helpers.length > 0 && most() > 0;
    },
    offer(job: Job): void {
      for (const helper of helpers.slice(0, most())) helper.postMessage(job);
    },
  };
}

import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lets the event loop look for signals: a handler cannot run in the middle of synchronous work. */
export async function breathe(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise((resume) => setImmediate(resume));
}

/** Removes a temporary file or folder after `work`, or when a signal ends the process in the meantime. */
export async function removingAfter<T>(path: string, work: () => Promise<T>): Promise<T> {
  const remove = (): void => {
    for (const signal of SIGNALS) process.off(signal, interrupt);
    rmSync(path, { recursive: true, force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work();
  } finally {
    await breathe();
    remove();
  }
}

import { rmSync } from "node:fs";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lets the event loop look for signals: a handler cannot run in the middle of synchronous work. */
export async function breathe(): Promise<void> {
  for (let turn = 0; turn < 2; turn++) await new Promise((resume) => setImmediate(resume));
}

/** The lists of temporary files and folders of all work in progress. */
const pending = new Set<readonly string[]>();

function remove(paths: readonly string[]): void {
  for (const path of paths) rmSync(path, { recursive: true, force: true });
}

function stopWatching(): void {
  for (const signal of SIGNALS) process.off(signal, interrupt);
}

function interrupt(signal: NodeJS.Signals): void {
  for (const paths of pending) remove(paths);
  stopWatching();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

/** To be called once there is something on disk. Until then, Ctrl-C acts at once. */
export function watchSignals(): void {
  stopWatching();
  for (const signal of SIGNALS) process.on(signal, interrupt);
}

/** Removes temporary files or folders after `work`, or when a signal ends the process in the meantime. The list may grow. */
export async function removingAfter<T>(paths: readonly string[], work: () => Promise<T>): Promise<T> {
  pending.add(paths);
  if (paths.length > 0) watchSignals();
  try {
    return await work();
  } finally {
    await breathe();
    remove(paths);
    pending.delete(paths);
    if (pending.size === 0) stopWatching();
  }
}

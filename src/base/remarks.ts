import type { Note } from "./errors.ts";

let listener: Note | undefined;

export function listenToRemarks(newListener: Note | undefined): void {
  listener = newListener;
}

export function withRemarks<T>(own: Note, work: () => T): T {
  const before = listener;
  listener = own;
  try {
    return work();
  } finally {
    listener = before;
  }
}

/** What an operation had to guess. The commands print it, and of the library only `ask` passes it on. */
export function remark(message: string): void {
  listener?.(message);
}

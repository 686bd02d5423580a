import type { Note } from "./errors.ts";

let listener: Note | undefined;

export function listenToRemarks(newListener: Note | undefined): void {
  listener = newListener;
}

/** What an operation had to guess. The commands print it, and the library is silent. */
export function remark(message: string): void {
  listener?.(message);
}

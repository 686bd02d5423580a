import { RheokitError } from "../../base/errors.ts";
import { explained } from "./system-error.ts";

const isOutOfMemory = (error: unknown): boolean =>
  error instanceof RangeError && /allocation failed|Invalid (typed )?array( buffer)? length/i.test(error.message);

/** The one line that a user sees. */
export function messageOf(thrown: unknown): string {
  const error = explained(thrown, `use ${(thrown as NodeJS.ErrnoException | undefined)?.path ?? "a file"}`);
  if (error instanceof RheokitError) return error.message;
  if (isOutOfMemory(error)) return "there is not enough memory for this job";
  if (process.env.RHEOKIT_DEBUG) throw error;
  return `internal error: ${error instanceof Error ? error.message : error}; please report it, with what RHEOKIT_DEBUG=1 shows`;
}

import { getSystemErrorMap } from "node:util";
import { RheokitError } from "../../base/errors.ts";

export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** Turns a failed system call into "cannot write x: no space left on device". Other errors come back as they are. */
export function explained(error: unknown, action: string): unknown {
  const { errno, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  if (errno === undefined || syscall === undefined) return error;
  return new RheokitError(`cannot ${action}: ${getSystemErrorMap().get(errno)?.[1] ?? codeOf(error)}`);
}

export function attempt<T>(action: string, call: () => T): T {
  try {
    return call();
  } catch (error) {
    throw explained(error, action);
  }
}

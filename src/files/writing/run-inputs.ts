import type { Stats } from "node:fs";
import { STANDARD_INPUT } from "../reading/input.ts";
import { statOf } from "../reading/search.ts";

const identityOf = (stats?: Stats): string | undefined => (stats?.isFile() ? `${stats.dev}:${stats.ino}` : undefined);

/** The files that one run reads, under whatever name or link. */
export class RunInputs {
  private readonly identities = new Set<string | undefined>();

  /** As they were named, in the order in which they were met. */
  readonly paths = new Set<string>();

  add(path: string): void {
    this.paths.add(path);
    this.identities.add(identityOf(path === STANDARD_INPUT ? statOf(0) : statOf(path)));
  }

  has(path: string): boolean {
    const identity = identityOf(statOf(path));
    return identity !== undefined && this.identities.has(identity);
  }
}

/** 1 or 2 if the path leads to the file that standard output or standard error already goes to. */
export function standardStreamOf(path: string): number | undefined {
  const named = ["/dev/stdout", "/dev/stderr"].indexOf(path);
  const identity = identityOf(statOf(path));
  return named >= 0 ? named + 1 : [1, 2].find((fd) => identity !== undefined && identity === identityOf(statOf(fd)));
}

import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../../base/errors.ts";
import type { StoredFile } from "../../text/byte-store.ts";
import { attempt } from "../system/system-error.ts";

/** A file as it was when it was first opened. */
export interface FileIdentity {
  readonly path: string;
  /** As messages show it. */
  readonly name: string;
  readonly ino: number;
  readonly size: number;
  readonly mtimeMs: number;
  /** Whether a solver may be adding steps to it. */
  readonly mayGrow: boolean;
}

/** Opens the file again for each piece, so that nothing is left open when nobody asks for more. */
export function storedFile(identity: FileIdentity): StoredFile {
  const { path, name, ino, size, mtimeMs, mayGrow } = identity;
  const readAt = (position: number, into: Uint8Array): number =>
    attempt(`read ${name}`, () => {
      const fd = openSync(path, "r");
      try {
        const now = fstatSync(fd);
        const isSame = (now.size === size && now.mtimeMs === mtimeMs) || (mayGrow && now.size > size);
        if (now.ino !== ino || !isSame)
          throw new InputError(name, undefined, "the file changed while it was being read");
        return readSync(fd, into, 0, into.length, position);
      } finally {
        closeSync(fd);
      }
    });
  return { identity, readAt };
}

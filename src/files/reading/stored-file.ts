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

/** A series compares each file with the first. */
const MOST_OPEN = 2;
const descriptors = new Map<FileIdentity, number>();

function closeAll(): void {
  for (const fd of descriptors.values()) closeSync(fd);
  descriptors.clear();
}

/** It stays open only while the thread is busy, so that nothing is left open when nobody asks for more. */
function descriptorOf(identity: FileIdentity): number {
  const known = descriptors.get(identity);
  if (known !== undefined) return known;
  if (descriptors.size === 0) Promise.resolve().then(closeAll);
  if (descriptors.size === MOST_OPEN) closeAll();
  const fd = openSync(identity.path, "r");
  descriptors.set(identity, fd);
  return fd;
}

export function storedFile(identity: FileIdentity): StoredFile {
  const { name, ino, size, mtimeMs, mayGrow } = identity;
  const readAt = (position: number, into: Uint8Array): number =>
    attempt(`read ${name}`, () => {
      const fd = descriptorOf(identity);
      const now = fstatSync(fd);
      const isSame = (now.size === size && now.mtimeMs === mtimeMs) || (mayGrow && now.size > size);
      if (now.ino !== ino || !isSame) throw new InputError(name, undefined, "the file changed while it was being read");
      return readSync(fd, into, 0, into.length, position);
    });
  return { identity, readAt };
}

import { realpathSync } from "node:fs";
import { RheokitError } from "../base/errors.ts";
import { type ByteSource, takeBytes } from "../text/source.ts";
import { InputFile } from "./input.ts";

/** Whether a file holds these bytes, whatever its compression. One that cannot be read does not. */
export function holdsBytes(path: string, expected: ByteSource): boolean {
  let file: InputFile | undefined;
  try {
    file = new InputFile(path);
    for (;;) {
      const [ours, theirs] = [file.source, expected].map((source) => takeBytes(source, 1 << 18));
      if (Buffer.compare(ours, theirs) !== 0) return false;
      if (ours.length === 0) return true;
    }
  } catch (error) {
    if (error instanceof RheokitError) return false;
    throw error;
  } finally {
    file?.close();
  }
}

export function haveSameContent(first: string, second: string): boolean {
  if (realpathSync(first) === realpathSync(second)) return true;
  const file = new InputFile(first);
  try {
    return holdsBytes(second, file.source);
  } finally {
    file.close();
  }
}

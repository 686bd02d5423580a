import { readFileSync, realpathSync, statSync } from "node:fs";
import { RheokitError } from "../../base/errors.ts";
import { isGzip } from "../../text/encoding.ts";
import { type ByteSource, takeBytes } from "../../text/source.ts";
import { builtin } from "../system/builtin.ts";
import { InputFile } from "./input.ts";

/** Whether a file holds these bytes, whatever its compression. One that cannot be read does not. */
function holdsBytes(path: string, expected: ByteSource): boolean {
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

/** The same for bytes that are in memory, which bound the work of inflating, so that it needs no thread. */
export function holdsExactly(path: string, bytes: Uint8Array): boolean {
  try {
    if (statSync(path).size > 2 * bytes.length + 1024) return false;
    const stored = readFileSync(path);
    const options = { maxOutputLength: bytes.length + 1, chunkSize: bytes.length + 64 };
    return (isGzip(stored) ? builtin("node:zlib").gunzipSync(stored, options) : stored).equals(bytes);
  } catch {
    return false;
  }
}

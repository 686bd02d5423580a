import { InputError, TruncatedError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { type ByteSource, sourceOf, takeBytes } from "../../text/source.ts";
import { builtin } from "../system/builtin.ts";
import { codeOf } from "../system/system-error.ts";
import { InflaterThread } from "./gzip-thread.ts";

/** Below these sizes, starting a thread costs more than it saves. */
const [SMALL_PACKED, SMALL_INFLATED] = [1 << 20, 1 << 25];

/** The inflated bytes of `packed`, whose unread part is the rest of `fd`. Those before a truncation are delivered.
 * If the result has `close`, it has taken `fd` over. */
export function inflate(packed: ByteSource, fd: number): ByteSource & { close?(): void } {
  const { name } = packed;
  const fault = (code: string | undefined, message: string): InputError =>
    code === "Z_BUF_ERROR"
      ? new TruncatedError(name, undefined, "the gzip data is truncated")
      : new InputError(name, undefined, `cannot inflate the gzip data: ${message}`);
  const start = takeBytes(packed, SMALL_PACKED);
  if (start.length < SMALL_PACKED) {
    const { gunzipSync, constants } = builtin("node:zlib");
    try {
      return sourceOf(name, gunzipSync(start, { maxOutputLength: SMALL_INFLATED }));
    } catch (error) {
      const failure = fault(codeOf(error), (error as Error).message);
      if (failure instanceof TruncatedError) {
        const read = (): never => {
          throw failure;
        };
        return sourceOf(name, gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }), { name, read });
      }
      if (codeOf(error) !== "ERR_BUFFER_TOO_LARGE") throw failure;
    }
  }
  const thread = new InflaterThread(start, fd, fault);
  let total = 0;
  return {
    name,
    close: () => thread.close(),
    read(into: Uint8Array): number {
      const got = thread.read(into);
      total += got;
      if (total > limits.inflatedBytes)
        throw new InputError(name, undefined, `it inflates beyond the limit of ${limits.inflatedBytes} bytes`);
      return got;
    },
  };
}

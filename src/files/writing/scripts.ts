import { lstatSync, readFileSync, renameSync } from "node:fs";
import { bytesOf, type Writer } from "../../text/sink.ts";
import { statOf } from "../reading/search.ts";
import { builtin } from "../system/builtin.ts";
import { attempt } from "../system/system-error.ts";

const SEAL = "# rheokit replaces this script only while it is unchanged: ";

const digestOf = (bytes: Uint8Array): string =>
  builtin("node:crypto").createHash("sha256").update(bytes).digest("hex").slice(0, 16);

/** A script with a last line by which it is known for ours, as long as nobody edits it. */
export function sealed(write: Writer): Writer {
  return (sink) => {
    const script = bytesOf(write);
    sink.bytes(script);
    sink.text(`${SEAL}${digestOf(script)}\n`);
  };
}

/** Moves a script that is the user's own, or that they have edited, to the first free name with `~`, and returns that. */
export function setScriptAside(path: string): string | undefined {
  if (!statOf(path)?.isFile()) return undefined;
  const content = attempt(`read ${path}`, () => readFileSync(path));
  const end = content.lastIndexOf(SEAL);
  if (end >= 0 && content.toString("utf8", end + SEAL.length) === `${digestOf(content.subarray(0, end))}\n`)
    return undefined;
  return setAside(path);
}

/** Moves a file to the first free name with `~`, and returns that. */
export function setAside(path: string): string {
  let backup = `${path}~`;
  while (lstatSync(backup, { throwIfNoEntry: false })) backup += "~";
  attempt(`move ${path} to ${backup}`, () => renameSync(path, backup));
  return backup;
}

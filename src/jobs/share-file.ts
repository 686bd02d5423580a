// A share as a line of text: a checksum, and JSON.

import { closeSync, openSync, readSync } from "node:fs";
import { rawBytes, sequence } from "../base/arrays.ts";
import { InputError, quote, RheokitError, shortList } from "../base/errors.ts";
import type { FileList } from "../files/reading/patterns.ts";
import { statOf } from "../files/reading/search.ts";
import { builtin } from "../files/system/builtin.ts";
import type { Share } from "./shares.ts";

/** What all the shares of one job have in common. */
export interface JobRecord {
  readonly version: string;
  readonly command: string;
  /** Without `-share` and `-jobs`. */
  readonly args: readonly string[];
  readonly list: FileList;
  /** Of the input files. */
  readonly fingerprint: string;
}

const MARK = "rheokit-share";
const digest = (parts: Iterable<string | Uint8Array>): string => {
  const hash = builtin("node:crypto").createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 32);
};

/** A file is told by its size, and by this many bytes from its start, its middle and its end. */
const SAMPLE_BYTES = 16384;

export function fingerprintOf(paths: Iterable<string>): string {
  function* samples(): Generator<string | Uint8Array> {
    for (const path of paths) {
      const stats = statOf(path);
      if (!stats?.isFile()) continue;
      const [descriptor, bytes] = [openSync(path, "r"), new Uint8Array(SAMPLE_BYTES)];
      yield String(stats.size);
      for (const share of [0, 0.5, 1])
        yield bytes.subarray(
          0,
          readSync(descriptor, bytes, 0, SAMPLE_BYTES, Math.floor(share * Math.max(stats.size - SAMPLE_BYTES, 0))),
        );
      closeSync(descriptor);
    }
  }
  return digest(samples());
}

/** JSON has no place for nan, infinities, -0 or typed arrays. */
function encoded(_: string, value: unknown): unknown {
  if (typeof value === "number")
    return Number.isFinite(value) && !Object.is(value, -0)
      ? value
      : { $number: Object.is(value, -0) ? "-0" : String(value) };
  if (value instanceof Float64Array) return { $reals: Buffer.from(rawBytes(value)).toString("base64") };
  return value instanceof Uint8Array ? { $bytes: Buffer.from(value).toString("base64") } : value;
}

function decoded(_: string, value: { $number?: string; $reals?: string; $bytes?: string } | null): unknown {
  const bytesOf = (text: string): Uint8Array<ArrayBuffer> => Uint8Array.from(Buffer.from(text, "base64"));
  if (value?.$number !== undefined) return Number(value.$number);
  if (value?.$reals !== undefined) return new Float64Array(bytesOf(value.$reals).buffer);
  return value?.$bytes === undefined ? value : bytesOf(value.$bytes);
}

export function shareText(job: JobRecord, share: Share): string {
  const body = JSON.stringify({ job, share }, encoded);
  return `${MARK} ${digest([body])} ${body}\n`;
}

export interface StoredShare {
  readonly job: JobRecord;
  readonly share: Share;
  readonly file: string;
}

/** A file may hold several, a line each. */
export function sharesIn(text: string, file: string): StoredShare[] {
  const shares = text.split(/\r?\n/).flatMap((line, i) => {
    if (line.trim() === "") return [];
    const [mark, sum = ""] = line.slice(0, 100).split(" ");
    if (mark !== MARK) throw new InputError(file, i + 1, `expected what -share prints, found ${quote(line)}`);
    const body = line.slice(mark.length + sum.length + 2);
    if (digest([body]) !== sum) throw new InputError(file, i + 1, "the share is cut short or changed");
    return { ...JSON.parse(body, decoded), file };
  });
  if (shares.length === 0) throw new InputError(file, undefined, "the file is empty, as when its share has failed");
  return shares;
}

/** Refuses shares that are missing, doubled or of another job. */
export function checkShares(shares: readonly StoredShare[], version: string): void {
  const [first] = shares;
  const seen = new Map<number, string>();
  for (const { job, share, file } of shares) {
    const refuse = (isWrong: boolean, reason: string): void => {
      if (isWrong) throw new InputError(file, undefined, reason);
    };
    refuse(job.version !== version, `this share was made by rheokit ${job.version}, and not by ${version}`);
    refuse(job.fingerprint !== first.job.fingerprint, `this share is of other input files than that of ${first.file}`);
    refuse(
      JSON.stringify(job) !== JSON.stringify(first.job),
      `this share is of another job than that of ${first.file}`,
    );
    refuse(
      share.count !== first.share.count,
      `this is one of ${share.count} shares, and ${first.file} one of ${first.share.count}`,
    );
    refuse(seen.has(share.index), `share ${share.index} is given twice, also in ${seen.get(share.index)}`);
    seen.set(share.index, file);
  }
  const missing = [...sequence(first.share.count, 1)].filter((index) => !seen.has(index));
  if (missing.length > 0)
    throw new RheokitError(`of ${first.share.count} shares, these are missing: ${shortList(missing.map(String))}`);
}

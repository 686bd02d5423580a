import { closeSync, fstatSync, openSync } from "node:fs";
import { resolve } from "node:path";
import type { Note } from "../../base/errors.ts";
import { asUtf8, isGzip } from "../../text/encoding.ts";
import { Scanner } from "../../text/scanner.ts";
import { type ByteSource, sourceOf, takeBytes } from "../../text/source.ts";
import { inflate } from "../compression/gzip.ts";
import { readSome } from "../system/descriptor.ts";
import { attempt } from "../system/system-error.ts";
import { storedFile } from "./stored-file.ts";

export const STANDARD_INPUT = "-";

/** What messages call an input. */
export const shownName = (path: string): string => (path === STANDARD_INPUT ? "standard input" : path);

/** An open file, whatever its compression and encoding. */
export class InputFile {
  /** Read either this or the scanner, which draws on it. */
  readonly source: ByteSource;
  readonly scanner: Scanner;
  private fd?: number;
  private inflated?: { close?(): void };

  constructor(
    readonly path: string,
    private readonly note?: Note,
  ) {
    const name = shownName(path);
    if (path !== STANDARD_INPUT) this.fd = attempt(`open ${name}`, () => openSync(path, "r"));
    const fd = this.fd ?? 0;
    try {
      const stats = attempt(`read ${name}`, () => fstatSync(fd));
      const size = stats.isFile() ? stats.size : undefined;
      const file: ByteSource = { name, size, read: (into) => attempt(`read ${name}`, () => readSome(fd, into)) };
      const head = takeBytes(file, 2);
      const whole = sourceOf(name, head, file);
      const inflated = isGzip(head) ? inflate(whole, fd) : undefined;
      this.inflated = inflated;
      const text = asUtf8(inflated ?? whole);
      // A byte-order mark, or UTF-16, would shift the positions.
      const isPlain =
        size !== undefined && text.size === size && path !== STANDARD_INPUT && !inflated && head[0] !== 0xef;
      const { ino, mtimeMs } = stats;
      const isXml = head[0] === LESS;
      const identity = { path: resolve(path), name, ino, size: stats.size, mtimeMs, mayGrow: !isXml };
      this.source = isPlain ? { ...text, stored: storedFile(identity), isSkimmed: isXml } : text;
      this.scanner = new Scanner(this.source, (line) =>
        this.note?.(`${name}:${line}: the file ends in a number with no newline after it, which may be cut short`),
      );
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    if (this.inflated?.close) this.inflated.close();
    else if (this.fd !== undefined) closeSync(this.fd);
    this.fd = this.inflated = undefined;
  }
}

const LESS = 60;

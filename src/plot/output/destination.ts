import { sep } from "node:path";
import { isCompressed } from "../../files/writing/output.ts";
import type { RunFiles } from "../../files/writing/run-files.ts";
import type { Writer } from "../../text/sink.ts";

/** Where the files of a picture go: after `-name` or the input, or after the file of `-o`. */
export class Destination {
  /** Of the files, without their folder and suffix. */
  readonly name: string;
  /** Empty, or with a slash at its end. */
  readonly folder: string;

  constructor(
    name: string,
    readonly output?: string,
  ) {
    const stem = output === undefined ? name : output.replace(/\.[^.]*(\.gz)?$/i, "");
    this.folder = stem.slice(0, Math.max(stem.lastIndexOf("/"), stem.lastIndexOf(sep)) + 1);
    this.name = stem.slice(this.folder.length);
  }

  /** `file` is the one image, or one of the frames of a series. */
  addImage(files: RunFiles, file: string, isOnly: boolean, write: Writer): Promise<void> {
    const { output, folder } = this;
    if (output !== undefined && isOnly) return files.addNamed(output, write);
    return files.add(`${folder}${file}${output && isCompressed(output) ? ".gz" : ""}`, write);
  }
}

import type { Writer } from "../../text/sink.ts";
import type { FigureOptions } from "../render/figure.ts";
import type { Subject } from "../scene/frame.ts";
import type { ImageFormat, PictureOptions } from "../scene/options.ts";

export interface Request extends FigureOptions {
  readonly subject: Subject;
  readonly options: PictureOptions;
  /** Of the files, without a folder. */
  readonly name: string;
  /** Without one, the picture is shown in a window. */
  readonly format?: ImageFormat;

  /** Whether the user has given the size, which a window then takes too. */
  readonly isSized?: boolean;
}

/** The work of an outside program. Every name is relative to the folder that it runs in. */
export interface Job {
  /** To be written in this order. */
  readonly files: Iterable<[name: string, write: Writer]>;
  /** The one of them that a user may have a version of. */
  readonly script: string;
  /** Files of the user's that the script reads. */
  readonly borrowed?: readonly string[];
  /** The first of these that is installed is run. */
  readonly programs: readonly string[];
  readonly args: readonly string[];
  readonly images: readonly string[];
}

import { remembered } from "../../base/lazy.ts";
import { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { readGeo } from "../../formats/geo/read.ts";
import { Scanner } from "../../text/scanner.ts";
import { sourceOf } from "../../text/source.ts";
import type { Frame, FrameOf } from "../scene/frame.ts";
import { mappedFrame } from "../scene/frame.ts";
import type { PictureOptions } from "../scene/options.ts";

/** Numbers name the blobs of the page: a deflated `.geo` file, and deflated doubles. */
export interface StoredField {
  readonly mesh: number;
  readonly space: string;
  readonly values: number;
}

export interface PageData {
  readonly frames: readonly FrameOf<StoredField, number>[];
  readonly blobCount: number;
  readonly options: PictureOptions;
  readonly ground?: StoredField;
  readonly size?: [number, number];
  /** Of the picture that the page saves. */
  readonly name: string;
  /** The words of the command line that say what is drawn, and not how. */
  readonly command?: readonly string[];
}

async function readBlob(id: number): Promise<ArrayBuffer> {
  const text = atob(document.getElementById(`blob${id}`)?.textContent ?? "");
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

export async function readPage(): Promise<Omit<PageData, "frames"> & { frames: Frame[] }> {
  const data: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
  const blobs: ArrayBuffer[] = [];
  while (blobs.length < data.blobCount) blobs.push(await readBlob(blobs.length));
  const meshOf = remembered((id: number) =>
    readGeo(new Scanner(sourceOf("page", new Uint8Array(blobs[id]))), { name: "mesh" }),
  );
  const fieldOf = (stored: StoredField): Field =>
    Field.from(space(meshOf(stored.mesh), stored.space), new Float64Array(blobs[stored.values]));
  const frames = data.frames.map((frame) => mappedFrame(frame, meshOf, fieldOf));
  return { ...data, frames, options: { ...data.options, ground: data.ground && fieldOf(data.ground) } };
}

import { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { readGeo } from "../../formats/geo/read.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Scanner } from "../../text/scanner.ts";
import { sourceOf } from "../../text/source.ts";
import type { PictureOptions } from "../scene/options.ts";
import type { Frame } from "../scene/subject.ts";

/** Numbers name the blobs of the page: a deflated `.geo` file, and deflated doubles. */
export interface StoredField {
  readonly mesh: number;
  readonly space: string;
  readonly values: number;
}

export interface PageData {
  readonly frames: readonly { mesh: number; field?: StoredField; title: string; moment?: string }[];
  readonly options: PictureOptions;
  readonly ground?: StoredField;
  readonly size?: [number, number];
}

async function readBlob(id: number): Promise<ArrayBuffer> {
  const text = atob(document.getElementById(`blob${id}`)?.textContent ?? "");
  const packed = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"))).arrayBuffer();
}

export async function readPage(): Promise<{ frames: Frame[]; options: PictureOptions; size?: [number, number] }> {
  const data: PageData = JSON.parse(document.getElementById("data")?.textContent ?? "");
  const meshes = new Map<number, Mesh>();
  const meshOf = async (id: number): Promise<Mesh> => {
    const mesh =
      meshes.get(id) ?? readGeo(new Scanner(sourceOf("page", new Uint8Array(await readBlob(id)))), { name: "mesh" });
    meshes.set(id, mesh);
    return mesh;
  };
  const fieldOf = async (stored?: StoredField): Promise<Field | undefined> =>
    stored &&
    Field.from(space(await meshOf(stored.mesh), stored.space), new Float64Array(await readBlob(stored.values)));
  const frames: Frame[] = [];
  for (const frame of data.frames)
    frames.push({ ...frame, mesh: await meshOf(frame.mesh), field: await fieldOf(frame.field) });
  return { frames, options: { ...data.options, ground: await fieldOf(data.ground) }, size: data.size };
}

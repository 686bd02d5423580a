import { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { readGeo } from "../../formats/geo/read.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Scanner } from "../../text/scanner.ts";
import { sourceOf } from "../../text/source.ts";
import type { PictureOptions } from "../scene/options.ts";
import type { NamedField } from "../scene/scene.ts";
import type { Frame } from "../scene/subject.ts";

/** Numbers name the blobs of the page: a deflated `.geo` file, and deflated doubles. */
export interface StoredField {
  readonly mesh: number;
  readonly space: string;
  readonly values: number;
}

export interface StoredName {
  readonly name: string;
  readonly field: StoredField;
}

interface StoredFrame extends Pick<Frame, "title" | "moment" | "abscissa"> {
  readonly mesh: number;
  readonly field?: StoredField;
  readonly curves?: readonly StoredName[];
  readonly others?: readonly StoredName[];
}

export interface PageData {
  readonly frames: readonly StoredFrame[];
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
  const namedOf = async (stored?: readonly StoredName[]): Promise<NamedField[] | undefined> => {
    const named: NamedField[] = [];
    for (const { name, field } of stored ?? []) named.push({ name, field: (await fieldOf(field)) as Field });
    return stored && named;
  };
  const frames: Frame[] = [];
  for (const frame of data.frames) {
    const [mesh, field] = [await meshOf(frame.mesh), await fieldOf(frame.field)];
    frames.push({ ...frame, mesh, field, curves: await namedOf(frame.curves), others: await namedOf(frame.others) });
  }
  return { ...data, frames, options: { ...data.options, ground: await fieldOf(data.ground) } };
}

import { Field } from "../../fem/field.ts";
import type { Entry } from "../../formats/dataset.ts";
import { entryOf } from "../../formats/dataset.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSameMesh } from "../../mesh/mesh.ts";
import { asMeshName } from "../../text/names.ts";
import { isOnDisk } from "../reading/loader.ts";
import type { Session } from "../session.ts";
import { noteLostRadius } from "./meshes-beside.ts";

/** The meshes that printed fields need in the current folder. */
export class SideMeshes {
  private readonly meshes = new Map<string, Mesh>();

  /** The entry with the name that will find its mesh. With `always`, also if the format does not name meshes. */
  linked(entry: Entry, namesMesh: boolean, always: boolean): Entry {
    if (entry.outline || !(namesMesh || always)) return entry;
    const field = entry.read();
    if (!(field instanceof Field) || (!always && (field.link.path || isOnDisk(field.mesh))))
      return entryOf(field, entry);
    return entryOf(
      new Field(field.values, field.approximation, { ...field.link, name: this.nameOf(field.mesh) }),
      entry,
    );
  }

  /** The steps of a series may each have a mesh of their own. */
  private nameOf(mesh: Mesh): string {
    const [name, last] = [...this.meshes].findLast(([, other]) => other.name === mesh.name) ?? [];
    if (name !== undefined && last && isSameMesh(last, mesh)) return name;
    const own = asMeshName(last ? `${mesh.name}-${this.meshes.size}` : mesh.name);
    this.meshes.set(own, mesh);
    return own;
  }

  async save(session: Session): Promise<void> {
    if (this.meshes.size === 0) return;
    await session.saveFiles(async (files) => {
      for (const [name, mesh] of this.meshes) {
        noteLostRadius(mesh, session.note);
        await files.addMesh(`${name}.geo.gz`, (sink) => writeGeo(sink, mesh, { program: "field" }));
      }
    });
  }
}

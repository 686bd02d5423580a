import { dirname, join, resolve } from "node:path";
import { type Note, NotFoundError } from "../../base/errors.ts";
import type { MeshLink } from "../../fem/field.ts";
import { type AnyField, relinked } from "../../fem/product-field.ts";
import type { Entry } from "../../formats/dataset.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import { isSameMesh, type Mesh } from "../../mesh/mesh.ts";
import { asMeshName } from "../../text/names.ts";
import { isOnDisk } from "../reading/loader.ts";
import { geoFileNamed } from "../reading/mesh-finder.ts";
import { haveSameContent } from "../reading/same-content.ts";
import { baseName, searchPath, statOf } from "../reading/search.ts";
import type { RunFiles } from "./run-files.ts";

/** The mesh that this process last wrote to each path. */
const lastSaved = new Map<string, WeakRef<Mesh>>();

export function recordSaved(mesh: Mesh, path: string): void {
  mesh.file = resolve(path);
  lastSaved.set(mesh.file, new WeakRef(mesh));
}

function fileOf(mesh: Mesh): string | undefined {
  if (!mesh.file || !isOnDisk(mesh)) return undefined;
  const saved = lastSaved.get(resolve(mesh.file));
  return !saved || saved.deref() === mesh ? mesh.file : undefined;
}

/** Makes sure that a file which names its meshes will find them: one that it would not gets a copy beside it. */
export class MeshesBeside {
  private readonly copies = new Map<string, Mesh>();
  private readonly names = new WeakMap<MeshLink["open"], string>();
  private readonly folders: string[];

  constructor(
    private readonly path: string,
    private readonly files: RunFiles,
    private readonly note?: Note,
  ) {
    this.folders = [...searchPath(), dirname(path)];
  }

  linked(entry: Entry): Entry {
    const relink = (field: AnyField): AnyField => relinked(field, (link) => ({ ...link, name: this.nameOf(link) }));
    const outline = entry.outline?.();
    return {
      ...entry,
      read: () => relink(entry.read()),
      outline: outline && (() => ({ ...outline, field: relink(outline.field) })),
    };
  }

  async save(): Promise<void> {
    for (const [name, mesh] of this.copies) {
      noteLostRadius(mesh, this.note);
      await this.files.addMesh(this.pathOf(name), (sink) => writeGeo(sink, mesh, { program: "field" }));
    }
  }

  private pathOf(name: string): string {
    return join(dirname(this.path), `${name}.geo.gz`);
  }

  private nameOf(link: MeshLink): string {
    const name = this.names.get(link.open) ?? this.findName(link);
    this.names.set(link.open, name);
    return name;
  }

  private findName(link: MeshLink): string {
    try {
      const source = link.path ? link.path() : fileOf(link.open());
      const name = link.path || !source ? link.name : baseName(source);
      const found = source && statOf(source) && geoFileNamed(name, this.folders);
      return source && found && !/^#|\s/.test(name) && haveSameContent(found, source)
        ? name
        : this.nameOfCopy(link.open());
    } catch (error) {
      // Values can be copied without their mesh.
      if (error instanceof NotFoundError) return link.name;
      throw error;
    }
  }

  private nameOfCopy(mesh: Mesh): string {
    for (const [name, other] of this.copies) if (isSameMesh(other, mesh)) return name;
    for (let n = 1; ; n++) {
      const name = asMeshName(`${baseName(this.path)}-mesh${n > 1 ? `-${n}` : ""}`);
      const found = geoFileNamed(name, this.folders);
      const isFree = !found || (resolve(found) === resolve(this.pathOf(name)) && !this.files.isInput(found));
      if (!isFree || this.copies.has(name)) continue;
      this.copies.set(name, mesh);
      return name;
    }
  }
}

export function noteLostRadius({ name, sectionRadius }: Mesh, note?: Note): void {
  if (sectionRadius)
    note?.(`no file can hold the radius of the section ${name}: integrals over the copy are not weighted by it`);
}

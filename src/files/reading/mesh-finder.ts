import { dirname, resolve } from "node:path";
import { type Note, NotFoundError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import type { MeshLink } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { restrict } from "../../ops/restrict.ts";
import { STANDARD_INPUT, shownName } from "./input.ts";
import { haveSameContent } from "./same-content.ts";
import { lookUp } from "./search.ts";

const MESHES_KEPT = 4;

interface Search {
  readonly folders: readonly string[];
  /** Whether a field's own folder is searched first, and not last. */
  readonly besideFirst?: boolean;
  readonly note?: Note;
  read(path: string, name: string): Mesh;
}

/** Finds the meshes that fields name. One that several fields share is read once. */
export class MeshFinder {
  private readonly meshes = new Map<string, Mesh>();

  constructor(private readonly search: Search) {}

  /** For the fields of one file. `fallback` folders are searched when all others fail. */
  linksOf(fieldPath: string, fallback: readonly string[] = []): (name: string) => MeshLink {
    const { besideFirst, folders: onPath } = this.search;
    const own = fieldPath === STANDARD_INPUT ? [] : [dirname(fieldPath)];
    const folders = [...new Set(besideFirst ? [...own, ...onPath, ...fallback] : [...onPath, ...own])];
    const links = new Map<string, MeshLink>();
    const linkTo = (name: string): MeshLink => {
      const path = (): string | undefined => geoFileNamed(name, folders, this.search.note);
      const open = (): Mesh => {
        const found = path();
        if (found) return this.read(name, found, fieldPath);
        // `MESH[domain]` need not be on disk if `MESH` is.
        const [, parent, domain] = /^(.+)\[(.+)\]$/.exec(name) ?? [];
        if (parent) return restrict(linkTo(parent).open(), domain);
        throw new NotFoundError(
          `${shownName(fieldPath)}: cannot find its mesh ${name}.geo[.gz]; looked in: ${folders.join(", ")}; add a folder with -I`,
        );
      };
      const link = links.get(name) ?? { name, path, open: once(open) };
      links.set(name, link);
      return link;
    };
    return linkTo;
  }

  private read(name: string, path: string, fieldPath: string): Mesh {
    const { meshes, search } = this;
    const beside = fieldPath === STANDARD_INPUT ? undefined : geoFileNamed(name, [dirname(fieldPath)]);
    if (beside && !haveSameContent(path, beside))
      search.note?.(`${fieldPath}: its mesh is read from ${path}, which differs from ${beside} beside it`);
    const key = `${name}\n${resolve(path)}`;
    const mesh = meshes.get(key) ?? search.read(path, name);
    meshes.delete(key);
    meshes.set(key, mesh);
    if (meshes.size > MESHES_KEPT) meshes.delete([...meshes.keys()][0]);
    return mesh;
  }
}

export function geoFileNamed(name: string, folders: readonly string[], note?: Note): string | undefined {
  const file = name === STANDARD_INPUT ? "./-" : name;
  return lookUp(`${file}.geo`, [".geo"], folders) && lookUp(file, [".geo"], folders, note);
}

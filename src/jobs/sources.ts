import type { Note } from "../base/errors.ts";
import type { Loader } from "../files/reading/loader.ts";
import { copyName, isOnDisk } from "../files/reading/loader.ts";
import { geoFileNamed } from "../files/reading/mesh-finder.ts";
import { haveSameContent } from "../files/reading/same-content.ts";
import { sweeper } from "../files/system/sweeper.ts";
import { readPoints } from "../formats/csv/read-points.ts";
import { suffixesOf } from "../formats/table.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Sources } from "../query/query.ts";

/** The files that a query names, as a loader finds them. */
export function sourcesOf(loader: Loader): Sources {
  const note: Note = (message) => loader.options.note?.(message);
  const sweep = sweeper();
  return {
    note,
    sweep,
    mesh(name: string): Mesh {
      const path = loader.findMesh(name);
      const mesh = loader.readMesh(path);
      if (!isOnDisk(mesh)) return mesh.with({ name: copyName(path) });
      // A field that names a mesh will be read with the first one on the search path, which may be another.
      const namesake = geoFileNamed(mesh.name, loader.folders);
      if (namesake && !haveSameContent(namesake, path))
        note(`the name ${mesh.name} leads to ${namesake}, which differs from ${path}`);
      return mesh;
    },
    withDataset(name, mayBeMesh, use) {
      const wanted = mayBeMesh ? "mesh" : "field";
      return loader.withDataset(loader.find(name, suffixesOf(wanted)), { wanted }, use);
    },
    points: (name, dimension) =>
      loader.open(loader.find(name, ["", ".csv"]), (scanner) => readPoints(scanner, dimension, note)),
  };
}

import { sameItems } from "../../base/arrays.ts";
import type { Assembled } from "../../mesh/assembled.ts";
import type { Domain } from "../../mesh/domain.ts";
import { isSameMesh, type Mesh } from "../../mesh/mesh.ts";
import type { VtkContents, VtkPiece } from "./piece.ts";

export interface BuiltMesh {
  readonly assembled: Assembled;
  readonly mesh: Mesh;
  /** Whether no two cells share a point, so that the data is that of a discontinuous field. */
  readonly isExploded: boolean;
}

type Source = Pick<VtkPiece, "pointCount" | "cellCount" | "isBeforeVtk9" | "meshArrays">;

function isSameSource(a: Source, b?: Source): boolean {
  const [ours, theirs] = [a.meshArrays, b?.meshArrays];
  if (!ours || ours.length !== theirs?.length) return false;
  const isAlike = a.pointCount === b?.pointCount && a.cellCount === b.cellCount && a.isBeforeVtk9 === b.isBeforeVtk9;
  return isAlike && (a.cellCount === 0 || ours.every((array, i) => array.isStoredAs(theirs[i])));
}

const isSameDomain = (a: Domain, b?: Domain): boolean =>
  a.name === b?.name &&
  a.dimension === b.dimension &&
  sameItems(a.indices, b.indices) &&
  sameItems(a.reversed, b.reversed);

/** Each file of a series has the mesh again. Taking the last one's keeps all that was computed of it. */
export class SharedMeshes {
  private last?: { built: BuiltMesh; sources?: readonly Source[] };

  /** A mesh that is stored as the last one was is not even decoded. */
  meshOf({ pieces, own }: VtkContents, build: () => BuiltMesh): BuiltMesh {
    const { last } = this;
    if (
      !own &&
      last?.sources?.length === pieces.length &&
      pieces.every((piece, p) => isSameSource(piece, last.sources?.[p]))
    )
      return last.built;
    const fresh = build();
    const old = last?.built.mesh;
    const isSame =
      old?.domains.length === fresh.mesh.domains.length &&
      isSameMesh(old, fresh.mesh) &&
      old.domains.every((domain, d) => isSameDomain(domain, fresh.mesh.domains[d]));
    const sources = pieces.map(({ pointCount, cellCount, isBeforeVtk9, meshArrays }) => ({
      pointCount,
      cellCount,
      isBeforeVtk9,
      meshArrays,
    }));
    this.last = { built: isSame ? { ...fresh, mesh: old } : fresh, sources: own ? undefined : sources };
    return this.last.built;
  }
}

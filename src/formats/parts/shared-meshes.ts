import { sameItems } from "../../base/arrays.ts";
import type { Domain } from "../../mesh/domain.ts";
import { isSameMesh, type Mesh } from "../../mesh/mesh.ts";
import type { BuiltMesh } from "./joined-mesh.ts";
import type { Contents, Piece } from "./piece.ts";

/** Each is set when it is first needed. */
export interface MeshFacts {
  built?: BuiltMesh;
  /** For each kind of data: whether every row is a value of the field, as far as the cells alone can tell. */
  usesAll?: Record<"pointData" | "cellData", boolean>;
}

type Source = Pick<Piece, "pointCount" | "cellCount" | "isBeforeVtk9" | "meshArrays">;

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
  private sources?: readonly Source[];
  private known: MeshFacts = {};
  private lastMesh?: Mesh;

  /** What is known of a step's mesh. One that is stored as the last one was is not even decoded. */
  factsOf({ pieces, own }: Contents): MeshFacts {
    const { sources } = this;
    if (!own && sources?.length === pieces.length && pieces.every((piece, p) => isSameSource(piece, sources[p])))
      return this.known;
    this.sources = own
      ? undefined
      : pieces.map(({ pointCount, cellCount, isBeforeVtk9, meshArrays }) => ({
          pointCount,
          cellCount,
          isBeforeVtk9,
          meshArrays,
        }));
    this.known = {};
    return this.known;
  }

  /** With the last mesh in place of one that has turned out to be the same. */
  reusing(fresh: BuiltMesh): BuiltMesh {
    const old = this.lastMesh;
    const isSame =
      old?.domains.length === fresh.mesh.domains.length &&
      isSameMesh(old, fresh.mesh) &&
      !fresh.mesh.origin.parts?.size &&
      old.domains.every((domain, d) => isSameDomain(domain, fresh.mesh.domains[d]));
    this.lastMesh = isSame ? old : fresh.mesh;
    return { ...fresh, mesh: this.lastMesh };
  }
}

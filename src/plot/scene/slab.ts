import { sequence } from "../../base/arrays.ts";
import { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { columnsOf } from "../../kernels/tables.ts";
import { verticesOf } from "../../mesh/blocks.ts";
import type { Domain } from "../../mesh/domain.ts";
import { DomainBuilder, plainDomain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { sideShape } from "../../mesh/reference/shapes.ts";
import { restrict } from "../../ops/restrict.ts";

// A finite volume solver does a plane problem on a solid that is one cell thick.

/** The upper face of such a solid, as a flat mesh. */
export interface Slab {
  /** The two axes of the face, and then the one across it. */
  readonly axes: readonly number[];
  readonly height: number;
  readonly face: Mesh;
  onFace(field: Field): Field;
}

/** A vertex is on a face within this share of the thickness. */
const ON_FACE = 1e-4;
const FACE = "upper face";

function thinAxisOf(mesh: Mesh): number | undefined {
  const [{ min, max }, { nodes, vertexCount }, added] = [mesh.bounds(), mesh, mesh.origin.addedNodes?.()];
  const thin = [0, 1, 2].filter((c) => {
    const reach = ON_FACE * (max[c] - min[c]);
    for (let v = 0; v < vertexCount; v++)
      if (nodes[3 * v + c] > min[c] + reach && nodes[3 * v + c] < max[c] - reach && !added?.[v]) return false;
    return true;
  });
  // With two such axes it is a beam.
  return thin.length === 1 ? thin[0] : undefined;
}

/** What the domains of elements and of side walls have in the face. `vertexOf` is -1 off it. */
function domainsOn(face: Mesh, solid: Mesh, vertexOf: Int32Array): Domain[] {
  return solid.domains.flatMap(({ name, dimension, indices }) => {
    if (dimension < 2) return [];
    const [members, sides] = [new DomainBuilder(), solid.sides(dimension)];
    for (const index of indices) {
      const own = verticesOf(sides, index)
        .map((vertex) => vertexOf[vertex])
        .filter((vertex) => vertex >= 0);
      const found = (dimension === 2 ? own.length === 2 : own.length > 2) ? face.find(sideShape(own.length), own) : -1;
      if (found >= 0) members.add(found, false);
    }
    return [members.build(name, dimension - 1)].filter((domain) => domain.indices.length > 0);
  });
}

function findSlab(mesh: Mesh, whole: Mesh): Slab | undefined {
  const across = mesh.elementDimension === 3 ? thinAxisOf(whole) : undefined;
  if (across === undefined) return undefined;
  const { min, max } = mesh.bounds();
  const level = max[across] - ON_FACE * (max[across] - min[across]);
  let count = 0;
  const vertexOf = sequence(mesh.vertexCount).map((v) => (mesh.nodes[3 * v + across] >= level ? count++ : -1));
  const sides = mesh.sides();
  const upper = mesh
    .boundary()
    .indices.filter((side) => verticesOf(sides, side).every((vertex) => vertexOf[vertex] >= 0));
  if (upper.length === 0) return undefined;
  const solid = mesh.with({ domains: [plainDomain(FACE, 2, upper)] });
  const axes = [...[0, 1, 2].filter((c) => c !== across), across];
  const surface = restrict(solid, FACE);
  const bare = surface.with({
    name: mesh.name,
    dimension: 2,
    nodes: columnsOf(surface.nodes, 3, axes.slice(0, 2)),
    domains: [],
  });
  if (bare.vertexCount !== count) return undefined;
  const face = bare.with({ domains: domainsOn(bare, mesh, vertexOf) });
  const onFace = (field: Field): Field => {
    const { values, approximation, kind, space } = restrict(
      Field.from(new Space(solid, field.approximation), field.values),
      FACE,
    );
    return Field.from(
      new Space(face, approximation),
      kind === "vector" && space.components === 3 ? columnsOf(values, 3, axes) : values,
    );
  };
  return { axes, height: max[across], face, onFace };
}

const slabs = new WeakMap<Mesh, Slab | undefined>();

/** Undefined unless the mesh, or the whole that it is a part of, is a solid of one layer of cells across an axis. */
export function slabOf(mesh: Mesh, whole = mesh): Slab | undefined {
  if (!slabs.has(mesh)) slabs.set(mesh, findSlab(mesh, whole));
  return slabs.get(mesh);
}

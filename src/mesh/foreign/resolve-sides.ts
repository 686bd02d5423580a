import { intList } from "../../base/arrays.ts";
import { type Domain, DomainBuilder } from "../domain.ts";
import type { Mesh } from "../mesh.ts";
import { digitTable, QUADRANGLE, type Shape, sideShape, TRIANGLE } from "../reference/shapes.ts";
import type { RawGroup, RawMesh } from "./raw-mesh.ts";

/** The sides that a group of raw elements are. */
export interface ResolvedSides {
  readonly domain: Domain;
  /** For each member of the domain: the position of its raw element. */
  readonly positions: Int32Array;
  /** How many of the raw elements are no side of any element. */
  readonly strays: number;
}

/** `vertexOf` gives the vertex of each raw node. Overlapping pieces list a side twice, and it is taken once. */
export function resolveSides(mesh: Mesh, group: RawGroup, raw: RawMesh, vertexOf: Int32Array): ResolvedSides {
  const { dimension, members } = group;
  const list = raw.elements[dimension];
  const taken = raw.keepsParts && raw.hasPieces ? new Set<number>() : undefined;
  const [domain, positions] = [new DomainBuilder(), intList()];
  let strays = 0;
  for (const position of members) {
    const { kind, start } = list.at(position);
    const vertices = list.nodes.items.slice(start, start + kind.shape.vertexCount).map((node) => vertexOf[node]);
    const sides = sidesAt(mesh, kind.shape, vertices);
    if (sides.length === 0) strays++;
    for (const side of sides) {
      const index = mesh.find(sideShape(side.length), side);
      if (taken?.has(index)) continue;
      taken?.add(index);
      const isFlipped = dimension > 0 && group.flipped?.[position] === 1;
      domain.add(index, mesh.isReversedSide(dimension, index, side) !== isFlipped);
      positions.push(position);
    }
  }
  return { domain: domain.build(group.name, dimension), positions: positions.view(), strays };
}

/** The side with these vertices, or the two halves of the base of a pyramid that was split, or nothing. */
function sidesAt(mesh: Mesh, shape: Shape, vertices: Int32Array): Int32Array[] {
  if (mesh.find(shape, vertices) >= 0) return [vertices];
  const halves = (shape === QUADRANGLE ? digitTable("012 023 123 130") : []).map((half) =>
    Int32Array.from(half, (v) => vertices[v]),
  );
  const found = halves.filter((half) => mesh.find(TRIANGLE, half) >= 0);
  return found.length === 2 ? found : [];
}

import { counted, type Note } from "../base/errors.ts";
import { type Domain, DomainBuilder } from "./domain.ts";
import type { Mesh } from "./mesh.ts";
import type { RawElements, RawGroup } from "./raw-mesh.ts";
import { digitTable, QUADRANGLE, type Shape, sideShape, TRIANGLE } from "./shapes.ts";

/** The domain of a group of sides. `vertexOf` gives the vertex of each raw node. */
export function resolveSides(mesh: Mesh, group: RawGroup, list: RawElements, vertexOf: Int32Array, note: Note): Domain {
  const { dimension, members } = group;
  const domain = new DomainBuilder();
  let strays = 0;
  let r = 0;
  for (const position of members) {
    if (position < list.runs[r].first) r = 0;
    while (position >= list.runs[r].first + list.runs[r].count) r++;
    const { kind, size, first, start } = list.runs[r];
    const at = start + (position - first) * size;
    const vertices = list.nodes.items.slice(at, at + kind.shape.vertexCount).map((node) => vertexOf[node]);
    const sides = sidesAt(mesh, kind.shape, vertices);
    if (sides.length === 0) strays++;
    for (const side of sides) {
      const index = mesh.find(sideShape(side.length), side);
      const isFlipped = dimension > 0 && group.flipped?.[position] === 1;
      domain.add(index, mesh.isReversedSide(dimension, index, side) !== isFlipped);
    }
  }
  if (strays > 0) note(`left out ${counted(strays, "member")} of ${group.name} that no element has`);
  return domain.build(group.name, dimension);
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

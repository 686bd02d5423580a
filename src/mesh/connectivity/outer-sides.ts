import { indexRows, intList, sequence } from "../../base/arrays.ts";
import { forEachPiece, pieceBytes, Workspace } from "../../kernels/workspace.ts";
import { makeBlocks } from "../blocks.ts";
import { Mesh } from "../mesh.ts";
import { localEntities } from "../reference/shapes.ts";
import { loneSides } from "./adjacency.ts";

/** Sides, each as an element that has it, counted within its block, and its place among that element's sides. */
export interface SidesOfBlock {
  readonly elements: Int32Array;
  readonly locals: Int32Array;
}

/** A hash of each side is added to its vertices without carries, so those of a side that two elements have cancel. */
function flagOuterVertices({ elements, elementDimension, vertexCount }: Mesh): Int32Array {
  const flags = new Int32Array(vertexCount);
  for (const { shape, vertices, count } of elements) {
    const table = Int32Array.from(localEntities(shape, elementDimension - 1).flatMap((side) => [side.length, ...side]));
    const size = shape.vertexCount;
    Workspace.borrow(vertices.length, flags.byteLength + pieceBytes(size), (space) => {
      const [own, sides, read] = [space.input(flags), space.input(table), space.reader(vertices, size)];
      const hashes = space.room(Int32Array, size);
      forEachPiece(count, (first, rows) =>
        space.loops.flagSides(read(first, rows), rows, size, sides, table.length, hashes, own),
      );
      flags.set(own);
    });
  }
  return flags;
}

/** The boundary, found without numbering the inner sides, which takes most of a job. One vertex of a side may cancel by chance. */
export function outerSides(mesh: Mesh): SidesOfBlock[] {
  const dimension = mesh.elementDimension - 1;
  const flags = flagOuterVertices(mesh);
  const mayBeOuter = (vertices: Int32Array, start: number, side: readonly number[]): boolean => {
    let lacking = 0;
    for (const v of side) if (flags[vertices[start + v]] === 0) lacking++;
    return lacking <= 1;
  };
  const candidates = mesh.elements.map(({ shape, count, vertices }) => {
    const [found, sides, size] = [intList(), localEntities(shape, dimension), shape.vertexCount];
    for (let e = 0; e < count; e++) {
      let flagged = 0;
      for (let v = e * size; v < (e + 1) * size; v++) if (flags[vertices[v]] !== 0) flagged++;
      if (flagged < dimension) continue;
      for (const side of sides) {
        if (!mayBeOuter(vertices, e * size, side)) continue;
        found.push(e);
        break;
      }
    }
    return found.view();
  });
  const blocks = mesh.elements.map(({ shape, vertices }, b) => ({
    shape,
    vertices: indexRows(vertices, shape.vertexCount, candidates[b]),
  }));
  if (blocks.every(({ vertices }) => vertices.length === 0))
    return candidates.map((elements) => ({ elements, locals: elements }));
  const layer = new Mesh({
    name: mesh.name,
    dimension: mesh.dimension,
    nodes: mesh.nodes,
    vertexCount: mesh.vertexCount,
    elements: makeBlocks(blocks),
  });
  const found = sidesAmong(layer, loneSides(layer));
  return blocks.map(({ shape, vertices }, b) => {
    const { elements, locals } = found[layer.elements.findIndex((block) => block.shape === shape)] ?? {
      elements: vertices,
      locals: vertices,
    };
    const sides = localEntities(shape, dimension);
    const kept = sequence(elements.length).filter((i) =>
      mayBeOuter(vertices, elements[i] * shape.vertexCount, sides[locals[i]]),
    );
    return { elements: kept.map((i) => candidates[b][elements[i]]), locals: kept.map((i) => locals[i]) };
  });
}

/** Each use by an element of the sides that have a 1. */
export function sidesAmong(mesh: Mesh, isChosen: Uint8Array): SidesOfBlock[] {
  return mesh.incidence(mesh.elementDimension - 1).map((sides, b) => {
    const each = sides.length / mesh.elements[b].count;
    const [elements, locals] = [intList(), intList()];
    for (let i = 0; i < sides.length; i++) {
      if (isChosen[sides[i]] === 0) continue;
      elements.push((i / each) | 0);
      locals.push(i % each);
    }
    return { elements: elements.view(), locals: locals.view() };
  });
}

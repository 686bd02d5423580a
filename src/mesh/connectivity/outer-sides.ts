import { indexRows, intList, sequence } from "../../base/arrays.ts";
import { forEachPiece, PIECE_ROWS, pieceBytes, Workspace } from "../../kernels/workspace.ts";
import type { Block } from "../blocks.ts";
import { countEntities, makeBlocks } from "../blocks.ts";
import type { Mesh } from "../mesh.ts";
import type { Shape } from "../reference/shapes.ts";
import { HEXAHEDRON, localEntities, shapesOfDimension, TETRAHEDRON } from "../reference/shapes.ts";
import { pairSplitFaces } from "./adjacency.ts";
import { VertexSets } from "./vertex-sets.ts";

/** Sides, each as an element that has it, counted within its block, and its place among that element's sides. */
export interface SidesOfBlock {
  readonly elements: Int32Array;
  readonly locals: Int32Array;
}

/** Two hashes, since one alone would cancel by chance at one outer vertex in 2^32. */
const SEEDS = [-1640531535, 0x7feb352d];

/** 1 for each vertex of an outer side. A hash of each side is added to its vertices without carries, so those of a side that two elements have cancel. */
function flagOuterVertices({ elements, elementDimension, vertexCount }: Mesh): Uint8Array {
  const flags = new Uint8Array(vertexCount);
  Workspace.borrow(countEntities(elements), 4 * SEEDS.length * vertexCount, (space) => {
    const [first, second] = SEEDS.map(() => space.zeros(Int32Array, vertexCount));
    for (const { shape, vertices, count } of elements) {
      const table = localEntities(shape, elementDimension - 1).flatMap((side) => [side.length, ...side]);
      const size = shape.vertexCount;
      const [sides, hashes] = [space.input(Int32Array.from(table)), space.room(Int32Array, size)];
      const read = space.reader(vertices, size);
      forEachPiece(count, (start, rows) => {
        const own = read(start, rows);
        for (const [i, sums] of [first, second].entries()) {
          if (shape === TETRAHEDRON) space.loops.flagTetrahedra(own, rows, SEEDS[i], sums);
          else if (shape === HEXAHEDRON) space.loops.flagHexahedra(own, rows, SEEDS[i], sums);
          else space.loops.flagSides(own, rows, size, sides, table.length, hashes, SEEDS[i], sums);
        }
      });
    }
    for (let v = 0; v < vertexCount; v++) flags[v] = (first[v] | second[v]) === 0 ? 0 : 1;
  });
  return flags;
}

/** The sides of one shape in a block that may be outer: the element and the local number of each, and its vertices. */
function candidatesIn(
  { shape, vertices, count }: Block,
  side: Shape,
  flags: Uint8Array,
): SidesOfBlock & { corners: Int32Array } {
  const [size, sideSize] = [shape.vertexCount, side.vertexCount];
  const all = localEntities(shape, side.dimension);
  const own = [...all.keys()].filter((local) => all[local].length === sideSize);
  // Room that is never filled costs nothing, and growing a list copies it.
  const likely = Math.min(count * own.length, 16 * Math.ceil(count ** (2 / 3)));
  const [uses, corners] = [intList(2 * likely), intList(sideSize * likely)];
  Workspace.borrow(own.length * count, flags.byteLength + pieceBytes(size), (space) => {
    const [read, marks] = [space.reader(vertices, size), space.input(flags)];
    const sides = space.input(Int32Array.from(own.flatMap((local) => all[local])));
    const most = Math.min(count, PIECE_ROWS) * own.length;
    const [listed, ends] = [2, sideSize].map((each) => space.room(Int32Array, each * most));
    forEachPiece(own.length > 0 ? count : 0, (first, rows) => {
      const table = read(first, rows);
      const found = space.loops.listFlaggedSides(
        table,
        rows,
        size,
        sides,
        own.length,
        sideSize,
        marks,
        first,
        listed,
        ends,
      );
      uses.append(listed.subarray(0, 2 * found));
      corners.append(ends.subarray(0, sideSize * found));
    });
  });
  const [elements, locals] = [new Int32Array(uses.length / 2), new Int32Array(uses.length / 2)];
  for (let i = 0; i < elements.length; i++) {
    elements[i] = uses.items[2 * i];
    locals[i] = own[uses.items[2 * i + 1]];
  }
  return { elements, locals, corners: corners.view() };
}

/** The boundary, found without numbering the inner sides, which takes most of a job. With `flags`, its sides that have a 1 at every vertex. */
export function outerSides(mesh: Mesh, flags = flagOuterVertices(mesh)): SidesOfBlock[] {
  const kinds = shapesOfDimension(mesh.elementDimension - 1).map((shape) => {
    const size = shape.vertexCount;
    const candidates = mesh.elements.map((block) => candidatesIn(block, shape, flags));
    const total = candidates.reduce((sum, { elements }) => sum + elements.length, 0);
    return VertexSets.briefly(size, mesh.vertexCount, total, (sets) => {
      const numbers = candidates.map(({ corners }) => sets.numberAll(corners, size, sequence(size), "numbering sides"));
      return { shape, candidates, numbers, vertices: sets.kept() };
    });
  });
  const blocks = makeBlocks(kinds);
  const firstOf = (shape: Shape): number => blocks.find((block) => block.shape === shape)?.first ?? 0;
  const uses = new Int32Array(countEntities(blocks));
  for (const { shape, numbers } of kinds) for (const own of numbers) countUses(own, uses.subarray(firstOf(shape)));
  if (blocks.length > 1) pairSplitFaces(blocks, uses, mesh.vertexCount);
  return mesh.elements.map((_, b) => {
    const [elements, locals] = [intList(), intList()];
    for (const { shape, candidates, numbers } of kinds) {
      const lone = withOneUse(numbers[b], uses.subarray(firstOf(shape)));
      elements.append(indexRows(candidates[b].elements, 1, lone));
      locals.append(indexRows(candidates[b].locals, 1, lone));
    }
    return { elements: elements.view(), locals: locals.view() };
  });
}

function countUses(sides: Int32Array, uses: Int32Array): void {
  for (let i = 0; i < sides.length; i++) uses[sides[i]]++;
}

/** Their positions in `sides`. */
function withOneUse(sides: Int32Array, uses: Int32Array): Int32Array {
  const lone = new Int32Array(sides.length);
  let count = 0;
  for (let i = 0; i < sides.length; i++) if (uses[sides[i]] === 1) lone[count++] = i;
  return lone.subarray(0, count);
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

import { once } from "../../base/lazy.ts";
import { checkMemory } from "../../base/memory.ts";
import { type Block, makeBlocks } from "../blocks.ts";
import { isSimplex, localEntities, type Shape, shapesOfDimension, sideShape } from "../reference/shapes.ts";
import { VertexSets } from "./vertex-sets.ts";

const TASK = "numbering sides";

/** The entities of one dimension, and how the elements use them. */
export class Sides {
  readonly blocks: readonly Block[];
  /** For each block of elements: the entity at each local position, element after element. */
  readonly ofElements: () => readonly Int32Array[];
  /** How many of the `given` sides are repeats, and how many sides the elements have beyond those given. */
  readonly repeated: number;
  readonly added: number;
  private readonly sets = new Map<Shape, VertexSets>();

  /** The `given` sides keep their numbers. Others follow in order of first appearance, as Rheolef has them. With `isBare`, `ofElements` is unlikely to be needed, and takes a second pass. */
  constructor(
    elements: readonly Block[],
    dimension: number,
    vertexCount: number,
    given: readonly Block[] = [],
    isBare = false,
  ) {
    const shapeOf = (block: Block, side: readonly number[]): Shape =>
      dimension === block.shape.dimension ? block.shape : sideShape(side.length);
    let repeated = 0;
    for (const shape of shapesOfDimension(dimension)) {
      let expected = 0;
      for (const block of elements) {
        const uses = localEntities(block.shape, dimension).filter((side) => shapeOf(block, side) === shape).length;
        expected += (1.06 * uses * block.count) / sharing(block.shape, dimension);
      }
      checkMemory(expected * setBytes(shape.vertexCount), `numbering the ${shape.plural}`);
      const sets = new VertexSets(shape.vertexCount, vertexCount, expected, expected);
      this.sets.set(shape, sets);
      const listed = given.find((block) => block.shape === shape);
      if (listed) sets.addAll(listed.vertices);
      repeated += (listed?.count ?? 0) - sets.count;
    }
    this.repeated = repeated;
    const before = this.count;
    const setsFor = (block: Block): VertexSets[] =>
      localEntities(block.shape, dimension).map((side) => this.sets.get(shapeOf(block, side)) as VertexSets);
    const kinds = elements.map((block) => kindsOf(localEntities(block.shape, dimension), setsFor(block)));
    const numbered = once(() => elements.map((block, b) => numberSides(block, kinds[b])));
    if (!isBare) numbered();
    for (const [b, { vertices, shape }] of isBare ? elements.entries() : [])
      for (const { sets, columns } of kinds[b]) sets.addAll(vertices, shape.vertexCount, columns);
    this.added = this.count - before;
    this.blocks = makeBlocks([...this.sets].map(([shape, sets]) => ({ shape, vertices: sets.view() })));
    // Each shape was numbered from 0, but quadrangles come after triangles.
    this.ofElements = once(() =>
      numbered().map((numbers, b) => {
        const block = elements[b];
        const firsts = localEntities(block.shape, dimension).map((side) => this.firstOf(shapeOf(block, side)));
        if (firsts.some(Boolean)) for (let i = 0; i < numbers.length; i++) numbers[i] += firsts[i % firsts.length];
        return numbers;
      }),
    );
    for (const sets of this.sets.values()) sets.close();
  }

  get count(): number {
    return [...this.sets.values()].reduce((sum, sets) => sum + sets.count, 0);
  }

  private firstOf(shape: Shape): number {
    return this.blocks.find((block) => block.shape === shape)?.first ?? 0;
  }

  /** The entity with these vertices, in any order, or -1. */
  find(shape: Shape, vertices: Int32Array): number {
    const index = this.sets.get(shape)?.number(vertices, 0) ?? -1;
    return index < 0 ? -1 : index + this.firstOf(shape);
  }
}

/** About how many elements share one side. */
function sharing(shape: Shape, dimension: number): number {
  return [1, 2, shape.vertexCount === 4 ? 5 : 4][shape.dimension - dimension];
}

/** The sides of an element that have one shape: their places among all, and the columns of their vertices. */
interface Kind {
  readonly sets: VertexSets;
  readonly own: readonly number[];
  readonly columns: Int32Array;
}

function kindsOf(sides: readonly (readonly number[])[], setsOfSide: readonly VertexSets[]): Kind[] {
  return [...new Set(setsOfSide)].map((sets) => {
    const own = [...sides.keys()].filter((s) => setsOfSide[s] === sets);
    return { sets, own, columns: Int32Array.from(own.flatMap((s) => sides[s])) };
  });
}

function numberSides({ vertices, shape, count }: Block, kinds: readonly Kind[]): Int32Array {
  const lists = kinds.map(({ sets, columns }) => sets.numberAll(vertices, shape.vertexCount, columns, TASK));
  if (kinds.length === 1) return lists[0];
  // A prism has faces of two shapes.
  const each = kinds.reduce((sum, { own }) => sum + own.length, 0);
  const all = new Int32Array(count * each);
  for (const [k, { own }] of kinds.entries()) {
    for (let e = 0, at = 0; e < count; e++)
      for (let i = 0; i < own.length; i++) all[e * each + own[i]] = lists[k][at++];
  }
  return all;
}

/** A numbered set has its vertices, a link and a slot of the hash table. */
const setBytes = (size: number): number => 4 * (size + 2);

/** About what a mesh of that many elements takes, with its nodes and its lists of sides. */
export function meshBytes(shape: Shape, count: number): number {
  const nodesEach = isSimplex(shape) ? 1 / [1, 1, 2, 6][shape.dimension] : 1;
  let each = 4 * shape.vertexCount + 8 * shape.dimension * nodesEach;
  for (let dimension = 1; dimension < shape.dimension; dimension++) {
    for (const side of localEntities(shape, dimension)) each += 4 + setBytes(side.length) / sharing(shape, dimension);
  }
  return each * count;
}

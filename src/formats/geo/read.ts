import { grown, type IntList, intList, sequence } from "../../base/arrays.ts";
import { didYouMean, quote } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { countSharedNodes } from "../../fem/space.ts";
import { newTable } from "../../kernels/heap.ts";
import { gatherRows } from "../../kernels/tables.ts";
import { type Block, makeBlocks } from "../../mesh/blocks.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { MeshContext } from "../../mesh/foreign/assemble.ts";
import { COORDINATE_SYSTEMS, type CoordinateSystem, Mesh } from "../../mesh/mesh.ts";
import { EDGE, SHAPES, type Shape, shapesOfDimension } from "../../mesh/reference/shapes.ts";
import { parsePlainRows } from "../../text/parse-plain.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import type { ReadContext } from "../format.ts";
import { takeKeyword } from "../keyword.ts";
import { readDomain } from "./read-domain.ts";
import { readVertices, shapeOfLetter } from "./read-entity.ts";

interface Header {
  dimension: number;
  order: number;
  coordinateSystem: CoordinateSystem;
  nodes: number;
  counts: Map<Shape, number>;
}

export function readGeo(scanner: Scanner, { name, note, giveUp }: MeshContext & Pick<ReadContext, "giveUp">): Mesh {
  takeKeyword(scanner, "mesh", giveUp);
  const header = readHeader(scanner);
  const { dimension, order, coordinateSystem, counts } = header;
  const top = Math.max(0, ...[...counts].map(([shape, count]) => (count > 0 ? shape.dimension : 0)));
  if (top > dimension) scanner.fail(`a mesh of dimension ${dimension} cannot have elements of dimension ${top}`);
  const nodes = scanner.reals(
    header.nodes * dimension,
    `a coordinate (the header announces ${header.nodes} nodes)`,
    newTable,
  );
  const { blocks: elements, numberOf, inner } = readEntities(scanner, header, top, header.nodes);
  const vertexCount = order === 1 || top === 0 ? header.nodes : 1 + greatestVertex(elements);
  const listedSides: Block[][] = [];
  const renumberings: (Int32Array | undefined)[] = [];
  renumberings[top] = numberOf;
  for (let d = top - 1; d > 0; d--) {
    // Rheolef's own mkgeo_grid lists edges without their letter, and Rheolef then numbers them afresh.
    const isBare = scanner.atNumber();
    const sides = readEntities(scanner, header, d, vertexCount);
    if (isBare) continue;
    if (sides.blocks.length > 0) listedSides[d] = sides.blocks;
    renumberings[d] = sides.numberOf;
  }
  if (renumberings.some(Boolean)) note?.(`${scanner.file}: grouped the elements by shape, which renumbers them`);
  const mesh = new Mesh({ name, dimension, order, coordinateSystem, nodes, vertexCount, elements, listedSides });
  if (order > 1 && countSharedNodes(mesh, order) !== header.nodes) {
    scanner.fail(
      `the header announces ${header.nodes} nodes, but these elements of order ${order} have ${countSharedNodes(mesh, order)}`,
    );
  }
  const domains = [];
  while (scanner.peek() !== END) {
    const word = scanner.peekWord();
    // Solvers write a mesh and its fields to one file.
    if (word === "field" || word === "mesh" || word === "branch") break;
    if (word !== "domain") scanner.unexpected(`"domain" or the end, after all that the header announces`, word);
    domains.push(readDomain(scanner, mesh, renumberings));
  }
  return mesh.with({
    domains,
    nodes: inner.some(({ length }) => length > 0) ? renumberedNodes(scanner, mesh, inner) : nodes,
  });
}

/** The nodes in the numbering of the Pk space, from a file whose elements list all their nodes. */
function renumberedNodes(scanner: Scanner, mesh: Mesh, inner: readonly IntList[]): Float64Array {
  const sources = sequence(mesh.nodeCount);
  for (const [b, { shape, count }] of mesh.elements.entries()) {
    const size = latticeSize(shape, mesh.order);
    if (inner[b].length !== count * (size - shape.vertexCount))
      scanner.fail(`not all ${shape.plural} list the nodes of order ${mesh.order}`);
    let next = 0;
    for (const [i, node] of mesh.numbering(mesh.order).ofElements[b].entries())
      if (i % size >= shape.vertexCount) sources[node] = inner[b].items[next++];
  }
  return gatherRows(mesh.nodes, mesh.dimension, sources);
}

function readHeader(scanner: Scanner): Header {
  const version = scanner.integer("the format version");
  if (version !== 4) scanner.fail(`mesh format version ${version} is not supported, only version 4`);
  scanner.expect("header");
  const header: Header = { dimension: 0, order: 1, coordinateSystem: "cartesian", nodes: 0, counts: new Map() };
  for (let key = scanner.word('"end header"'); key !== "end"; key = scanner.word('"end header"')) {
    const shape = SHAPES.find(({ plural }) => plural === key);
    if (shape) header.counts.set(shape, scanner.count(`the number of ${key}`));
    else if (key === "nodes") header.nodes = scanner.count("the number of nodes");
    else if (key === "dimension") header.dimension = scanner.count("the dimension", 3);
    else if (key === "order") header.order = Math.max(1, scanner.count("the order", limits.degree));
    else if (key === "coordinate_system") {
      const word = scanner.word("a coordinate system");
      header.coordinateSystem =
        COORDINATE_SYSTEMS.find((system) => system === word) ?? scanner.unexpected("cartesian, rz or zr", word);
    } else {
      const keys = ["nodes", "dimension", "order", "coordinate_system", ...SHAPES.map(({ plural }) => plural)];
      scanner.fail(`expected a header entry or "end header", found ${quote(key)}${didYouMean(key, keys)}`);
    }
  }
  scanner.expect("header");
  if (header.dimension === 0) scanner.fail("the header gives no dimension");
  return header;
}

/** `numberOf` is there only if shapes alternate in the file: it gives each entity's number among the blocks. */
function readEntities(
  scanner: Scanner,
  header: Header,
  dimension: number,
  vertexCount: number,
): { blocks: Block[]; numberOf?: Int32Array; inner: IntList[] } {
  const shapes = shapesOfDimension(dimension).filter((shape) => header.counts.get(shape));
  const counts = shapes.map((shape) => header.counts.get(shape) ?? 0);
  const tables = shapes.map((shape, s) => newTable(Int32Array, scanner.capacity(counts[s] * shape.vertexCount, 2)));
  const what = `one of the ${shapes.map((shape, s) => `${counts[s]} ${shape.plural} (${shape.letter})`).join(" and ")} that the header announces`;
  const total = counts.reduce((a, b) => a + b, 0);
  const filled = counts.map(() => 0);
  const inner = dimension === 0 ? [] : counts.map(() => intList());
  /** The shape and the length of each stretch of one shape. */
  const runs: number[] = [];
  let s = -1;
  let letter = -1;
  for (let i = 0; i < total; i++) {
    const isBare = dimension === 1 && scanner.atNumber();
    const next = isBare ? EDGE.letter.charCodeAt(0) : scanner.letter(what);
    if (next !== letter) {
      s = shapes.indexOf(shapeOfLetter(next) as Shape);
      letter = next;
      runs.push(s, 0);
    }
    if (s < 0 || filled[s] === counts[s]) scanner.unexpected(what, String.fromCharCode(next));
    const size = shapes[s].vertexCount;
    const at = size * filled[s]++;
    if (at + size > tables[s].length) tables[s] = grown(tables[s], at + size, counts[s] * size);
    readVertices(scanner, shapes[s], tables[s], at, vertexCount, vertexCount === header.nodes ? inner[s] : undefined);
    const layout = { letter: isBare ? 0 : letter, width: size, limit: vertexCount };
    const more = parsePlainRows(scanner, layout, tables[s].subarray(at + size));
    filled[s] += more;
    i += more;
    runs[runs.length - 1] += 1 + more;
  }
  const blocks = dimension === 0 ? [] : makeBlocks(shapes.map((shape, b) => ({ shape, vertices: tables[b] })));
  if (runs.every((b, r) => r % 2 === 1 || b === r / 2)) return { blocks, inner };
  const numberOf = new Int32Array(total);
  const firsts = blocks.map((block) => block.first);
  for (let r = 0, i = 0; r < runs.length; r += 2)
    for (let n = 0; n < runs[r + 1]; n++) numberOf[i++] = firsts[runs[r]]++;
  return { blocks, numberOf, inner };
}

function greatestVertex(blocks: readonly Block[]): number {
  return Math.max(...blocks.map(({ vertices }) => vertices.reduce((a, b) => Math.max(a, b), 0)));
}

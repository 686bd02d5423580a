import { choices, counted, type Note, quote, RheokitError } from "../base/errors.ts";
import { type Block, blockIndexOf, countEntities, makeBlocks, verticesOf } from "../mesh/blocks.ts";
import { type Domain, DomainBuilder, usableNames } from "../mesh/domain.ts";
import { invertedElements } from "../mesh/foreign/orientation.ts";
import { COORDINATE_SYSTEMS, type CoordinateSystem, Mesh } from "../mesh/mesh.ts";
import { SHAPES, type ShapeName } from "../mesh/reference/shapes.ts";

/** Numbers end to end, or a row for each node or element. */
export type Rows = ArrayLike<number> | readonly ArrayLike<number>[];

/** By shape: the vertices of each, counted from 0. */
export type Cells = Partial<Record<ShapeName, Rows>>;

export interface MeshDescription {
  /** Of the space that the nodes are in. */
  dimension: number;
  nodes: Rows;
  /** Of one dimension. They are numbered shape by shape: triangles before quadrangles, and tetrahedra, prisms, hexahedra. */
  elements: Cells;
  /** By name: vertices, sides or elements of one dimension. The order of a side's vertices gives its direction. */
  domains?: Readonly<Record<string, Cells>>;
  coordinateSystem?: CoordinateSystem;
  name?: string;
}

function fail(reason: string): never {
  throw new RheokitError(`cannot create the mesh: ${reason}`);
}

function flattened(rows: Rows, width: number, what: string): Float64Array {
  if (typeof rows !== "object" || typeof rows?.length !== "number") fail(`the ${what} must be an array`);
  const isNested = typeof rows[0] === "object";
  const wrong = isNested ? Array.from(rows as ArrayLike<number>[]).findIndex((row) => row?.length !== width) : -1;
  if (wrong >= 0) fail(`row ${wrong} of the ${what} does not have ${width} numbers`);
  const items = isNested
    ? (rows as ArrayLike<number>[]).flatMap((row) => Array.from(row))
    : (rows as ArrayLike<number>);
  if (items.length % width !== 0) fail(`the ${what} have ${items.length} numbers, which is no multiple of ${width}`);
  for (let i = 0; i < items.length; i++)
    if (!Number.isFinite(items[i]))
      fail(`row ${Math.floor(i / width)} of the ${what} has ${items[i]}, which is no finite number`);
  return Float64Array.from(items);
}

function blocksOf(cells: Cells, vertexCount: number, owner: string): Block[] {
  if (typeof cells !== "object" || cells === null || Array.isArray(cells))
    fail(`${owner} must be given by shape, as in { triangle: [0, 1, 2] }`);
  const names = SHAPES.map(({ name }): string => name);
  const stranger = Object.keys(cells).find((name) => !names.includes(name));
  if (stranger) fail(`there is no shape ${quote(stranger)}; ${choices("shapes", names)}`);
  const blocks = makeBlocks(
    SHAPES.map((shape) => {
      const size = shape.vertexCount;
      const vertices = flattened(cells[shape.name] ?? [], size, `${shape.plural} of ${owner}`);
      for (const [i, vertex] of vertices.entries()) {
        const place = (): string => `${shape.name} ${Math.floor(i / size)} of ${owner}`;
        if (!Number.isInteger(vertex) || vertex < 0 || vertex >= vertexCount)
          fail(`${place()} has vertex ${vertex}, but they go from 0 to ${vertexCount - 1}`);
        if (vertices.indexOf(vertex, i - (i % size)) < i) fail(`${place()} has vertex ${vertex} twice`);
      }
      return { shape, vertices: Int32Array.from(vertices) };
    }),
  );
  if (blocks.length === 0) fail(`there is nothing in ${owner}`);
  if (blocks.some(({ shape }) => shape.dimension !== blocks[0].shape.dimension))
    fail(`the shapes of ${owner} are of several dimensions`);
  return blocks;
}

function domainOf(mesh: Mesh, name: string, cells: Cells): Domain {
  if (usableNames([name])[0] !== name) fail(`the name of a domain is one word, not ${quote(name)}`);
  const blocks = blocksOf(cells, mesh.vertexCount, `the domain ${name}`);
  const { dimension } = blocks[0].shape;
  const members = new DomainBuilder();
  for (let i = 0; i < countEntities(blocks); i++) {
    const { shape } = blocks[blockIndexOf(blocks, i)];
    const vertices = verticesOf(blocks, i);
    const index = dimension > mesh.elementDimension ? -1 : mesh.find(shape, vertices);
    if (index < 0) fail(`no element has the ${shape.name} ${vertices.join(" ")} of the domain ${name}`);
    members.add(index, mesh.isReversedSide(dimension, index, vertices));
  }
  return members.build(name, dimension);
}

/** A straight mesh from a program's own arrays, which are copied. Nodes and elements keep their numbers; an inverted element is turned. */
export function createMesh(description: MeshDescription, options: { note?: Note } = {}): Mesh {
  const {
    dimension,
    nodes: given,
    elements: cells,
    domains = {},
    coordinateSystem = "cartesian",
    name = "mesh",
  } = description ?? fail("it needs a description");
  if (![1, 2, 3].includes(dimension)) fail(`the dimension is 1, 2 or 3, not ${dimension}`);
  if (!COORDINATE_SYSTEMS.includes(coordinateSystem))
    fail(`there is no coordinate system ${quote(String(coordinateSystem))}`);
  if (coordinateSystem !== "cartesian" && dimension !== 2) fail(`only a 2D mesh can be ${coordinateSystem}`);
  const nodes = flattened(given, dimension, "nodes");
  const elements = blocksOf(cells, nodes.length / dimension, "the elements");
  if (elements[0].shape.dimension > dimension) fail(`there can be no ${elements[0].shape.plural} in ${dimension}D`);
  let turned = 0;
  for (const { shape, vertices } of elements.filter((block) => block.shape.dimension === dimension)) {
    for (const element of invertedElements(shape, vertices, shape.vertexCount, nodes)) {
      const start = element * shape.vertexCount;
      vertices.set(
        shape.mirror.map((v) => vertices[start + v]),
        start,
      );
      turned++;
    }
  }
  if (turned > 0) options.note?.(`turned ${counted(turned, "inverted element")}`);
  const mesh = new Mesh({ name: String(name), dimension, coordinateSystem, nodes, elements });
  return mesh.with({ domains: Object.entries(domains).map(([each, members]) => domainOf(mesh, each, members)) });
}

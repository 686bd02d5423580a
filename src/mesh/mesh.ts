import { sameItems, sequence } from "../base/arrays.ts";
import { choices, didYouMean, quote, RheokitError } from "../base/errors.ts";
import { forEachPiece, Workspace } from "../kernels/workspace.ts";
import { formatPoint } from "../text/format-real.ts";
import { type Block, countEntities, isReversed, makeBlocks, verticesOf } from "./blocks.ts";
import { findBoundary, findNeighbours, impliedDomain } from "./connectivity/adjacency.ts";
import { type Numbering, numberNodes } from "./connectivity/numbering.ts";
import { Sides } from "./connectivity/sides.ts";
import type { Domain } from "./domain.ts";
import { resolveDomainName, united } from "./domain.ts";
import { POINT, type Shape, SIMPLICES } from "./reference/shapes.ts";

/** On `rz` and `zr` meshes, integrals are weighted by the radius. */
export type CoordinateSystem = "cartesian" | "rz" | "zr";

/** Which coordinate is the radius, or -1. */
export const radiusAxisOf = (system: CoordinateSystem): number => ["rz", "zr"].indexOf(system);

export interface Bounds {
  readonly min: number[];
  readonly max: number[];
}

/** @internal */
export interface MeshPart {
  readonly dimension: number;
  readonly label?: number;
  /** Whether it is all the cells of its dimension, and no domain of the file. */
  readonly isWhole: boolean;
  open(): Mesh;
}

/** @internal What another program's file said of a mesh, beyond its nodes and elements. */
export interface MeshOrigin {
  /** 1 for each node that the file lacks, such as the centre of a 20-node brick. */
  readonly addedNodes?: () => Uint8Array | undefined;
  /** Where cells were split: for each element, a number that the parts of one cell share. */
  readonly cellOf?: Int32Array;
  /** With polyhedra, the file's cells are what is counted. */
  readonly cellCount?: number;
  /** Cells of a lower dimension as meshes of their own. They need not be sides of any element. */
  readonly parts?: ReadonlyMap<string, MeshPart>;
}

/** @internal */
export interface MeshParts {
  origin?: MeshOrigin;
  name: string;
  dimension: number;
  nodes: Float64Array;
  /** Empty for a mesh of points. */
  elements: readonly Block[];
  order?: number;
  vertexCount?: number;
  coordinateSystem?: CoordinateSystem;
  sectionRadius?: readonly [atZero: number, slope: number];
  /** By dimension: edges and faces whose numbers and directions are already fixed. */
  listedSides?: readonly (readonly Block[] | undefined)[];
  domains?: readonly Domain[];
}

export class Mesh {
  readonly name: string;
  /** Of the space that it lies in. */
  readonly dimension: number;
  /** 2 for a surface, whatever space it lies in. */
  readonly elementDimension: number;
  /** The degree of its geometry: more than 1 when it is curved. */
  readonly order: number;
  readonly coordinateSystem: CoordinateSystem;
  /** @internal On the section of an axisymmetric mesh: the radius, as an affine function of the abscissa. */
  readonly sectionRadius?: readonly [atZero: number, slope: number];
  /** `dimension` coordinates for each node. Vertices come first, then the other nodes of a curved mesh. */
  readonly nodes: Float64Array;
  readonly vertexCount: number;
  /** One block for each shape. */
  readonly elements: readonly Block[];
  readonly domains: readonly Domain[];
  /** @internal */
  readonly listedSides: readonly (readonly Block[] | undefined)[];
  /** @internal */
  readonly origin: MeshOrigin;
  /** @internal The path of the `.geo` file that holds this very mesh, if one does. */
  file?: string;
  private box?: Bounds;
  private cache = { sides: [] as Sides[], numberings: [] as Numbering[] };

  /** @internal */
  constructor(parts: MeshParts) {
    this.name = parts.name;
    this.dimension = parts.dimension;
    this.order = parts.order ?? 1;
    this.coordinateSystem = parts.coordinateSystem ?? "cartesian";
    this.sectionRadius = parts.sectionRadius;
    this.nodes = parts.nodes;
    this.vertexCount = parts.vertexCount ?? this.nodeCount;
    this.elements = parts.elements.length > 0 ? parts.elements : this.vertexBlocks();
    this.elementDimension = this.elements[0]?.shape.dimension ?? 0;
    this.listedSides = parts.listedSides ?? [];
    this.domains = parts.domains ?? [];
    this.origin = parts.origin ?? {};
  }

  get nodeCount(): number {
    return this.nodes.length / this.dimension;
  }

  get elementCount(): number {
    return countEntities(this.elements);
  }

  /** The sides of the elements, or the entities of another dimension: 0 for vertices, 1 for edges, 2 for faces. */
  sides(dimension = this.elementDimension - 1): readonly Block[] {
    if (dimension === this.elementDimension) return this.elements;
    if (dimension < 0 || dimension > this.elementDimension) return [];
    if (dimension === 0) return this.vertexBlocks();
    return this.listedSides[dimension] ?? this.connectivity(dimension).blocks;
  }

  /** For each block of elements: the element across each of its sides, or -1 on the boundary. */
  neighbours(): Int32Array[] {
    return findNeighbours(this);
  }

  /** The sides that only one element has, turned outwards. */
  boundary(): Domain {
    return findBoundary(this);
  }

  bounds(): Bounds {
    this.box ??= boundsOf(this.nodes, this.dimension);
    return { min: [...this.box.min], max: [...this.box.max] };
  }

  /** Every mesh has `boundary`, `sides` and `internal_sides`, unless its own domains take those names. */
  domain(word: string): Domain {
    const name = this.domainName(word);
    const found =
      this.domains.find((domain) => domain.name === name) ?? impliedDomain(this, name) ?? unionOf(this, name);
    if (found) return found;
    const names = [...new Set([...this.domains.map((domain) => domain.name), ...(this.origin.parts?.keys() ?? [])])];
    throw new RheokitError(
      `mesh ${this.name} has no domain ${quote(name)}; ${choices("domains", names)}${didYouMean(name, names)}`,
    );
  }

  /** @internal The name of the domain that a name or a label stands for. */
  domainName(word: string): string {
    return this.domainNames(word).join(",");
  }

  /** @internal The same for each member of a union, which has commas between them. */
  domainNames(word: string): string[] {
    const known = [...this.domains, ...Array.from(this.origin.parts ?? [], ([name, part]) => ({ ...part, name }))];
    const whole = resolveDomainName(word, known);
    if (known.some(({ name }) => name === whole)) return [whole];
    return [...new Set(word.split(",").map((each) => resolveDomainName(each.trim(), known)))];
  }

  /** @internal As the file counts them: a polyhedron is one cell, however many elements it is split into. */
  get cellCount(): number {
    return this.origin.cellCount ?? this.elementCount;
  }

  /** @internal The same elements with other names, nodes or domains. What was computed of them is shared. */
  with(changes: Partial<Omit<MeshParts, "elements" | "vertexCount">>): Mesh {
    const mesh = new Mesh({ ...this, ...changes });
    mesh.cache = this.cache;
    return mesh;
  }

  /** @internal */
  hasElementsOf(other: Mesh): boolean {
    return this.cache === other.cache && this.nodes === other.nodes;
  }

  /** @internal For one who will only list the sides, as a `.geo` file does. That is quicker, and all else is then slower. */
  listSidesOnly(): void {
    for (let dimension = 1; dimension < this.elementDimension; dimension++)
      if (!this.listedSides[dimension]) this.connectivity(dimension, true);
  }

  /** @internal */
  connectivity(dimension: number, isBare = false): Sides {
    const listed = this.listedSides[dimension];
    this.cache.sides[dimension] ??= new Sides(this.elements, dimension, this.vertexCount, listed, isBare);
    const sides = this.cache.sides[dimension];
    if (listed && sides.added + sides.repeated > 0) {
      const fault = sides.added > 0 ? `lacks ${sides.added} that the elements have` : `repeats ${sides.repeated}`;
      throw new RheokitError(`the list of ${dimension === 1 ? "edges" : "faces"} of mesh ${this.name} ${fault}`);
    }
    return sides;
  }

  /** @internal The number of the entity that has these vertices, in any order, or -1. */
  find(shape: Shape, vertices: Int32Array): number {
    return shape.dimension === 0 ? vertices[0] : this.connectivity(shape.dimension).find(shape, vertices);
  }

  /** @internal Whether `vertices` go round an entity against its stored direction. Vertices and elements have none. */
  isReversedSide(dimension: number, index: number, vertices: Int32Array): boolean {
    const isSide = dimension > 0 && dimension < this.elementDimension;
    return isSide && isReversed(verticesOf(this.sides(dimension), index), vertices);
  }

  /** @internal For each block of elements: the entity of that dimension at each local position. */
  incidence(dimension: number): readonly Int32Array[] {
    if (dimension === this.elementDimension) return this.elements.map((block) => sequence(block.count, block.first));
    return dimension === 0 ? this.elements.map((block) => block.vertices) : this.connectivity(dimension).ofElements();
  }

  /** @internal The nodes of the continuous space of that degree. */
  numbering(degree: number): Numbering {
    this.cache.numberings[degree] ??= numberNodes(this, degree);
    return this.cache.numberings[degree];
  }

  /** @internal Whether that takes no time. */
  hasNumbering(degree: number): boolean {
    return degree in this.cache.numberings;
  }

  /** @internal For one who has found the very same in a quicker way. */
  knowNumbering(degree: number, numbering: Numbering): void {
    this.cache.numberings[degree] = numbering;
  }

  private vertexBlocks(): Block[] {
    return makeBlocks([{ shape: POINT, vertices: sequence(this.vertexCount) }]);
  }
}

const unions = new WeakMap<Mesh, Domain>();

function unionOf(mesh: Mesh, name: string): Domain | undefined {
  const names = mesh.domainNames(name);
  if (names.length < 2) return undefined;
  const apart = names.find((each) => mesh.origin.parts?.has(each));
  if (apart) throw new RheokitError(`the cells of ${apart} are no sides of elements, and cannot be part of a union`);
  const last = unions.get(mesh);
  const union =
    last?.name === name
      ? last
      : united(
          name,
          names.map((each) => mesh.domain(each)),
        );
  unions.set(mesh, union);
  return union;
}

export function boundsOf(coordinates: Float64Array, dimension: number): Bounds {
  const box = Workspace.borrow(coordinates.length, 0, (space) => {
    const ends = space.input(new Float64Array(2 * dimension).map((_, i) => (i % 2 === 0 ? Infinity : -Infinity)));
    const read = space.reader(coordinates, dimension);
    forEachPiece(coordinates.length / dimension, (first, count) =>
      space.loops.widenBox(read(first, count), count, dimension, ends),
    );
    return [...ends];
  });
  return { min: box.filter((_, i) => i % 2 === 0), max: box.filter((_, i) => i % 2 === 1) };
}

/** Whether the elements are all straight triangles or tetrahedra that fill the space. */
export const hasPlainSimplices = ({ order, dimension, elements }: Mesh): boolean =>
  order === 1 && dimension > 1 && elements.length === 1 && elements[0].shape === SIMPLICES[dimension];

export const diagonal = ({ min, max }: Bounds): number => Math.hypot(...max.map((x, axis) => x - min[axis]));

/** Node for node and element for element. */
export function isSameMesh(a: Mesh, b: Mesh): boolean {
  if (a.hasElementsOf(b)) return true;
  const listsOf = (mesh: Mesh): ArrayLike<number>[] => [
    [mesh.dimension, mesh.order, radiusAxisOf(mesh.coordinateSystem)],
    mesh.nodes,
    ...[mesh.elements, ...mesh.listedSides].flatMap((blocks = []) => blocks.map(({ vertices }) => vertices)),
  ];
  const [ours, theirs] = [listsOf(a), listsOf(b)];
  return ours.length === theirs.length && ours.every((list, i) => sameItems(list, theirs[i]));
}

export function describeBounds(mesh: Mesh): string {
  const { min, max } = mesh.bounds();
  return `which spans ${formatPoint(min)} to ${formatPoint(max)}`;
}

export const COORDINATE_SYSTEMS: readonly CoordinateSystem[] = ["cartesian", "rz", "zr"];

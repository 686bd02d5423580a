import { intList } from "../base/arrays.ts";
import { RheokitError } from "../base/errors.ts";
import { checkEntityCount } from "../base/limits.ts";
import { checkMemory } from "../base/memory.ts";
import { makeBlocks } from "../mesh/blocks.ts";
import { meshBytes } from "../mesh/connectivity/sides.ts";
import { type Domain, DomainBuilder, plainDomain } from "../mesh/domain.ts";
import { type CoordinateSystem, Mesh } from "../mesh/mesh.ts";
import { digitTable, HEXAHEDRON, SHAPES, type Shape, type ShapeName, sideShape } from "../mesh/reference/shapes.ts";

export interface GridOptions {
  /** Intervals along each axis. The first is 10 by default, and each of the others the one before it. */
  counts?: readonly number[];
  /** Opposite corners, by default of the unit box. */
  min?: readonly (number | undefined)[];
  max?: readonly (number | undefined)[];
  /** A domain for each side of the box, and one for all of them. Both are on by default. */
  sides?: boolean;
  boundary?: boolean;
  /** The halves `west` and `east`, and their `interface`. */
  region?: boolean;
  /** A domain for each corner. */
  corner?: boolean;
  coordinateSystem?: CoordinateSystem;
  name?: string;
}

// Digits are corners of one box of the grid, numbered as those of a hexahedron. The orders are Rheolef's, since
// stored fields depend on them.
const CELLS: Partial<Record<ShapeName, string>> = {
  edge: "01",
  triangle: "012 023",
  quadrangle: "0123",
  tetrahedron: "1205 6542 4250 7643 0423 6243",
  prism: "012456 764320",
  hexahedron: "01234567",
};

/** Name, axis, end of that axis, then the side as it is whole and as it is split in triangles. */
type Wall = [name: string, axis: number, end: number, whole: string, split?: string];
const WALLS: Wall[][] = [
  [
    ["left", 0, 0, "0"],
    ["right", 0, 1, "1"],
  ],
  [
    ["bottom", 1, 0, "01"],
    ["right", 0, 1, "12"],
    ["top", 1, 1, "23"],
    ["left", 0, 0, "30"],
  ],
  [
    ["bottom", 2, 0, "0321", "102 032"],
    ["top", 2, 1, "4567", "645 746"],
    ["left", 1, 0, "0154", "150 405"],
    ["front", 0, 1, "1265", "125 652"],
    ["right", 1, 1, "2376", "623 763"],
    ["back", 0, 0, "0473", "043 734"],
  ],
];
const CORNERS = [
  [],
  ["left_bottom", "right_bottom", "right_top", "left_top"],
  ["bottom", "top"].flatMap((z) => [`left_${z}_back`, `left_${z}_front`, `right_${z}_front`, `right_${z}_back`]),
];

/** A box divided evenly into elements of one shape, as `mkgeo_grid` makes it. */
export function grid(shapeName: Exclude<ShapeName, "point">, options: GridOptions = {}): Mesh {
  const shape = SHAPES.find(({ name }) => name === shapeName && name in CELLS);
  if (!shape) throw new RheokitError(`a grid cannot be made of ${shapeName}`);
  const d = shape.dimension;
  const boxes = new Boxes(shape, options);
  const cells = digitTable(CELLS[shape.name] ?? "");
  checkEntityCount(boxes.count * cells.length, "elements");
  checkMemory(meshBytes(shape, boxes.count * cells.length), `a grid of ${boxes.count * cells.length} elements`);
  const { coordinateSystem = "cartesian", name = "grid" } = options;
  if (coordinateSystem !== "cartesian" && d !== 2) throw new RheokitError(`only a 2D grid can be ${coordinateSystem}`);
  const vertices = new Int32Array(boxes.count * cells.length * shape.vertexCount);
  const corners = cells.flat();
  let at = 0;
  boxes.forEach(undefined, (origin) => {
    for (const corner of corners) vertices[at++] = origin + boxes.offsets[corner];
  });
  const mesh = new Mesh({
    name,
    dimension: d,
    coordinateSystem,
    nodes: boxes.nodes(),
    elements: makeBlocks([{ shape, vertices }]),
  });

  const wallDomain = (domainName: string, walls: Wall[], layer?: number, turned = false): Domain => {
    const members = new DomainBuilder();
    for (const [, axis, end, whole, split] of walls) {
      const isSplit = shape.name === "tetrahedron" || (shape.name === "prism" && axis === 2);
      const sides = digitTable(isSplit && split ? split : whole);
      boxes.forEach({ axis, layer: layer ?? end * (boxes.counts[axis] - 1) }, (origin) => {
        for (const side of sides) {
          const own = Int32Array.from(side, (corner) => origin + boxes.offsets[corner]);
          const index = mesh.find(sideShape(own.length), own);
          members.add(index, d === 2 && mesh.isReversedSide(1, index, own) !== turned);
        }
      });
    }
    return members.build(domainName, d - 1);
  };
  const walls = WALLS[d - 1];
  const domains: Domain[] = [];
  if (options.boundary ?? true) domains.push(wallDomain("boundary", walls));
  if (options.sides ?? true) domains.push(...walls.map((wall) => wallDomain(wall[0], [wall])));
  if (options.region) {
    const wall = walls.filter(([wallName]) => wallName === "right");
    const axis = wall[0][1];
    const half = boxes.counts[axis] / 2;
    if (!Number.isInteger(half))
      throw new RheokitError(`regions need an even number of intervals along ${"xyz"[axis]}, not ${2 * half}`);
    const halves = [intList(), intList()];
    let element = 0;
    boxes.forEach(undefined, (_, index) => {
      for (let i = 0; i < cells.length; i++) halves[index[axis] < half ? 0 : 1].push(element++);
    });
    domains.push(plainDomain("west", d, halves[0].view()), plainDomain("east", d, halves[1].view()));
    domains.push(wallDomain("interface", wall, half - 1));
    if (d === 2) domains.push(wallDomain("interface2", wall, half - 1, true));
  }
  for (const [corner, cornerName] of options.corner ? CORNERS[d - 1].entries() : []) {
    const vertex = HEXAHEDRON.corners[corner].reduce(
      (sum, end, axis) => sum + end * boxes.counts[axis] * boxes.strides[axis],
      0,
    );
    domains.push(plainDomain(cornerName, 0, Int32Array.of(vertex)));
  }
  return mesh.with({ domains });
}

/** The boxes of the grid, padded to three axes. */
class Boxes {
  readonly counts: number[];
  readonly count: number;
  /** From a node to the next along each axis, and from a box's first node to each of its corners. */
  readonly strides: number[];
  readonly offsets: number[];

  constructor(
    private readonly shape: Shape,
    private readonly options: GridOptions,
  ) {
    const d = shape.dimension;
    const given = options.counts ?? [];
    if (!given.every((n) => Number.isInteger(n) && n > 0))
      throw new RheokitError("numbers of intervals must be whole and positive");
    this.counts = [0, 1, 2].map((axis) => (axis < d ? (given[axis] ?? given.at(-1) ?? 10) : 1));
    const [nx, ny, nz] = this.counts;
    this.count = nx * ny * nz;
    this.strides = d === 1 ? [1, 0, 0] : d === 2 ? [ny + 1, 1, 0] : [1, nx + 1, (nx + 1) * (ny + 1)];
    this.offsets = HEXAHEDRON.corners.map((corner) =>
      corner.reduce((sum, end, axis) => sum + end * this.strides[axis], 0),
    );
  }

  /** All boxes, or one layer of them; the last axis runs fastest. */
  forEach(only: { axis: number; layer: number } | undefined, visit: (origin: number, index: number[]) => void): void {
    const [from, to] = [[0, 0, 0], [...this.counts]];
    if (only) [from[only.axis], to[only.axis]] = [only.layer, only.layer + 1];
    const [sx, sy, sz] = this.strides;
    for (let i = from[0]; i < to[0]; i++) {
      for (let j = from[1]; j < to[1]; j++)
        for (let k = from[2]; k < to[2]; k++) visit(i * sx + j * sy + k * sz, [i, j, k]);
    }
  }

  nodes(): Float64Array {
    const d = this.shape.dimension;
    const count = this.counts.slice(0, d).reduce((product, n) => product * (n + 1), 1);
    const nodes = new Float64Array(count * d);
    for (let axis = 0; axis < d; axis++) {
      const [min, max, n] = [this.options.min?.[axis] ?? 0, this.options.max?.[axis] ?? 1, this.counts[axis]];
      if (!(min < max))
        throw new RheokitError(`the box must have a positive extent along ${"xyz"[axis]}, not ${min} to ${max}`);
      for (let node = 0; node < count; node++) {
        nodes[node * d + axis] = min + ((max - min) * (Math.floor(node / this.strides[axis]) % (n + 1))) / n;
      }
    }
    return nodes;
  }
}

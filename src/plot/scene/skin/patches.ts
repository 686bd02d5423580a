import { grown, indexRows, intList, sequence } from "../../../base/arrays.ts";
import type { Numbering } from "../../../mesh/connectivity/numbering.ts";
import { latticeSize } from "../../../mesh/connectivity/numbering.ts";
import type { SidesOfBlock } from "../../../mesh/connectivity/outer-sides.ts";
import { outerSides } from "../../../mesh/connectivity/outer-sides.ts";
import { VertexSets } from "../../../mesh/connectivity/vertex-sets.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { Embedding, lattice } from "../../../mesh/reference/lattice.ts";
import { EDGE, QUADRANGLE, type Shape, sideShape, TRIANGLE } from "../../../mesh/reference/shapes.ts";
import { latticeSimplices, subcells } from "../../../mesh/reference/split.ts";

/** What can be seen of a mesh, for one shape: its elements, or in 3D their exposed faces. */
export interface Patches {
  readonly shape: Shape;
  readonly degree: number;
  readonly count: number;
  /** The lattice nodes of each patch, and its vertices in the mesh. */
  readonly nodes: Int32Array;
  readonly vertices: Int32Array;
  /** The element of each patch, and in 3D which of its faces it is. */
  readonly elements: Int32Array;
  readonly faces?: Int32Array;
}

export interface PatchOptions {
  /** 1 for each element that is shown. */
  readonly kept?: Uint8Array;
  /** Whether faces between two elements are shown too. */
  readonly inner?: boolean;
}

/** The faces of a solid that nothing shown lies against. */
function exposedFaces(mesh: Mesh, { kept, inner }: PatchOptions): SidesOfBlock[] {
  if (!kept && !inner) return outerSides(mesh);
  return mesh.neighbours().map((neighbours, b) => {
    const { first, shape } = mesh.elements[b];
    const [elements, locals, each] = [intList(), intList(), shape.faces.length];
    for (let i = 0; i < neighbours.length; i++) {
      const [e, across] = [(i / each) | 0, neighbours[i]];
      if (kept?.[first + e] === 0 || (across >= 0 && !inner && kept?.[across] !== 0)) continue;
      elements.push(e);
      locals.push(i % each);
    }
    return { elements: elements.view(), locals: locals.view() };
  });
}

const hasFaces = ({ faces }: Shape, side: Shape): boolean => faces.some(({ length }) => length === side.vertexCount);

export function patchesOf(mesh: Mesh, degree: number, numbering: Numbering, options: PatchOptions = {}): Patches[] {
  const { kept } = options;
  if (mesh.elementDimension < 3) {
    const all = mesh.elements.map(({ shape, count, first, vertices }, b) => ({
      shape,
      degree,
      count,
      vertices,
      nodes: numbering.ofElements[b],
      elements: sequence(count, first),
    }));
    return kept ? selectPatches(all, ({ elements }, i) => kept[elements[i]] === 1) : all;
  }
  const exposed = exposedFaces(mesh, options);
  return [TRIANGLE, QUADRANGLE].map((shape) => {
    const most = exposed.reduce(
      (sum, { elements }, b) => sum + (hasFaces(mesh.elements[b].shape, shape) ? elements.length : 0),
      0,
    );
    const [nodes, vertices, elements, faces] = [latticeSize(shape, degree), shape.vertexCount, 1, 1].map((each) =>
      intList(each * most),
    );
    for (const [b, block] of mesh.elements.entries()) {
      const { vertexCount } = block.shape;
      const [numbers, { elements: owners, locals }] = [numbering.ofElements[b], exposed[b]];
      for (const [f, face] of block.shape.faces.entries()) {
        if (sideShape(face.length) !== shape) continue;
        const local = new Embedding(block.shape, shape, degree).nodes(face);
        for (let i = 0, size = numbers.length / block.count; i < owners.length; i++) {
          if (locals[i] !== f) continue;
          const e = owners[i];
          for (let n = 0; n < local.length; n++) nodes.push(numbers[e * size + local[n]]);
          for (let v = 0; v < face.length; v++) vertices.push(block.vertices[e * vertexCount + face[v]]);
          elements.push(block.first + e);
          faces.push(f);
        }
      }
    }
    return {
      shape,
      degree,
      count: elements.length,
      nodes: nodes.view(),
      vertices: vertices.view(),
      elements: elements.view(),
      faces: faces.view(),
    };
  });
}

export function selectPatches(all: readonly Patches[], keep: (patches: Patches, index: number) => boolean): Patches[] {
  return all.map((patches) => {
    const chosen = sequence(patches.count).filter((i) => keep(patches, i));
    const rows = (table: Int32Array): Int32Array => indexRows(table, table.length / Math.max(patches.count, 1), chosen);
    const { nodes, vertices, elements, faces } = patches;
    return {
      ...patches,
      count: chosen.length,
      nodes: rows(nodes),
      vertices: rows(vertices),
      elements: rows(elements),
      faces: faces && rows(faces),
    };
  });
}

/** Repeats a pattern of lattice nodes over every patch. */
function stamped(all: readonly Patches[], patternOf: (shape: Shape, degree: number) => readonly number[]): Int32Array {
  const cells = intList();
  for (const { shape, degree, count, nodes } of all) {
    const pattern = Int32Array.from(patternOf(shape, degree));
    const { size } = lattice(shape, degree);
    let at = cells.extend(count * pattern.length);
    for (let start = 0; start < nodes.length; start += size)
      for (let i = 0; i < pattern.length; i++) cells.items[at++] = nodes[start + pattern[i]];
  }
  return cells.view();
}

/** Triangles, or for a curve segments, or for points the points. */
export const simplicesOf = (all: readonly Patches[]): Int32Array =>
  stamped(all, (shape, degree) => latticeSimplices(shape, degree).flat());

/** The lines between the nodes of a curved element of that order, which divides the degree of the patches. */
export function latticeLines(all: readonly Patches[], order: number): Int32Array {
  return stamped(all, (shape, degree) => {
    const { points } = lattice(shape, degree);
    const cells = subcells(shape, degree);
    const lines = (node: number): number[] => [
      points[node][0],
      points[node][1],
      shape === TRIANGLE ? points[node][0] + points[node][1] : 0,
    ];
    const segments = sequence(cells.length / shape.vertexCount).reduce<number[][]>(
      (list, cell) => list.concat(shape.edges.map((ends) => ends.map((v) => cells[cell * shape.vertexCount + v]))),
      [],
    );
    const isOnLine = ([a, b]: number[]): boolean =>
      lines(a).some((x, i) => x === lines(b)[i] && x > 0 && x < degree && (x * order) % degree === 0);
    return segments.filter(isOnLine).flat();
  });
}

const CREASE = Math.cos((40 * Math.PI) / 180);

/** Segments along the edges of the patches: all, each once, or only those on a crease, given `points`, and for an outline on a border too. */
export function edgesOf(
  all: readonly Patches[],
  vertexCount: number,
  which: "all" | "outline" | "creases",
  points?: Float64Array,
): Int32Array {
  const expected = all.reduce((sum, { vertices }) => sum + 0.53 * vertices.length, 16);
  const pairs = new VertexSets(2, vertexCount, expected);
  // For each edge: the patch that had it first, as one number, and whether another has continued it smoothly.
  let firsts = new Int32Array(Math.ceil(expected));
  let smooth = new Uint8Array(firsts.length);
  const normals = all.map((patches) => points && normalsOf(patches, points));
  for (const [p, { shape, count, vertices }] of all.entries()) {
    const size = shape.vertexCount;
    for (let i = 0; i < count && shape.dimension === 2; i++) {
      for (let side = 0; side < size; side++) {
        const known = pairs.count;
        const edge = pairs.pair(vertices[i * size + side], vertices[i * size + (side + 1 < size ? side + 1 : 0)]);
        if (edge === firsts.length) [firsts, smooth] = [grown(firsts, edge + 1), grown(smooth, edge + 1)];
        if (edge === known) {
          firsts[edge] = (i * 4 + side) * 2 + p;
          smooth[edge] = Number(which === "creases");
        } else if (which !== "all")
          smooth[edge] = isSmooth(normals[p], i, normals[firsts[edge] & 1], firsts[edge] >> 3) ? 1 : 0;
      }
    }
  }
  const along = all.map(({ shape, degree }) => {
    const embedding = new Embedding(shape, EDGE, degree);
    return shape.edges.map((ends) => subcells(EDGE, degree).map((n) => embedding.nodes(ends)[n]));
  });
  const segments = intList();
  for (let edge = 0; edge < pairs.count; edge++) {
    if (smooth[edge]) continue;
    const { nodes, count } = all[firsts[edge] & 1];
    const start = (firsts[edge] >> 3) * (nodes.length / count);
    for (const node of along[firsts[edge] & 1][(firsts[edge] >> 1) & 3]) segments.push(nodes[start + node]);
  }
  return segments.view();
}

function isSmooth(ours: Float64Array | undefined, i: number, theirs: Float64Array | undefined, j: number): boolean {
  if (!ours || !theirs) return true;
  return (
    Math.abs(ours[3 * i] * theirs[3 * j] + ours[3 * i + 1] * theirs[3 * j + 1] + ours[3 * i + 2] * theirs[3 * j + 2]) >
    CREASE
  );
}

function normalsOf({ shape, count, nodes }: Patches, points: Float64Array): Float64Array {
  const normals = new Float64Array(3 * count);
  for (let i = 0, size = nodes.length / count; i < count && shape.dimension === 2; i++) {
    unitNormal(points, nodes[i * size], nodes[i * size + 1], nodes[i * size + 2], normals, 3 * i);
  }
  return normals;
}

export function unitNormal(points: Float64Array, a: number, b: number, c: number, out: Float64Array, at: number): void {
  const ux = points[3 * b] - points[3 * a];
  const uy = points[3 * b + 1] - points[3 * a + 1];
  const uz = points[3 * b + 2] - points[3 * a + 2];
  const vx = points[3 * c] - points[3 * a];
  const vy = points[3 * c + 1] - points[3 * a + 1];
  const vz = points[3 * c + 2] - points[3 * a + 2];
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const length = Math.sqrt(x * x + y * y + z * z) || 1;
  out[at] = x / length;
  out[at + 1] = y / length;
  out[at + 2] = z / length;
}

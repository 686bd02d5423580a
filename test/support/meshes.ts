import { permutation, seededRandom } from "../../scripts/random.ts";
import { createMesh, grid } from "../../src/index.ts";
import { Mesh } from "../../src/mesh/mesh.ts";

export const SHAPE_NAMES = ["edge", "triangle", "quadrangle", "tetrahedron", "prism", "hexahedron"];

/** These generate all the turns of each shape that keep its orientation. */
const TURNS = {
  edge: ["01"],
  triangle: ["120"],
  quadrangle: ["1230"],
  tetrahedron: ["1203", "1032"],
  prism: ["120453", "354021"],
  hexahedron: ["12305674", "32670154"],
};

/** The same straight mesh with its vertices and elements renumbered and each element turned, so that every side orientation occurs. */
export function shuffled(mesh, seed = 1) {
  const random = seededRandom(seed);
  const { dimension } = mesh;
  const numberOf = permutation(mesh.vertexCount, random);
  const nodes = new Float64Array(mesh.nodes.length);
  for (const [old, own] of numberOf.entries())
    nodes.set(mesh.nodes.subarray(old * dimension, (old + 1) * dimension), own * dimension);
  const elements = mesh.elements.map((block) => {
    const size = block.shape.vertexCount;
    const turns = TURNS[block.shape.name];
    const vertices = permutation(block.count, random).flatMap((e) => {
      let own = [...block.vertices.subarray(e * size, (e + 1) * size)].map((vertex) => numberOf[vertex]);
      for (let left = Math.floor(8 * random()); left > 0; left--)
        own = [...turns[Math.floor(random() * turns.length)]].map((v) => own[v]);
      return own;
    });
    return { ...block, vertices: Int32Array.from(vertices) };
  });
  return new Mesh({ name: `${mesh.name}${seed}`, dimension, nodes, elements, coordinateSystem: mesh.coordinateSystem });
}

/** The unit box, shuffled, with its inner vertices moved so that no quadrangle is a parallelogram. */
export function unevenBox(shape, n, seed = 1) {
  const mesh = grid(shape, { counts: [n] });
  const random = seededRandom(seed);
  return shuffled(
    mesh.with({ nodes: mesh.nodes.map((x) => (x > 0 && x < 1 ? x + (0.25 * (random() - 0.5)) / n : x)) }),
    seed,
  );
}

/** Of total degree k, with every monomial. */
export const polynomial = (k) => (p) => (0.3 + p[0] - 0.7 * p[1] + 0.4 * p[2]) ** k;

export const largestGap = (a, b) =>
  a.length === b.length ? a.reduce((gap, x, i) => Math.max(gap, Math.abs(x - b[i])), 0) : Infinity;

const moved = (mesh, move) => mesh.with({ nodes: mesh.nodes.map((x, i) => move(x, i % mesh.dimension)) });

/** Each makes a box from the unit one. */
export const UNKIND = {
  distorted: (mesh) => mesh,
  graded: (mesh) => moved(mesh, (x) => Math.expm1(3 * x) / Math.expm1(3)),
  "far from the origin": (mesh) => moved(mesh, (x, axis) => x + [500_000, 5_000_000, 300][axis]),
  thin: (mesh) => moved(mesh, (x, axis) => (axis === mesh.dimension - 1 ? 1e-5 * x : x)),
};

/** A box of that kind, with the maps between its points and those of the unit box. */
export function unkindBox(kind, shape, n, seed) {
  const mesh = UNKIND[kind](unevenBox(shape, n, seed));
  const { min, max } = mesh.bounds();
  const sizes = max.map((x, c) => x - min[c]);
  return {
    mesh,
    sizes,
    volume: sizes.reduce((a, b) => a * b),
    toUnit: (point) => [0, 1, 2].map((c) => (c < mesh.dimension ? (point[c] - min[c]) / sizes[c] : 0)),
    fromUnit: (point) => min.map((x, c) => x + sizes[c] * point[c]),
  };
}

/** The unit box in two halves that touch at x = 0.5 and share no vertex. `side` is 0 or 1 at each vertex. */
export function crackedBox(shape, n, at = 0.5) {
  const halves = [
    [0, at],
    [at, 1],
  ].map(([from, to]) => grid(shape, { counts: [n], min: [from], max: [to], sides: false, boundary: false }));
  const [{ dimension, vertexCount, elements }] = halves;
  const mesh = createMesh({
    dimension,
    nodes: halves.flatMap(({ nodes }) => [...nodes]),
    elements: { [shape]: [0, vertexCount].flatMap((first) => [...elements[0].vertices].map((v) => v + first)) },
  });
  return { mesh, side: Float64Array.from({ length: 2 * vertexCount }, (_, v) => Number(v >= vertexCount)) };
}

import { seededRandom } from "../../scripts/random.ts";
import { grid } from "../../src/index.ts";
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

function permutation(count, random) {
  const order = [...Array(count).keys()];
  for (let i = count - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}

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

import { elementMaps } from "../fem/element-map.ts";
import { quadrature } from "../fem/quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { determinant } from "../mesh/orientation.ts";
import { localEntities, PRISM, TETRAHEDRON, TRIANGLE } from "../mesh/shapes.ts";

/** The shortest and longest distance between the ends of an edge. Both are 0 in a mesh of points. */
export function edgeLengths({ elements, nodes, dimension: d, elementDimension }: Mesh): { min: number; max: number } {
  if (elementDimension === 0) return { min: 0, max: 0 };
  let [min, max] = [Infinity, 0];
  for (const { shape, vertices } of elements) {
    const ends = Int32Array.from(localEntities(shape, 1).flat());
    for (let start = 0; start < vertices.length; start += shape.vertexCount) {
      for (let i = 0; i < ends.length; i += 2) {
        const a = vertices[start + ends[i]] * d;
        const b = vertices[start + ends[i + 1]] * d;
        let squared = 0;
        for (let c = 0; c < d; c++) squared += (nodes[a + c] - nodes[b + c]) ** 2;
        if (squared < min) min = squared;
        if (squared > max) max = squared;
      }
    }
  }
  return { min: Math.sqrt(min), max: Math.sqrt(max) };
}

/** The length, area or volume of each element. `signed` ones are negative where inverted, and ignore the radius. */
export function elementMeasures(mesh: Mesh, signed = false): Float64Array {
  const measures = new Float64Array(mesh.elementCount);
  for (const map of elementMaps(mesh)) {
    const { points, weights } = quadrature(map.shape, map.densityDegree);
    const { first, count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      map.select(e);
      for (let q = 0; q < weights.length; q++) {
        map.moveTo(points, 3 * q);
        measures[first + e] += weights[q] * (signed ? map.jacobian() : map.density());
      }
    }
  }
  return measures;
}

/** For each element, the scaled Jacobian of its worst corner: 1 for a regular shape, 0 for a flat one. */
export function elementQualities(mesh: Mesh): Float64Array {
  const { nodes, dimension: d, elementDimension: rank } = mesh;
  const qualities = new Float64Array(mesh.elementCount).fill(1);
  const [arms, gram] = [new Float64Array(9), new Float64Array(9)];
  for (const { shape, first, count, vertices } of rank < 2 ? [] : mesh.elements) {
    const regular = shape === TETRAHEDRON ? 1 / 2 : shape === TRIANGLE || shape === PRISM ? 3 / 4 : 1;
    const others = shape.corners.map((_, v) =>
      shape.edges.filter((edge) => edge.includes(v)).map(([a, b]) => a + b - v),
    );
    for (let e = 0; e < count; e++) {
      const start = e * shape.vertexCount;
      for (let v = 0; v < shape.vertexCount; v++) {
        let lengths = regular;
        for (let a = 0; a < rank; a++) {
          for (let c = 0; c < d; c++)
            arms[3 * a + c] = nodes[vertices[start + others[v][a]] * d + c] - nodes[vertices[start + v] * d + c];
          for (let b = 0; b <= a; b++) {
            const product =
              arms[3 * a] * arms[3 * b] + arms[3 * a + 1] * arms[3 * b + 1] + arms[3 * a + 2] * arms[3 * b + 2];
            gram[3 * a + b] = gram[3 * b + a] = product;
          }
          lengths *= gram[4 * a];
        }
        qualities[first + e] = Math.min(qualities[first + e], Math.sqrt(determinant(gram, rank) / lengths) || 0);
      }
    }
  }
  return qualities;
}

import type { ElementMap } from "../fem/geometry/element-map.ts";
import { elementMaps } from "../fem/geometry/element-map.ts";
import { geometryDegree } from "../fem/geometry/straightness.ts";
import { quadrature } from "../fem/quadrature.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { isSimplex, localEntities } from "../mesh/reference/shapes.ts";
import { degreeWithin } from "./engine/cells.ts";
import { ElementForm, fitsEngine } from "./engine/element-form.ts";
import { Kernel, runsOf } from "./engine/kernel.ts";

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
  for (const [b, { shape, first, count }] of mesh.elements.entries()) {
    if (shape.dimension === 0 || !fitsEngine(mesh, { roots: [] })) {
      measurePointByPoint(elementMaps(mesh)[b], signed, measures.subarray(first, first + count));
      continue;
    }
    const form = new ElementForm(mesh, b);
    const kernel = new Kernel(form, [signed ? form.volumeOf(form.tangents()) : form.density()], { isSummed: true });
    const isCurved = geometryDegree(mesh) > 1 || (shape.dimension < mesh.dimension && !isSimplex(shape));
    const degree = isCurved ? elementMaps(mesh)[b].densityDegree : degreeWithin(mesh, b, shape, [], true).degree;
    kernel.sums(runsOf(count), quadrature(shape, degree), undefined, measures.subarray(first, first + count));
  }
  return measures;
}

function measurePointByPoint(map: ElementMap, signed: boolean, out: Float64Array): void {
  const { points, weights } = quadrature(map.shape, map.densityDegree);
  for (let e = 0; e < out.length; e++) {
    map.select(e);
    for (let q = 0; q < weights.length; q++) {
      map.moveTo(points, 3 * q);
      out[e] += weights[q] * (signed ? map.jacobian() : map.density());
    }
  }
}

/** The shortest edge at each vertex. Infinity at a vertex that has none. */
export function shortestEdges({ elements, nodes, dimension: d, vertexCount }: Mesh): Float64Array {
  const least = new Float64Array(vertexCount).fill(Infinity);
  for (const { shape, vertices } of elements) {
    const ends = Int32Array.from(shape.dimension > 0 ? localEntities(shape, 1).flat() : []);
    for (let start = 0; start < vertices.length; start += shape.vertexCount) {
      for (let i = 0; i < ends.length; i += 2) {
        const a = vertices[start + ends[i]];
        const b = vertices[start + ends[i + 1]];
        let squared = 0;
        for (let c = 0; c < d; c++) squared += (nodes[a * d + c] - nodes[b * d + c]) ** 2;
        // The ends of a collapsed edge are one place.
        if (squared === 0) continue;
        if (squared < least[a]) least[a] = squared;
        if (squared < least[b]) least[b] = squared;
      }
    }
  }
  for (let v = 0; v < vertexCount; v++) least[v] = Math.sqrt(least[v]);
  return least;
}

import { RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { remark } from "../../base/remarks.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type LatticePoint, lattice, place } from "../../mesh/reference/lattice.ts";
import { EDGE, type Shape, SIMPLICES, TRIANGLE } from "../../mesh/reference/shapes.ts";
import { SCALAR, type ValueType } from "../approximation.ts";
import { Basis, referenceNodes } from "../basis.ts";
import { fullType } from "../components.ts";
import { dualVectors, type ElementMap } from "../geometry/element-map.ts";
import { inverseOf, productOf } from "../solving/dense.ts";

/** A basis whose functions each live on one element, inside a discontinuous Lagrange space. */
export interface LocalBasis {
  /** Of the Lagrange space. */
  readonly degree: number;
  readonly type: ValueType;
  /** The functions of each element. */
  readonly size: number;
  /** For the element that `map` has selected: a row for each Lagrange dof, and a column for each function. */
  toLagrange(map: ElementMap): Float64Array;
  /** The degree of a lattice that has the points of the dofs, and the dofs from the values at its nodes. */
  readonly dofDegree: number;
  dofsOf(map: ElementMap, values: Float64Array): ArrayLike<number>;
}

function onlyShape({ elements, name }: Mesh, basis: string, allowed: readonly Shape[]): Shape {
  const stranger = elements.find(({ shape }) => !allowed.includes(shape));
  if (stranger)
    throw new RheokitError(`the basis ${basis} is not supported on the ${stranger.shape.plural} of mesh ${name}`);
  return elements[0]?.shape ?? allowed[0];
}

/** The product of the barycentric coordinates, scaled to 1 at the centre: the inner Lagrange function of that degree. */
export function bubbleOn(mesh: Mesh): LocalBasis {
  const shape = onlyShape(mesh, "bubble", SIMPLICES.slice(1));
  const degree = shape.dimension + 1;
  const column = new Float64Array(latticeSize(shape, degree)).fill(1, -1);
  return { degree, type: SCALAR, size: 1, toLagrange: () => column, dofDegree: 0, dofsOf: (_, values) => values };
}

/**
 * The dofs are at the nodes of degree k + 2 but the vertices, on the reference triangle: on each edge the flux for a
 * unit of its parameter, and inside the two components. Piola's map carries the functions to the element.
 */
export function raviartThomasOn(mesh: Mesh, k: number): LocalBasis {
  onlyShape(mesh, `RT${k}d`, [TRIANGLE]);
  const dofDegree = k + 2;
  const outward = [
    [0, -1],
    [1, 1],
    [-1, 0],
  ];
  // Along an edge and inside, the points are in the order of the nodes of a smaller element.
  const inner = (shape: Shape, degree: number): LatticePoint[] =>
    degree < 0
      ? []
      : lattice(shape, degree).points.map((point) => point.map((x, axis) => (axis < shape.dimension ? x + 1 : 0)));
  const { indexOf } = lattice(TRIANGLE, dofDegree);
  const dofs = [
    ...TRIANGLE.edges.flatMap((ends, side) => {
      const corners = ends.map((vertex) => TRIANGLE.corners[vertex]);
      return inner(EDGE, k).map((point) => ({
        node: indexOf(place(point, EDGE, dofDegree, corners)),
        direction: outward[side],
      }));
    }),
    ...inner(TRIANGLE, k - 1).flatMap((point) =>
      [
        [1, 0],
        [0, 1],
      ].map((direction) => ({ node: indexOf(point), direction })),
    ),
  ];
  const size = dofs.length;
  const dofNodes = referenceNodes(TRIANGLE, dofDegree);
  const spanning = spanningFunctions(k);
  const dofsOfSpan = dofs.flatMap(({ node, direction: [a, b] }) => {
    const [xs, ys] = spanning(dofNodes.subarray(3 * node));
    return xs.map((x, j) => a * x + b * ys[j]);
  });
  // On a curved element Piola's map is rational, so no degree holds it exactly.
  const degree = Math.min(k + 1 + 4 * (mesh.order - 1), limits.degree);
  if (mesh.order > 1)
    remark(`RT${k}d is no polynomial on the curved mesh ${mesh.name}: interpolated it in P${degree}d`);
  const nodes = referenceNodes(TRIANGLE, degree);
  const spanAtNodes = lattice(TRIANGLE, degree).points.flatMap((_, i) => spanning(nodes.subarray(3 * i)).flat());
  const onReference = productOf(Float64Array.from(spanAtNodes), inverseOf(Float64Array.from(dofsOfSpan), size), size);
  const d = mesh.dimension;
  const matrix = new Float64Array((nodes.length / 3) * d * size);
  const duals = new Float64Array(9);
  return {
    degree,
    dofDegree,
    size,
    type: fullType("vector", d),
    toLagrange(map: ElementMap): Float64Array {
      for (let i = 0; i < nodes.length / 3; i++) {
        map.moveTo(nodes, 3 * i);
        const jacobian = map.jacobian();
        for (let c = 0; c < d; c++) {
          const [a, b] = [map.tangents[c] / jacobian, map.tangents[3 + c] / jacobian];
          for (let j = 0; j < size; j++)
            matrix[(i * d + c) * size + j] =
              a * onReference[2 * i * size + j] + b * onReference[(2 * i + 1) * size + j];
        }
      }
      return matrix;
    },
    dofsOf: (map, values) =>
      dofs.map(({ node, direction: [a, b] }) => {
        map.moveTo(dofNodes, 3 * node);
        dualVectors(map.tangents, 2, duals);
        let flux = 0;
        for (let c = 0; c < d; c++) flux += (a * duals[c] + b * duals[3 + c]) * values[node * d + c];
        return flux * map.jacobian();
      }),
  };
}

/** The two components of functions that span RTk: the vectors of Pk, and the position times the top powers. */
function spanningFunctions(k: number): (point: Float64Array) => number[][] {
  const basis = new Basis(TRIANGLE, k);
  return (point) => {
    const values = [...basis.evaluate(point)];
    const zeros = values.map(() => 0);
    const [x, y] = point;
    const top = Array.from({ length: k + 1 }, (_, i) => x ** i * y ** (k - i));
    return [
      [...values, ...zeros, ...top.map((power) => x * power)],
      [...zeros, ...values, ...top.map((power) => y * power)],
    ];
  };
}

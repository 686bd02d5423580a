import { RheokitError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { reportProgress } from "../../base/progress.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { tabulate } from "../basis.ts";
import type { ElementMap } from "../geometry/element-map.ts";
import { type Quadrature, quadrature } from "../quadrature.ts";

/** The integrals over an element of the products of two bases: a row for each function of the first. */
export class LocalMass {
  readonly matrix: Float64Array;
  readonly rows: number;
  readonly columns: number;
  private readonly rule: Quadrature;
  private readonly rowValues: Float64Array;
  private readonly columnValues: Float64Array;

  constructor(
    private readonly map: ElementMap,
    rowDegree: number,
    columnDegree: number,
  ) {
    checkDenseSize(map.shape, Math.max(rowDegree, columnDegree), "a projection");
    // A load gets at least the rule of its mass matrix, so that where no rule is exact their errors cancel.
    this.rule = quadrature(map.shape, rowDegree + Math.max(rowDegree, columnDegree) + map.densityDegree);
    const { points, weights } = this.rule;
    this.rowValues = tabulate(map.shape, rowDegree, points);
    this.columnValues = tabulate(map.shape, columnDegree, points);
    this.rows = this.rowValues.length / weights.length;
    this.columns = this.columnValues.length / weights.length;
    this.matrix = new Float64Array(this.rows * this.columns);
    if (map.uniform) for (const [q, weight] of weights.entries()) this.add(q, weight);
  }

  /** Returns the factor by which `matrix` is to be multiplied: uniform elements all share one matrix. */
  compute(element: number): number {
    const { map, rule } = this;
    map.select(element);
    if (map.uniform) return map.density();
    if (this.rows > 20) reportProgress("assembling", element / map.mesh.elements[map.block].count);
    this.matrix.fill(0);
    for (let q = 0; q < rule.weights.length; q++) {
      map.moveTo(rule.points, 3 * q);
      this.add(q, rule.weights[q] * map.density());
    }
    return 1;
  }

  private add(q: number, weight: number): void {
    const { matrix, rows, columns, rowValues, columnValues } = this;
    for (let i = 0; i < rows; i++) {
      const factor = weight * rowValues[q * rows + i];
      for (let j = 0; j < columns; j++) matrix[i * columns + j] += factor * columnValues[q * columns + j];
    }
  }
}

/** For work that grows as the cube of the nodes in an element. */
export function checkDenseSize(shape: Shape, degree: number, work: string): void {
  const size = latticeSize(shape, degree);
  if (size > limits.projectedNodes)
    throw new RheokitError(
      `${work} with ${size} nodes in each ${shape.name} is beyond the limit of ${limits.projectedNodes}`,
    );
}

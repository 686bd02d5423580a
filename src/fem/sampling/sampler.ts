import { Means } from "../../base/arrays.ts";
import { counted, RheokitError } from "../../base/errors.ts";
import { remark } from "../../base/remarks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { formatPoint } from "../../text/format-real.ts";
import { componentCount, SCALAR, type ValueType } from "../approximation.ts";
import { fullType, TensorShape } from "../components.ts";
import { COMPILERS, type Expression, type Program, type Value } from "../expression.ts";
import { Field } from "../field.ts";
import { ElementMap, elementMaps } from "../geometry/element-map.ts";
import { type Host, Visit } from "./visit.ts";

export class OutsideError extends RheokitError {}

export interface SamplingOptions {
  /** A point outside the mesh of a field takes the nearest value, at any distance. */
  extrapolate?: boolean;
  /** If the mesh is a domain or a section of another. */
  host?: Host;
}

/** Any number of values at a point, which make no vector or tensor. */
interface Columns extends Pick<Program, "fill"> {
  readonly width: number;
}

/** Evaluates an expression where the maps of one mesh stand. */
export class Sampler {
  /** Of `value`. The tensor of a function is sampled whole: `leastType` then says what it needs. */
  readonly type: ValueType;
  readonly value: Float64Array;
  readonly visit: Visit;
  readonly program?: Pick<Program, "fill"> & Partial<Program>;
  private readonly expression: Expression;
  readonly tensors?: TensorShape;
  /** Of the last point. */
  private views = 1;
  private strays = 0;
  private reaches = 0;
  private firstStray = "";

  constructor(
    expression: Expression | Columns,
    private readonly mesh: Mesh,
    private readonly options: SamplingOptions = {},
  ) {
    this.visit = new Visit(options.extrapolate);
    if (
      typeof expression === "object" &&
      typeof (expression as Columns)?.fill === "function" &&
      "width" in expression
    ) {
      [this.expression, this.program, this.type, this.value] = [
        () => 0,
        expression,
        SCALAR,
        new Float64Array(expression.width),
      ];
      return;
    }
    this.expression = expression as Expression;
    if (typeof expression !== "number" && typeof expression !== "function" && !(expression instanceof Field))
      throw new RheokitError("an expression is a field, a number, or a function of a point");
    this.program =
      typeof expression === "function" ? COMPILERS.get(expression)?.(options.host?.parent ?? mesh) : undefined;
    this.type =
      expression instanceof Field ? expression.lagrange.approximation.type : (this.program?.type ?? this.probeType());
    this.value = new Float64Array(componentCount(this.type));
    if (this.type.kind === "tensor" && !(expression instanceof Field))
      this.tensors = new TensorShape(this.type.dimension);
  }

  /** Sets and returns `value`. Between two elements, it is the mean of the whole expression. */
  at(map: ElementMap): Float64Array {
    const { value, visit, tensors } = this;
    const result = this.call(map);
    if (visit.strayed && this.strays++ === 0) this.firstStray = formatPoint(map.point.subarray(0, this.mesh.dimension));
    if (visit.reached) this.reaches++;
    if (result !== value) this.store(result);
    if (this.views > 1 && visit.metJumps) this.addOtherViews(map);
    tensors?.see(value, 0);
    return value;
  }

  private addOtherViews(map: ElementMap): void {
    const { value, views } = this;
    const mean = new Means(1, value.length);
    mean.add(0, value, 0);
    for (let view = 1; view < views; view++) {
      const result = this.call(map, view);
      if (result !== value) this.store(result);
      mean.add(0, value, 0);
    }
    value.set(mean.table);
  }

  private store(result: Value | Float64Array): void {
    const { value, type } = this;
    const isNumber = typeof result === "number";
    if (isNumber !== (type.kind === "scalar") && !(result instanceof Float64Array))
      throw new RheokitError(`the expression gives a ${type.kind} at some points, and something else at others`);
    if (isNumber) value[0] = result;
    else if (!this.tensors) for (let c = 0; c < value.length; c++) value[c] = result[c] as number;
    else
      for (let c = 0; c < value.length; c++)
        value[c] = (result[Math.floor(c / type.dimension)] as number[])?.[c % type.dimension] ?? 0;
  }

  /** Whether the last value may differ when its point is seen from another element. */
  get mayJump(): boolean {
    return this.visit.metJumps && !this.visit.strayed && !this.visit.reached;
  }

  /** The least type that holds all the values so far. */
  get leastType(): ValueType {
    return this.tensors?.leastType(this.mesh.coordinateSystem, this.program?.mayBeSymmetric) ?? this.type;
  }

  /** Throws if a field had no value at some of the points. */
  finish(): void {
    const points = (count: number): string =>
      `${counted(count, "point")} of mesh ${this.mesh.name} ${count === 1 ? "lies" : "lie"}`;
    if (this.strays > 0)
      throw new OutsideError(
        `${points(this.strays)} far outside the field's mesh, the first at ${this.firstStray}; -extrapolate takes the nearest value`,
      );
    if (this.reaches > 0 && !this.options.extrapolate)
      remark(`${points(this.reaches)} just outside the field's mesh, where it is curved: took the nearest value`);
  }

  private call(map: ElementMap, view = 0): Value | Float64Array {
    const { expression, visit, program } = this;
    visit.moveTo(map);
    this.views = this.options.host?.enter(map, visit, view) ?? 1;
    if (typeof expression === "number") return expression;
    const outer = Visit.current;
    Visit.current = visit;
    try {
      if (!program)
        return typeof expression === "function" ? expression(visit.point) : expression.probe.at(visit.point, 0);
      program.fill(visit.point, this.value);
      return this.value;
    } finally {
      Visit.current = outer;
    }
  }

  private probeType(): ValueType {
    if (this.mesh.elementCount === 0) return SCALAR;
    const value = this.call(ElementMap.at(elementMaps(this.mesh), 0, [0, 0, 0]));
    if (typeof value === "number") return SCALAR;
    if (typeof value !== "object" || !(value?.length >= 1 && value.length <= 3)) {
      throw new RheokitError("an expression must give a number, a vector of 1 to 3 numbers, or the rows of a tensor");
    }
    return fullType(typeof value[0] === "number" ? "vector" : "tensor", value.length);
  }
}

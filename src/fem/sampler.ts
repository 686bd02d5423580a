import { counted, RheokitError } from "../base/errors.ts";
import { remark } from "../base/remarks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { formatPoint } from "../text/format-real.ts";
import { componentCount, SCALAR, type ValueType } from "./approximation.ts";
import { fullType, TensorShape } from "./components.ts";
import { ElementMap, elementMaps } from "./element-map.ts";
import type { Expression, Value } from "./expression.ts";
import { Field } from "./field.ts";
import { Visit } from "./visit.ts";

export class OutsideError extends RheokitError {}

export interface SamplingOptions {
  /** A point outside the mesh of a field takes the nearest value, at any distance. */
  extrapolate?: boolean;
}

/** Evaluates an expression where the maps of one mesh stand. */
export class Sampler {
  /** Of `value`. The tensor of a function is sampled whole: `leastType` then says what it needs. */
  readonly type: ValueType;
  readonly value: Float64Array;
  private readonly visit: Visit;
  private readonly tensors?: TensorShape;
  private strays = 0;
  private reaches = 0;
  private firstStray = "";

  constructor(
    private readonly expression: Expression,
    private readonly mesh: Mesh,
    private readonly options: SamplingOptions = {},
  ) {
    this.visit = new Visit(options.extrapolate);
    this.type = expression instanceof Field ? expression.lagrange.approximation.type : this.probeType();
    this.value = new Float64Array(componentCount(this.type));
    if (this.type.kind === "tensor" && !(expression instanceof Field))
      this.tensors = new TensorShape(this.type.dimension);
  }

  /** Sets and returns `value`. */
  at(map: ElementMap): Float64Array {
    const { value, visit, tensors } = this;
    const result = this.call(map);
    if (visit.strayed && this.strays++ === 0) this.firstStray = formatPoint(map.point.subarray(0, this.mesh.dimension));
    if (visit.reached) this.reaches++;
    if (typeof result === "number") value[0] = result;
    else if (tensors) {
      const size = this.type.dimension;
      for (let c = 0; c < value.length; c++) value[c] = (result[Math.floor(c / size)] as number[])?.[c % size] ?? 0;
      tensors.see(value, 0);
    } else for (let c = 0; c < value.length; c++) value[c] = result[c] as number;
    return value;
  }

  /** Whether the last value may differ when its point is seen from another element. */
  get mayJump(): boolean {
    return this.visit.metJumps && !this.visit.strayed && !this.visit.reached;
  }

  /** The least type that holds all the values so far. */
  get leastType(): ValueType {
    return this.tensors?.leastType(this.mesh.coordinateSystem) ?? this.type;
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

  private call(map: ElementMap): Value | Float64Array {
    const { expression, visit } = this;
    if (typeof expression === "number") return expression;
    const outer = Visit.current;
    for (let c = 0; c < 3; c++) visit.point[c] = map.point[c];
    visit.map = map;
    visit.strayed = visit.reached = visit.metJumps = false;
    Visit.current = visit;
    try {
      return typeof expression === "function" ? expression(visit.point) : expression.evaluate(visit.point);
    } finally {
      Visit.current = outer;
    }
  }

  private probeType(): ValueType {
    if (this.mesh.elementCount === 0) return SCALAR;
    const value = this.call(ElementMap.at(elementMaps(this.mesh), 0, [0, 0, 0]));
    if (typeof value === "number") return SCALAR;
    if (!(value?.length >= 1 && value.length <= 3)) {
      throw new RheokitError("an expression must give a number, a vector of 1 to 3 numbers, or the rows of a tensor");
    }
    return fullType(typeof value[0] === "number" ? "vector" : "tensor", value.length);
  }
}

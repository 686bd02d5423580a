import { counted, RheokitError } from "../base/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { formatPoint } from "../text/format-real.ts";
import { componentCount, componentNames, SCALAR, type ValueType, valueType } from "./approximation.ts";
import { ElementMap } from "./element-map.ts";
import { Field } from "./field.ts";
import { Visit } from "./visit.ts";

/** A number, a vector, or a symmetric tensor as its rows. */
export type Value = number | readonly number[] | readonly (readonly number[])[];

/** The point has three coordinates, with 0 for those that the mesh lacks. The array is used again: copy it to keep it. */
export type PointFunction<T extends Value = Value> = (point: readonly number[]) => T;

/** Anything with a value at each point. A function may call `at` on fields, and so combine them. */
export type Expression = Field | PointFunction | number;

/** @internal */
export class OutsideError extends RheokitError {}

/** @internal Evaluates an expression where the maps of one mesh stand. */
export class Sampler {
  readonly type: ValueType;
  readonly value: Float64Array;
  private readonly visit = new Visit();
  private readonly names: string[];
  private strays = 0;
  private firstStray = "";

  constructor(
    private readonly expression: Expression,
    private readonly mesh: Mesh,
  ) {
    this.type = expression instanceof Field ? expression.approximation.type : this.probeType();
    this.names = componentNames(this.type);
    this.value = new Float64Array(componentCount(this.type));
  }

  /** Sets and returns `value`. */
  at(map: ElementMap): Float64Array {
    const { value, names, visit } = this;
    const result = this.call(map);
    if (visit.strayed && this.strays++ === 0) this.firstStray = formatPoint(map.point.subarray(0, this.mesh.dimension));
    if (typeof result === "number") value[0] = result;
    else {
      for (let c = 0; c < value.length; c++) {
        const isRows = typeof result[0] !== "number";
        value[c] = isRows ? ((result[+names[c][0]] as number[])?.[+names[c][1]] ?? 0) : (result[c] as number);
      }
    }
    return value;
  }

  /** Whether the last value may differ when its point is seen from another element. */
  get mayJump(): boolean {
    return this.visit.metJumps && !this.visit.strayed;
  }

  /** Throws if a field had no value at some of the points. */
  finish(): void {
    if (this.strays === 0) return;
    const points = `${counted(this.strays, "point")} of mesh ${this.mesh.name} ${this.strays === 1 ? "lies" : "lie"}`;
    throw new OutsideError(`${points} far outside the field's mesh, the first at ${this.firstStray}`);
  }

  private call(map: ElementMap): Value | Float64Array {
    const { expression, visit } = this;
    if (typeof expression === "number") return expression;
    const outer = Visit.current;
    for (let c = 0; c < 3; c++) visit.point[c] = map.point[c];
    visit.map = map;
    visit.strayed = visit.metJumps = false;
    Visit.current = visit;
    try {
      return typeof expression === "function" ? expression(visit.point) : expression.evaluate(visit.point);
    } finally {
      Visit.current = outer;
    }
  }

  private probeType(): ValueType {
    if (this.mesh.elementCount === 0) return SCALAR;
    const map = new ElementMap(this.mesh, 0);
    map.select(0);
    map.moveTo([0, 0, 0]);
    const value = this.call(map);
    if (typeof value === "number") return SCALAR;
    if (!(value?.length >= 1 && value.length <= 3)) {
      throw new RheokitError("an expression must give a number, a vector of 1 to 3 numbers, or the rows of a tensor");
    }
    const { coordinateSystem } = this.mesh;
    if (typeof value[0] === "number") return valueType("vector", value.length, coordinateSystem);
    return valueType("tensor", coordinateSystem === "cartesian" ? value.length : 2, coordinateSystem);
  }
}

import type { Vector } from "../../../base/vectors.ts";
import type { Field } from "../../../fem/field.ts";
import { type Locator, locatorOf } from "../../../fem/location/locator.ts";
import { Evaluator } from "../../../fem/sampling/evaluator.ts";

/** The values of a field at points that may well be outside its mesh. */
export class Lookup {
  /** The last point, or on a curve or surface its foot there, and the size of its element. */
  point: Vector = [];
  elementSize = 0;
  private readonly locator: Locator;
  private readonly evaluator: Evaluator;
  private readonly value: Float64Array;

  constructor(private readonly field: Field) {
    this.locator = locatorOf(field.mesh);
    this.evaluator = new Evaluator(field.space, field.values);
    this.value = new Float64Array(field.space.components);
  }

  /** Overwritten by the next call. A point may be up to `reach` off a curve or surface. */
  at(point: Vector, reach = 0): Float64Array | undefined {
    const {
      locator,
      field: { mesh },
    } = this;
    const map = locator.find(point, mesh.elementDimension < mesh.dimension ? reach : 0);
    if (!map) return undefined;
    this.point = [...map.point];
    this.elementSize = Math.hypot(...map.tangents) / Math.sqrt(mesh.elementDimension);
    this.evaluator.value(map, this.value);
    return this.value;
  }
}

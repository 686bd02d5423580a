import { EmptyError, RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { remark } from "../../base/remarks.ts";
import { describeBounds, type Mesh } from "../../mesh/mesh.ts";
import { formatPoint } from "../../text/format-real.ts";
import type { ElementMap } from "../geometry/element-map.ts";
import { Evaluator } from "../sampling/evaluator.ts";
import { Visit } from "../sampling/visit.ts";
import type { Space } from "../space.ts";
import { locatorOf } from "./locator.ts";

/** One thing that is computed of a field, with its value at the last point of a visit. */
interface Quantity {
  readonly result: Float64Array;

  readonly mayJump: boolean;
  stamp: number;
  compute(map: ElementMap, out: Float64Array): void;
}

/** The value and the derivatives of a field at a point, which may be that of a visit. */
export class Probe {
  private readonly mesh: Mesh;
  private readonly quantities: readonly Quantity[];
  private readonly locator = once(() => locatorOf(this.mesh));

  /** `ownOn` gives the probe of the values that the cells of a domain have for themselves. */
  constructor(
    space: Space,
    values: Float64Array,
    private readonly ownOn?: (domain: string) => Probe | undefined,
  ) {
    const evaluator = new Evaluator(space, values);
    this.mesh = space.mesh;
    this.quantities = [evaluator.value, evaluator.gradient, evaluator.hessian].map((compute, order) => ({
      result: new Float64Array(space.components * 3 ** order),

      mayJump: order > 0 || !space.continuous,
      stamp: -1,
      compute: compute.bind(evaluator),
    }));
  }

  /** The derivatives of that order: 1, 3 or 9 numbers for each component. They are overwritten by the next call. */
  at(point: ArrayLike<number>, order: number): Float64Array {
    const quantity = this.quantities[order];
    const visit = Visit.current;
    if (visit === undefined || visit.point !== point) {
      quantity.stamp = -1;
      quantity.compute(this.locate(point), quantity.result);
    } else if (quantity.stamp !== visit.stamp) {
      quantity.stamp = visit.stamp;
      if (quantity.mayJump) visit.metJumps = true;
      if (visit.map.mesh.hasElementsOf(this.mesh)) quantity.compute(visit.map, quantity.result);
      else this.computeElsewhere(quantity, visit, order);
    }
    return quantity.result;
  }

  private computeElsewhere({ result, compute }: Quantity, visit: Visit, order: number): void {
    const { hosts, member } = visit;
    const host = hosts.find(({ mesh }) => mesh.hasElementsOf(this.mesh));
    const own = order === 0 && host && member ? this.ownOn?.(member.domain) : undefined;
    const placeIn = (probe: Probe, known?: ElementMap): ElementMap | undefined =>
      known?.mesh.hasElementsOf(probe.mesh) ? known : visit.locate(probe.locator(), known ?? visit.outermost);
    const map = own ? placeIn(own, member?.map) : placeIn(this, host);
    if (map) (own?.quantities[0].compute ?? compute)(map, result);
    else result.fill(NaN);
  }

  private locate(point: ArrayLike<number>): ElementMap {
    const { mesh } = this;
    if (typeof point?.length !== "number" || point.length < mesh.dimension || point.length > 3)
      throw new RheokitError(`a point of mesh ${mesh.name} is an array of ${mesh.dimension} coordinates`);
    const locator = this.locator();
    const map = locator.find(point, "near");
    if (map && locator.holdsPoint) return map;
    if (!map || !locator.explainsGap(0))
      throw new EmptyError(`the point ${formatPoint(point)} is outside mesh ${mesh.name}, ${describeBounds(mesh)}`);
    remark(
      `the point ${formatPoint(point)} lies just outside mesh ${mesh.name}, where it is curved: took the nearest value`,
    );
    return map;
  }
}

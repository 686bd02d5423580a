import { once, remembered } from "../base/lazy.ts";
import type { ValueType } from "../fem/approximation.ts";
import { fitsIn, widerType } from "../fem/components.ts";
import { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import type { DataStep, Dataset, Entry } from "./dataset.ts";
import { withSteps } from "./dataset.ts";

/**
 * The same series, with each vector and tensor in the type of its widest step. One that starts at rest would otherwise
 * gain components on the way. The steps are read a second time only for a field that lacks some which its file declares.
 */
export function atWidestTypes<T extends Dataset>(dataset: T): T {
  if (!dataset.isRepeatable || dataset.stepCount === 1) return dataset;
  const widestOf = remembered((mark: string | undefined): ValueType | undefined => {
    let widest: ValueType | undefined;
    for (const { entries } of dataset.steps) {
      const field = [...entries].find((entry) => entry.mark === mark)?.read();
      if (!(field instanceof Field) || (widest && widest.kind !== field.kind)) continue;
      const { type } = field.approximation;
      widest = widest ? widerType(widest, type) : type;
      if (fitsIn(field.origin.declared ?? type, widest)) break;
    }
    return widest;
  });
  const widened = (entry: Entry): AnyField => {
    const field = entry.read();
    if (!(field instanceof Field)) return field;
    const { type } = field.approximation;
    const widest = fitsIn(field.origin.declared ?? type, type) ? undefined : widestOf(entry.mark);
    return widest && !fitsIn(widest, type) && fitsIn(type, widest) ? field.withType(widest) : field;
  };
  const stepOf = (step: DataStep): DataStep => ({
    ...step,
    entries: Array.from(step.entries, (entry) => ({ ...entry, read: once(() => widened(entry)) })),
  });
  return withSteps(dataset, stepOf);
}

import { choices, counted, InputError, quote } from "../../base/errors.ts";
import type { Branch, Step } from "../../formats/branch/read.ts";
import { round } from "../../ops/round.ts";
import { INDEX, WORD } from "../options/operands.ts";
import { type SettingsOf, value } from "../options/options.ts";
import { MARK, PROJECTION, rounding } from "../options/shared-options.ts";
import { projected } from "./field-filters.ts";

export const SELECTION = {
  extract: value("-extract, -index I", INDEX, "only step I, counted from 0; alone, it implies -branch"),
  mark: MARK,
  projection: PROJECTION,
  component: value("-comp I", WORD, "one component: 0 of a vector, 01 of a tensor"),
  precision: rounding(),
};

/** The steps and fields that the settings ask for, filtered as they are read. */
export function selected(branch: Branch, settings: SettingsOf<typeof SELECTION>, file: string): Branch {
  const { extract, mark, projection, component, precision } = settings;
  if (mark !== undefined && !branch.marks.includes(mark)) {
    throw new InputError(file, undefined, `there is no field ${quote(mark)}; ${choices("marks", branch.marks)}`);
  }
  function* steps(): Generator<Step> {
    let count = 0;
    for (const step of branch.steps) {
      if (count++ !== extract && extract !== undefined) continue;
      const fields = step.fields
        .filter((_, i) => mark === undefined || i === branch.marks.indexOf(mark))
        .map((field) => projected(component === undefined ? field : field.component(component), projection))
        .map((field) => (precision === undefined ? field : round(field, precision)));
      yield { ...step, fields };
      if (extract !== undefined) return;
    }
    if (extract !== undefined)
      throw new InputError(
        file,
        undefined,
        `there is no step ${extract}: it has ${counted(count, "step")}, counted from 0`,
      );
  }
  return {
    key: branch.key,
    stepCount: branch.stepCount,
    marks: mark === undefined ? branch.marks : [mark],
    steps: steps(),
  };
}

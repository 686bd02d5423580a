import type { Note } from "../../base/errors.ts";
import { EmptyError, RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { entryOf, namesOf } from "../../formats/dataset.ts";
import { cut } from "../../ops/contours/cut.ts";
import { interpolate } from "../../ops/interpolate.ts";
import { partOf } from "../../query/inquiries.ts";
import type { Outcome } from "../../query/pipeline.ts";
import type { Question } from "../../query/query.ts";
import { Respondent } from "../../query/respondent.ts";
import { formatReal } from "../../text/format-real.ts";
import type { Frame } from "../scene/frame.ts";
import type { NamedField, Spot } from "../scene/scene.ts";
import type { Drawing } from "./draw.ts";

// What a picture shows beside its field.

function vectorOf(outcome: Outcome, { mesh }: Field, flag: string, formula?: string): NamedField | undefined {
  if (formula === undefined) return undefined;
  const field = outcome.companion(formula);
  if (field.kind !== "vector") throw new RheokitError(`${flag} needs a vector, and ${formula} is a ${field.kind}`);
  return {
    name: formula,
    field: field.mesh.hasElementsOf(mesh) ? field : interpolate(space(mesh, field.space.basis), field),
  };
}

/** The extremes that are asked for. They are those of the section, if there is one, though the picture cuts that itself. */
function spotsOf(outcome: Outcome, field: Field, questions: readonly Question[], note: Note): Spot[] {
  const { settings, isOnContour } = outcome;
  const onSection = (): Outcome => ({
    ...outcome,
    unclipped: entryOf(cut(field, settings), namesOf(outcome)),
    condition: undefined,
  });
  const respondent = new Respondent(settings.cut && !isOnContour ? onSection() : outcome, false, true, note);
  return questions.map((question) => {
    const {
      values: [value, ...point],
      emptiness,
    } = partOf(question, respondent);
    if (emptiness) throw new EmptyError(emptiness);
    return { value, point, text: `${question.kind.replace("arg", "")} ${formatReal(value, 4)}` };
  });
}

/** `field` is that of the outcome. */
export function companionsOf(outcome: Outcome, field: Field, drawing: Drawing, note: Note): Partial<Frame> {
  const { domain, where } = outcome.settings;
  const isPart =
    (domain ?? where) !== undefined && field.mesh.dimension === 3 && outcome.wholeMesh().elementDimension === 3;
  return {
    warp: vectorOf(outcome, field, "-warp", drawing.warpFormula),
    overlay: vectorOf(outcome, field, "-vectors", drawing.overlayFormula),
    isClipped: where !== undefined,
    surroundings: isPart ? outcome.wholeMesh() : undefined,
    spots: drawing.questions && spotsOf(outcome, field, drawing.questions, note),
  };
}

import { basename } from "node:path";
import { sequence } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { space } from "../../fem/space.ts";
import { baseName } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import type { Entry } from "../../formats/dataset.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { EDGE } from "../../mesh/reference/shapes.ts";
import type { Outcome } from "../../query/pipeline.ts";
import type { ChosenSteps } from "../../query/plan.ts";
import type { QueryStep } from "../../query/query-step.ts";
import { formatShort } from "../../text/format-real.ts";
import type { Frame } from "../scene/frame.ts";
import { still } from "../scene/frame.ts";
import type { NamedField, Spot } from "../scene/scene.ts";
import { companionsOf } from "./companions.ts";
import { type Drawing, draw, stylesOf } from "./draw.ts";
import { Series } from "./series.ts";

export interface Curve {
  /** What it shows, whatever tells it from the others. */
  readonly quantity: string;
  readonly name: string;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
}

/** For a field whose section or level set the filters have taken already. */
const withoutContours = (drawing: Drawing): Drawing => ({
  ...drawing,
  cut: false,
  origin: undefined,
  normal: undefined,
  iso: false,
});

function drawingOf({ isNative }: QueryStep, isOnContour: boolean, given: Drawing): Drawing {
  const own = isNative && given.formula === undefined ? "rheolef" : undefined;
  return { ...(isOnContour ? withoutContours(given) : given), source: isNative ? own : "foreign" };
}

/** A profile or a history, as a piecewise linear field over its abscissa. */
function fieldOfCurve({ xs, ys }: Curve): Field {
  const vertices = sequence(2 * Math.max(xs.length - 1, 0)).map((i) => (i + 1) >> 1);
  return Field.from(
    space(
      new Mesh({ name: "curve", dimension: 1, nodes: xs, elements: makeBlocks([{ shape: EDGE, vertices }]) }),
      "P1",
    ),
    ys,
  );
}

/** What the curves show: `u_0`, `u_1` and `u(0.5 1)` are all `u`. */
function ordinateOf(curves: readonly Curve[]): string {
  const quantities = [...new Set(curves.map(({ quantity }) => quantity))];
  const stems = [...new Set(quantities.map((quantity) => quantity.replace(/_\d\d?\b|(?<=.)\([-\d.e ]+\)$/g, "")))];
  return quantities.length === 1 ? quantities[0] : stems.slice(0, 3).join(", ") + (stems.length > 3 ? ", …" : "");
}

/** `probe` says where the values were taken. */
export async function drawCurves(
  curves: readonly Curve[],
  { abscissa, probe, isOfOneFile = true }: { abscissa: string; probe: string; isOfOneFile?: boolean },
  drawing: Drawing,
  session: Session,
): Promise<void> {
  if (curves.length === 0 || curves[0].xs.length === 0) throw new RheokitError("there is nothing to draw");
  const named = curves.map((curve) => ({ name: curve.name, field: fieldOfCurve(curve) }));
  const { mesh } = named[0].field;
  const frame = {
    mesh,
    field: named[0].field,
    title: [isOfOneFile && basename(drawing.name), probe].filter(Boolean).join(" "),
    curves: named,
    abscissa,
    ordinate: ordinateOf(curves),
  };
  if ((drawing.warpFormula ?? drawing.overlayFormula) !== undefined)
    session.note("-warp and -vectors have no effect on a graph");
  await draw(still(frame), withoutContours(drawing), session);
}

/** The step that is drawn of one file. Among several files, each has a label. */
export interface Sheet {
  readonly step: QueryStep;
  readonly label?: string;
  readonly moment?: string;
}

/** The first field of one file. Where that is a curve, it is one graph with those of all the fields and files. */
export async function drawFields(sheets: Iterable<Sheet>, given: Drawing, session: Session): Promise<readonly Spot[]> {
  let companions: Partial<Frame> | undefined;
  const found: { label?: string; name: string; mark?: string; field: Field }[] = [];
  let drawing = given;
  const isCurve = ({ mesh }: Field): boolean => mesh.dimension === 1 || (mesh.dimension === 2 && drawing.cut === true);
  for (const { label, step, moment } of sheets) {
    const start = found.length;
    for (const outcome of step.outcomes()) {
      const { mark, spelling, read, isOnContour } = outcome;
      if (found.length > start && !canDraw(outcome, session)) continue;
      if (!companions) drawing = drawingOf(step, isOnContour, given);
      const field = single(read()).lagrange;
      companions ??= { ...companionsOf(outcome, field, drawing, session.note), moment };
      const isFirst = found.length === start;
      if (label && isFirst && !isCurve(field))
        throw new RheokitError("a picture takes one file, unless the fields are 1D or are sampled with -from and -to");
      if (isFirst || isCurve(field) === isCurve(found[0].field))
        found.push({ label: label && baseName(label), name: spelling ?? mark ?? "", mark, field });
      // Only a graph and the page can show more than the first, and the others are not even read.
      if (!(isCurve(found[0].field) && (found[0].field.mesh.dimension === 1 || label)) && !offersFields(drawing)) break;
    }
  }
  const [{ field, mark, name }] = found;
  const frame = {
    ...companions,
    mesh: field.mesh,
    field,
    mark,
    title: titleOf(drawing.mark ?? (name || basename(drawing.name)), drawing),
  };
  if (found.length > 1 && isCurve(field) && (field.mesh.dimension === 1 || found[0].label)) {
    const isShared = (label?: string): boolean => found.filter((each) => each.label === label).length > 1;
    const curves = found.map((each) => ({
      name: [each.label, isShared(each.label) && (each.name || "u")].filter(Boolean).join(": "),
      field: each.field,
    }));
    const ordinate = [...new Set(found.map((each) => each.name || "u"))].slice(0, 4).join(", ");
    await draw(still({ ...frame, title: basename(drawing.name), curves, ordinate }), drawing, session);
  } else {
    const others = found.slice(1).map((each) => ({ name: each.name || "u", field: each.field }));
    await draw(still({ ...frame, others }), drawing, session);
  }
  return frame.spots ?? [];
}

export async function drawMesh(mesh: Mesh, drawing: Drawing, session: Session): Promise<void> {
  await draw(still({ mesh, title: basename(drawing.name) }), drawing, session);
}

export async function drawBranch(branch: ChosenSteps, given: Drawing, session: Session): Promise<void> {
  let drawing = given;
  const isPage = offersFields(drawing);
  const series = new Series(drawing.extract === undefined, stylesOf(drawing));
  try {
    for (const step of branch.steps) {
      const { value } = step.data;
      const outcomes = [...step.outcomes()];
      if (outcomes.length === 0) continue;
      drawing = drawingOf(step, outcomes[0].isOnContour, given);
      const named = ({ mark, spelling, read }: Outcome): NamedField => ({
        name: drawing.formula === undefined ? (spelling ?? mark ?? "u") : titleOf("u", drawing),
        field: single(read()).lagrange,
      });
      const { name, field } = named(outcomes[0]);
      const isGraph = field.mesh.dimension === 1 && drawing.backEnd !== "paraview";
      if (outcomes.length > 1 && !isPage && !isGraph)
        session.note(`drawing ${branch.marks[0]}; -mark chooses among ${branch.marks.join(", ")}`);
      const others = outcomes
        .slice(1)
        .filter((outcome) => (isPage || isGraph) && canDraw(outcome, session))
        .map(named);
      const curves = [{ name, field }, ...others].filter((each) => isGraph && each.field.mesh.dimension === 1);
      series.add({
        ...companionsOf(outcomes[0], field, drawing, session.note),
        ...{ mesh: field.mesh, field, mark: name, moment: `${branch.key} = ${formatShort(value)}` },
        ...(curves.length > 1
          ? { title: basename(drawing.name), curves, ordinate: curves.map((each) => each.name).join(", ") }
          : { title: name, others }),
      });
    }
    if (series.count === 0) throw new RheokitError("the branch has no field to draw");
    await draw(series, drawing, session, { range: series.range, longest: series.longest, telling: series.telling });
  } finally {
    series.close();
  }
}

/** A picture of `curl(u)` must not be called `u`. */
const titleOf = (name: string, { formula, component }: Drawing): string =>
  formula ?? (component === undefined ? name : `${name}[${component}]`);

/** Whether the picture is the page, which lets the user choose among the fields. */
const offersFields = ({ backEnd, imageFormat, clean, execute }: Drawing): boolean =>
  backEnd === "html" || (backEnd ?? imageFormat ?? clean ?? execute) === undefined;

/** A field that only comes along must not keep the first from being drawn. */
function canDraw({ mark, read }: Entry, session: Session): boolean {
  try {
    return single(read()).mesh.elementCount > 0;
  } catch (error) {
    if (!(error instanceof RheokitError)) throw error;
    session.note(`left out ${mark ?? "a field"}: ${error.message}`);
    return false;
  }
}

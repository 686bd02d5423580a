import { basename } from "node:path";
import { sequence } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { space } from "../../fem/space.ts";
import { ProgramError } from "../../files/programs.ts";
import { baseName } from "../../files/search.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { EDGE } from "../../mesh/shapes.ts";
import { gnuplotJob } from "../../plot/backends/gnuplot.ts";
import type { Request } from "../../plot/backends/job.ts";
import { paraviewJob } from "../../plot/backends/paraview.ts";
import type { PictureOptions } from "../../plot/scene/options.ts";
import { type Subject, still } from "../../plot/scene/subject.ts";
import { formatShort } from "../../text/format-real.ts";
import type { PictureSettings } from "../options/picture-options.ts";
import type { FilteredSeries } from "../pipeline/steps.ts";
import type { Sheet } from "../reports/tables.ts";
import type { Session } from "../session.ts";
import { Destination } from "./destination.ts";
import { type BackEnd, checkOptions, chooseBackEnds } from "./picture-choice.ts";
import { convertFigures, printPage, runJob, saveFigures, showPage } from "./picture-output.ts";
import { Series } from "./series.ts";

export type Drawing = PictureSettings & {
  name: string;
  mark?: string;
  output?: string;
  ground?: Field;
  skipVtk?: boolean;
  extract?: number;
};

export interface Curve {
  readonly name: string;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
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

export async function drawCurves(
  curves: readonly Curve[],
  abscissa: string,
  drawing: Drawing,
  session: Session,
): Promise<void> {
  if (curves.length === 0 || curves[0].xs.length === 0) throw new RheokitError("there is nothing to draw");
  const named = curves.map((curve) => ({ name: curve.name, field: fieldOfCurve(curve) }));
  const { mesh } = named[0].field;
  const frame = { mesh, field: named[0].field, title: basename(drawing.name), curves: named, abscissa };
  // The filters have acted already.
  await draw(still(frame), { ...drawing, cut: false, origin: undefined, normal: undefined, iso: false }, session);
}

/** The first field of one file. Where that is a curve, it is one graph with those of all the fields and files. */
export async function drawFields(sheets: Iterable<Sheet>, given: Drawing, session: Session): Promise<void> {
  const found: { label?: string; name: string; mark?: string; field: Field }[] = [];
  let drawing = given;
  const isCurve = ({ mesh }: Field): boolean => mesh.dimension === 1 || (mesh.dimension === 2 && drawing.cut === true);
  for (const { label, outcomes } of sheets) {
    const start = found.length;
    for (const { mark, spelling, read, isOnContour } of outcomes) {
      if (isOnContour) drawing = { ...given, cut: false, origin: undefined, normal: undefined, iso: false };
      const field = single(read()).lagrange;
      const isFirst = found.length === start;
      if (label && isFirst && !isCurve(field))
        throw new RheokitError("a picture takes one file, unless the fields are 1D or are sampled with -from and -to");
      if (isFirst || isCurve(field) || !isCurve(found[0].field))
        found.push({ label: label && baseName(String(label.cell)), name: spelling ?? mark ?? "", mark, field });
      // Only a graph and the page can show more than the first, and the others are not even read.
      if (!(isCurve(found[0].field) && (found[0].field.mesh.dimension === 1 || label)) && !offersFields(drawing)) break;
    }
  }
  const [{ field, mark, name }] = found;
  const frame = { mesh: field.mesh, field, mark, title: drawing.mark ?? (name || basename(drawing.name)) };
  if (found.length > 1 && isCurve(field) && (field.mesh.dimension === 1 || found[0].label)) {
    const isShared = (label?: string): boolean => found.filter((each) => each.label === label).length > 1;
    const curves = found.map((each) => ({
      name: [each.label, isShared(each.label) && (each.name || "u")].filter(Boolean).join(": "),
      field: each.field,
    }));
    return draw(still({ ...frame, title: basename(drawing.name), curves }), drawing, session);
  }
  const others = found.slice(1).map((each) => ({ name: each.name || "u", field: each.field }));
  await draw(still({ ...frame, others }), drawing, session);
}

export async function drawMesh(mesh: Mesh, drawing: Drawing, session: Session): Promise<void> {
  await draw(still({ mesh, title: basename(drawing.name) }), drawing, session);
}

export async function drawBranch(branch: FilteredSeries, given: Drawing, session: Session): Promise<void> {
  let drawing = given;
  const isPage = offersFields(drawing);
  if (branch.marks.length > 1 && !isPage)
    session.note(`drawing ${branch.marks[0]}; -mark chooses among ${branch.marks.join(", ")}`);
  const series = new Series(drawing.extract === undefined);
  try {
    for (const { value, outcomes } of branch.steps) {
      const shown = outcomes().slice(0, isPage ? undefined : 1);
      if (shown[0]?.isOnContour) drawing = { ...given, cut: false, origin: undefined, normal: undefined, iso: false };
      const fields = shown.map(({ mark, spelling, read }) => ({
        name: spelling ?? mark ?? "u",
        field: single(read()).lagrange,
      }));
      if (fields.length > 0) series.add(fields, `${branch.key} = ${formatShort(value)}`);
    }
    if (series.count === 0) throw new RheokitError("the branch has no field to draw");
    await draw(series, drawing, session, series.range);
  } finally {
    series.close();
  }
}

/** Whether the picture is the page, which lets the user choose among the fields. */
const offersFields = ({ backEnd, imageFormat, clean, execute }: Drawing): boolean =>
  backEnd === "html" || (backEnd ?? imageFormat ?? clean ?? execute) === undefined;

async function draw(subject: Subject, drawing: Drawing, session: Session, range?: [number, number]): Promise<void> {
  const { label } = drawing;
  const options: PictureOptions = {
    ...stylesOf(drawing),
    label: label === true ? undefined : label,
    ...(range && { range }),
  };
  checkOptions(subject, options, session);
  const backEnds = chooseBackEnds(subject, drawing, session);
  for (const backEnd of backEnds) {
    try {
      return await drawWith(backEnd, { subject, options }, drawing, session);
    } catch (error) {
      if (!(error instanceof ProgramError) || backEnd === backEnds.at(-1)) throw error;
      session.note(`${error.message}; trying another program`);
    }
  }
}

async function drawWith(
  backEnd: BackEnd,
  content: Pick<Request, "subject" | "options">,
  drawing: Drawing,
  session: Session,
): Promise<void> {
  const { imageFormat: format, resolution = [1024] } = drawing;
  const destination = new Destination(drawing.name, drawing.output);
  const [width, height = Math.round(0.75 * width)] = resolution;
  const isOutside = backEnd === "gnuplot" || backEnd === "paraview";
  if (!isOutside && (drawing.clean === false || drawing.execute === false))
    session.note("-noclean and -noexecute need -gnuplot or -paraview");
  if (drawing.skipVtk && backEnd !== "paraview") session.note("-skipvtk needs -paraview");
  if (drawing.ground && backEnd === "paraview")
    throw new RheokitError("-topography needs -gnuplot, -html or a built-in -image-format");
  // The name goes into scripts, which cannot hold a control character.
  const request: Request = {
    ...content,
    format,
    width,
    height,
    name: destination.name.replace(/\p{Cc}/gu, isOutside ? "_" : "$&"),
  };
  const size = drawing.resolution && ([width, height] as [number, number]);
  const kept = { reuse: drawing.skipVtk, forUser: drawing.clean === false || drawing.execute === false };
  if (backEnd === "html") await printPage(request, size, destination, session);
  else if (backEnd === "viewer") await showPage(request, size, destination, session);
  else if (backEnd === "figure") await saveFigures(request, destination, session);
  else if (backEnd === "converted") await convertFigures(request, destination, session);
  else
    await runJob(
      backEnd === "gnuplot" ? gnuplotJob(request) : paraviewJob(request, kept),
      drawing,
      destination,
      session,
    );
}

/** Only these go into a page: the other settings may name the user's files and folders. */
function stylesOf(drawing: Drawing): PictureOptions {
  const { palette, fill, showLabel, elevation, scale, isoCount, negativeIsoCount, min, max, vectors, iso, ground } =
    drawing;
  const { cut: isCut, origin, normal, subdivide, lattice, full, shrink, volume, stereo } = drawing;
  return {
    palette,
    fill,
    showLabel,
    elevation,
    scale,
    isoCount,
    negativeIsoCount,
    min,
    max,
    vectors,
    iso,
    ground,
    cut: isCut,
    origin,
    normal,
    subdivide,
    lattice,
    full,
    shrink,
    volume,
    stereo,
  };
}

import { basename } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { ProgramError } from "../../files/programs.ts";
import type { Dataset } from "../../formats/dataset.ts";
import type { BranchHeader } from "../../formats/series.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { gnuplotJob } from "../../plot/backends/gnuplot.ts";
import type { Request } from "../../plot/backends/job.ts";
import { paraviewJob } from "../../plot/backends/paraview.ts";
import type { PictureOptions } from "../../plot/scene/options.ts";
import { type Subject, still } from "../../plot/scene/subject.ts";
import type { PictureSettings } from "../options/picture-options.ts";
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

export async function drawField(field: Field, drawing: Drawing, session: Session): Promise<void> {
  await draw(
    still({ mesh: field.mesh, field, mark: drawing.mark, title: drawing.mark ?? basename(drawing.name) }),
    drawing,
    session,
  );
}

export async function drawMesh(mesh: Mesh, drawing: Drawing, session: Session): Promise<void> {
  await draw(still({ mesh, title: basename(drawing.name) }), drawing, session);
}

export async function drawBranch(branch: Dataset & BranchHeader, drawing: Drawing, session: Session): Promise<void> {
  if (branch.marks.length > 1)
    session.note(`drawing ${branch.marks[0]}; -mark chooses among ${branch.marks.join(", ")}`);
  const series = new Series(drawing.extract === undefined);
  try {
    for (const { value, entries } of branch.steps) {
      const [entry] = entries;
      if (entry) series.add(single(entry.read()).lagrange, branch.marks[0], branch.key, value);
    }
    if (series.count === 0) throw new RheokitError("the branch has no field to draw");
    await draw(series, drawing, session, series.range);
  } finally {
    series.close();
  }
}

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

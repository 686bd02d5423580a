import { RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import type { Session } from "../../files/session.ts";
import { ProgramError } from "../../files/system/programs.ts";
import type { Question } from "../../query/query.ts";
import { gnuplotJob } from "../backends/gnuplot.ts";
import type { Request } from "../backends/job.ts";
import { paraviewJob } from "../backends/paraview.ts";
import { pageSize } from "../render/page-size.ts";
import { checkOptions } from "../scene/check-options.ts";
import type { Frame, Subject } from "../scene/frame.ts";
import { type PictureOptions, STYLE_NAMES } from "../scene/options.ts";
import { wantsIsosurface } from "../scene/presentation.ts";

import { Destination } from "./destination.ts";
import { type BackEnd, chooseBackEnds } from "./picture-choice.ts";
import { convertFigures, printPage, runDrawingProgram, saveFigures, showPage } from "./picture-output.ts";
import type { PictureSettings } from "./settings.ts";

export type Drawing = PictureSettings & {
  name: string;
  mark?: string;
  formula?: string;
  component?: string;
  output?: string;
  ground?: Field;
  skipVtk?: boolean;
  extract?: number;
  /** Extremes to point out. */
  questions?: readonly Question[];
};

/** In a series, `telling` is the frame with the most to see, and `range` that of all. */
export async function draw(
  subject: Subject,
  drawing: Drawing,
  session: Session,
  { range, longest, telling = subject.first }: Pick<PictureOptions, "range" | "longest"> & { telling?: Frame } = {},
): Promise<void> {
  const options = { ...stylesOf(drawing), ...(range && { range, longest }) };
  if (wantsIsosurface(telling, options)) options.iso = true;
  checkOptions(subject, options, session.note);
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
  const { imageFormat: format, resolution, figureSize, dpi, fontSize } = drawing;
  const destination = new Destination(drawing.name, drawing.output);
  const page = pageSize(drawing, resolution, format);
  const { width, height } = page;
  if (!format && (figureSize ?? dpi ?? fontSize) !== undefined)
    session.note("-figure-size, -dpi and -font-size need an image file, and have no effect here");
  const isOutside = backEnd === "gnuplot" || backEnd === "paraview";
  if (!isOutside && (drawing.clean === false || drawing.execute === false))
    session.note("-noclean and -noexecute need -gnuplot or -paraview");
  if (drawing.domains && content.subject.first.field && backEnd === "paraview")
    session.note("ParaView does not mark the domains on a field");
  if (drawing.skipVtk && backEnd !== "paraview") session.note("-skipvtk needs -paraview");
  if (drawing.ground && backEnd === "paraview")
    throw new RheokitError("-topography needs -gnuplot, -html or a built-in -image-format");
  // The name goes into scripts, which cannot hold a control character.
  const request: Request = {
    ...content,
    ...(format ? page : pageSize({}, resolution)),
    format,
    isSized: drawing.resolution !== undefined,
    name: destination.name.replace(/\p{Cc}/gu, isOutside ? "_" : "$&"),
  };
  const size = drawing.resolution && ([width, height] as [number, number]);
  const kept = { reuse: drawing.skipVtk, forUser: drawing.clean === false || drawing.execute === false };
  if (backEnd === "html") await printPage(request, size, destination, session);
  else if (backEnd === "viewer") await showPage(request, size, destination, session);
  else if (backEnd === "figure") await saveFigures(request, destination, session);
  else if (backEnd === "converted") await convertFigures(request, destination, session);
  else
    await runDrawingProgram(
      backEnd === "gnuplot" ? gnuplotJob(request) : paraviewJob(request, kept),
      drawing,
      destination,
      session,
    );
}

/** Only these go into a page: the other settings may name the user's files and folders. */
export function stylesOf(drawing: Drawing): PictureOptions {
  const styles = Object.fromEntries(STYLE_NAMES.map((name) => [name, drawing[name]]));
  return { ...styles, label: drawing.label === true ? undefined : drawing.label };
}

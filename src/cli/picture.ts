import { basename } from "node:path";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { findProgram } from "../files/programs.ts";
import type { Branch } from "../formats/branch/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { cut } from "../ops/cut.ts";
import { gnuplotJob, TERMINALS } from "../plot/gnuplot.ts";
import type { Request } from "../plot/job.ts";
import { BUILT_IN_FORMATS, type ImageFormat, type PictureOptions } from "../plot/options.ts";
import { PARAVIEW_FORMATS, paraviewJob } from "../plot/paraview.ts";
import { type Subject, still } from "../plot/subject.ts";
import { RheokitError } from "../text/errors.ts";
import type { PictureSettings } from "./picture-options.ts";
import { convertFigures, IMAGE_MAGICK, printPage, runJob, saveFigures, showPage } from "./picture-output.ts";
import { Series } from "./series.ts";
import type { Session } from "./session.ts";

export type Drawing = PictureSettings & { name: string; title?: string; ground?: Field; skipVtk?: boolean };
type BackEnd = "viewer" | "html" | "figure" | "converted" | "gnuplot" | "paraview";

export async function drawField(field: Field, drawing: Drawing, session: Session): Promise<void> {
  await draw(still({ mesh: field.mesh, field, title: drawing.title ?? basename(drawing.name) }), drawing, session);
}

export async function drawMesh(mesh: Mesh, drawing: Drawing, session: Session): Promise<void> {
  await draw(still({ mesh, title: basename(drawing.name) }), drawing, session);
}

export async function drawBranch(branch: Branch, drawing: Drawing, session: Session): Promise<void> {
  if (branch.marks.length > 1)
    session.note(`drawing ${branch.marks[0]}; -mark chooses among ${branch.marks.join(", ")}`);
  const series = new Series();
  try {
    for (const { value, fields } of branch.steps)
      if (fields[0]) series.add(single(fields[0]), branch.marks[0], branch.key, value);
    if (series.count === 0) throw new RheokitError("the branch has no field to draw");
    await draw(series, drawing, session, series.range);
  } finally {
    series.close();
  }
}

async function draw(subject: Subject, drawing: Drawing, session: Session, range?: [number, number]): Promise<void> {
  const { imageFormat: format, resolution = [1024], label, name } = drawing;
  const [width, height = Math.round(0.75 * width)] = resolution;
  const options: PictureOptions = {
    ...stylesOf(drawing),
    label: label === true ? undefined : label,
    ...(range && { range }),
  };
  check(subject, options, session);
  const backEnd = chooseBackEnd(subject, drawing, session);
  const isOutside = backEnd === "gnuplot" || backEnd === "paraview";
  if (!isOutside && (drawing.clean === false || drawing.execute === false))
    session.note("-noclean and -noexecute need -gnuplot or -paraview");
  if (drawing.skipVtk && backEnd !== "paraview") session.note("-skipvtk needs -paraview");
  if (drawing.ground && backEnd === "paraview")
    throw new RheokitError("-topography needs -gnuplot, -html or a built-in -image-format");
  // The name goes into scripts, which cannot hold a control character.
  const request: Request = {
    subject,
    options,
    format,
    width,
    height,
    name: basename(name).replace(/\p{Cc}/gu, isOutside ? "_" : "$&"),
  };
  const folder = name.slice(0, name.lastIndexOf("/") + 1);
  const size = drawing.resolution && ([width, height] as [number, number]);
  if (backEnd === "html") printPage(request, size, session);
  else if (backEnd === "viewer") await showPage(request, size, folder, session);
  else if (backEnd === "figure") await saveFigures(request, folder, session);
  else if (backEnd === "converted") await convertFigures(request, folder, session);
  else
    await runJob(
      backEnd === "gnuplot" ? gnuplotJob(request) : paraviewJob(request, drawing.skipVtk),
      { ...drawing, folder },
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

/** Refuses options that contradict each other, and names those that this subject gives nothing to do. */
function check({ first: { mesh, field } }: Subject, options: PictureOptions, session: Session): void {
  const { min = -Infinity, max = Infinity, isoCount = 15, negativeIsoCount = 0 } = options;
  if (min >= max) throw new RheokitError("-umin must be less than -umax");
  if (negativeIsoCount > isoCount)
    throw new RheokitError(`-n-iso-negative ${negativeIsoCount} is more than the ${isoCount} isolines of -n-iso`);
  if (options.scale === 0) throw new RheokitError("-scale 0 would leave nothing to see");
  // This throws if the plane misses the mesh.
  if (field && options.cut) cut(field, options);
  const dimension = mesh.dimension - (field && options.cut && mesh.dimension === 2 ? 1 : 0);
  const idle = [
    options.elevation && dimension === 3 && "-elevation needs a 2D field",
    options.vectors && field?.kind !== "vector" && `-${options.vectors} needs a vector field`,
    options.volume && mesh.elementDimension < 3 && "-volume needs a 3D field",
    options.full && mesh.elementDimension < 3 && "-full needs a 3D mesh",
    options.lattice && mesh.order === 1 && "-lattice needs a curved mesh",
    (options.isoCount ?? options.negativeIsoCount) !== undefined &&
      (dimension === 1 || mesh.elementDimension < 2) &&
      "-n-iso needs a 2D or 3D field",
    !options.cut && (options.origin ?? options.normal) && "-origin and -normal need -cut",
  ];
  for (const remark of idle) if (remark) session.note(`${remark}, and has no effect here`);
}

function chooseBackEnd({ first: { mesh } }: Subject, drawing: Drawing, session: Session): BackEnd {
  const { imageFormat: format, volume, stereo } = drawing;
  if (drawing.backEnd === "retired") session.note("mayavi and plotmtv are not supported: using the default viewer");
  let named = drawing.backEnd === "retired" ? undefined : drawing.backEnd;
  if ((volume || stereo) && named && named !== "paraview")
    throw new RheokitError(`-${volume ? "volume" : "stereo"} needs -paraview, not -${named}`);
  if (volume || stereo || drawing.skipVtk) named ??= "paraview";
  if (drawing.clean === false || drawing.execute === false) named ??= mesh.dimension === 1 ? "gnuplot" : "paraview";
  if (!format) return named ?? "viewer";
  const able = writersOf(format);
  if (named && !able.some(([backEnd]) => backEnd === named))
    throw new RheokitError(`-${named} cannot write ${format}; leave it out`);
  const chosen = named ?? able.find(([, programs]) => programs.length === 0 || findProgram(programs))?.[0];
  if (chosen) return chosen;
  const programs = able.map(([, [program]]) => program).join(" or ");
  throw new RheokitError(`${format} needs ${programs} on the PATH; png, jpg, svg and pdf are built in`);
}

/** In order of preference, each with the programs of which it needs one. */
function writersOf(format: ImageFormat): [BackEnd, string[]][] {
  const writers: [BackEnd, string[], boolean][] = [
    ["figure", [], BUILT_IN_FORMATS.some((name) => name === format)],
    ["converted", IMAGE_MAGICK, ["gif", "tif", "bmp", "ppm"].includes(format)],
    ["gnuplot", ["gnuplot"], format in TERMINALS],
    ["paraview", ["pvbatch", "pvpython"], PARAVIEW_FORMATS.includes(format)],
  ];
  return writers.filter(([, , isAble]) => isAble).map(([backEnd, programs]) => [backEnd, programs]);
}

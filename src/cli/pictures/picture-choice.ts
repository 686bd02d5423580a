import { RheokitError } from "../../base/errors.ts";
import { findProgram } from "../../files/programs.ts";
import { cut } from "../../ops/cut.ts";
import { TERMINALS } from "../../plot/backends/gnuplot.ts";
import { PARAVIEW_BATCH, PARAVIEW_FORMATS } from "../../plot/backends/paraview.ts";
import { DEFAULT_ISO_COUNT } from "../../plot/scene/colours.ts";
import { BUILT_IN_FORMATS, type ImageFormat, type PictureOptions } from "../../plot/scene/options.ts";
import type { Subject } from "../../plot/scene/subject.ts";
import type { PictureSettings } from "../options/picture-options.ts";
import type { Session } from "../session.ts";
import { IMAGE_MAGICK } from "./picture-output.ts";

export type BackEnd = "viewer" | "html" | "figure" | "converted" | "gnuplot" | "paraview";

/** Refuses options that contradict each other, and names those that this subject gives nothing to do. */
export function checkOptions({ first: { mesh, field } }: Subject, options: PictureOptions, session: Session): void {
  const { min = -Infinity, max = Infinity, isoCount = DEFAULT_ISO_COUNT, negativeIsoCount = 0 } = options;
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

/** In order of preference: the next is tried if a program fails. */
export function chooseBackEnds(
  { first: { mesh } }: Subject,
  drawing: PictureSettings & { skipVtk?: boolean },
  session: Session,
): BackEnd[] {
  const { imageFormat: format, volume, stereo } = drawing;
  if (drawing.backEnd === "retired") session.note("mayavi and plotmtv are not supported: using the default viewer");
  let named = drawing.backEnd === "retired" ? undefined : drawing.backEnd;
  if ((volume || stereo) && named && named !== "paraview")
    throw new RheokitError(`-${volume ? "volume" : "stereo"} needs -paraview, not -${named}`);
  if (volume || stereo || drawing.skipVtk) named ??= "paraview";
  if (drawing.clean === false || drawing.execute === false) named ??= mesh.dimension === 1 ? "gnuplot" : "paraview";
  if (!format) return [named ?? "viewer"];
  const able = writersOf(format);
  if (named && !able.some(([backEnd]) => backEnd === named))
    throw new RheokitError(`-${named} cannot write ${format}; leave it out`);
  if (named || able[0][0] === "figure") return [named ?? "figure"];
  const installed = able.filter(([, programs]) => findProgram(programs)).map(([backEnd]) => backEnd);
  if (installed.length > 0) return installed;
  const programs = able.map(([, [program]]) => program).join(" or ");
  throw new RheokitError(`${format} needs ${programs} on the PATH; png, jpg, svg and pdf are built in`);
}

/** In order of preference, each with the programs of which it needs one. */
function writersOf(format: ImageFormat): [BackEnd, string[]][] {
  const writers: [BackEnd, string[], boolean][] = [
    ["figure", [], BUILT_IN_FORMATS.some((name) => name === format)],
    ["converted", IMAGE_MAGICK, ["gif", "tif", "bmp", "ppm"].includes(format)],
    ["gnuplot", ["gnuplot"], format in TERMINALS],
    ["paraview", PARAVIEW_BATCH, PARAVIEW_FORMATS.includes(format)],
  ];
  return writers.filter(([, , isAble]) => isAble).map(([backEnd, programs]) => [backEnd, programs]);
}

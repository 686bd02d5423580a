import { RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import { findProgram, hasDisplay } from "../../files/programs.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { cut } from "../../ops/cut.ts";
import { TERMINALS } from "../../plot/backends/gnuplot.ts";
import { PARAVIEW_BATCH, PARAVIEW_FORMATS } from "../../plot/backends/paraview.ts";
import { DEFAULT_ISO_COUNT } from "../../plot/scene/colour-scale.ts";
import { BUILT_IN_FORMATS, type ImageFormat, type PictureOptions } from "../../plot/scene/options.ts";
import { shownRange } from "../../plot/scene/shown-range.ts";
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
  checkAiming(mesh, field, options);
  // This throws if the plane misses the mesh.
  if (field && options.cut) cut(field, options);
  const dimension = mesh.dimension - (field && options.cut && mesh.dimension === 2 ? 1 : 0);
  const isSolid =
    dimension === 3 || (dimension === 2 && field !== undefined && (options.elevation || options.ground !== undefined));
  const idle = [
    options.elevation && dimension === 3 && "-elevation needs a 2D field",
    options.vectors && field?.kind !== "vector" && `-${options.vectors} needs a vector field`,
    options.ellipses && (field?.kind !== "tensor" || dimension === 1) && "-ellipses needs a tensor field in 2D or 3D",
    (options.vectors ?? options.ellipses) &&
      options.elevation &&
      dimension === 2 &&
      "a glyph cannot go with -elevation",
    options.window && dimension === 3 && "-window needs a 2D mesh or a graph",
    options.view && !isSolid && "-view needs a 3D picture",
    options.stereo && !isSolid && "-stereo needs a 3D picture",
    options.colormap && (dimension === 1 || options.palette === "bw") && "-colormap needs a picture in colours",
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

function checkAiming({ dimension }: Mesh, field: Field | undefined, options: PictureOptions): void {
  const { window, view, log, min = 1, max = 1 } = options;
  if (window && !(window[0] < window[1] && window[2] < window[3]))
    throw new RheokitError("-window takes X0 X1 Y0 Y1, with X0 < X1 and Y0 < Y1");
  if (view && Math.abs(view[1]) > 90) throw new RheokitError("the elevation of -view is from -90 to 90 degrees");
  if (!log || !field) return;
  if (options.negativeIsoCount !== undefined || (options.scale ?? 1) < 0)
    throw new RheokitError("-log shows positive values, so it cannot go with -n-iso-negative or a negative -scale");
  const isGraph = dimension === 1 || (dimension === 2 && options.cut);
  if (min <= 0 || max <= 0 || (isGraph && window && window[2] <= 0))
    throw new RheokitError("the ends of a logarithmic scale must be positive");
  const [low, high] = options.range ?? shownRange(field, options);
  if (low > high) throw new RheokitError("-log needs positive values, and there are none to show");
}

/** In order of preference: the next is tried if a program fails. */
export function chooseBackEnds(
  { first: { mesh, curves } }: Subject,
  drawing: PictureSettings & { skipVtk?: boolean },
  session: Session,
): BackEnd[] {
  const { imageFormat: format, volume, stereo } = drawing;
  if (drawing.backEnd === "retired") session.note("mayavi and plotmtv are not supported: using the default viewer");
  let named = drawing.backEnd === "retired" ? undefined : drawing.backEnd;
  if ((volume || stereo) && named === "gnuplot")
    throw new RheokitError(`gnuplot cannot draw -${volume ? "volume" : "stereo"}; leave out -gnuplot`);
  if (curves && named === "paraview") throw new RheokitError("ParaView does not draw this graph; leave out -paraview");
  // Those who have ParaView and ask for these with nothing else expect its window.
  if (drawing.skipVtk || ((volume || stereo) && !format && hasDisplay() && findProgram(["paraview"])))
    named ??= "paraview";
  if (drawing.clean === false || drawing.execute === false)
    named ??= mesh.dimension === 1 || curves ? "gnuplot" : "paraview";
  if (!format) return [named ?? "viewer"];
  const able = writersOf(format);
  if (named && !able.some(([backEnd]) => backEnd === named))
    throw new RheokitError(`-${named} cannot write ${format}; leave it out`);
  if (named || able[0][0] === "figure") return [named ?? "figure"];
  const installed = able.filter(([, programs]) => findProgram(programs)).map(([backEnd]) => backEnd);
  if (installed.length > 0) return installed;
  const programs = able.map(([, [program]]) => program).join(" or ");
  throw new RheokitError(`${format} needs ${programs} on the PATH; png, jpg, svg, pdf and gif are built in`);
}

/** In order of preference, each with the programs of which it needs one. */
function writersOf(format: ImageFormat): [BackEnd, string[]][] {
  const writers: [BackEnd, string[], boolean][] = [
    ["figure", [], BUILT_IN_FORMATS.some((name) => name === format)],
    ["converted", IMAGE_MAGICK, ["tif", "bmp", "ppm"].includes(format)],
    ["gnuplot", ["gnuplot"], format in TERMINALS],
    ["paraview", PARAVIEW_BATCH, PARAVIEW_FORMATS.includes(format)],
  ];
  return writers.filter(([, , isAble]) => isAble).map(([backEnd, programs]) => [backEnd, programs]);
}

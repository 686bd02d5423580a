import { RheokitError } from "../../base/errors.ts";
import type { Session } from "../../files/session.ts";
import { findProgram, hasDisplay } from "../../files/system/programs.ts";
import { TERMINALS } from "../backends/gnuplot.ts";
import { PARAVIEW_BATCH, PARAVIEW_FORMATS } from "../backends/paraview.ts";
import type { Subject } from "../scene/frame.ts";
import { BUILT_IN_FORMATS, type ImageFormat } from "../scene/options.ts";

import { IMAGE_MAGICK } from "./picture-output.ts";
import type { PictureSettings } from "./settings.ts";

export type BackEnd = "viewer" | "html" | "figure" | "converted" | "gnuplot" | "paraview";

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

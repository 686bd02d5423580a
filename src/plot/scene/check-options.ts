import { type Note, RheokitError } from "../../base/errors.ts";
import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { cut } from "../../ops/contours/cut.ts";
import { DEFAULT_ISO_COUNT } from "./colours/colour-scale.ts";
import type { Subject } from "./frame.ts";
import type { PictureOptions } from "./options.ts";
import { presented } from "./presentation.ts";
import { shownRange } from "./shown-range.ts";

/** Refuses options that contradict each other, and names those that this subject gives nothing to do. */
export function checkOptions({ first }: Subject, given: PictureOptions, note?: Note): void {
  const { frame, options } = presented(first, given);
  const { mesh, field } = frame;
  const { min = -Infinity, max = Infinity, isoCount = DEFAULT_ISO_COUNT, negativeIsoCount = 0 } = options;
  if (min >= max) throw new RheokitError("-umin must be less than -umax");
  if (negativeIsoCount > isoCount)
    throw new RheokitError(`-n-iso-negative ${negativeIsoCount} is more than the ${isoCount} isolines of -n-iso`);
  if (given.scale === 0) throw new RheokitError("-scale 0 would leave nothing to see");
  checkAiming(mesh, field, options);
  // This throws if the plane misses the mesh.
  if (field && options.cut && mesh.dimension === 3) cut(field, options);
  const { dimension } = mesh;
  const isSolid =
    dimension === 3 || (dimension === 2 && field !== undefined && (options.elevation || options.ground !== undefined));
  const idle = [
    options.elevation && dimension === 3 && "-elevation needs a 2D field",
    options.vectors && field?.kind !== "vector" && !frame.overlay && `-${options.vectors} needs a vector field`,
    options.ellipses && (field?.kind !== "tensor" || dimension === 1) && "-ellipses needs a tensor field in 2D or 3D",
    (options.vectors ?? options.ellipses) &&
      options.elevation &&
      dimension === 2 &&
      "a glyph cannot go with -elevation",
    options.window && dimension === 3 && "-window needs a 2D mesh or a graph",
    frame.warp && dimension === 1 && "-warp needs a 2D or 3D picture",
    frame.overlay && (dimension === 1 || (isSolid && dimension === 2)) && "-vectors needs a map or a solid",
    frame.overlay && options.ellipses && "-ellipses cannot go with -vectors",
    (frame.warp ?? frame.overlay) && given.vectors === "deformation" && "-deformation cannot go with -warp or -vectors",
    options.zLabel !== undefined && !isSolid && "-zlabel needs a 3D picture",
    options.keyLabel !== undefined &&
      (dimension === 1 || options.palette === "bw" || !field) &&
      "-key-label needs a colour bar",
    options.aspect !== undefined &&
      (options.volume || (isSolid && dimension === 2)) &&
      "-aspect cannot go with -volume or -elevation",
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
  for (const remark of idle) if (remark) note?.(`${remark}, and has no effect here`);
}

function checkAiming({ dimension }: Mesh, field: Field | undefined, options: PictureOptions): void {
  const { window, view, log, min = 1, max = 1 } = options;
  if (window && !(window[0] < window[1] && window[2] < window[3]))
    throw new RheokitError("-window takes X0 X1 Y0 Y1, with X0 < X1 and Y0 < Y1");
  if (view && Math.abs(view[1]) > 90) throw new RheokitError("the elevation of -view is from -90 to 90 degrees");
  if (!log || !field) return;
  if (options.negativeIsoCount !== undefined || (options.scale ?? 1) < 0)
    throw new RheokitError("-log shows positive values, so it cannot go with -n-iso-negative or a negative -scale");
  if (min <= 0 || max <= 0 || (dimension === 1 && window && window[2] <= 0))
    throw new RheokitError("the ends of a logarithmic scale must be positive");
  const [low, high] = options.range ?? shownRange(field, options);
  if (low > high) throw new RheokitError("-log needs positive values, and there are none to show");
}

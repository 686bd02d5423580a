import { once } from "../../base/lazy.ts";
import { Field } from "../../fem/field.ts";
import { space } from "../../fem/space.ts";
import { entryOf } from "../../formats/dataset.ts";
import { gridOfFields, gridOfMesh, type VtkGrid } from "../../formats/vtk/grid.ts";
import { writeVtk } from "../../formats/vtk/legacy/write.ts";
import { makeBlocks } from "../../mesh/blocks.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/shapes.ts";
import { completePlane } from "../../ops/cut.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { restrict } from "../../ops/restrict.ts";
import { subdivide } from "../../ops/subdivide.ts";
import type { Writer } from "../../text/sink.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { ImageFormat } from "../scene/options.ts";
import { axisNames, CELL_SIZES, type Layer, type View, viewAxes, viewOf } from "../scene/scene.ts";
import { smoothSubdivision } from "../scene/skin.ts";
import { type Frame, frameName, sceneOf, sectioned, titleOf } from "../scene/subject.ts";
import type { Job, Request } from "./job.ts";
import { fieldPipeline, meshPipeline, plainText, python } from "./paraview-pipeline.ts";

export const PARAVIEW_FORMATS: readonly ImageFormat[] = ["png", "jpg", "tif", "bmp", "svg", "pdf", "eps", "ps", "avi"];
/** The programs that run a script with no window. */
export const PARAVIEW_BATCH = ["pvbatch", "pvpython"];

/** `reuse` takes the `.vtk` files that are already there. `forUser` adds a file for each domain of a mesh. */
export function paraviewJob(
  { subject, options, name, format, width, height, isSized }: Request,
  { reuse = false, forUser = false },
): Job {
  const first = sectioned(subject.first, options);
  // The calculator reads an array's name as part of a formula.
  const { mark = first.field?.kind ?? "" } = first;
  const array = /^[a-z]\w*$/i.test(mark) && mark !== "value" ? mark : "u";
  const dataFiles = Array.from({ length: subject.count }, (_, i) =>
    subject.isSeries ? `${name}-${i}.vtk` : `${name}.vtk`,
  );
  const images = format
    ? (format === "avi" ? [name] : dataFiles.map((_, i) => frameName(name, i, subject))).map(
        (stem) => `${stem}.${format}`,
      )
    : [];
  const gridOf = ({ mesh, field }: Frame): VtkGrid => {
    if (!field) return gridOfMesh(options.subdivide ? subdivide(mesh, options.subdivide) : mesh);
    const k =
      options.subdivide ?? Math.min(smoothSubdivision(mesh, field.space.degree, options.vectors === "velocity"), 8);
    const shown = field.kind === "tensor" ? asScalar(field) : field;
    return gridOfFields([entryOf(k > 1 ? subdivide(shown, k) : shown, { mark: array })]);
  };

  const isSolid =
    first.mesh.dimension === 3 ||
    (first.field !== undefined && first.mesh.dimension === 2 && (options.elevation ?? false));
  const facing = options.cut && first.mesh.dimension === 3 ? completePlane(options, 3).normal : undefined;
  const view = viewOf(options, facing);
  const [, up, towards] = isSolid ? viewAxes(view) : [[], [0, 1, 0], [0, 0, 1]];
  // ParaView's own filters would seed other lines, and see only the subdivided mesh.
  const drawn = Object.entries({ glyphs: ["streamlines", "ellipses"], edges: ["edges"] }).filter(
    ([source]) =>
      first.field &&
      (source === "edges"
        ? options.edges
        : ["streamlines", "ellipses"].includes(new FieldStyle(first.field, options).mode)),
  );
  const drawnFile = (data: string, source: string): string => data.replace(/vtk$/, `${source}.vtk`);
  const labels = options.showLabel ?? true;
  const script = (titles: string[]): string[] => [
    "# Run with pvbatch, or with paraview --script, in the folder of the data.",
    "from paraview.simple import *",
    "",
    "view = GetActiveViewOrCreate('RenderView')",
    "view.UseColorPaletteForBackground = 0",
    "view.Background = [1, 1, 1]",
    `view.UseLight = ${+isSolid}`,
    `view.AxesGrid.Visibility = ${+(labels && !options.volume)}`,
    "for part in ['Grid'] + [axis + text for axis in 'XYZ' for text in ['Title', 'Label']]:",
    "    setattr(view.AxesGrid, part + 'Color', [0.3, 0.3, 0.3])",
    `view.AxesGrid.XTitle, view.AxesGrid.YTitle, view.AxesGrid.ZTitle = ${python([...axisNames(first.mesh), " ", " "].slice(0, 3))}`,
    "view.OrientationAxesVisibility = 0",
    ...(options.stereo
      ? ["view.StereoRender = 1", "view.StereoType = 'Anaglyph'"]
      : ["view.CameraParallelProjection = 1"]),
    `source = LegacyVTKReader(FileNames=${python(dataFiles.map((each) => `./${each}`))})`,
    ...drawn.map(
      ([source]) =>
        `${source} = LegacyVTKReader(FileNames=${python(dataFiles.map((data) => `./${drawnFile(data, source)}`))})`,
    ),
    "GetAnimationScene().UpdateAnimationUsingDataTimeSteps()",
    "",
    ...(first.field ? fieldPipeline(first.field, array, options) : meshPipeline(first.mesh, options)),
    "",
    `titles = ${python(titles)}`,
    `title = Text(Text=titles[0]${subject.isSeries && (!format || format === "avi") ? `.rsplit(',  ', 1)[0]` : ""})`,
    ...(labels ? ["Show(title, view, Color=[0, 0, 0], FontSize=20, WindowLocation='Upper Center')"] : []),
    `view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0, 0, 0], ${python(towards)}, ${python(up)}`,
    ...(format || isSized ? [`view.ViewSize = [${width}, ${height}]`] : []),
    ...(isSized && !format ? [`GetLayout(view).SetSize(${width}, ${height})`] : []),
    "ResetCamera(view)",
    ...cameraMoves(view),
    "Render(view)",
    ...saving(images, format, options.stereo),
  ];
  function* files(): Generator<[string, Writer]> {
    const titles: string[] = [];
    for (const frame of subject.frames()) {
      if (!reuse) yield [dataFiles[titles.length], (sink) => writeVtk(sink, gridOf(sectioned(frame, options)))];
      const scene = once(() =>
        sceneOf(frame, {
          ...options,
          palette: "color",
          fill: false,
          window: first.mesh.dimension === 2 ? options.window : undefined,
        }),
      );
      for (const [source, names] of drawn) {
        const layers = scene().layers.filter((layer) => names.includes(layer.name));
        yield [drawnFile(dataFiles[titles.length], source), (sink) => writeVtk(sink, gridOfLayer(layers[0]))];
      }
      titles.push(plainText(titleOf(frame, options)));
    }
    for (const domain of forUser && !first.field
      ? first.mesh.domains.filter(({ indices }) => indices.length > 0)
      : []) {
      const file = `${name}.${domain.name.replace(/[/\\\p{Cc}]/gu, "_")}.vtk`;
      yield [file, (sink) => writeVtk(sink, gridOfMesh(restrict(first.mesh, domain.name).with({ domains: [] })))];
    }
    yield [`${name}.py`, (sink) => sink.text(`${script(titles).join("\n")}\n`)];
  }
  const launch = format
    ? { programs: PARAVIEW_BATCH, args: [`./${name}.py`] }
    : { programs: ["paraview"], args: [`--script=./${name}.py`] };
  return { files: files(), script: `${name}.py`, borrowed: reuse ? dataFiles : [], images, ...launch };
}

function gridOfLayer({ kind, points, cells, values }: Layer): VtkGrid {
  const elements = makeBlocks([{ shape: SIMPLICES[CELL_SIZES[kind] - 1], vertices: cells }]);
  const mesh = new Mesh({ name: "layer", dimension: 3, nodes: points, elements });
  return gridOfFields([
    entryOf(Field.from(space(mesh, "P1"), values ?? new Float64Array(mesh.nodeCount)), { mark: "value" }),
  ]);
}

/** The first rendering resets the camera, so these come after one. */
function cameraMoves({ zoom, centre }: View): string[] {
  const moves = centre
    ? [
        `shift = [a - b for a, b in zip(${python(centre)}, view.CameraFocalPoint)] + [0, 0]`,
        "view.CameraPosition = [a + b for a, b in zip(view.CameraPosition, shift)]",
        "view.CameraFocalPoint = [a + b for a, b in zip(view.CameraFocalPoint, shift)]",
      ]
    : [];
  if (zoom !== 1) moves.push(`GetActiveCamera().Zoom(${python(zoom)})`);
  return moves.length > 0 ? ["Render(view)", ...moves] : [];
}

function saving(images: string[], format?: ImageFormat, stereo?: boolean): string[] {
  const paths = images.map((image) => `./${image}`);
  if (!format) return [];
  if (format === "avi") return [`SaveAnimation(${python(paths[0])}, view, FrameRate=5)`];
  const isVector = ["svg", "pdf", "eps", "ps"].includes(format);
  return [
    `for step, image in enumerate(${python(paths)}):`,
    "    GetAnimationScene().AnimationTime = step",
    "    title.Text = titles[step]",
    "    Render(view)",
    isVector
      ? "    ExportView(image, view=view)"
      : `    SaveScreenshot(image, view${stereo ? ", StereoMode='Anaglyph'" : ""})`,
  ];
}

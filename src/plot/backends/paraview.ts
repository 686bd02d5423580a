import { once } from "../../base/lazy.ts";
import { entryOf } from "../../formats/dataset.ts";
import { gridOfFields, gridOfMesh, type VtkGrid } from "../../formats/vtk/grid.ts";
import { writeVtk } from "../../formats/vtk/legacy/write.ts";
import { completePlane } from "../../ops/contours/cut.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { restrict } from "../../ops/restrict.ts";
import { subdivide } from "../../ops/subdivide.ts";
import type { Writer } from "../../text/sink.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { Frame } from "../scene/frame.ts";
import type { ImageFormat } from "../scene/options.ts";
import type { Presentation } from "../scene/presentation.ts";
import { presented } from "../scene/presentation.ts";
import type { Scene } from "../scene/scene.ts";
import { axisNames, type View, viewAxes, viewOf } from "../scene/scene.ts";
import { smoothSubdivision } from "../scene/skin/skin.ts";
import { isStretched, stretchCaption, stretchOf } from "../scene/stretch.ts";
import { axisLabels, frameName, sceneOfPresented, titleOf } from "../scene/subject.ts";
import type { Job, Request } from "./job.ts";
import { drawnSources, gridOfLayers, layersOf } from "./paraview-layers.ts";
import { fieldPipeline, meshPipeline, plainText, python } from "./paraview-pipeline.ts";

export const PARAVIEW_FORMATS: readonly ImageFormat[] = ["png", "jpg", "tif", "bmp", "svg", "pdf", "eps", "ps", "avi"];
/** The programs that run a script with no window. */
export const PARAVIEW_BATCH = ["pvbatch", "pvpython"];

/** `reuse` takes the `.vtk` files that are already there. `forUser` adds a file for each domain of a mesh. */
export function paraviewJob(
  { subject, options: given, name, format, width, height, isSized, fontSize }: Request,
  { reuse = false, forUser = false },
): Job {
  const presentation = presented(subject.first, given);
  const { frame: first, options } = presentation;
  const sceneFor = (shown: Presentation): Scene =>
    sceneOfPresented({
      ...shown,
      options: { ...shown.options, window: first.mesh.dimension === 2 ? options.window : undefined },
    });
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
    const k = options.subdivide ?? Math.min(smoothSubdivision(mesh, field.space.degree), 8);
    const shown = field.kind === "tensor" ? asScalar(field) : field;
    return gridOfFields([entryOf(k > 1 ? subdivide(shown, k) : shown, { mark: array })]);
  };

  const isSolid =
    first.mesh.dimension === 3 ||
    (first.field !== undefined && first.mesh.dimension === 2 && (options.elevation ?? false));
  const facing = options.cut && first.mesh.dimension === 3 ? completePlane(options, 3).normal : undefined;
  const view = viewOf(options, facing);
  const [, up, towards] = isSolid ? viewAxes(view) : [[], [0, 1, 0], [0, 0, 1]];
  const drawn = drawnSources(presentation);
  const firstScene = once(() => sceneFor(presentation));
  const coloured = drawn.filter((source) => layersOf(firstScene(), source)[0]?.values);
  const stretch = first.field
    ? new FieldStyle(first.field, options).stretch
    : stretchOf(first.mesh.bounds(), options.aspect, first.mesh.elementDimension > 1);
  const axes = first.axes ?? axisNames(first.mesh);
  const captions = [...presentation.captions, ...stretchCaption(stretch, axes)].join("; ");
  const textSize = Math.round(fontSize ?? Math.max(12, Math.min(width / 64, height / 48)));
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
    `    if part != 'Grid': setattr(view.AxesGrid, part + 'FontSize', ${textSize})`,
    `view.AxesGrid.XTitle, view.AxesGrid.YTitle, view.AxesGrid.ZTitle = ${python(axisLabels([...axes, " ", " "].slice(0, 3), options).map(plainText))}`,
    "view.OrientationAxesVisibility = 0",
    ...(options.stereo
      ? ["view.StereoRender = 1", "view.StereoType = 'Anaglyph'"]
      : ["view.CameraParallelProjection = 1"]),
    `source = LegacyVTKReader(FileNames=${python(dataFiles.map((each) => `./${each}`))})`,
    ...drawn.map(
      (source) =>
        `${source} = LegacyVTKReader(FileNames=${python(dataFiles.map((data) => `./${drawnFile(data, source)}`))})`,
    ),
    "GetAnimationScene().UpdateAnimationUsingDataTimeSteps()",
    "",
    ...(first.field
      ? fieldPipeline(first.field, options, { array, drawn, coloured, textSize })
      : meshPipeline(first.mesh, options)),
    ...(isStretched(stretch)
      ? [
          "for each in view.Representations:",
          `    if hasattr(each, 'Scale'): each.Scale = ${python(stretch)}`,
          `view.AxesGrid.DataScale = ${python(stretch)}`,
        ]
      : []),
    "",
    `titles = ${python(titles)}`,
    `title = Text(Text=titles[0]${subject.isSeries && (!format || format === "avi") ? `.rsplit(',  ', 1)[0]` : ""})`,
    ...(labels
      ? [`Show(title, view, Color=[0, 0, 0], FontSize=${Math.round(1.3 * textSize)}, WindowLocation='Upper Center')`]
      : []),
    ...(labels && captions
      ? [
          `Show(Text(Text=${python(plainText(captions))}), view, Color=[0.4, 0.4, 0.4], FontSize=${textSize}, WindowLocation='Lower Center')`,
        ]
      : []),
    `view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0, 0, 0], ${python(towards)}, ${python(up)}`,
    ...(format || isSized ? [`view.ViewSize = [${width}, ${height}]`] : []),
    ...(isSized && !format ? [`GetLayout(view).SetSize(${width}, ${height})`] : []),
    "ResetCamera(view)",
    ...cameraMoves({ ...view, centre: view.centre?.map((x, c) => x * stretch[c]) }),
    // The key and the title need room beside the picture.
    ...(labels ? ["Render(view)", "GetActiveCamera().Zoom(0.88)", "GetActiveCamera().SetWindowCenter(0.1, 0)"] : []),
    "Render(view)",
    ...saving(images, format, options.stereo),
  ];
  function* files(): Generator<[string, Writer]> {
    const titles: string[] = [];
    for (const frame of subject.frames()) {
      const shown = titles.length === 0 ? presentation : presented(frame, given);
      if (!reuse) yield [dataFiles[titles.length], (sink) => writeVtk(sink, gridOf(shown.frame))];
      const scene = titles.length === 0 ? firstScene : once(() => sceneFor(shown));
      for (const source of drawn)
        yield [
          drawnFile(dataFiles[titles.length], source),
          (sink) => writeVtk(sink, gridOfLayers(layersOf(scene(), source))),
        ];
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

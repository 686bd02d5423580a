import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { completePlane } from "../../ops/cut.ts";
import { formatReal } from "../../text/format-real.ts";
import { TABLE_SIZE } from "../scene/colour-scale.ts";
import { type Colour, channels, domainColour, lightened, PALE, WHITE } from "../scene/colours.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { PictureOptions } from "../scene/options.ts";
import { inDrawingOrder } from "../scene/skin.ts";

type Literal = string | number | readonly Literal[];

/** A Python literal, in ASCII. */
export function python(value: Literal): string {
  if (typeof value === "number") return formatReal(value);
  if (typeof value !== "string") return `[${value.map(python).join(", ")}]`;
  return `"${value.replace(/[^ !#-[\]-~]/gu, (c) => `\\U${(c.codePointAt(0) ?? 0).toString(16).padStart(8, "0")}`)}"`;
}

/** ParaView reads $...$ as mathematics, and | as the border of a table. */
export const plainText = (text: string): string =>
  text
    .replace(/^\|(.*)\|/, "norm of $1")
    .replaceAll("$", "\\$")
    .replaceAll("|", "¦");

const LIGHT = "Ambient=0.45, Diffuse=0.55";
const rgb = (colour: Colour): number[] => channels(colour).map((c) => Math.round(c / 0.255) / 1000);

/** Lines that show a source in one colour. */
function showPlain(source: string, representation: string, colour: Colour, more = ""): string[] {
  const colours = `AmbientColor=${python(rgb(colour))}, DiffuseColor=${python(rgb(colour))}, ${LIGHT}`;
  return [
    `plain = Show(${source}, view, Representation='${representation}', ${colours}${more})`,
    "plain.ColorArrayName = ['POINTS', '']",
  ];
}

function plane(filter: "Slice" | "Clip", options: PictureOptions, dimension: number): string[] {
  const { origin, normal } = completePlane(options, dimension);
  return [
    `shown = ${filter}(Input=shown, ${filter}Type='Plane'${filter === "Clip" ? ", Crinkleclip=1" : ""})`,
    `shown.${filter}Type.Origin, shown.${filter}Type.Normal = ${python(origin)}, ${python(normal)}`,
  ];
}

function windowClip({ dimension }: Mesh, { window }: PictureOptions): string[] {
  if (!window || dimension !== 2) return [];
  const [x0, x1, y0, y1] = window;
  return [
    "shown = Clip(Input=shown, ClipType='Box', Exact=1)",
    `shown.ClipType.Position, shown.ClipType.Length = ${python([x0, y0, x0 - x1])}, ${python([x1 - x0, y1 - y0, 2 * (x1 - x0)])}`,
  ];
}

export function meshPipeline(mesh: Mesh, options: PictureOptions): string[] {
  const { full = false, fill = !full, lattice = true, showLabel = true, palette } = options;
  const lines = ["shown = source", ...windowClip(mesh, options)];
  if (options.cut) lines.push(...plane("Clip", options, mesh.dimension));
  if (options.shrink) lines.push("shown = Shrink(Input=shown, ShrinkFactor=0.8)");
  const style = `, EdgeColor=[0, 0, 0], NonlinearSubdivisionLevel=${mesh.order > 1 ? 3 : 1}`;
  const edges = full ? "ExtractEdges(Input=shown)" : "shown";
  if (options.volume) lines.push(...showPlain("shown", "Surface With Edges", PALE, `${style}, Opacity=0.3`));
  else
    lines.push(
      ...(fill
        ? showPlain(
            "shown",
            options.edges === false ? "Surface" : "Surface With Edges",
            palette === "bw" ? WHITE : PALE,
            style,
          )
        : showPlain(edges, "Wireframe", 0, style)),
    );
  if (mesh.order > 1 && lattice)
    lines.push(...showPlain("ExtractSurface(Input=shown, NonlinearSubdivisionLevel=1)", "Points", 0, ", PointSize=4"));
  const domains = (options.domains ?? showLabel) ? inDrawingOrder(mesh) : [];
  for (const [row, [d, { name, dimension }]] of domains.entries()) {
    const colour = domainColour(d, options);
    const isFaces = mesh.dimension === 2 && dimension === 2 && fill && palette !== "bw" && !options.volume;
    lines.push(
      `domain = Threshold(Input=shown, Scalars=['CELLS', ${python(name)}], LowerThreshold=1, UpperThreshold=1)`,
      ...(isFaces
        ? showPlain("domain", "Surface With Edges", lightened(colour, 0.3), style)
        : showPlain("domain", "Wireframe", colour, `${style}, LineWidth=${dimension > 1 ? 3 : 4}, PointSize=10`)),
      `Show(Text(Text=${python(plainText(name))}), view, Color=${python(rgb(colour))}, FontSize=14, WindowLocation='Any Location', Position=${python([0.86, 0.9 - 0.035 * row])})`,
    );
  }
  return lines;
}

/** The script has a source `glyphs` if the mode is one that we draw ourselves, and `edges` if the mesh is to be shown. */
export function fieldPipeline(field: Field, array: string, options: PictureOptions): string[] {
  const { mesh, degree } = field.space;
  const { mode, scale, valueFactor, lengthFactor, level } = new FieldStyle(field, options);
  const isPlain = options.palette === "bw";
  const isFilled = (options.fill ?? true) && !isPlain;
  const onCells = degree === 0 && mode === "colours" && level === undefined && scale.levels.length === 0;
  const formula = field.kind === "vector" ? `mag(${array})` : array;
  const lines = [
    degree === 0 && !onCells ? "shown = CellDatatoPointData(Input=source)" : "shown = source",
    ...windowClip(mesh, options),
    `shown = Calculator(Input=shown, AttributeType='${onCells ? "Cell" : "Point"} Data', ResultArrayName='value', Function='${valueFactor === 1 ? "" : `(${python(valueFactor)})*`}${formula}')`,
    "colours = GetColorTransferFunction('value')",
    "colours.AutomaticRescaleRangeMode = 'Never'",
    "colours.ColorSpace = 'RGB'",
    `colours.RGBPoints = ${python(Array.from({ length: 65 }, (_, i) => [scale.valueAt(i / 64), ...rgb(scale.table[Math.min(TABLE_SIZE - 1, (i * TABLE_SIZE) / 64)])]).flat())}`,
  ];
  if (scale.isLog) lines.push("colours.UseLogScale = 1");
  const coloured = (source: string, more = ""): string =>
    `display = Show(${source}, view, ColorArrayName=['${onCells ? "CELLS" : "POINTS"}', 'value'], LookupTable=colours, LineWidth=2, ${LIGHT}${more})`;
  const contour = (source: string, levels: number[]): string =>
    `Contour(Input=${source}, ContourBy=['POINTS', 'value'], Isosurfaces=${python(levels)}, ComputeScalars=1)`;
  const show = (source: string): string[] => (isPlain ? showPlain(source, "Surface", 0) : [coloured(source)]);
  if (mode === "graph" || mode === "elevation") {
    const factor =
      mode === "graph" ? (0.6 * (mesh.bounds().max[0] - mesh.bounds().min[0])) / (scale.max - scale.min) : lengthFactor;
    lines.push(
      `shown = WarpByScalar(Input=shown, Scalars=['POINTS', 'value'], ScaleFactor=${python(factor)}, UseNormal=1, Normal=${mode === "graph" ? "[0, 1, 0]" : "[0, 0, 1]"})`,
      `view.AxesGrid.DataScale = ${python(mode === "graph" ? [1, factor, 1] : [1, 1, factor])}`,
    );
  }
  if (mode === "deformation")
    lines.push(
      `shown = WarpByVector(Input=shown, Vectors=['POINTS', '${array}'], ScaleFactor=${python(lengthFactor)})`,
    );
  lines.push(...showPlain("CleantoGrid(Input=shown)", "Feature Edges", 0), "whole = shown");
  const isCut = options.cut && mesh.dimension === 3;
  if (isCut) lines.push(...plane("Slice", options, 3));
  const hidesBody =
    mesh.elementDimension === 3 &&
    !isCut &&
    (level !== undefined || ["velocity", "streamlines", "ellipses"].includes(mode));
  if (options.volume && mesh.elementDimension === 3) {
    lines.push(
      "opacity = GetOpacityTransferFunction('value')",
      `opacity.Points = ${python([scale.min, 0, 0.5, 0, scale.max, 0.8, 0.5, 0])}`,
      coloured("Tetrahedralize(Input=whole)", ", ScalarOpacityFunction=opacity"),
      "display.SetRepresentationType('Volume')",
    );
  } else if (!hidesBody) {
    if (isFilled || mesh.elementDimension < 2) lines.push(...show("shown"));
    const isolines = contour("ExtractSurface(Input=shown)", scale.levels);
    if (scale.levels.length > 0) lines.push(...(isFilled ? showPlain(isolines, "Surface", 0) : show(isolines)));
  }
  if (level !== undefined)
    lines.push(
      ...(mesh.elementDimension === 3
        ? show(contour("whole", [level]))
        : showPlain(contour("whole", [level]), "Surface", 0, ", LineWidth=3")),
    );
  if (mode === "velocity") {
    const glyphs = `Glyph(Input=shown, GlyphType='Arrow', OrientationArray=['POINTS', '${array}'], ScaleArray=['POINTS', '${array}'], ScaleFactor=${python(lengthFactor)}, MaximumNumberOfSamplePoints=600)`;
    lines.push(...(isFilled && !hidesBody ? showPlain(glyphs, "Surface", 0) : show(glyphs)));
  }
  if (mode === "streamlines" || mode === "ellipses")
    lines.push(...(hidesBody ? show("glyphs") : showPlain("glyphs", "Surface", 0, ", LineWidth=1.5")));
  if (options.edges) lines.push(...showPlain("edges", "Surface", 0));
  if ((options.showLabel ?? true) && lines.some((line) => line.startsWith("display = "))) {
    lines.push(
      "display.SetScalarBarVisibility(view, True)",
      "bar = GetScalarBar(colours, view)",
      "bar.Title, bar.ComponentTitle, bar.LabelColor, bar.AddRangeLabels = '', '', [0, 0, 0], 0",
    );
  }
  return lines;
}

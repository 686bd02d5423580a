import type { Field } from "../../fem/field.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { completePlane } from "../../ops/contours/cut.ts";
import { asScalar } from "../../ops/magnitude.ts";
import { rangeOf } from "../../ops/range.ts";
import { formatReal } from "../../text/format-real.ts";
import { TABLE_SIZE } from "../scene/colours/colour-scale.ts";
import {
  type Colour,
  channels,
  domainColour,
  lightened,
  MISSING,
  PALE,
  RULE,
  SPOT,
  WHITE,
} from "../scene/colours/colours.ts";
import { FieldStyle } from "../scene/field-style.ts";
import type { Label } from "../scene/label.ts";
import { parseLabel, withoutScripts } from "../scene/label.ts";
import type { PictureOptions } from "../scene/options.ts";
import { inDrawingOrder } from "../scene/skin/skin.ts";
import type { DrawnSource } from "./paraview-layers.ts";

type Literal = string | number | readonly Literal[];

/** A Python literal, in ASCII. */
export function python(value: Literal): string {
  if (typeof value === "number") return formatReal(value);
  if (typeof value !== "string") return `[${value.map(python).join(", ")}]`;
  return `"${value.replace(/[^ !#-[\]-~]/gu, (c) => `\\U${(c.codePointAt(0) ?? 0).toString(16).padStart(8, "0")}`)}"`;
}

/** ParaView reads $...$ as mathematics, and | as the border of a table. */
export const plainText = (text: Label): string =>
  withoutScripts(text)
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

/** In space, a domain would flicker against the faces under it. So it is laid just off them, on both sides, and later ones further. */
function coats(mesh: Mesh, row: number): string[] {
  if (mesh.dimension < 3) return ["domain"];
  const normals = `GenerateSurfaceNormals(Input=ExtractSurface(Input=domain, NonlinearSubdivisionLevel=${mesh.order > 1 ? 3 : 1}))`;
  const lift = (3 + row) * 1e-4 * diagonal(mesh.bounds());
  return [lift, -lift].map(
    (own) => `WarpByVector(Input=${normals}, Vectors=['POINTS', 'Normals'], ScaleFactor=${python(own)})`,
  );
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
    const isFaces = dimension >= 2 && fill && palette !== "bw" && !options.volume;
    lines.push(
      `domain = Threshold(Input=shown, Scalars=['CELLS', ${python(name)}], LowerThreshold=1, UpperThreshold=1)`,
      ...(isFaces
        ? coats(mesh, row).flatMap((coat) =>
            showPlain(coat, options.edges === false ? "Surface" : "Surface With Edges", lightened(colour, 0.3), style),
          )
        : showPlain("domain", "Wireframe", colour, `${style}, LineWidth=${dimension > 1 ? 3 : 4}, PointSize=10`)),
      `Show(Text(Text=${python(plainText(name))}), view, Color=${python(rgb(colour))}, FontSize=14, WindowLocation='Any Location', Position=${python([0.86, 0.9 - 0.035 * row])})`,
    );
  }
  return lines;
}

/** What the script has defined: the field's array, and the sources from our scene, of which some have values. */
interface Defined {
  readonly array: string;
  readonly drawn: readonly DrawnSource[];
  readonly coloured: readonly DrawnSource[];
  readonly textSize: number;
}

/** Lines and arrows are not lit, or those that face away would be black. As wires, short arrows keep a width. */
function showDrawn({ drawn, coloured }: Defined, kind?: string, isSolid = false): string[] {
  const show = (source: DrawnSource, shown: string, style: string): string =>
    coloured.includes(source)
      ? `display = Show(${shown}, view, ColorArrayName=['POINTS', 'value'], LookupTable=colours, ${style})`
      : `Show(${shown}, view, ColorArrayName=['POINTS', 'shade'], LookupTable=shades, ${style})`;
  const arrows =
    "Glyph(Input=glyphs, GlyphType='Arrow', GlyphMode='All Points', OrientationArray=['POINTS', 'arrow'], ScaleArray=['POINTS', 'arrow'])";
  const lines: Record<DrawnSource, string[]> = {
    glyphs:
      kind === "velocity"
        ? [
            `glyphs = ${arrows}`,
            "glyphs.ScaleFactor = 1",
            "glyphs.GlyphType.TipRadius, glyphs.GlyphType.TipLength, glyphs.GlyphType.ShaftRadius = 0.13, 0.38, 0.02",
            show("glyphs", "glyphs", "Representation='Wireframe', LineWidth=2, Ambient=1, Diffuse=0"),
          ]
        : [
            show(
              "glyphs",
              "glyphs",
              kind === "ellipses" && isSolid ? LIGHT : `LineWidth=${isSolid ? 3 : 2}, Ambient=1, Diffuse=0`,
            ),
          ],
    edges: [show("edges", "edges", "Ambient=1, Diffuse=0")],
    outline: showPlain("outline", "Surface", RULE),
    surroundings: showPlain("surroundings", "Surface", RULE),
    spots: showPlain("spots", "Points", SPOT, ", PointSize=16, RenderPointsAsSpheres=1"),
  };
  const shades = [
    "shades = GetColorTransferFunction('shade')",
    "shades.AutomaticRescaleRangeMode = 'Never'",
    `shades.RGBPoints = [0, 0, 0, 0, 1, ${isSolid ? "0.8, 0.8, 0.8" : "1, 1, 1"}]`,
  ];
  return [...(drawn.length > coloured.length ? shades : []), ...drawn.flatMap((source) => lines[source])];
}

/** A logarithmic scale would paint the rest as its least value. */
function positivePart(onCells: boolean): string[] {
  const part = (isPositive: boolean): string =>
    onCells
      ? `Threshold(Input=shown, Scalars=['CELLS', 'value'], LowerThreshold=${isPositive ? 1e-300 : -1e300}, UpperThreshold=${isPositive ? 1e300 : 0})`
      : `Clip(Input=shown, ClipType='Scalar', Scalars=['POINTS', 'value'], Value=1e-300, Invert=${Number(!isPositive)})`;
  return [...showPlain(part(false), "Surface", MISSING), `shown = ${part(true)}`];
}

export function fieldPipeline(field: Field, options: PictureOptions, defined: Defined): string[] {
  const { mesh, degree } = field.space;
  const { array, textSize } = defined;
  const { mode, scale, valueFactor, lengthFactor, level, glyphs, hasGlyphsInside, isWireframe, isolineLevels } =
    new FieldStyle(field, options);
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
  lines.push(
    ...(hasGlyphsInside || isWireframe ? [] : showPlain("CleantoGrid(Input=shown)", "Feature Edges", 0)),
    "whole = shown",
  );
  const isCut = options.cut && mesh.dimension === 3;
  if (isCut) lines.push(...plane("Slice", options, 3));
  const hidesBody = isWireframe || (mesh.elementDimension === 3 && !isCut && (level !== undefined || hasGlyphsInside));
  if (options.volume && mesh.elementDimension === 3) {
    lines.push(
      "opacity = GetOpacityTransferFunction('value')",
      `opacity.Points = ${python([scale.min, 0, 0.5, 0, scale.max, 0.8, 0.5, 0])}`,
      coloured("Tetrahedralize(Input=whole)", ", ScalarOpacityFunction=opacity"),
      "display.SetRepresentationType('Volume')",
    );
  } else if (!hidesBody) {
    if (isFilled && scale.isLog && rangeOf(asScalar(field).values).finiteMin <= 0) lines.push(...positivePart(onCells));
    if (isFilled || mesh.elementDimension < 2) lines.push(...show("shown"));
    const isolines = contour("ExtractSurface(Input=shown)", [...isolineLevels]);
    if (isolineLevels.length > 0) lines.push(...(isFilled ? showPlain(isolines, "Surface", 0) : show(isolines)));
  }
  if (level !== undefined)
    lines.push(
      ...(mesh.elementDimension === 3
        ? show(contour("whole", [level]))
        : showPlain(contour("whole", [level]), "Surface", 0, ", LineWidth=3")),
    );
  if (hasGlyphsInside && options.overlay && !isCut && level === undefined && isFilled)
    lines.push(coloured("shown", ", BackfaceRepresentation='Cull Frontface'"));
  lines.push(...showDrawn(defined, glyphs?.kind, mesh.dimension === 3));
  if ((options.showLabel ?? true) && lines.some((line) => line.startsWith("display = "))) {
    lines.push(
      "display.SetScalarBarVisibility(view, True)",
      "bar = GetScalarBar(colours, view)",
      `bar.Title, bar.ComponentTitle, bar.AddRangeLabels = ${python(plainText(parseLabel(options.keyLabel ?? "")))}, '', 0`,
      `bar.LabelColor, bar.TitleColor, bar.LabelFontSize, bar.TitleFontSize = [0, 0, 0], [0, 0, 0], ${textSize}, ${textSize}`,
      "bar.WindowLocation, bar.Position, bar.ScalarBarLength = 'Any Location', [0.87, 0.2], 0.6",
      `bar.UseCustomLabels, bar.CustomLabels = 1, ${python(scale.ticks(7).map(({ value }) => value))}`,
      `bar.AutomaticLabelFormat, bar.LabelFormat = 0, '${scale.isLog && scale.ticks(7).some(({ text }) => text.includes("e")) ? "%-#.1e" : "%-.4g"}'`,
    );
  }
  return lines;
}

import type { Vector } from "../../base/vectors.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { formatReal, formatShort } from "../../text/format-real.ts";
import type { Sink } from "../../text/sink.ts";
import { type ColourScale, TABLE_SIZE } from "../scene/colours/colour-scale.ts";
import { hex, SPOT } from "../scene/colours/colours.ts";
import { roundTicks } from "../scene/colours/ticks.ts";
import type { Label } from "../scene/label.ts";
import { followedBy } from "../scene/label.ts";
import type { ImageFormat } from "../scene/options.ts";
import { type Scene, viewOf } from "../scene/scene.ts";
import { isStretched, stretchedBounds } from "../scene/stretch.ts";
import { frameName, sceneOf } from "../scene/subject.ts";
import { DataBlocks } from "./gnuplot-data.ts";
import type { Job, Request } from "./job.ts";

/** In single quotes gnuplot substitutes nothing. Its scanner trips over a doubled quote, so other text goes in octal. */
function quoted(text: string): string {
  const line = text.replace(/\p{Cc}/gu, " ");
  if (!/['\\]/.test(line)) return `'${line}'`;
  return `"${line.replace(/['"`\\@]/g, (c) => `\\${c.charCodeAt(0).toString(8).padStart(3, "0")}`)}"`;
}
/** With its option. Enhanced text is taken only for subscripts and superscripts, with all its other signs escaped. */
function labelText(label: Label): string {
  if (typeof label === "string") return `${quoted(label)} noenhanced`;
  const runs = label.map(({ text, level }) => {
    const plain = text.replace(/[\\^_@&~{}]/g, "\\$&");
    return level === 0 ? plain : `${level > 0 ? "^" : "_"}{${plain}}`;
  });
  return `${quoted(runs.join(""))} enhanced`;
}

/** A file name that starts with < or | would be a command. */
const file = (name: string): string => quoted(`./${name}`);
const real = (x: number): string => formatReal(x, 9);

const HAS_WINDOW = "GPVAL_TERM eq 'qt' || GPVAL_TERM eq 'wxt' || GPVAL_TERM eq 'x11'";

export const TERMINALS: Partial<Record<ImageFormat, string>> = {
  png: "pngcairo",
  jpg: "jpeg",
  gif: "gif",
  ppm: "pbm color",
  svg: "svg background 'white'",
  pdf: "pdfcairo",
  eps: "epscairo",
  ps: "postscript color",
  fig: "fig color",
  tex: "pict2e color",
};

export function gnuplotJob({ subject, options, name, format, width, height, isSized, dpi, fontSize }: Request): Job {
  const isAnimation = subject.isSeries && format === "gif";
  const images = format
    ? Array.from(
        { length: isAnimation ? 1 : subject.count },
        (_, i) => `${isAnimation ? name : frameName(name, i, subject)}.${format}`,
      )
    : [];
  const script = [
    "# Run with gnuplot, in the folder of the data file.",
    "set encoding utf8",
    `data = ${file(`${name}.gdat`)}`,
  ];
  if (format) {
    const isOnPaper = ["pdf", "eps", "ps", "fig", "tex"].includes(format);
    const size = isOnPaper ? `${real(width / (dpi ?? 150))}in,${real(height / (dpi ?? 150))}in` : `${width},${height}`;
    const points =
      fontSize && (isOnPaper ? (72 * fontSize) / (dpi ?? 150) : format === "svg" ? fontSize : 0.75 * fontSize);
    // Cairo takes the size in pixels of 96 to an inch, and for these two halves it unless it is told not to.
    const font =
      points && format !== "ppm"
        ? ` font ',${real(points)}'${format === "pdf" || format === "eps" ? " fontscale 0.75" : ""}`
        : "";
    script.push(`set terminal ${TERMINALS[format]}${isAnimation ? " animate delay 20" : ""}${font} size ${size}`);
  } else script.push("if (GPVAL_TERM eq 'unknown') { set terminal dumb }");
  if (!format && isSized)
    script.push(`if (${HAS_WINDOW}) { eval sprintf('set terminal %s size ${width},${height}', GPVAL_TERM) }`);
  const writeData = (sink: Sink): void => {
    const blocks = new DataBlocks(sink);
    let index = 0;
    for (const frame of subject.frames()) {
      const scene = sceneOf(frame, options);
      if (index === 0) script.push(...settings(scene, fontSize && width / fontSize));
      script.push("");
      if (images[index]) script.push(`set output ${file(images[index])}`);
      if (scene.showLabels)
        script.push(
          `set title ${labelText(followedBy(scene.title ?? "", scene.caption ? `  (${scene.caption})` : ""))}`,
        );
      const labels = [
        ...(scene.showLabels ? (scene.labels ?? []) : []).flatMap(({ text, places }) =>
          labelCommand(text, places[0], scene, "center font ',8'"),
        ),
        ...(scene.spots ?? []).flatMap(({ text, point }) =>
          labelCommand(text, point, scene, `boxed offset 1,-1 point pointtype 7 linecolor rgb '${hex(SPOT)}'`),
        ),
      ];
      if (labels.length > 0) script.push("unset label", "set style textbox opaque noborder", ...labels);
      script.push(plotCommand(scene, blocks));
      if (++index < subject.count && !format) script.push("pause 0.2");
    }
    script.push(format ? "unset output" : `if (${HAS_WINDOW}) { pause mouse close }`);
  };
  return {
    files: [
      [`${name}.gdat`, writeData],
      [`${name}.plot`, (sink) => sink.text(`${script.join("\n")}\n`)],
    ],
    script: `${name}.plot`,
    programs: ["gnuplot"],
    args: [`./${name}.plot`],
    images,
  };
}

/** A share of the scene's diagonal. */
const THIN_SIDE = 0.12;

function labelCommand(
  text: string,
  place: Vector | undefined,
  { heightFactor = 1, kind, scale }: Scene,
  style: string,
): string[] {
  if (!place) return [];
  const isLog = kind === "graph" && scale?.isLog;
  const at = place.map((x, c) => formatReal(c === 2 ? x / heightFactor : c === 1 && isLog ? 10 ** x : x));
  return [`set label ${quoted(text)} at ${at.join(",")} front ${style}`];
}

/** `letters` is the width of a figure for print, in the size of its font. */
function settings(scene: Scene, letters?: number): string[] {
  const { kind, bounds, scale, heightFactor = 1, view = viewOf({}), stretch = [1, 1, 1], aspect, keyLabel } = scene;
  const lines = ["set tics out nomirror"];
  if (scale?.isLog) lines.push(`set logscale ${kind === "graph" ? "y" : "cb"}`);
  const size = diagonal(stretchedBounds(bounds, stretch)) || 1;
  for (const [c, axis] of [..."xyz"].slice(0, kind === "solid" ? 3 : 2).entries()) {
    const extent = bounds.max[c] - bounds.min[c];
    const margin = scene.isTight ? 0 : kind === "graph" ? 0.03 * (extent || 1) : (0.02 * size) / stretch[c];
    const middle = view.centre?.[c] ?? (bounds.min[c] + bounds.max[c]) / 2;
    const reach = (extent / 2 + margin) / (kind === "solid" ? 1 : view.zoom) || 0.02 * size;
    const shown = (x: number): number =>
      kind === "graph" && c === 1 && scale?.isLog ? 10 ** x : x / (c === 2 ? heightFactor : 1);
    const ends = [middle - reach, middle + reach].map((x) => formatReal(shown(x)));
    const few = letters && c === 0 ? roundTicks(middle - reach, middle + reach, Math.max(2, letters / 14)) : [];
    if (few.length > 1) lines.push(`set xtics (${few.map(({ text }) => text).join(", ")})`);
    // Along a thin side, gnuplot's own ticks would fall on one another.
    if (kind !== "graph" && extent * stretch[c] < THIN_SIDE * size && view.zoom === 1)
      lines.push(`set ${axis}tics (${formatShort(shown(middle))})`);
    lines.push(
      `set ${axis}range [${ends.join(":")}]`,
      scene.showLabels && c < scene.axes.length ? `set ${axis}label ${labelText(scene.axes[c])}` : `unset ${axis}tics`,
    );
  }
  if (kind === "graph") lines.push("set grid", ...(aspect ? [`set size ratio ${real(aspect)}`] : []));
  if (kind === "map") lines.push("set view map", `set size ratio -${real(stretch[1] / stretch[0])}`);
  if (keyLabel && scene.showLabels) lines.push(`set cblabel ${labelText(keyLabel)}`);
  // Drawing each polygon's border again hides the seams. Older versions cannot.
  if (kind === "map")
    lines.push(
      "if (GPVAL_VERSION > 5.4 || (GPVAL_VERSION == 5.4 && GPVAL_PATCHLEVEL + 0 >= 4)) { set pm3d border retrace }",
    );
  if (kind === "solid") {
    const { azimuth, elevation, zoom } = view;
    lines.push(
      `set view ${real(90 - elevation)},${real((((azimuth + 90) % 360) + 360) % 360)}${zoom === 1 ? "" : `,${real(zoom)}`}`,
      // True proportions would crush the labels of a curve that stands on a line.
      ...(isStretched(stretch) ||
      (scene.heightFactor && [0, 1].some((c) => bounds.max[c] - bounds.min[c] < THIN_SIDE * size))
        ? []
        : [`set view equal ${scene.heightFactor ? "xy" : "xyz"}`]),
      "set xyplane relative 0",
    );
    lines.push("set pm3d depthorder", "set pm3d lighting primary 0.3 specular 0", "set hidden3d front nooffset");
  }
  if (kind !== "graph") lines.push("set style fill solid noborder");
  if (scale && scene.hasColourBar)
    lines.push(`set cbrange [${formatReal(scale.min)}:${formatReal(scale.max)}]`, palette(scale));
  if (!scene.hasColourBar || !scene.showLabels) lines.push("unset colorbox");
  if (!scene.showLabels) lines.push("unset border");
  lines.push(scene.showLabels && scene.legend.length > 0 ? "set key outside right top noenhanced" : "unset key");
  return lines;
}

function palette(scale: ColourScale): string {
  const stop = (position: number, i: number): string =>
    `${real(scale.isLog ? position : (scale.valueAt(position) - scale.min) / (scale.max - scale.min))} '${hex(scale.table[i])}'`;
  const changes = [...scale.table.keys()].filter((i) => i > 0 && scale.table[i] !== scale.table[i - 1]);
  const isBanded = changes.length <= scale.levels.length;
  const inner = isBanded
    ? changes.flatMap((i) => [stop(i / TABLE_SIZE, i - 1), stop(i / TABLE_SIZE, i)])
    : Array.from({ length: 15 }, (_, i) => stop((i + 1) / 16, ((i + 1) * TABLE_SIZE) / 16));
  const stops = [stop(0, 0), ...inner, stop(1, TABLE_SIZE - 1)];
  return `set palette defined (${stops.map((text, i) => (i % 5 === 0 ? `\\\n  ${text}` : text)).join(", ")})`;
}

function plotCommand(scene: Scene, blocks: DataBlocks): string {
  const columns = scene.kind === "graph" ? "1:2" : "1:2:3";
  const parts = scene.layers
    .filter(({ cells, backdrop }) => cells.length > 0 && !backdrop)
    .flatMap((layer) => {
      const source = `data index ${blocks.add(layer, scene)}`;
      const isOnlyCurve = layer.name === "values" && scene.kind === "graph";
      const entry = scene.legend.find(
        ({ name, colour }) =>
          [`domain ${name}`, `curve ${name}`].includes(layer.name) || (isOnlyCurve && colour === layer.colour),
      );
      const title = entry ? `title ${quoted(entry.name)}` : "notitle";
      const [value, colour] = layer.values ? [":4", "palette"] : ["", `rgb '${hex(layer.colour)}'`];
      const line = `${
        layer.dashes?.length
          ? `dashtype (${layer.dashes
              .slice(0, 8)
              .map((length) => Math.ceil(length))
              .join(",")}) `
          : ""
      }linewidth ${real(layer.width ?? 1)} linecolor ${colour} ${title}`;
      if (layer.kind === "lines") return `${source} using ${columns}${value} with lines ${line}`;
      if (layer.kind === "arrows")
        return `${source} using 1:2:3:5:6:7${value} with vectors head size screen 0.008,20 ${line}${layer.values ? " nohidden3d" : ""}`;
      if (layer.kind === "dots")
        return `${source} using ${columns}${value} with points pointtype 7 pointsize ${real((layer.width ?? 1) / 8)} linecolor ${colour} ${title}`;
      const faces = `${source} using 1:2:3${value} with pm3d ${layer.values ? "" : `fillcolor ${colour} `}notitle`;
      const key = entry ? [`keyentry with points pointtype 5 pointsize 2 linecolor ${colour} ${title}`] : [];
      // Only a surface that is drawn with lines hides other lines, so it is drawn again with no pen.
      return [
        faces,
        ...key,
        ...(scene.kind === "solid" ? [`${source} using 1:2:3 with lines linetype nodraw notitle`] : []),
      ];
    });
  const faces = scene.layers.reduce(
    (sum, { kind, cells, values }) => sum + (kind === "faces" && values ? cells.length / 3 : 0),
    0,
  );
  // gnuplot gives a polygon one colour, so large ones are cut up.
  const steps =
    faces > 0 ? Math.max(1, Math.min(16, Math.round(Math.sqrt((scene.kind === "map" ? 30_000 : 8_000) / faces)))) : 1;
  const command = `${scene.kind === "graph" ? "plot" : "splot"} \\\n  ${parts.join(", \\\n  ") || "NaN notitle"}`;
  return faces > 0 ? `set pm3d interpolate ${steps},${steps}\n${command}` : command;
}

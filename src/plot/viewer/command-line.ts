import { formatReal } from "../../text/format-real.ts";
import type { Figure } from "../render/figure.ts";
import { FieldStyle } from "../scene/field-style.ts";
import { escapedLabel } from "../scene/label.ts";
import type { PictureOptions } from "../scene/options.ts";
import { presented } from "../scene/presentation.ts";
import type { View } from "../scene/scene.ts";
import { quantityOf } from "../scene/subject.ts";
import { type Choice, NORM } from "./choice.ts";
import type { PageData } from "./page-data.ts";

const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
const real = (x: number): string => formatReal(x, 12);

const SWITCHES = {
  fill: "fill",
  showLabel: "showlabel",
  elevation: "elevation",
  ellipses: "ellipses",
  log: "log",
  cut: "cut",
  lattice: "lattice",
  full: "full",
  shrink: "shrink",
  volume: "volume",
  stereo: "stereo",
  edges: "edges",
  domains: "showdomains",
} as const;
const NUMBERS = {
  scale: "scale",
  isoCount: "n-iso",
  negativeIsoCount: "n-iso-negative",
  min: "umin",
  max: "umax",
  subdivide: "subdivide",
  aspect: "aspect",
  window: "window",
  origin: "origin",
  normal: "normal",
} as const;

const TEXTS = { label: "label", xLabel: "xlabel", yLabel: "ylabel", zLabel: "zlabel", keyLabel: "key-label" } as const;

function styleFlags(options: PictureOptions): string[] {
  const { palette, vectors, colormap, iso } = options;
  const words = [palette, vectors].flatMap((name) => (name ? [`-${name}`] : []));
  for (const [name, flag] of Object.entries(SWITCHES)) {
    const isOn = options[name as keyof typeof SWITCHES];
    if (isOn !== undefined) words.push(`-${isOn ? "" : "no"}${flag}`);
  }
  for (const [name, flag] of Object.entries(NUMBERS)) {
    const numbers = options[name as keyof typeof NUMBERS];
    if (numbers !== undefined && (options.cut || (name !== "origin" && name !== "normal")))
      words.push(`-${flag}`, ...[numbers].flat().map(real));
  }
  if (colormap) words.push("-colormap", colormap);
  if (iso !== undefined) words.push(...(typeof iso === "number" ? ["-iso", real(iso)] : [iso ? "-iso" : "-noiso"]));
  for (const [name, flag] of Object.entries(TEXTS)) {
    const text = options[name as keyof typeof TEXTS];
    if (text !== undefined) words.push(`-${flag}=${text}`);
  }
  return words;
}

/** A step that is drawn alone must be told the scales that it had from its series. */
function withScalesOfSeries({ options, frame }: Choice): PictureOptions {
  const shown = presented(frame, options);
  const { field } = shown.frame;
  if (!options.range || !field) return options;
  const { scale, level, mode, lengthFactor } = new FieldStyle(field, shown.options);
  const isScaled = mode === "deformation" || mode === "elevation";
  return {
    ...options,
    min: scale.min,
    max: scale.max,
    iso: level ?? options.iso,
    scale: shown.warpFactor ?? (isScaled ? lengthFactor : options.scale),
  };
}

/** The command that draws what the page shows as a figure. */
export function commandLine(
  { command = [], name }: Pick<PageData, "command" | "name">,
  choice: Choice,
  { scene, width, height, camera }: Figure,
  view: View,
): string {
  const words = [...command];
  const { frame, component } = choice;
  if (choice.fieldIndex > 0) words.push("-mark", choice.fieldNames[choice.fieldIndex]);
  if (component !== NORM) words.push("-comp", component);
  if (frame.warp) {
    const isFormula = choice.warp === choice.frames[0].warp?.name || /^[a-z]\w+$|^[uv]$/i.test(choice.warp);
    words.push(`-warp=${isFormula ? choice.warp : `field(${JSON.stringify(choice.warp)})`}`);
  }
  if (choice.frames.length > 1) words.push("-extract", String(choice.step));
  const options = withScalesOfSeries(choice);
  const isRenamed = component !== NORM || frame.title === name || frame.curves;
  words.push(
    ...styleFlags({
      ...options,
      label: options.label ?? (isRenamed ? escapedLabel(quantityOf(frame)) : undefined),
    }),
  );
  if (scene.kind === "solid") words.push("-view", real(view.azimuth), real(view.elevation));
  words.push(
    "-zoom",
    real(view.zoom),
    "-center",
    ...camera.centre.slice(0, scene.kind === "solid" ? 3 : 2).map((x) => formatReal(x)),
  );
  return [...words, "-resolution", String(width), String(height), "-o", `${name}.png`].map(shellWord).join(" ");
}

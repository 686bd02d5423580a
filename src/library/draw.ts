import * as z from "zod/mini";
import type { Note } from "../base/errors.ts";
import { RheokitError } from "../base/errors.ts";
import { limits } from "../base/limits.ts";
import { Field } from "../fem/field.ts";
import { Mesh } from "../mesh/mesh.ts";
import { writeHtml } from "../plot/backends/html.ts";
import { encodeImage } from "../plot/backends/image.ts";
import { Figure } from "../plot/render/figure.ts";
import type { PrintOptions } from "../plot/render/page-size.ts";
import { pageSize } from "../plot/render/page-size.ts";
import { checkOptions } from "../plot/scene/check-options.ts";
import type { Frame } from "../plot/scene/frame.ts";
import { still } from "../plot/scene/frame.ts";
import { BUILT_IN_FORMATS, type BuiltInFormat, COLORMAPS, type PictureOptions } from "../plot/scene/options.ts";
import { wantsIsosurface } from "../plot/scene/presentation.ts";
import type { NamedField } from "../plot/scene/scene.ts";
import { sceneOf } from "../plot/scene/subject.ts";
import { decodeText } from "../text/encoding.ts";
import { bytesOf } from "../text/sink.ts";
import { checkArguments, either, FIELD, MESH, OPTIONS } from "./guards.ts";
import { alike, checkOptionKinds, numbersSchema } from "./option-kinds.ts";

/** The options of a picture, which are those of the commands. */
export interface DrawOptions extends Omit<PictureOptions, "range" | "ground" | "overlay">, PrintOptions {
  /** Vectors on the mesh of the field: one that deforms it, and one that is laid over it as `vectors` says. */
  warp?: Field;
  overlay?: Field;
  /** `png` by default. `html` is the page. */
  format?: BuiltInFormat | "html";
  /** In pixels: 1024, and three quarters of the width. */
  width?: number;
  height?: number;
  /** Receives remarks about options that have nothing to act on. */
  note?: Note;
}

function checkKinds(options: DrawOptions): void {
  const whole = (min: number, max: number): z.ZodMiniType => z.int().check(z.gte(min), z.lte(max));
  checkOptionKinds("draw", options, {
    ...alike("fill showLabel elevation ellipses log cut lattice full shrink volume stereo edges domains", z.boolean()),
    ...alike("scale min max", z.number()),
    ...alike("center origin normal", numbersSchema(1, 3)),
    ...alike("width height", whole(16, limits.imageSide)),
    format: z.enum([...BUILT_IN_FORMATS, "html"]),
    palette: z.enum(["color", "gray", "bw"]),
    vectors: z.enum(["deformation", "velocity", "streamlines"]),
    colormap: z.enum(COLORMAPS),
    isoCount: whole(1, 1000),
    negativeIsoCount: whole(0, 1000),
    subdivide: whole(1, limits.subdivision),
    iso: z.union([z.number(), z.boolean()]),
    view: numbersSchema(2, 2),
    window: numbersSchema(4, 4),
    zoom: z.number().check(z.positive()),
    ...alike("label xLabel yLabel zLabel keyLabel", z.string()),
    ...alike("aspect dpi fontSize", z.number().check(z.positive())),
    ...alike(
      "warp overlay",
      z.custom((value) => value instanceof Field && value.kind === "vector"),
    ),
    figureSize: numbersSchema(1, 2),
    note: z.custom((value) => typeof value === "function"),
  });
}

/** A figure of a mesh or a field, or the page that shows it. `svg` and `html` are text, and the others bytes. */
export function draw(subject: Mesh | Field, options: DrawOptions & { format: "svg" | "html" }): Promise<string>;
export function draw(
  subject: Mesh | Field,
  options?: DrawOptions & { format?: "png" | "jpg" | "pdf" | "gif" },
): Promise<Uint8Array>;
export function draw(subject: Mesh | Field, options?: DrawOptions): Promise<Uint8Array | string>;
export async function draw(subject: Mesh | Field, given: DrawOptions = {}): Promise<Uint8Array | string> {
  checkArguments("draw", [subject, given], [either(MESH, FIELD), OPTIONS]);
  checkKinds(given);
  const {
    format = "png",
    width = 1024,
    height = Math.round(0.75 * width),
    note,
    warp,
    overlay,
    ...options
  }: DrawOptions = given;
  const vectorOf = (name: string, field?: Field): NamedField | undefined => {
    if (field && (subject instanceof Mesh || !field.mesh.hasElementsOf(subject.mesh)))
      throw new RheokitError(`the option ${name} of draw needs a field to draw, on the same mesh`);
    return field && { name, field: field.lagrange };
  };
  const shown =
    subject instanceof Mesh
      ? { mesh: subject, title: subject.name }
      : { mesh: subject.mesh, field: subject.lagrange, title: "u" };
  const frame: Frame = { ...shown, warp: vectorOf("warp", warp), overlay: vectorOf("overlay", overlay) };
  if (wantsIsosurface(frame, options)) options.iso = true;
  checkOptions(still(frame), options, note);
  const size: [number, number] | undefined = (given.width ?? given.height) ? [width, height] : undefined;
  if (format === "html")
    return decodeText(bytesOf((sink) => writeHtml(sink, still(frame), options, { size, name: frame.title })));
  const image = encodeImage(new Figure(sceneOf(frame, options), pageSize(given, size, format)), format, note);
  return format === "svg" ? decodeText(image) : image;
}

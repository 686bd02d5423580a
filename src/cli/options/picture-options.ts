import { limits } from "../../base/limits.ts";
import { POINTS_IN } from "../../plot/render/page-size.ts";
import { COLORMAP_NAMES, COLORMAPS, IMAGE_FORMATS } from "../../plot/scene/options.ts";
import type { Operand } from "./operands.ts";
import { oneOf, POSITIVE, REAL, WORD, whole } from "./operands.ts";
import { choice, constant, list, optional, type Setting, toggle, value } from "./options.ts";

export const IMAGE_FORMAT = oneOf(IMAGE_FORMATS, { jpeg: "jpg", tiff: "tif", postscript: "ps" });

export const BACK_ENDS = {
  backEnd: choice({
    html: ["-html", "print a page that shows the picture in a browser, offline"],
    gnuplot: ["-gnuplot", "draw with gnuplot"],
    paraview: ["-paraview", "draw with ParaView"],
    retired: ["-mayavi, -plotmtv", "use the default viewer"],
  }),
  imageFormat: value(
    "-image-format FORMAT",
    IMAGE_FORMAT,
    "write NAME.FORMAT: png, jpg, svg, pdf or gif; eps, ps, fig, tex, tif, bmp, ppm or avi through another program",
  ),
  resolution: list(
    "-resolution W [H]",
    whole(16, limits.imageSide),
    [1, 2],
    "size of the image or window in pixels (1024 768)",
  ),
  clean: toggle("-clean", "remove the files of gnuplot or ParaView afterwards (on)"),
  execute: toggle("-execute", "run gnuplot or ParaView (on)"),
};

export const SUBDIVIDE = value("-subdivide K", whole(1, limits.subdivision), "cut each edge into K parts");

export const PLANE = {
  cut: toggle("-cut", "cut by a plane"),
  origin: list("-origin X [Y [Z]]", REAL, [1, 3], "a point of the plane (0.5 0.5 0.5)"),
  normal: list("-normal X [Y [Z]]", REAL, [1, 3], "the normal of the plane (1 0 0)"),
};

export const LEVEL: Setting<number | boolean> = [
  ...optional("-iso, -isovalue [V]", REAL, true, "the isoline or isosurface at V (the middle of the range)"),
  ...constant("-noiso, -noisovalue", false, "no isoline or isosurface"),
];

const LENGTH: Operand<number> = {
  expected: "a length in cm, mm, in or pt, such as 8.5cm",
  claims: (word) => /^[\d.]+(cm|mm|in|pt)?$/.test(word),
  parse(word: string): number | undefined {
    const [, number = "", unit] = /^(.*?) ?(cm|mm|in|pt)$/.exec(word) ?? [];
    const length = POSITIVE.parse(number);
    return length && length * POINTS_IN[unit as keyof typeof POINTS_IN];
  },
};

const FONT_SIZE: Operand<number> = { ...POSITIVE, parse: (word) => POSITIVE.parse(word.replace(/pt$/, "")) };
const ASPECT: Operand<number> = { ...POSITIVE, parse: (word) => (word === "equal" ? 1 : POSITIVE.parse(word)) };

export const PRINT = {
  figureSize: list("-figure-size W [H]", LENGTH, [1, 2], "the size on paper, in cm, mm, in or pt: 8.5cm 6cm"),
  dpi: value("-dpi N", whole(10, 9600), "pixels in an inch (300 with -figure-size)"),
  fontSize: value("-font-size POINTS", FONT_SIZE, "the size of the labels (8 with -figure-size)"),
  aspect: value(
    "-aspect A",
    ASPECT,
    "draw a unit of y A times as long as one of x; of a graph, its height over its width",
  ),
  xLabel: value("-xlabel TEXT", WORD, "the name of the axis; any label may have x_1, m^2 or σ_{xx}"),
  yLabel: value("-ylabel TEXT", WORD, "the same for the second axis"),
  zLabel: value("-zlabel TEXT", WORD, "and for the third"),
};

export const FIELD_PRINT = { ...PRINT, keyLabel: value("-key-label TEXT", WORD, "the name beside the colour bar") };

const ANY_PICTURE = {
  palette: choice({
    color: ["-color", "in colour (default)"],
    gray: ["-gray", "in shades of gray"],
    bw: ["-bw, -black-and-white", "in black lines"],
  }),
  fill: toggle("-fill", "fill with colour, or draw lines only"),
  showLabel: toggle("-showlabel", "show the title, axes, colour bar and legend (on)", "-nolabel"),
  label: optional("-label [TEXT]", WORD, true, "the title"),
  stereo: toggle("-stereo", "an anaglyph, for red and blue glasses"),
  view: list(
    "-view AZIMUTH ELEVATION",
    REAL,
    [2, 2],
    "look from there, in degrees from the x axis and above the xy plane (-55 25)",
  ),
  zoom: value("-zoom F", POSITIVE, "enlarge the middle of the picture F times"),
  center: list("-center X [Y [Z]]", REAL, [1, 3], "the point in the middle of the picture"),
  window: list(
    "-window X0 X1 Y0 Y1",
    REAL,
    [4, 4],
    "show only this part of a 2D mesh or a graph; the colours follow it",
  ),
  edges: toggle("-edges", "draw the edges of the mesh"),
  domains: toggle("-showdomains", "mark the domains of the mesh"),
};

export const FIELD_PICTURE = {
  ...ANY_PICTURE,
  elevation: toggle("-elevation", "show the values of a 2D field as heights"),
  scale: value("-scale S", REAL, "multiply heights, arrows and displacements, and otherwise the values, by S"),
  isoCount: value("-n-iso N", whole(1, 1000), "the number of isolines; colours then go in bands"),
  negativeIsoCount: value(
    "-n-iso-negative N",
    whole(0, 1000),
    "how many of them are negative; colours then diverge from 0",
  ),
  min: value("-umin V", REAL, "the low end of the colour scale"),
  max: value("-umax V", REAL, "the high end of the colour scale"),
  vectors: choice({
    deformation: [
      "-deformation",
      "show a vector as a deformed mesh: the default for a displacement, and in a .field file",
    ],
    velocity: ["-velocity", "show a vector as arrows"],
    streamlines: ["-streamlines", "show a vector as streamlines"],
  }),
  warpFormula: value("-warp FORMULA", WORD, "deform the mesh by this vector, under any field"),
  overlayFormula: value(
    "-vectors FORMULA",
    WORD,
    "lay arrows of this vector over the field, or lines with -streamlines",
  ),
  ellipses: toggle("-ellipses", "show the principal axes of a tensor, as ellipses or ellipsoids"),
  colormap: value(
    "-colormap NAME",
    oneOf(COLORMAPS, Object.fromEntries(COLORMAPS.map((name) => [name.toLowerCase(), name]))),
    `${COLORMAP_NAMES.join(", ")}; NAME_r is the reverse`,
  ),
  log: toggle("-log", "a logarithmic scale of colours, or of a graph's values"),
  volume: toggle("-volume", "a translucent picture of the inside of a 3D field"),
};

export const MESH_PICTURE = {
  ...ANY_PICTURE,
  ...PLANE,
  lattice: toggle("-lattice", "show the lattice inside curved elements (on)"),
  full: toggle("-full", "show the inner edges of a 3D mesh"),
  shrink: toggle("-shrink", "draw the elements apart"),
};

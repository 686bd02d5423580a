import { quote, RheokitError } from "../../base/errors.ts";
import type { Session } from "../../files/session.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import { grid } from "../../ops/grid.ts";
import { defineCommand } from "../command.ts";
import { REAL } from "../options/operands.ts";
import { choice, type Settings, toggle, value } from "../options/options.ts";
import { COORDINATES } from "../options/shared-options.ts";

const options = {
  Elements: {
    shape: choice({
      edge: ["-e", "edges, in 1D"],
      triangle: ["-t", "triangles, in 2D (default)"],
      quadrangle: ["-q", "quadrangles, in 2D"],
      tetrahedron: ["-T", "tetrahedra, in 3D"],
      prism: ["-P", "prisms, in 3D"],
      hexahedron: ["-H", "hexahedra, in 3D"],
    }),
  },
  Box: {
    a: value("-a X", REAL, "the least x (0)"),
    b: value("-b X", REAL, "the greatest x (1)"),
    c: value("-c Y", REAL, "the least y (0)"),
    d: value("-d Y", REAL, "the greatest y (1)"),
    f: value("-f Z", REAL, "the least z (0)"),
    g: value("-g Z", REAL, "the greatest z (1)"),
    coordinateSystem: COORDINATES,
  },
  Domains: {
    sides: toggle("-sides", "left, right, bottom, top, front and back (on)"),
    boundary: toggle("-boundary", "all sides together (on)"),
    region: toggle("-region", "the halves west and east, and their interface"),
    corner: toggle("-corner", "each corner of a 2D or 3D box"),
  },
};

export const command = defineCommand({
  name: "mkgeo_grid",
  summary: "make a regular mesh of a segment, rectangle or box",
  operands: "[NX [NY [NZ]]]",
  description:
    "Prints a .geo mesh with NX by NY by NZ intervals. NX is 10 by default, and each of the others the one before it.",
  options,
  examples: ["mkgeo_grid -t 10", "mkgeo_grid -H 4 2 2 -b 2 -region"],
  async run(settings: Settings<typeof options>, operands: string[], session: Session): Promise<number> {
    const { shape = "triangle", a, b, c, d, f, g } = settings;
    if (!settings.shape && operands.length === 0)
      throw new RheokitError("choose the elements with -e, -t, -q, -T, -P or -H");
    const wrong = operands.find((word, i) => i > 2 || !/^0*[1-9]\d*$/.test(word));
    if (wrong !== undefined)
      throw new RheokitError(`expected up to three positive numbers of intervals, found ${quote(wrong)}`);
    const mesh = grid(shape, { ...settings, counts: operands.map(Number), min: [a, c, f], max: [b, d, g] });
    session.write((sink) => writeGeo(sink, mesh));
    return 0;
  },
});

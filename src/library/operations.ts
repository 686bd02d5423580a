import * as spaces from "../fem/space.ts";
import * as checking from "../ops/check.ts";
import * as comparing from "../ops/compare/compare.ts";
import * as cutting from "../ops/contours/cut.ts";
import * as levels from "../ops/contours/level-set.ts";
import * as formulas from "../ops/formula/formula.ts";
import * as grids from "../ops/grid.ts";
import * as integrals from "../ops/integrate.ts";
import * as interpolation from "../ops/interpolate.ts";
import * as norms from "../ops/norm.ts";
import * as points from "../ops/point-set.ts";
import * as projection from "../ops/project.ts";
import * as restriction from "../ops/restrict.ts";
import * as rounding from "../ops/round.ts";
import * as subdivision from "../ops/subdivide.ts";
import {
  ANYTHING,
  either,
  FIELD,
  guarded,
  LIST,
  MESH,
  NUMBER,
  OPTIONS,
  PRODUCT,
  SPACE_KIND,
  TEXT,
  unlessLeftOut,
} from "./guards.ts";

const MESH_OR_FIELD = either(MESH, FIELD);
const COMPARABLE = either(MESH, FIELD, PRODUCT);

export const space: typeof spaces.space = guarded("space", spaces.space, MESH, TEXT);
export const checkMesh: typeof checking.checkMesh = guarded("checkMesh", checking.checkMesh, MESH);
export const compare: typeof comparing.compare = guarded("compare", comparing.compare, COMPARABLE, COMPARABLE, OPTIONS);
export const cut: typeof cutting.cut = guarded("cut", cutting.cut, FIELD, OPTIONS);
export const formula: typeof formulas.formula = guarded("formula", formulas.formula, TEXT, OPTIONS);
export const grid: typeof grids.grid = guarded("grid", grids.grid, TEXT, OPTIONS);
export const integrate: typeof integrals.integrate = guarded("integrate", integrals.integrate, MESH_OR_FIELD);
export const integrateComponents: typeof integrals.integrateComponents = guarded(
  "integrateComponents",
  integrals.integrateComponents,
  MESH_OR_FIELD,
);
export const interpolate: typeof interpolation.interpolate = guarded(
  "interpolate",
  interpolation.interpolate,
  SPACE_KIND,
  ANYTHING,
  OPTIONS,
);
export const levelSet: typeof levels.levelSet = guarded(
  "levelSet",
  levels.levelSet,
  FIELD,
  unlessLeftOut(NUMBER),
  OPTIONS,
);
export const norm: typeof norms.norm = guarded("norm", norms.norm, FIELD, unlessLeftOut(TEXT));
export const sample: typeof points.sample = guarded("sample", points.sample, FIELD, LIST, OPTIONS);
export const project: typeof projection.project = guarded("project", projection.project, FIELD, unlessLeftOut(TEXT));
export const lumpedProject: typeof projection.lumpedProject = guarded("lumpedProject", projection.lumpedProject, FIELD);
export const restrict: typeof restriction.restrict = guarded("restrict", restriction.restrict, MESH_OR_FIELD, TEXT);
export const round: typeof rounding.round = guarded("round", rounding.round, COMPARABLE, unlessLeftOut(NUMBER));
export const subdivide: typeof subdivision.subdivide = guarded(
  "subdivide",
  subdivision.subdivide,
  MESH_OR_FIELD,
  NUMBER,
);

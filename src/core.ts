// The library without Node: it bundles for a browser. What it exports is kept in every release.
export { InputError, type Note, RheokitError } from "./base/errors.ts";
export type { ValueKind } from "./fem/approximation.ts";
export { type Expression, normal, type PointFunction, type Value } from "./fem/expression.ts";
export { Field } from "./fem/field.ts";
export { ProductField } from "./fem/product-field.ts";
export type { Space } from "./fem/space.ts";
export type { FieldOutputFormat, MeshInputFormat, MeshOutputFormat } from "./formats/public-names.ts";
export { type Cells, createMesh, type MeshDescription, type Rows } from "./library/create-mesh.ts";
export {
  encodeFields,
  encodeMesh,
  type FileData,
  formatFields,
  formatMesh,
  type MarkedField,
  type ParseOptions,
  parseFields,
  parseMesh,
} from "./library/in-memory.ts";
export {
  checkMesh,
  compare,
  cut,
  formula,
  grid,
  integrate,
  integrateComponents,
  interpolate,
  levelSet,
  lumpedProject,
  norm,
  project,
  restrict,
  round,
  sample,
  space,
  subdivide,
} from "./library/operations.ts";
export type { Block } from "./mesh/blocks.ts";
export type { Domain } from "./mesh/domain.ts";
export type { Bounds, CoordinateSystem, Mesh } from "./mesh/mesh.ts";
export type { Shape, ShapeName } from "./mesh/reference/shapes.ts";
export type { CompareOptions } from "./ops/compare/compare.ts";
export type { Comparison } from "./ops/compare/comparison.ts";
export type { Plane, SectionOptions } from "./ops/contours/cut.ts";
export type { GridOptions } from "./ops/grid.ts";
export type { IntegrateOptions } from "./ops/integrate.ts";
export type { NormKind } from "./ops/norm-kinds.ts";
export { segment } from "./ops/point-set.ts";
export type { Region } from "./ops/regions/region.ts";

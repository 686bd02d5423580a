import { componentCount, type ValueType } from "../fem/approximation.ts";
import { fullType, withType } from "../fem/components.ts";

/** gmsh and VTK want 3 numbers for a vector and 9 for a tensor. */
export function fullValues(table: Float64Array, type: ValueType): { table: Float64Array; width: number } {
  const full = fullType(type.kind, 3);
  return { table: withType(table, type, full), width: componentCount(full) };
}

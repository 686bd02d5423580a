import type { CoordinateSystem } from "../mesh/mesh.ts";
import {
  componentCount,
  componentIndex,
  componentNames,
  type ValueKind,
  type ValueType,
  valueType,
} from "./approximation.ts";

/** Entries that differ by less than this share of a tensor's largest are equal but for rounding. */
const SYMMETRY_ROUNDING = 1e-14;

/** All the entries of a vector or tensor of that many axes, row by row. */
export const fullType = (kind: ValueKind, dimension: number): ValueType =>
  valueType(kind, dimension, "cartesian", true);

/** The same values with the components of another type. Those that the first lacks are 0. */
export function withType(table: Float64Array, from: ValueType, to: ValueType): Float64Array {
  const columns = Int32Array.from(componentNames(to), (name) => componentIndex(from, name));
  const [stored, width] = [componentCount(from), columns.length];
  if (width === stored && columns.every((column, c) => column === c)) return table;
  const rows = table.length / stored;
  const converted = new Float64Array(rows * width);
  for (let c = 0; c < width; c++) {
    const column = columns[c];
    if (column >= 0) for (let row = 0; row < rows; row++) converted[row * width + c] = table[row * stored + column];
  }
  return converted;
}

/** Whether every value of the first type is one of the second too. */
export function fitsIn(inner: ValueType, outer: ValueType): boolean {
  if (inner.kind !== outer.kind || (inner.unsymmetric && !outer.unsymmetric)) return false;
  return componentNames(inner).every((name) => componentIndex(outer, name) >= 0);
}

/** Watches whole tensors of one size, to find the least type that holds them all. */
export class TensorShape {
  private isSymmetric = true;
  /** Whether the third axis is apart from the other two, as the hoop direction is without swirl. */
  private isPlanar = true;

  constructor(private readonly size: number) {}

  see(table: Float64Array, start: number): void {
    const { size } = this;
    for (let i = 1; i < size; i++) {
      for (let j = 0; j < i; j++) {
        const a = table[start + i * size + j];
        const b = table[start + j * size + i];
        if (i === 2 && (Math.abs(a) > 0 || Math.abs(b) > 0)) this.isPlanar = false;
        if (a === b || !this.isSymmetric || Object.is(a, b)) continue;
        let largest = 0;
        for (let n = start; n < start + size * size; n++) largest = Math.max(largest, Math.abs(table[n]));
        this.isSymmetric = Math.abs(a - b) <= SYMMETRY_ROUNDING * largest && largest < Infinity;
      }
    }
  }

  leastType(system: CoordinateSystem, mayBeSymmetric = true): ValueType {
    const dimension = system !== "cartesian" && this.isPlanar ? 2 : this.size;
    return valueType("tensor", dimension, system, !(this.isSymmetric && mayBeSymmetric));
  }
}

/** The least type that holds every value of two types of one kind. */
export function widerType(a: ValueType, b: ValueType): ValueType {
  const plain = valueType(a.kind, Math.max(a.dimension, b.dimension), "cartesian", a.unsymmetric || b.unsymmetric);
  return [a, b, plain].find((type) => fitsIn(a, type) && fitsIn(b, type)) ?? fullType(a.kind, 3);
}

import { componentCount, componentIndex, componentNames, type ValueType } from "../../fem/approximation.ts";
import { fullType } from "../../fem/components.ts";
import { columnsOf } from "../../kernels/tables.ts";

export type Items = Float64Array | Int32Array | Uint8Array;

/** A table that is made a piece at a time, so that a large grid is written without a second copy of it. */
export interface GridArray<T extends Items = Items> {
  readonly name: string;
  readonly width: number;
  readonly length: number;
  readonly Type: new (length: number) => T;
  /** Sets the items from `start` on, which is at the start of a row. */
  fill(start: number, out: T): void;
}

export function wholeOf<T extends Items>({ Type, length, fill }: GridArray<T>): T {
  const items = new Type(length);
  fill(0, items);
  return items;
}

export function storedArray<T extends Items>(name: string, items: T): GridArray<T> {
  const fill = (start: number, out: T): void => out.set(items.subarray(start, start + out.length));
  return { name, width: 1, length: items.length, Type: items.constructor as new (length: number) => T, fill };
}

/** VTK wants 3 numbers for a vector and 9 for a tensor. */
export function paddedArray(name: string, table: Float64Array, type: ValueType): GridArray<Float64Array> {
  const columns = Int32Array.from(componentNames(fullType(type.kind, 3)), (component) =>
    componentIndex(type, component),
  );
  const [stored, width] = [componentCount(type), columns.length];
  if (stored === width) return { ...storedArray(name, table), width };
  const fill = (start: number, out: Float64Array): void => {
    const first = start / width;
    columnsOf(table.subarray(first * stored, (first + out.length / width) * stored), stored, columns, out);
  };
  return { name, width, length: (table.length / stored) * width, Type: Float64Array, fill };
}

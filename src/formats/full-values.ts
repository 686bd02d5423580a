import { componentNames, type ValueType } from "../fem/approximation.ts";

/** gmsh and VTK want 3 numbers for a vector and 9 for a tensor. For each of them: the stored component, or -1. */
function fullLayout(type: ValueType): Int32Array {
  const wanted = { scalar: "0", vector: "0 1 2", tensor: "00 01 02 01 11 12 02 12 22" }[type.kind];
  return Int32Array.from(wanted.split(" "), (name) => componentNames(type).indexOf(name));
}

export function fullValues(table: Float64Array, type: ValueType): { table: Float64Array; width: number } {
  const layout = fullLayout(type);
  const [stored, width] = [componentNames(type).length, layout.length];
  if (width === stored) return { table, width };
  const full = new Float64Array((table.length / stored) * width);
  for (let row = 0; row * width < full.length; row++) {
    for (let c = 0; c < width; c++) if (layout[c] >= 0) full[row * width + c] = table[row * stored + layout[c]];
  }
  return { table: full, width };
}

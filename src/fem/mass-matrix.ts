import { grown } from "../base/arrays.ts";
import { checkMemory } from "../base/memory.ts";
import { reportStep } from "../base/progress.ts";
import { VertexSets } from "../mesh/vertex-sets.ts";
import { elementMaps } from "./element-map.ts";
import type { Field } from "./field.ts";
import { LocalMass } from "./local-mass.ts";
import type { Space } from "./space.ts";

/** Row i has `entries` in `columns` from `starts[i]` to `starts[i + 1]`, all left of the diagonal. */
export interface SymmetricMatrix {
  readonly diagonal: Float64Array;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly entries: Float64Array;
}

/** Of one component of the space. */
export function massMatrix({ mesh, degree, numbering }: Space): SymmetricMatrix {
  const diagonal = new Float64Array(numbering.count);
  const expected = numbering.count * [0, 1, 3.1, 7.5][mesh.elementDimension] * degree;
  checkMemory(36 * expected + 56 * numbering.count, `a projection onto ${numbering.count} nodes`);
  const pairs = new VertexSets(2, numbering.count, expected);
  let sums = new Float64Array(Math.ceil(expected));
  for (const map of elementMaps(mesh)) {
    const local = new LocalMass(map, degree, degree);
    const { matrix, rows: size } = local;
    const nodes = numbering.ofElements[map.block];
    const { count } = mesh.elements[map.block];
    for (let e = 0; e < count; e++) {
      reportStep("assembling", e, count);
      const scale = local.compute(e);
      for (let i = 0; i < size; i++) {
        const row = nodes[e * size + i];
        diagonal[row] += scale * matrix[i * size + i];
        for (let j = 0; j < i; j++) {
          const pair = pairs.pair(row, nodes[e * size + j]);
          if (pair === sums.length) sums = grown(sums, pair + 1);
          sums[pair] += scale * matrix[i * size + j];
        }
      }
    }
  }
  return byRows(diagonal, pairs.view(), sums);
}

function byRows(diagonal: Float64Array, pairs: Int32Array, sums: Float64Array): SymmetricMatrix {
  const count = pairs.length / 2;
  const starts = new Int32Array(diagonal.length + 1);
  for (let p = 0; p < count; p++) starts[Math.max(pairs[2 * p], pairs[2 * p + 1])]++;
  for (let i = 1; i < starts.length; i++) starts[i] += starts[i - 1];
  const columns = new Int32Array(count);
  const entries = new Float64Array(count);
  // Rows fill from their ends, which leaves `starts` at their beginnings.
  for (let p = count - 1; p >= 0; p--) {
    const at = --starts[Math.max(pairs[2 * p], pairs[2 * p + 1])];
    columns[at] = Math.min(pairs[2 * p], pairs[2 * p + 1]);
    entries[at] = sums[p];
  }
  return { diagonal, starts, columns, entries };
}

/** The integral of the field against each basis function of a space on its mesh, components interleaved. */
export function loadVector(field: Field, target: Space): Float64Array {
  const { values, space } = field;
  const width = space.components;
  const load = new Float64Array(target.numbering.count * width);
  for (const map of elementMaps(space.mesh)) {
    const local = new LocalMass(map, target.degree, space.degree);
    const { matrix, rows, columns } = local;
    const to = target.numbering.ofElements[map.block];
    const from = space.numbering.ofElements[map.block];
    for (let e = 0; e * rows < to.length; e++) {
      reportStep("assembling", e, to.length / rows);
      const scale = local.compute(e);
      for (let i = 0; i < rows; i++) {
        for (let c = 0; c < width; c++) {
          let sum = 0;
          for (let j = 0; j < columns; j++) sum += matrix[i * columns + j] * values[from[e * columns + j] * width + c];
          load[to[e * rows + i] * width + c] += scale * sum;
        }
      }
    }
  }
  return load;
}

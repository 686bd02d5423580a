import type { Field } from "../fem/field.ts";
import { type NodeTable, resample } from "../fem/geometry/node-positions.ts";
import { numberElementNodes } from "../mesh/connectivity/numbering.ts";

export function tableOf({ space, values }: Field): NodeTable {
  return { degree: space.degree, numbering: space.numbering, table: values, width: space.components };
}

/** The field at the lattice nodes of degree `k`, which elements share if it is continuous. */
export function sampleLattice(field: Field, k: number, shared = field.space.continuous): NodeTable {
  const { mesh, degree, continuous } = field.space;
  if (k === degree && shared === continuous) return tableOf(field);
  return resample(mesh, tableOf(field), k, shared ? mesh.numbering(k) : numberElementNodes(mesh, k));
}

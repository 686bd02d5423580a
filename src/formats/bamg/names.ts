import { sequence } from "../../base/arrays.ts";
import { counted, InputError, type Note } from "../../base/errors.ts";
import { latticeKind, positionsByLabel, type RawMesh } from "../../mesh/foreign/raw-mesh.ts";
import { POINT } from "../../mesh/reference/shapes.ts";
import { addUnnamedGroups } from "../labelled.ts";

export interface NameList {
  names: readonly string[];
  file: string;
  line?: number;
}

export interface DomainNames {
  edges?: NameList;
  vertices?: NameList;
  regions?: NameList;
  /** One more domain, of all labelled edges. */
  allEdges?: string;
}

type Labels = [label: number, members: Int32Array][];

/** Edge names go to labels in order of first appearance; vertex and region names in increasing order. */
export function addNamedGroups(raw: RawMesh, vertexLabels: Int32Array, given: DomainNames, note?: Note): void {
  const edges = raw.elements[1];
  const edgeLabels = edges.byLabel();
  const increasing = (labels: Map<number, Int32Array>): Labels => [...labels].sort(([a], [b]) => a - b);
  if (Object.values(given).every((entry) => entry === undefined)) addUnnamedGroups(raw);
  if (given.edges) addGroups(raw, 1, "edge", given.edges, [[...edgeLabels]]);
  if (given.allEdges !== undefined) {
    raw.groups.push({
      name: given.allEdges,
      dimension: 1,
      members: sequence(edges.count).filter((i) => edges.labels.items[i] !== 0),
    });
  }
  if (given.vertices) {
    const kind = latticeKind(POINT);
    const points = raw.elements[0];
    for (const [vertex, label] of vertexLabels.entries()) {
      if (label === 0) continue;
      const at = points.add(kind, label);
      points.nodes.items[at] = vertex;
    }
    // bamg gives the vertices that it adds along an edge the label of that edge.
    const all = increasing(positionsByLabel(points.labels.view()));
    const own = all.filter(([label]) => !edgeLabels.has(label));
    // When bamg adapts a mesh that has no geometry file, it wipes the labels of the vertices.
    if (own.length === 0 && given.vertices.names.length > 0 && (isOurLabelling(edgeLabels, given) || all.length === 0))
      note?.(`${given.vertices.file}: the mesh has no vertex labels, so left out ${given.vertices.names.join(", ")}`);
    else addGroups(raw, 0, "vertex", given.vertices, [own, all]);
  }
  const top = raw.elementDimension;
  if (given.regions) addGroups(raw, top, "region", given.regions, [increasing(raw.elements[top].byLabel())]);
}

/** Takes the first of the `candidates` that has as many labels as there are names. Label 0 counts only if it must. */
function addGroups(
  raw: RawMesh,
  dimension: number,
  kind: string,
  { names, file, line }: NameList,
  candidates: Labels[],
): void {
  if (names.length === 0) return;
  const choices = candidates.flatMap((labels) => [labels.filter(([label]) => label !== 0), labels]);
  const labels = choices.find(({ length }) => length === names.length);
  if (!labels) {
    const listed = choices[0].slice(0, 20).map(([label]) => label);
    const found = `${counted(choices[0].length, `${kind} label`)}${listed.length > 0 ? `: ${listed.join(", ")}` : ""}`;
    throw new InputError(
      file,
      line,
      `there ${names.length === 1 ? "is" : "are"} ${counted(names.length, `${kind} name`)}, but the mesh has ${found}`,
    );
  }
  for (const [i, [label, members]] of labels.entries()) raw.groups.push({ name: names[i], label, dimension, members });
}

/** We label the edges from 101 on, after room for the labels of the vertices. */
export const firstEdgeLabel = (vertexDomains: number): number => 101 + vertexDomains;

function isOurLabelling(edgeLabels: Map<number, Int32Array>, { vertices }: DomainNames): boolean {
  const labels = [...edgeLabels.keys()].filter((label) => label !== 0);
  return labels.every((label, i) => label === firstEdgeLabel(vertices?.names.length ?? 0) + i);
}

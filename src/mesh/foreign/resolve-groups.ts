import { sequence } from "../../base/arrays.ts";
import { counted, type Note } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { type Domain, plainDomain, usableNames } from "../domain.ts";
import type { Assembled } from "./assembled.ts";
import type { RawGroup } from "./raw-mesh.ts";
import { resolveSides } from "./resolve-sides.ts";

/** Where the members of a domain of lower dimension are among the raw elements. */
export interface RawMembers {
  readonly group: RawGroup;
  /** For each member of the domain: the position of its raw element. Undefined if some are no sides of the mesh. */
  readonly positions?: Int32Array;
}

/** All the cells of one lower dimension go by this name, whether or not they have a label. */
export const wholePartName = (dimension: number): string => `cells${dimension}d`;

/** The domains of a mesh that has just been made of the raw one, and the raw members of those of lower dimension. */
export function resolveGroups(
  assembled: Assembled,
  vertexOf: Int32Array,
  note: Note,
): { domains: Domain[]; members: Map<string, RawMembers> } {
  const { mesh, raw, nodeSources } = assembled;
  const top = raw.elementDimension;
  const nodeOf = once(() => {
    const numbers = new Int32Array(raw.nodeCount + raw.derived.count).fill(-1);
    for (const [node, source] of nodeSources?.entries() ?? []) if (source >= 0) numbers[source] = node;
    const { unjoined, nodes } = raw.elements[top];
    // The middle of an edge that two pieces have is one node of the mesh, and so stands for both.
    for (let i = 0; unjoined && i < unjoined.length; i++)
      if (numbers[unjoined[i]] < 0) numbers[unjoined[i]] = numbers[nodes.items[i]];
    return numbers;
  });
  const resolved = raw.groups.flatMap((group): (RawMembers & { domain: Domain })[] => {
    if (group.dimension === top) {
      const indices = withoutRepeats(assembled.elementsAt(group.members));
      const isIdle = group.dropIfWhole !== undefined && indices.length === 0;
      const isWhole = group.dropIfWhole === true && indices.length === mesh.elementCount;
      return isIdle || isWhole ? [] : [{ group, domain: plainDomain(group.name, top, indices) }];
    }
    const list = raw.elements[group.dimension];
    const { domain, positions, strays } = resolveSides(mesh, group, raw, vertexOf);
    if (strays === 0)
      return group.dropIfWhole !== undefined && positions.length === 0 ? [] : [{ group, domain, positions }];
    if (group.dimension === 0 && mesh.order > 1 && raw.keepsParts) {
      const nodes = group.members.map((position) => nodeOf()[list.nodes.items[position]]).filter((node) => node >= 0);
      if (nodes.length > positions.length)
        return [{ group, domain: { ...domain, nodes: withoutRepeats(nodes).sort() }, positions }];
    }
    if (raw.keepsParts) return [{ group, domain }];
    note(`left out ${counted(strays, "member")} of ${group.name} that no element has`);
    return group.dropIfWhole !== undefined && positions.length === 0 ? [] : [{ group, domain, positions }];
  });
  const names = usableNames(resolved.map(({ domain }) => domain.name));
  const members = new Map<string, RawMembers>();
  for (const [i, each] of resolved.entries()) if (each.group.dimension < top) members.set(names[i], each);
  for (let dimension = 0; raw.keepsParts && dimension < top; dimension++) {
    const labels = raw.elements[dimension].labels.view();
    const group = {
      name: wholePartName(dimension),
      dimension,
      members: sequence(labels.length).filter((i) => labels[i] >= 0 || !raw.labelsCells),
    };
    if (group.members.length > 0 && !names.includes(group.name)) members.set(group.name, { group });
  }
  const domains = resolved.map(({ domain, group }, i) => ({ ...domain, name: names[i], label: group.label }));
  return {
    domains: domains.filter(
      ({ name, indices }) => indices.length > 0 || !members.has(name) || members.get(name)?.positions,
    ),
    members,
  };
}

function withoutRepeats(indices: Int32Array): Int32Array {
  for (let i = 1; i < indices.length; i++) if (indices[i - 1] >= indices[i]) return Int32Array.from(new Set(indices));
  return indices;
}

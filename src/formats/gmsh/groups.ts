import type { GmshInput } from "./input.ts";

/** By dimension, then by tag. In a file of our own, the named groups are exactly the domains, in order of tag. */
export function addGroups({ raw, version, physicals }: GmshInput, names: Map<string, string>, isOwn: boolean): void {
  const top = raw.elementDimension;
  const found = raw.elements.flatMap((list, dimension) => {
    const byLabel = list.byLabel();
    if (dimension === top) raw.mayRepeat = version < 4 && byLabel.size > 1;
    const parts = new Map<number, { lists: Int32Array[]; flipped?: Uint8Array }>();
    for (const [label, positions] of byLabel) {
      const signedTags = version < 4 ? [label] : (physicals[dimension].get(label) ?? []);
      for (const signed of new Set(signedTags)) {
        const part = parts.get(Math.abs(signed)) ?? { lists: [] };
        parts.set(Math.abs(signed), part);
        part.lists.push(positions);
        // The elements were read the way round that their first group has them.
        if (signed < 0 === signedTags[0] < 0) continue;
        part.flipped ??= new Uint8Array(list.count);
        for (const position of positions) part.flipped[position] = 1;
      }
    }
    for (const key of isOwn && dimension <= top ? names.keys() : []) {
      const [d, tag] = key.split(" ").map(Number);
      if (d === dimension && !parts.has(tag)) parts.set(tag, { lists: [] });
    }
    parts.delete(0);
    return [...parts].map(([tag, part]) => ({
      dimension,
      tag,
      name: names.get(`${dimension} ${tag}`) ?? names.get(` ${tag}`),
      ...part,
    }));
  });
  found.sort((a, b) => (isOwn ? 0 : a.dimension - b.dimension) || a.tag - b.tag);
  for (const { dimension, tag, name, lists, flipped } of found) {
    if (isOwn && name === undefined) continue;
    const members = lists.length === 1 ? lists[0] : Int32Array.from(lists.flatMap((list) => [...list])).sort();
    raw.groups.push({
      name: name ?? `unnamed${tag}`,
      label: Number(tag),
      dimension,
      members,
      flipped,
      dropIfWhole: isOwn ? undefined : true,
    });
  }
}

import type { GmshInput } from "./input.ts";
import { mirroredKind } from "./kinds.ts";

// Version 4 has a block of nodes and of elements for each geometric entity, and gives groups to entities.

export function readEntities(input: GmshInput, partitioned: boolean): void {
  const integers = (what: string): number[] => {
    const items: number[] = [];
    for (const count = input.count(what); items.length < count; ) items.push(input.int(what));
    return items;
  };
  if (partitioned) {
    input.count("partitions");
    for (let left = input.count("ghost entities"); left > 0; left--) {
      input.ghostEntities.add(input.int("a ghost entity"));
      input.int("a partition");
    }
  }
  const counts = ["points", "curves", "surfaces", "volumes"].map((name) => input.count(name));
  for (const [dimension, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const tag = input.int("an entity tag");
      input.describedEntities.add(`${dimension} ${tag}`);
      const parentDimension = partitioned ? input.int("a dimension") : dimension;
      if (partitioned) {
        input.int("a parent entity");
        integers("partitions");
      }
      input.skipReals(dimension === 0 && input.version > 4 ? 3 : 6);
      const groups = integers("physical tags");
      // The border between two partitions inherits tags that are not of its dimension.
      if (parentDimension === dimension) input.physicals[dimension].set(tag, groups);
      if (dimension > 0) integers("bounding entities");
    }
  }
}

function readSectionHeader(input: GmshInput, what: string): { blocks: number; total: number } {
  const [blocks, total] = [input.count("blocks"), input.count(what)];
  for (let i = 0; i < 2 && input.version > 4; i++) input.size("a tag");
  return { blocks, total };
}

function readBlockHeader(
  input: GmshInput,
  what: string,
): { dimension: number; entity: number; type: number; count: number } {
  const [first, second, type] = [0, 1, 2].map(() => input.int(`a block of ${what}`));
  const [dimension, entity] = input.version > 4 ? [first, second] : [second, first];
  return { dimension, entity, type, count: input.count(what) };
}

export function readNodeBlocks(input: GmshInput): void {
  const { blocks, total } = readSectionHeader(input, "nodes");
  input.reserveNodes(total);
  for (let b = 0; b < blocks; b++) {
    const { dimension, type: parametric, count } = readBlockHeader(input, "nodes");
    for (let i = 0; i < count && input.version > 4; i++) input.tags.push(input.size("a node tag"));
    if (input.version > 4 && !parametric) {
      input.readCoordinates(count);
      continue;
    }
    for (let i = 0; i < count; i++) {
      if (input.version === 4) input.tags.push(input.size("a node tag"));
      input.readCoordinates();
      if (parametric) input.skipReals(dimension);
    }
  }
}

export function readElementBlocks(input: GmshInput): void {
  const { blocks } = readSectionHeader(input, "elements");
  const nodeTags = input.closeNodes();
  for (let b = 0; b < blocks; b++) {
    const { dimension, entity, type, count } = readBlockHeader(input, "elements");
    let kind = input.kind(type);
    // Ghost entities are of the mesh's dimension, and are not described.
    const isGhost = input.ghostEntities.has(entity) && !input.describedEntities.has(`${dimension} ${entity}`);
    if (typeof kind !== "number") {
      const size = kind.places.length;
      input.raw.elements[kind.shape.dimension].reserve(input.scanner.capacity(count, 2 * size), size);
      // Version 2 lists the elements of a group that reverses them the other way round.
      if ((input.physicals[kind.shape.dimension].get(entity)?.[0] ?? 0) < 0) kind = mirroredKind(kind);
    }
    for (let i = 0; i < count; i++) {
      const tag = input.size("an element tag");
      if (isGhost) input.skipGhost(kind, nodeTags);
      else {
        input.readElement(kind, tag, entity, nodeTags);
        i += input.readPlainElements(kind, count - i - 1);
      }
    }
  }
}

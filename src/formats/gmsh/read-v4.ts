import type { GmshInput } from "./input.ts";

// Version 4 has a block of nodes and of elements for each geometric entity, and gives groups to entities.

export function readEntities(input: GmshInput, partitioned: boolean): void {
  const integers = (what: string): number[] => {
    const items: number[] = [];
    for (const count = input.count(what); items.length < count; ) items.push(input.int(what));
    return items;
  };
  if (partitioned) {
    input.count("partitions");
    for (let left = 2 * input.count("ghost entities"); left > 0; left--) input.int("a ghost entity");
  }
  const counts = ["points", "curves", "surfaces", "volumes"].map((name) => input.count(name));
  for (const [dimension, count] of counts.entries()) {
    for (let i = 0; i < count; i++) {
      const tag = input.int("an entity tag");
      const parentDimension = partitioned ? input.int("a dimension") : dimension;
      if (partitioned) {
        input.int("a parent entity");
        integers("partitions");
      }
      input.skipReals(dimension === 0 && input.version > 4 ? 3 : 6);
      const groups = integers("physical tags").map(Math.abs);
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
    const { entity, type, count } = readBlockHeader(input, "elements");
    const kind = input.kind(type);
    input.raw.elements[kind.shape.dimension].reserve(
      input.scanner.capacity(count, 2 * kind.places.length),
      kind.places.length,
    );
    for (let i = 0; i < count; i++) {
      input.size("an element tag");
      input.readElement(kind, entity, nodeTags);
    }
  }
}

import type { GmshInput } from "./input.ts";

// Versions 1 and 2 list nodes and elements one by one.

export function readNodeList(input: GmshInput, parametric: boolean): void {
  const count = input.scanner.count("the number of nodes");
  input.startData();
  input.reserveNodes(count);
  const what = `a node tag (the file announces ${count} nodes)`;
  for (let i = 0; i < count; i++) {
    input.tags.push(input.int(what));
    input.readCoordinates();
    if (parametric) {
      const dimension = input.int("a dimension");
      input.int("an entity");
      input.skipReals(dimension % 3);
    } else i += input.readPlainNodes(count - i - 1);
  }
}

/** A file of one partition has its number at the end of its name, and may hold copies of its neighbours' elements. */
const partitionOf = (file: string): number => Number(/_0*(\d+)\.msh(\.gz)?$/i.exec(file)?.[1] ?? NaN);

export function readElementList(input: GmshInput): void {
  const { scanner, binary, version } = input;
  const count = scanner.count("the number of elements");
  input.startData();
  const nodeTags = input.closeNodes();
  const what = `an element (the file announces ${count})`;
  const partition = partitionOf(scanner.file);
  for (let left = count; left > 0; ) {
    // Binary files give the type once for a run of elements.
    let tag = binary ? 0 : scanner.integer(what);
    const type = input.int(binary ? what : "an element type");
    const kind = input.kind(type);
    const run = binary ? input.int("the length of a run") : 1;
    if (run < 1 || run > left)
      scanner.fail(`a run of ${run} elements does not fit the ${count} that the file announces`);
    const tagCount = version < 2 ? 3 : input.int("the number of tags");
    const dimension = typeof kind === "number" ? 3 : kind.shape.dimension;
    const list = input.raw.elements[dimension];
    if (list.count === 0 && dimension > 1 && typeof kind !== "number")
      list.reserve(scanner.capacity(left, 16), kind.places.length);
    const before = list.count;
    for (let i = 0; i < run; i++) {
      if (binary) tag = input.int(what);
      const physical = tagCount > 0 ? input.int("a physical tag") : 0;
      let isGhost = false;
      // After the entity and a count come the partitions, negative for those in which the element is a ghost.
      for (let n = 1; n < tagCount; n++) if (input.int("a tag") === -partition && n > 2) isGhost = true;
      if (isGhost) input.skipGhost(kind, nodeTags);
      else input.readElement(kind, tag, Math.abs(physical), nodeTags);
    }
    left -= run;
    // Further tags may mark a ghost, but with a minus, which no plain line has.
    if (version >= 2 && tagCount > 0 && list.count > before)
      left -= input.readPlainElements(kind, left, { type, tagCount });
  }
}

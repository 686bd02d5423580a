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
    if (!parametric) continue;
    const dimension = input.int("a dimension");
    input.int("an entity");
    input.skipReals(dimension % 3);
  }
}

export function readElementList(input: GmshInput): void {
  const { scanner, binary, version } = input;
  const count = scanner.count("the number of elements");
  input.startData();
  const nodeTags = input.closeNodes();
  const what = `an element (the file announces ${count})`;
  for (let left = count; left > 0; ) {
    // Binary files give the type once for a run of elements.
    if (!binary) scanner.integer(what);
    const type = input.int(binary ? what : "an element type");
    const kind = input.kind(type);
    const run = binary ? input.int("the length of a run") : 1;
    if (run < 1 || run > left)
      scanner.fail(`a run of ${run} elements does not fit the ${count} that the file announces`);
    const tagCount = version < 2 ? 3 : input.int("the number of tags");
    const list = input.raw.elements[kind.shape.dimension];
    if (list.count === 0 && kind.shape.dimension > 1) list.reserve(scanner.capacity(left, 16), kind.places.length);
    for (let i = 0; i < run; i++) {
      if (binary) input.int(what);
      const physical = tagCount > 0 ? input.int("a physical tag") : 0;
      for (let tag = 1; tag < tagCount; tag++) input.int("a tag");
      input.readElement(kind, Math.abs(physical), nodeTags);
    }
    left -= run;
    if (binary || version < 2 || tagCount < 1 || !nodeTags.compact) continue;
    const { nodeCount } = input.raw;
    const take = (rows: Int32Array, at: number): boolean =>
      rows[at + 1] === type &&
      rows[at + 2] === tagCount &&
      list.addFromRow(kind, rows[at + 3], rows, at + 3 + tagCount, nodeCount);
    left -= scanner.plainRows(3 + tagCount + kind.places.length, left, take);
  }
}

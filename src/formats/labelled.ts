import { intList, realList } from "../base/arrays.ts";
import { reserveTable } from "../kernels/heap.ts";
import type { ElementKind, RawMesh } from "../mesh/foreign/raw-mesh.ts";
import { parsePlainLabelled } from "../text/parse-plain.ts";
import type { Scanner } from "../text/scanner.ts";
import { addPyramid } from "./cells/split-cells.ts";

// bamg, medit and FreeFem all end each vertex and element with a label, and count vertices from 1.

/** Returns the labels. */
export function readLabelledVertices(scanner: Scanner, raw: RawMesh, count: number): Int32Array {
  const { width } = raw;
  const room = scanner.capacity(count, 2 * width + 2);
  const [coordinates, labels] = [realList(), intList(room)];
  reserveTable(coordinates, room * width);
  const what = `a coordinate (the file announces ${count} vertices)`;
  while (labels.length < count) {
    const at = coordinates.extend(width);
    scanner.fillReals(coordinates.items, at, at + width, what);
    labels.push(scanner.integer("the label of a vertex"));
    const more = parsePlainLabelled(
      scanner,
      { width, label: "last" },
      coordinates.items.subarray(coordinates.length),
      labels.items.subarray(labels.length, Math.min(count, coordinates.items.length / width)),
    );
    coordinates.length += more * width;
    labels.length += more;
  }
  raw.coordinates = coordinates.view();
  return labels.view();
}

/** `surplus` numbers after each label are skipped. */
export function readLabelledElements(
  scanner: Scanner,
  raw: RawMesh,
  kind: ElementKind,
  count: number,
  surplus = 0,
): void {
  const { shape } = kind;
  const list = raw.elements[shape.dimension];
  const size = kind.places.length;
  const { nodeCount } = raw;
  list.reserve(scanner.capacity(count, 2 * size + 2), size);
  const what = `a vertex number (the file announces ${count} ${shape.plural})`;
  for (let i = 0; i < count; i++) {
    const at = list.add(kind, 0);
    for (let v = at; v < at + size; v++) {
      const vertex = scanner.integer(what);
      if (vertex < 1 || vertex > nodeCount)
        scanner.fail(`vertex ${vertex} is out of range: vertices go from 1 to ${nodeCount}`);
      list.nodes.items[v] = vertex - 1;
    }
    list.labels.items[list.count - 1] = scanner.integer("a label");
    for (let n = 0; n < surplus; n++) scanner.real("a number");
    if (surplus > 0) continue;
    const columns = { width: size + 1, firstNode: 0, label: size };
    i += scanner.plainRows(size + 1, count - i - 1, (rows, parsed) => list.addRows(rows, parsed, columns, nodeCount));
  }
}

/** A group `unnamedN` for each label but 0. */
export function addUnnamedGroups(raw: RawMesh): void {
  for (let dimension = 1; dimension <= raw.elementDimension; dimension++) {
    for (const [label, members] of raw.elements[dimension].byLabel()) {
      if (label !== 0) raw.groups.push({ name: `unnamed${label}`, label, dimension, members, dropIfWhole: true });
    }
  }
}

export function readLabelledPyramids(scanner: Scanner, raw: RawMesh, count: number): void {
  for (let i = 0; i < count; i++) {
    const nodes = Array.from(
      { length: 5 },
      () => scanner.integer(`a vertex number (the file announces ${count} pyramids)`) - 1,
    );
    if (!nodes.every((node) => node >= 0 && node < raw.nodeCount))
      scanner.fail(`a vertex is out of range: vertices go from 1 to ${raw.nodeCount}`);
    addPyramid(raw, nodes, scanner.integer("a label"));
  }
}

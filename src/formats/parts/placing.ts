// From the rows of a file's array to values on its mesh, and on its cells of lower dimension.

import { Means, sequence } from "../../base/arrays.ts";
import { remembered } from "../../base/lazy.ts";
import { lagrangeName, SCALAR } from "../../fem/approximation.ts";
import { resample } from "../../fem/geometry/node-positions.ts";
import { Space } from "../../fem/space.ts";
import { blockIndexOf, verticesOf } from "../../mesh/blocks.ts";
import { numberElementNodes } from "../../mesh/connectivity/numbering.ts";
import { positionsIn } from "../../mesh/connectivity/trace.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import { completeSerendipity } from "../../mesh/foreign/serendipity.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Embedding } from "../../mesh/reference/lattice.ts";
import { sideShape } from "../../mesh/reference/shapes.ts";
import { isDetached, submeshOf, trace } from "../../ops/restrict.ts";
import type { PlacedValues } from "./arrays.ts";
import type { PieceArray } from "./piece.ts";

/** A row for each point or each cell of the file. */
export interface FileRows {
  readonly table: Float64Array;
  readonly width: number;
  /** Whether nan stands for no value. */
  readonly hasGaps?: boolean;
}

/** Where points were joined the data may jump: surely, or else `jumps` hears of it if it does. */
export function pointValues(
  assembled: Assembled,
  table: Float64Array,
  width: number,
  jumps: boolean | (() => void),
): { basis: string; values: Float64Array } {
  const basis = `P${assembled.mesh.order}`;
  if (!assembled.raw.unjoined) return { basis, values: assembled.nodeData(table, width) };
  const unjoined = assembled.unjoinedData(table, width);
  if (typeof jumps === "function") {
    const values = assembled.nodeData(table, width);
    if (assembled.isContinuous(unjoined, values, width)) return { basis, values };
    jumps();
  }
  return { basis: `${basis}d`, values: unjoined };
}

/** `mesh` is that of `assembled`, or a copy. */
export function placedOnPoints(
  assembled: Assembled,
  mesh: Mesh,
  rows: FileRows,
  jumps: boolean | (() => void),
): PlacedValues {
  const placed = { mesh, ...pointValues(assembled, rows.table, rows.width, jumps) };
  const onPart = (part: Assembled): PlacedValues => placedOnPoints(part, part.mesh, rows, () => {});
  return withLower(placed, assembled, rows, onPart, (name, positions) => {
    const { dimension } = mesh.domain(name);
    const list = assembled.raw.elements[dimension];
    const { unjoined } = list;
    // Cells that share the volume's points have its values.
    if (!unjoined || !assembled.lower) return undefined;
    const { vertexOf } = assembled.lower;
    const table = assembled.raw.derived.extended(rows.table, rows.width);
    const embeddings = remembered((key: string) => new Embedding(sideShape(+key[0]), sideShape(+key[1]), mesh.order));
    return overlaid(placed, name, positions, rows.width, table, (position, vertices) => {
      const { kind, start } = list.at(position);
      if (kind.order !== mesh.order) return [];
      const own = list.nodes.items.slice(start, start + kind.shape.vertexCount).map((node) => vertexOf[node]);
      const corners = vertices.map((vertex) => own.indexOf(vertex));
      const places = kind.order === 1 ? corners : embeddings(`${own.length}${vertices.length}`).nodes(corners);
      return places.map((place) => (place < 0 ? -1 : unjoined[start + place]));
    });
  });
}

export function placedOnCells(assembled: Assembled, mesh: Mesh, rows: FileRows): PlacedValues {
  const placed = { mesh, basis: "P0", values: assembled.cellData(rows.table, rows.width) };
  const onPart = (part: Assembled): PlacedValues => placedOnCells(part, part.mesh, rows);
  return withLower(placed, assembled, rows, onPart, (name, positions) => {
    const labels = assembled.raw.elements[mesh.domain(name).dimension].labels.items;
    return overlaid(placed, name, positions, rows.width, rows.table, (position) => [labels[position]]);
  });
}

/** Each row has the values at all the lattice nodes of a cell. */
export function placedOnLattice(
  assembled: Assembled,
  mesh: Mesh,
  rows: FileRows,
  { degree, size, continuous }: NonNullable<PieceArray["lattice"]>,
): PlacedValues {
  const width = rows.width / size;
  const labels = assembled.raw.elements[mesh.elementDimension].labels.items;
  const table = assembled.elementData(degree, rows.table, width, (position) => sequence(size, labels[position] * size));
  const apart = { degree, numbering: numberElementNodes(mesh, degree), table, width };
  const values = continuous ? resample(mesh, apart, degree, mesh.numbering(degree)).table : table;
  return { mesh, basis: lagrangeName({ degree, continuous }), values };
}

function withLower(
  placed: PlacedValues,
  { lower }: Assembled,
  { table, hasGaps }: FileRows,
  onPart: (part: Assembled) => PlacedValues,
  onSides: (name: string, positions: Int32Array) => PlacedValues | undefined,
): PlacedValues {
  const withGaps = (on?: PlacedValues): PlacedValues | undefined =>
    on && { ...on, hasGaps: hasGaps && on.values.some(Number.isNaN) };
  const on = (name: string): PlacedValues | undefined => {
    const [part, positions] = [lower?.parts.get(name), lower?.members.get(name)?.positions];
    if (part && !positions) return onPart(part());
    return positions && positions.length > 0 && !isDetached(placed.mesh, name)
      ? withGaps(onSides(name, positions))
      : undefined;
  };
  return { ...placed, ...withGaps(placed), lower: lower?.members.size ? { table, on } : undefined };
}

/**
 * The trace on a domain, with the values of its own cells where they have any. `rowsOf` gives the rows of `table` at
 * the nodes of a member, from its raw element and its vertices in the whole mesh. Undefined if they add nothing.
 */
function overlaid(
  { mesh: parent, basis, values: whole }: PlacedValues,
  name: string,
  positions: Int32Array,
  width: number,
  table: Float64Array,
  rowsOf: (position: number, vertices: Int32Array) => ArrayLike<number>,
): PlacedValues | undefined {
  const { mesh, members, domain } = submeshOf(parent, name);
  const [outer, inner] = [parent, mesh].map((each) => new Space(each, { basis, type: SCALAR }));
  const source = { degree: outer.degree, numbering: outer.numbering, table: whole, width };
  const values = trace(parent, members, source, mesh, inner.numbering);
  const [elementOf, sides] = [positionsIn(parent, members), parent.sides(domain.dimension)];
  const own = new Means(inner.nodeCount, width);
  const isSet = new Uint8Array(inner.nodeCount);
  for (const [i, side] of domain.indices.entries()) {
    const b = blockIndexOf(mesh.elements, elementOf[side]);
    const rows = rowsOf(positions[i], verticesOf(sides, side));
    const start = (elementOf[side] - mesh.elements[b].first) * rows.length;
    for (let n = 0; n < rows.length; n++) {
      if (rows[n] < 0 || Number.isNaN(table[rows[n] * width])) continue;
      const node = inner.numbering.ofElements[b][start + n];
      own.add(node, table, rows[n] * width);
      isSet[node] = 1;
    }
  }
  if (!isSet.includes(1)) return undefined;
  const { addedNodes } = mesh.origin;
  for (let i = 0; i < values.length; i++) if (isSet[Math.floor(i / width)]) values[i] = own.table[i];
  if (inner.degree === 2 && addedNodes?.())
    completeSerendipity(
      mesh,
      inner.numbering,
      Int32Array.from(isSet, (flag) => flag - 1),
      values,
    );
  return { mesh, basis, values };
}

import { referenceNodes, tabulate } from "../../fem/basis.ts";
import { type ElementKind, RawElements, type RawMesh } from "../../mesh/foreign/raw-mesh.ts";

/** Adds an element whose lattice nodes are weighted sums of the cell's: `weights` has a row for each. */
export function addCombined(
  raw: RawMesh,
  list: RawElements,
  kind: Pick<ElementKind, "shape" | "order">,
  cell: { nodes: ArrayLike<number>; weights: Float64Array; label: number },
): void {
  const { nodes, weights, label } = cell;
  const combined = Array.from({ length: weights.length / nodes.length }, (_, i) => {
    const row = weights.subarray(i * nodes.length, (i + 1) * nodes.length);
    const isOneNode =
      row.every((weight) => Math.abs(weight - Math.round(weight)) < 1e-13) &&
      row.filter((weight) => Math.abs(weight) > 0.5).length === 1;
    return isOneNode ? nodes[row.findIndex((weight) => weight > 0.5)] : raw.derive(nodes, row);
  });
  for (let i = 0; i < nodes.length; i++) raw.excused.push(nodes[i]);
  list.addNodes(kind.shape, kind.order, combined, label);
}

/** Raises the elements of one dimension to the highest order among them, which changes no function on them. */
export function unifyOrders(raw: RawMesh, dimension: number): void {
  const list = raw.elements[dimension];
  const orders = new Set(list?.runs.map(({ kind }) => kind.order));
  if (orders.size < 2) return;
  const order = Math.max(...orders);
  if (list.runs.some(({ kind, size }) => kind.order < order && kind.places.length < size)) return;
  const raised = new RawElements();
  const tables = new Map<ElementKind, Float64Array>();
  list.forEach((kind, position, start, size) => {
    const nodes = list.nodes.items.subarray(start, start + size);
    const label = list.labels.items[position];
    if (kind.order === order) raised.addNodes(kind.shape, order, nodes, label);
    else {
      const weights = tables.get(kind) ?? tabulate(kind.shape, kind.order, referenceNodes(kind.shape, order));
      tables.set(kind, weights);
      addCombined(raw, raised, { shape: kind.shape, order }, { nodes, weights, label });
    }
  });
  raw.elements[dimension] = raised;
}

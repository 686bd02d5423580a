import { intList, realList } from "../../base/arrays.ts";

/** Nodes that are weighted sums of others. They are numbered after the nodes of the file. */
export class DerivedNodes {
  private readonly ends = intList();
  private readonly nodes = intList();
  private readonly weights = realList();

  get count(): number {
    return this.ends.length;
  }

  add(nodes: ArrayLike<number>, weights: ArrayLike<number>): number {
    for (let i = 0; i < nodes.length; i++) {
      if (Math.abs(weights[i]) < 1e-14) continue;
      this.nodes.push(nodes[i]);
      this.weights.push(weights[i]);
    }
    this.ends.push(this.nodes.length);
    return this.count - 1;
  }

  /** One of the nodes that a derived one is made from. */
  sourceOf(index: number): number {
    return this.nodes.items[this.ends.items[index] - 1];
  }

  /** A table with a row for each node of the file, followed by the rows of these. */
  extended(table: Float64Array, width: number): Float64Array {
    if (this.count === 0) return table;
    const longer = new Float64Array(table.length + this.count * width);
    longer.set(table);
    const [nodes, weights] = [this.nodes.items, this.weights.items];
    for (let n = 0, term = 0, at = table.length; n < this.count; n++, at += width) {
      for (; term < this.ends.items[n]; term++)
        for (let c = 0; c < width; c++) longer[at + c] += weights[term] * longer[nodes[term] * width + c];
    }
    return longer;
  }
}

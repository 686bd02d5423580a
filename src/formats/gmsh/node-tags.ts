import { sequence } from "../../base/arrays.ts";
import { gatherRows } from "../../kernels/tables.ts";

/** Numbers nodes from 0 in the order of their tags, however scattered those are. */
export class NodeTags {
  readonly coordinates: Float64Array;
  /** Whether the tags were 1, 2, 3, ... in some order. */
  readonly compact: boolean;
  /** A tag that two nodes have. */
  readonly repeated?: number;
  private readonly sorted: Float64Array;

  constructor(tags: Float64Array, coordinates: Float64Array) {
    let increasing = true;
    for (let i = 1; i < tags.length && increasing; i++) increasing = tags[i - 1] < tags[i];
    const order = increasing ? undefined : sequence(tags.length).sort((a, b) => tags[a] - tags[b]);
    const sorted = order ? gatherRows(tags, 1, order) : tags;
    this.sorted = sorted;
    this.coordinates = order ? gatherRows(coordinates, 3, order) : coordinates;
    this.repeated = order && sorted.find((tag, i) => tag === sorted[i + 1]);
    this.compact = tags.length === 0 || (sorted[0] === 1 && sorted[tags.length - 1] === tags.length);
  }

  /** -1 for an unknown tag. */
  indexOf(tag: number): number {
    const { sorted } = this;
    if (this.compact) return tag >= 1 && tag <= sorted.length ? tag - 1 : -1;
    let low = 0;
    for (let high = sorted.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < tag) low = middle + 1;
      else high = middle;
    }
    return sorted[low] === tag ? low : -1;
  }
}

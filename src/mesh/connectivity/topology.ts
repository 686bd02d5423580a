import type { Block } from "../blocks.ts";

/** What numberings and adjacency need of a mesh: how its entities hang together, and nothing of where they lie. */
export interface Topology {
  readonly elements: readonly Block[];
  readonly elementDimension: number;
  readonly vertexCount: number;
  sides(dimension?: number): readonly Block[];
  incidence(dimension: number): readonly Int32Array[];
}

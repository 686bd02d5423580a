// The loops that a workspace runs.

export * from "./batches.ts";
export { cosine, exponential, sine } from "./elementary.ts";
export { addLoads, addMasses, addTerms, listFlatCorners, shareOut, simplexDensities } from "./elements.ts";
export * from "./footprint.ts";
export { formatReals, formatRows } from "./format.ts";
export * from "./indices.ts";
export * from "./marching.ts";
export * from "./matching.ts";
export { markRoles, numberMiddles, renumberVertices } from "./middles.ts";
export { parseLabelledRows, parseReals } from "./parse-reals.ts";
export { parseIndices, parseRows } from "./parse-wholes.ts";
export * from "./reals.ts";
export { numberSets } from "./sets.ts";
export * from "./sparse.ts";
export { splitCrossed } from "./splitting.ts";
export { countStraight } from "./straightness.ts";
export { runTape } from "./tape.ts";
export { binPoints, countBins, sampleSimplices } from "./transfer.ts";
export * from "./words.ts";

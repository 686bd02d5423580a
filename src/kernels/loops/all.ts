// The loops that a workspace runs.

export { addLoads, addMasses, addTerms, shareOut, simplexDensities } from "./elements.ts";
export { formatReals, formatRows } from "./format.ts";
export * from "./indices.ts";
export * from "./marching.ts";
export * from "./matching.ts";
export { parseLabelledRows, parseReals, parseRows } from "./parse.ts";
export * from "./reals.ts";
export { numberSets } from "./sets.ts";
export * from "./sparse.ts";
export { runTape } from "./tape.ts";
export { binPoints, countBins, sampleSimplices } from "./transfer.ts";

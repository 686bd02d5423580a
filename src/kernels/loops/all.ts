// The loops that a workspace runs.
export { formatReals, formatRows } from "./format.ts";
export * from "./indices.ts";
export { parseLabelledRows, parseReals, parseRows } from "./parse.ts";

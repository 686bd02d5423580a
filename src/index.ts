// The whole library: the core, with files and pictures. What it exports is kept in every release.
export * from "./core.ts";
export type { Branch, Step } from "./formats/series.ts";
export { type Answers, type AskOptions, ask, type Inquiry } from "./library/ask.ts";
export { type DrawOptions, draw } from "./library/draw.ts";
export {
  type FileName,
  type LoadOptions,
  loadBranch,
  loadField,
  loadFields,
  loadMesh,
  saveField,
  saveMesh,
} from "./library/files.ts";

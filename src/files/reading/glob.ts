// Loaded only for a pattern or a folder.
export { default as glob } from "fast-glob";

// Names that go into files, or become those of files.

/** A name from a file's contents, made fit for a file in the current folder. */
export function localFileName(name: string): string {
  return name.replace(/^.*\//s, "").replace(/^[.-]+|[\\\p{Cc}]/gu, "_") || "output";
}

/** A `.field` file names its mesh in one word. */
export const asMeshName = (name: string): string => localFileName(name).replace(/\s|^#/g, "_");

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A file of the installed package, by its path from the package's root. */
export function readPackageFile(path: string): string {
  return readFileSync(join(dirname(createRequire(import.meta.url).resolve("rheokit/package.json")), path), "utf8");
}

export const packageVersion = (): string => JSON.parse(readPackageFile("package.json")).version;

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** A file of the installed package, by its path from the package's root. */
export const packagePath = (path: string): string =>
  join(dirname(createRequire(import.meta.url).resolve("rheokit/package.json")), path);
export const readPackageFile = (path: string): string => readFileSync(packagePath(path), "utf8");

export const packageVersion = (): string => JSON.parse(readPackageFile("package.json")).version;

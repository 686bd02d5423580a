import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join } from "node:path";

/** The commands know their place, as the path of a chunk in dist/cli. The library may have been bundled into another program. */
const root = (): string =>
  isAbsolute(import.meta.url)
    ? join(import.meta.url, "../../..")
    : dirname(createRequire(import.meta.url).resolve("rheokit/package.json"));

/** A file of the installed package, by its path from the package's root. */
export const packagePath = (path: string): string => join(root(), path);
export const readPackageFile = (path: string): string => readFileSync(packagePath(path), "utf8");

export const packageVersion = (): string => JSON.parse(readPackageFile("package.json")).version;

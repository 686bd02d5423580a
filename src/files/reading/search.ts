import { fstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { type Note, NotFoundError } from "../../base/errors.ts";
import { ALL_SUFFIXES, FORMATS, suffixOf } from "../../formats/table.ts";
import { adviceOnUnread } from "../../formats/unread.ts";
import { STANDARD_INPUT } from "./input.ts";

/** Of a path or of a file descriptor. */
export function statOf(file: string | number): Stats | undefined {
  try {
    return typeof file === "number" ? fstatSync(file) : statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** `RHEOPATH` or the current folder, then `extra`. The current folder is always among them. */
export function searchPath(extra: readonly string[] = []): string[] {
  return [...new Set([...(process.env.RHEOPATH || ".").split(delimiter).filter(Boolean), ...extra, "."])];
}

/** Where a name with an optional suffix and an optional `.gz` leads. */
export function lookUp(
  name: string,
  suffixes: readonly string[],
  folders: readonly string[],
  note?: Note,
): string | undefined {
  if (name === STANDARD_INPUT) return name;
  const isComplete = name.endsWith(".gz") || suffixes.some((suffix) => suffix !== "" && name.endsWith(suffix));
  // The bare name comes after the usual suffixes: it is often the solver that wrote the file.
  const names = isComplete ? [name] : [...new Set([...suffixes, ""])].map((suffix) => name + suffix);
  const places = isAbsolute(name) || /^\.\.?\//.test(name) ? ["."] : folders;
  for (const candidate of names) {
    for (const folder of places) {
      const path = folder === "." ? candidate : join(folder, candidate);
      const [plain, packed] = [path, `${path}.gz`]
        .map(statOf)
        .map((stats) => (stats?.isDirectory() ? undefined : stats));
      if (plain && packed && candidate !== name) {
        const newer = packed.mtimeMs > plain.mtimeMs ? `${path}.gz` : path;
        note?.(`both ${path} and ${path}.gz exist; reading ${newer}, which is not the older`);
        return newer;
      }
      if (plain || packed) return plain ? path : `${path}.gz`;
    }
  }
  return undefined;
}

export function find(name: string, suffixes: readonly string[], folders: readonly string[], note?: Note): string {
  const path = lookUp(name, suffixes, folders, note);
  if (path !== undefined) return path;
  const whole = (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(firstPieceOf);
  if (whole !== undefined) return whole;
  if (statOf(name)?.isDirectory())
    throw new NotFoundError(`${name} is a folder, not a file${adviceOnUnread(name)?.replace(/^/, "; ") ?? ""}`);
  const shown =
    [...ALL_SUFFIXES, ".dmn"].includes(suffixOf(name)) || name.endsWith(".gz") ? name : `${name}${suffixes[0]}`;
  const where = isAbsolute(name) ? "" : `; looked in: ${folders.join(", ")}`;
  throw new NotFoundError(`cannot find ${shown}${shown.endsWith(".gz") ? "" : "[.gz]"}${where}`);
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** A parallel run leaves `NAME.e.4.0` to `NAME.e.4.3` in place of `NAME.e`. */
export function firstPieceOf(path: string): string | undefined {
  const name = basename(path);
  const isPiece = (each: string): boolean => each.startsWith(name) && /^\.\d+\.\d+$/.test(each.slice(name.length));
  const piece =
    statOf(path) || !FORMATS.exodus.suffixes.includes(suffixOf(path))
      ? undefined
      : namesIn(dirname(path)).find(isPiece);
  return piece && join(dirname(path), piece);
}

/** The name of a file without its folder and suffixes. */
export function baseName(path: string): string {
  if (path === STANDARD_INPUT) return "output";
  const name = basename(path).replace(/\.gz$/, "");
  const suffix = ALL_SUFFIXES.find((each) => name.endsWith(each)) ?? "";
  return name.slice(0, name.length - suffix.length) || "output";
}

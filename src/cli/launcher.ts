// Loads the built chunks with V8's code cache, which saves most of the time that a small job takes. The build bundles
// this file by itself, as CommonJS. V8 accepts a cache from another build of Node and then crashes, so each
// cache is named after the build that made it.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The chunk that every start needs. The build gives its name. */
declare const MAIN_CHUNK: string;

const BUILD = [process.version, process.platform, process.arch, statSync(process.execPath).size].join("-");
const cacheOf = (filename: string): string => `${filename}.${BUILD}.cache`;
const chunks = new Map<string, { script: Script; module: { exports: object } }>();

/** Node's own `require` takes a twentieth of a millisecond even for a module that it has, and `node:module` a whole one. */
const builtins: Record<string, unknown> = {
  "node:module": { createRequire: (path: string) => require("node:module").createRequire(path) },
};

function load(name: string): unknown {
  if (!name.startsWith("./")) {
    builtins[name] ??= require(name);
    return builtins[name];
  }
  const filename = join(__dirname, name);
  const known = chunks.get(filename);
  if (known) return known.module.exports;
  const cachedData = existsSync(cacheOf(filename)) ? readFileSync(cacheOf(filename)) : undefined;
  const script = new Script(`(function(module,require,__filename){${readFileSync(filename, "utf8")}\n})`, {
    filename,
    cachedData,
  });
  const chunk = { script, module: { exports: {} } };
  chunks.set(filename, chunk);
  script.runInThisContext()(chunk.module, load, filename);

  return chunk.module.exports;
}

export const { main, run } = load(MAIN_CHUNK) as typeof import("./main.ts");

/** For the build, after it has run some commands: a cache holds the functions that have been compiled so far. An earlier one stays. */
export function saveCaches(): void {
  for (const [filename, { script }] of chunks)
    if (!existsSync(cacheOf(filename))) writeFileSync(cacheOf(filename), script.createCachedData());
}

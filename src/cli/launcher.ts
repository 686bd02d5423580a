// Loads the built chunks with V8's code cache, which saves most of the time that a small job takes. The build bundles
// this file by itself, as CommonJS. A cache from another version of Node is simply not used.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

const chunks = new Map<string, { script: Script; module: { exports: object } }>();

function load(name: string): unknown {
  if (!name.startsWith("./")) return require(name);
  const filename = join(__dirname, name);
  const known = chunks.get(filename);
  if (known) return known.module.exports;
  const cachedData = existsSync(`${filename}.cache`) ? readFileSync(`${filename}.cache`) : undefined;
  const script = new Script(`(function(module,require,__filename){${readFileSync(filename, "utf8")}\n})`, {
    filename,
    cachedData,
  });
  const chunk = { script, module: { exports: {} } };
  chunks.set(filename, chunk);
  script.runInThisContext()(chunk.module, load, filename);
  // esbuild exports through getters, which hot loops would call.
  chunk.module.exports = { ...chunk.module.exports, __esModule: true };
  return chunk.module.exports;
}

export const { main, run } = load("./main.cjs") as typeof import("./main.ts");

/** For the build, after it has run some commands: a cache holds the functions that have been compiled so far. */
export function saveCaches(): void {
  for (const [filename, { script }] of chunks) writeFileSync(`${filename}.cache`, script.createCachedData());
}

// Loads the built chunks with V8's code cache, which saves most of the time that a small job takes. The build bundles
// this file by itself, as CommonJS. V8 accepts a cache from another build of Node and then crashes, so each
// cache is named after the build that made it.
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";

/** The chunk that every start needs. The build gives its name. */
declare const MAIN_CHUNK: string;

const BUILD = [process.version, process.platform, process.arch, statSync(process.execPath).size].join("-");
const cacheOf = (filename: string): string => `${filename}.${BUILD}.cache`;
const chunks = new Map<string, { script: Script; module: { exports: object } }>();

/** Node's own `require` takes a twentieth of a millisecond even for a module that it has, and `node:module` a whole one. */
const builtins: Record<string, unknown> = {
  "node:module": {
    createRequire: (path: string) => (path === process.execPath ? load : require("node:module").createRequire(path)),
  },
};

const sourceOf = (filename: string): string =>
  `(function(module,require,__filename){${readFileSync(filename, "utf8")}\n})`;

/** A cache file has the lengths of the cache and of the source, and then both. One buffer serves all, since fresh memory is slow. */
const HEADER_BYTES = 8;
const room = Buffer.allocUnsafeSlow(1 << 20);

function scriptOf(filename: string): Script {
  let length = 0;
  try {
    const fd = openSync(cacheOf(filename), "r");
    length = readSync(fd, room, 0, room.length, 0);
    closeSync(fd);
  } catch {
    // Another build of Node compiles the source.
  }
  const end = HEADER_BYTES + room.readUInt32LE(0);
  if (length !== end + room.readUInt32LE(4)) return new Script(sourceOf(filename), { filename });
  return new Script(room.toString("latin1", end, length), { filename, cachedData: room.subarray(HEADER_BYTES, end) });
}

function load(name: string): unknown {
  if (!name.startsWith("./")) {
    builtins[name] ??= require(name);
    return builtins[name];
  }
  const filename = join(__dirname, name);
  const known = chunks.get(filename);
  if (known) return known.module.exports;
  const script = scriptOf(filename);
  const chunk = { script, module: { exports: {} } };
  chunks.set(filename, chunk);
  script.runInThisContext()(chunk.module, load, filename);

  return chunk.module.exports;
}

export const { main, run } = load(MAIN_CHUNK) as typeof import("./main.ts");

/** For the build, after it has run some commands: a cache holds the functions that have been compiled so far. An earlier one stays. */
export function saveCaches(): void {
  for (const [filename, { script }] of chunks) {
    if (existsSync(cacheOf(filename))) continue;
    const parts = [script.createCachedData(), Buffer.from(sourceOf(filename))];
    const header = new Uint8Array(Uint32Array.from(parts, ({ length }) => length).buffer);
    const whole = Buffer.concat([header, ...parts]);
    if (whole.length > room.length) throw new Error(`the launcher has no room for the cache of ${filename}`);
    writeFileSync(cacheOf(filename), whole);
  }
}

// Compiles src/kernels/loops to WebAssembly, and stores that as a module which every bundle can carry.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

const LOOPS = "src/kernels/loops";
const ARRAYS: Record<string, string> = {
  Uint8Array: "Items<u8, i32>",
  Int32Array: "Items<i32, i32>",
  Float64Array: "Items<f64, f64>",
};

/** The compiler has the number types built in, and wants no suffix on a path. Every line keeps its number. */
function forCompiler(source: string): string {
  const own = source
    .replace(/^import type .*;$/gm, "")
    .replace(/type (i32|f64),?/g, "")
    .replace(/type pack\b/g, "pack")
    .replace(/"\.\.?\/([\w-]+)\.ts"/g, '"./$1"')
    .replace(/\b(Uint8|Int32|Float64)Array\b/g, (name) => ARRAYS[name]);
  return `import { Items } from "./dialect"; ${own}`;
}

/** Neither the compiler nor V8 would inline much by itself. */
const inlined = (source: string): string => source.replace(/^(export )?function /gm, "@inline $&");

const OUTPUT = "src/kernels/compiled.js";
const sources = [
  "package-lock.json",
  "scripts/kernels/compile.ts",
  "scripts/kernels/dialect.ts",
  "scripts/kernels/vectors.ts",
  ...readdirSync(LOOPS).map((name) => join(LOOPS, name)),
];
const stamp = `// ${sources.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256")).digest("hex")}\n`;
if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").endsWith(stamp)) process.exit(0);

const folder = mkdtempSync(join(tmpdir(), "rheokit-loops-"));
try {
  for (const name of ["dialect.ts", "vectors.ts"])
    writeFileSync(join(folder, name), inlined(readFileSync(join("scripts/kernels", name), "utf8")));
  for (const name of readdirSync(LOOPS))
    writeFileSync(join(folder, name), inlined(forCompiler(readFileSync(join(LOOPS, name), "utf8"))));
  const compiler = createRequire(import.meta.url).resolve("assemblyscript/bin/asc.js");
  // The warning is of functions on packs, which only other WebAssembly calls.
  const flags =
    "all.ts vectors.ts --outFile loops.wasm -O3 --enable simd --runtime stub --importMemory --noExportMemory --maximumMemory 32767 --disableWarning 112 --use abort=";
  execFileSync(process.execPath, [compiler, ...flags.split(" ")], { cwd: folder, stdio: "inherit" });
  const binary = readFileSync(join(folder, "loops.wasm"));
  // The import of the memory is its name, its kind, and the flags of its limits.
  const [name, kind] = ["\x06memory", "\x02"];
  const flagsAt = binary.indexOf(name + kind) + name.length + kind.length;
  const words = new Int32Array(Math.ceil(binary.length / 4));
  new Uint8Array(words.buffer).set(binary);
  const constants = { WORDS: `[${words}]`, BYTE_COUNT: binary.length, SHARING_FLAG_AT: flagsAt };
  const lines = Object.entries(constants).map(([key, value]) => `export const ${key} = ${value};\n`);
  writeFileSync(OUTPUT, lines.join("") + stamp);
} finally {
  rmSync(folder, { recursive: true });
}

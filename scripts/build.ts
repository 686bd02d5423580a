import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { asCommonJs } from "./bundle/common-js.ts";
import { onDemand, withSynchronousLoads } from "./bundle/on-demand.ts";
import { writeManuals } from "./manuals.ts";

const COMMON: BuildOptions = {
  bundle: true,
  metafile: true,
  target: "node20",
  platform: "node",
  format: "esm",
  legalComments: "eof",
  logLevel: "warning",
};

/** Bundled packages keep their licences. The viewer uses none that the others do not. */
function writeNotices(inputs: string[]): void {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const texts = readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => readFileSync(`${folder}/${name}`, "utf8"));
    return `${folder.replace(/.*node_modules\//, "")}\n\n${texts.join("\n")}`;
  });
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices.join(`\n${"-".repeat(80)}\n`));
}

const COMMANDS_ENTRY = "src/cli/main.ts";

async function buildCommands(): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: [COMMANDS_ENTRY],
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    splitting: true,
    mainFields: ["module", "main"],
    plugins: [onDemand(COMMANDS_ENTRY)],
    write: false,
  });

  for (const { path, text } of outputFiles ?? []) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, await asCommonJs(withSynchronousLoads(text)));
  }
  // The launcher loads the chunk that has the code. The entry's own only passes its exports on.
  const [mainChunk] = Object.entries(metafile?.outputs ?? {}).find(
    ([, { inputs }]) => "src/files/session.ts" in inputs,
  ) ?? [""];
  rmSync("dist/cli/main.cjs");
  await build({
    ...COMMON,
    entryPoints: ["src/cli/launcher.ts"],
    outfile: "dist/cli/launcher.cjs",
    format: "cjs",
    define: { MAIN_CHUNK: JSON.stringify(`./${basename(mainChunk)}`) },
  });
  return Object.keys(metafile?.inputs ?? {});
}

/** Every start loads the whole cache of the main chunk, so that is made by the first round: the commonest small jobs. */
const WARMING_ROUNDS = [
  ["field square-P1 -min", "field square-P1 -round -field", "geo square -size"],
  [
    "field square-P1 -at 0.3 0.4",
    "field square-P1d -proj -field",
    "field square-P1 -expr x*u -vtu",
    "field results/zlib.vtu -max",
    "field results/zlib.vtu -integral",
    "field results/zlib.vtu -cut -vtu",
    "field results/zlib.vtu -iso -vtu",
    "field results/zlib.vtu -integrate sqr(norm(u))*sin(x) -where x<0.4 -mean",
    "field results/zlib.vtu -domain boundary -integrate dot(grad(x*y),n)",
    "field results/zlib.vtu -expr norm(grad(x*norm(u))) -approx P0 -max",
    "field results/parts.pvtu -integral",
    "field square_legacy.vtk -integral",
    "field solvers/dolfinx/heat.xdmf -max",
    "field solvers/ccx/hex20-converted.vtu -cut -integrate 1",
    "field hexes-P3 -from 0 0 0 -to 1 1 1",
    "geo square -hmin",
    "field stored-2/P1d.vtu -max",
    // Between steps, V8 would be given flags, under which it makes caches that no later start accepts.
    "branch square-heat -extract 0 -max",
    "mkgeo_grid -t 100",
    "msh2geo disc1.msh",
    "bamg2geo plate.bamg plate.dmn",
    "fieldcmp square-P1 square-P1",
  ],
];

/** In a plain Node process, since a cache is valid only under the flags that made it. */
function warmCaches(): void {
  const program = `const { run, saveCaches } = require("../dist/cli/launcher.cjs");
    const streams = { out() {}, err() {}, isTerminal: () => false };
    (async () => {
      for (const lines of ${JSON.stringify(WARMING_ROUNDS)}) {
        for (const line of lines) if (await run("rheokit", line.split(" "), streams)) throw new Error(line + " fails");
        saveCaches();
      }
    })();`;
  execFileSync(process.execPath, ["-e", program], { cwd: "fixtures", stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
// It takes as long as all the rest.
const declarations = once(
  spawn(process.execPath, [compiler, "-p", "tsconfig.types.json"], { stdio: "inherit" }),
  "exit",
);
const commandInputs = await buildCommands();
warmCaches();
// The two entries share a chunk, so that a field from one is a field to the other.
const library = await build({
  ...COMMON,
  entryPoints: ["src/index.ts", "src/core.ts"],
  outdir: "dist",
  splitting: true,
  mainFields: ["module", "main"],
  alias: { fflate: "fflate/browser" },
});
writeNotices([...commandInputs, ...Object.keys(library.metafile?.inputs ?? {})]);
await build({
  ...COMMON,
  entryPoints: ["src/plot/viewer/main.ts"],
  outfile: "dist/viewer.js",
  platform: "browser",
  format: "iife",
  target: "es2022",
  minify: true,
});
await build({
  ...COMMON,
  entryPoints: ["src/jobs/helper.ts"],
  outfile: "dist/helper.cjs",
  format: "cjs",
  minify: true,
  define: { "import.meta.url": "__filename" },
});
writeManuals();
const [status] = await declarations;
if (status !== 0) throw new Error("the declarations of types were not written");

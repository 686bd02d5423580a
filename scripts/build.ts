import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { type BuildOptions, build, type Plugin, transform } from "esbuild";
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

/** commander loads `child_process` for subcommands that we do not have, which costs milliseconds of every start. */
const withoutSubprocesses: Plugin = {
  name: "commander without child_process",
  setup(bundler): void {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      importer.includes("commander") ? { path: "none", namespace: "empty" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  },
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

/** Node starts CommonJS much sooner than modules, and esbuild splits only modules. So each chunk is converted. */
async function buildCommands(): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ["src/cli/main.ts"],
    outdir: "dist/cli",
    outExtension: { ".js": ".cjs" },
    splitting: true,
    mainFields: ["module", "main"],
    plugins: [withoutSubprocesses],
    write: false,
  });

  for (const { path, text } of outputFiles ?? []) {
    const { code } = await transform(text, {
      format: "cjs",
      target: "node20",
      minify: true,
      supported: { "dynamic-import": false },
      define: { "import.meta.url": "__filename" },
    });
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, code);
  }
  return Object.keys(metafile?.inputs ?? {});
}

/** In a plain Node process, since a cache is valid only under the flags that made it. */
function warmCaches(): void {
  // Every start loads the whole cache, so it holds only the commonest small jobs.
  const lines = ["field square-P1 -min", "field square-P1 -round -field", "geo square -size"];
  const program = `const { run, saveCaches } = require("../dist/cli/launcher.cjs");
    const streams = { out() {}, err: console.error, isTerminal: () => false };
    Promise.all(${JSON.stringify(lines)}.map((line) => run("rheokit", line.split(" "), streams))).then(saveCaches);`;
  execFileSync(process.execPath, ["-e", program], { cwd: "fixtures", stdio: "inherit" });
}

rmSync("dist", { recursive: true, force: true });
const commandInputs = await buildCommands();
await build({ ...COMMON, entryPoints: ["src/cli/launcher.ts"], outfile: "dist/cli/launcher.cjs", format: "cjs" });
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
execFileSync(
  process.execPath,
  [createRequire(import.meta.url).resolve("typescript/bin/tsc"), "-p", "tsconfig.types.json"],
  { stdio: "inherit" },
);
writeManuals();

// Start-up is most of a small job, and grows with the code that is loaded. So the commands' bundle has one chunk that
// every start loads, and others that load when one of their functions is first called.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Plugin } from "esbuild";

const within = (folder: string, names: string): string[] => names.split(" ").map((name) => `${folder}/${name}`);

/** For each chunk: the modules, under src/, through which the rest of the code calls it. */
const ON_DEMAND: Record<string, readonly string[]> = {
  vtk: ["formats/parts/step"],
  xml: ["formats/vtk/xml/read"],
  legacy: ["formats/vtk/legacy/read"],
  grids: within("formats/vtk", "grid legacy/write xml/write"),
  solvers: within(
    "formats",
    "xdmf/read exodus/read calculix/frd abaqus/read vtk/hdf vtk/file-series gmsh/read-pos",
  ).concat(within("files/reading", "hdf5 numbered")),
  gmsh: within("formats/gmsh", "read write write-pos write-views"),
  bamg: [...within("formats/bamg", "read read-solution write"), "formats/freefem/read"],
  operations: [
    ...within("ops/contours", "cut level-set"),
    ...within("ops/regions", "condition contour-host region"),
    ...within("ops", "combine listed match-domains"),
    ...within("ops", "grid integrate interpolate norm other-bases restrict subdivide"),
  ],
  probes: ["fem/location/probe", "query/sampling", "ops/point-set"],
  projection: ["ops/project"],
  moments: within("query", "lets moment other-domains over"),
  shares: [...within("jobs", "share-file shares threads"), "query/pieces"],
  reports: ["query/info", ...within("ops", "check mesh-measures")],
  saving: within("files", "compression/gzip-thread writing/meshes-beside writing/run-files"),
  tables: [
    ...within("formats", "branch/read branch/write csv/write"),
    ...within("output", "series step-answers tables"),
  ],
  points: ["formats/csv/read-points"],
  record: ["formats/parts/parse-record"],
  polytopes: within("formats/cells", "polyhedra split-cells"),
  thread: within("files/compression", "zlib-blocks zlib-parcels"),
  webassembly: ["kernels/webassembly"],
  help: ["cli/options/help"],
};

const pathOf = (module: string): string => resolve("src", `${module}.ts`);
const CHUNK_OF = new Map(
  Object.entries(ON_DEMAND).flatMap(([chunk, modules]) => modules.map((module) => [pathOf(module), chunk])),
);

function exportsOf(path: string): { functions: string[]; classes: string[] } {
  const source = readFileSync(path, "utf8");
  const named = (pattern: RegExp): string[] => [...new Set(Array.from(source.matchAll(pattern), ([, name]) => name))];
  return {
    functions: [...named(/^export (?:async )?function\*? (\w+)/gm), ...named(/^export const (\w+) = \(/gm)],
    classes: named(/^export class (\w+)/gm),
  };
}

/** A constant cannot wait for a call, nor can a class that is extended or has its static members used. */
function canWait(importer: string, specifier: string, path: string): boolean {
  const source = readFileSync(importer, "utf8");
  const clause = [...source.matchAll(/^import \{([^}]*)\} from "(.*)";$/gm)].find(([, , from]) => from === specifier);
  const names = clause?.[1].split(",").map((name) => name.trim());
  const { functions, classes } = exportsOf(path);
  const isOnlyMade = (name: string): boolean =>
    classes.includes(name) && !new RegExp(`extends ${name}\\b|\\b${name}\\.`).test(source);
  return names?.every((name) => /^(type |$)/.test(name) || functions.includes(name) || isOnlyMade(name)) ?? false;
}

function standInFor(path: string): string {
  const { functions, classes } = exportsOf(path);
  return [
    `let chunk; const load = () => (chunk ??= ${MARK}(import("chunk:${CHUNK_OF.get(path)}")));`,
    ...functions.map((name) => `export const ${name} = (...args) => load().${name}(...args);`),
    ...classes.map(
      (name) => `export class ${name} {
        constructor(...args) { return new (load().${name})(...args); }
        static [Symbol.hasInstance](value) { return value instanceof load().${name}; }
      }`,
    ),
  ].join("\n");
}

/** esbuild makes a chunk only for `import()`. This marks one that `withSynchronousLoads` turns into `require`. */
const MARK = "loadSynchronously";

export const withSynchronousLoads = (code: string): string =>
  code.replace(new RegExp(`${MARK}\\(import\\((".*?")\\)\\)`, "g"), "require($1)");

export function onDemand(entry: string): Plugin {
  const quoted = (path: string): string => JSON.stringify(resolve(path));
  // esbuild parts code by the set of chunks that reach it. If all reach the entry, what it needs stays in one piece.
  const chunkOf = (paths: readonly string[]): string =>
    `import ${quoted(entry)}; ${paths.map((path) => `export * from ${quoted(path)};`).join("")}`;
  return {
    name: "on demand",
    setup(bundler): void {
      const resolveDir = resolve(".");
      bundler.onResolve({ filter: /^chunk:/ }, ({ path }) => ({
        path: path.slice("chunk:".length),
        namespace: "chunk",
      }));
      bundler.onResolve(
        { filter: /^\..*\.ts$/, namespace: "file" },
        ({ path: specifier, importer, resolveDir: folder, kind }) => {
          const path = resolve(folder, specifier);
          if (kind === "dynamic-import") return { path, namespace: "chunk" };
          const isDeferred =
            CHUNK_OF.has(path) && CHUNK_OF.get(path) !== CHUNK_OF.get(importer) && canWait(importer, specifier, path);
          return isDeferred ? { path, namespace: "stand-in" } : undefined;
        },
      );
      bundler.onLoad({ filter: /./, namespace: "chunk" }, ({ path }) => ({
        contents: chunkOf(ON_DEMAND[path]?.map(pathOf) ?? [path]),
        resolveDir,
      }));
      bundler.onLoad({ filter: /./, namespace: "stand-in" }, ({ path }) => ({
        contents: standInFor(path),
        resolveDir,
      }));
    },
  };
}

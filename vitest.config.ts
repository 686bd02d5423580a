import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name: string, include: string, testTimeout: number, more: object = {}) => ({
  test: { name, include: [include], testTimeout, hookTimeout: testTimeout, ...more },
});

/** Vite's own runner makes each use of an import a call, which slows the hot loops. */
const ON_PLAIN_NODE = { execArgv: ["--import", "tsx"], experimental: { viteModuleRunner: false, nodeLoader: false } };

export default defineConfig({
  test: {
    reporters: ["dot"],
    // By default a core is left idle, and each file loads the whole source again.
    maxWorkers: availableParallelism(),
    projects: [
      project("unit", "test/**/*.test.ts", 60_000, {
        exclude: ["test/interop/**", "test/package/**"],
        isolate: false,
        ...ON_PLAIN_NODE,
      }),
      project("interop", "test/interop/*.test.ts", 300_000),
      project("package", "test/package/*.test.ts", 900_000),
    ],
  },
});

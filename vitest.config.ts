import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

const project = (name: string, include: string, testTimeout: number, exclude: string[] = []) => ({
  test: { name, include: [include], exclude, testTimeout, hookTimeout: testTimeout, isolate: name !== "unit" },
});

export default defineConfig({
  test: {
    reporters: ["dot"],
    // By default a core is left idle, and each file loads the whole source again.
    maxWorkers: availableParallelism(),
    projects: [
      project("unit", "test/**/*.test.ts", 60_000, ["test/interop/**", "test/package/**"]),
      project("interop", "test/interop/*.test.ts", 300_000),
      project("package", "test/package/*.test.ts", 900_000),
    ],
  },
});

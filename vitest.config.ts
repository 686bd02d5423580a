import { defineConfig } from "vitest/config";

const project = (name: string, include: string, testTimeout: number) => ({
  test: { name, include: [include], testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  test: {
    reporters: ["dot"],
    projects: [
      project("unit", "test/*.test.ts", 60_000),
      project("interop", "test/interop/*.test.ts", 300_000),
      project("package", "test/package/*.test.ts", 900_000),
    ],
  },
});

import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { expect, it } from "vitest";
import { codeBlocks, inCopyOfFixtures, ROOT, shellOutput, text } from "./support/workspace.ts";

inCopyOfFixtures();
const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

it.each(pages.filter((page) => codeBlocks(page, "sh").length > 0))(
  "the commands of %s run, and print what it says",
  (page) => {
    const printed = shellOutput(codeBlocks(page, "sh").join("\n"), {
      SLURM_ARRAY_TASK_ID: "1",
      SLURM_ARRAY_TASK_COUNT: "4",
    });
    for (const shown of codeBlocks(page, "output")) expect(printed).toContain(shown);
  },
);

it("the examples of the library run, and give the values in their comments", () => {
  mkdirSync("node_modules");
  symlinkSync(ROOT, "node_modules/rheokit");
  const program = codeBlocks("docs/library.md", "js").join("\n");
  writeFileSync("examples.mjs", program);
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map((match) => `${match[1]}\n`);
  expect(shellOutput("node examples.mjs")).toBe(promised.join(""));
});

it("the library's page shows every export", async () => {
  for (const name of Object.keys(await import("../src/index.ts")))
    expect(text(join(ROOT, "docs/library.md"))).toContain(name);
});

it("imports go down the layers, and those below files/ do not use Node", () => {
  const layers = [
    "base",
    "kernels",
    "text",
    "mesh",
    "fem",
    "ops",
    "formats",
    "files",
    "plot",
    "library",
    "core.ts",
    "index.ts",
    "cli",
  ];
  const source = join(ROOT, "src");
  const layerOf = (path) => layers.indexOf(relative(source, path).split(sep)[0]);
  const files = readdirSync(source, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(source, name));
  const wrong = files.flatMap((file) =>
    [...text(file).matchAll(/(?:from |import\()"([^"]+)"/g)]
      .filter(([, target]) =>
        target.startsWith("node:")
          ? layerOf(file) < layers.indexOf("files")
          : target.startsWith(".") && layerOf(resolve(dirname(file), target)) > layerOf(file),
      )
      .map(([, target]) => `${relative(source, file)} imports ${target}`),
  );
  expect(wrong).toEqual([]);
});

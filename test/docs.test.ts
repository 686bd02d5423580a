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
    const printed = shellOutput(codeBlocks(page, "sh").join("\n"));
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

const SOURCE = join(ROOT, "src");
const IMPORTS = new Map(
  readdirSync(SOURCE, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(SOURCE, name))
    .map((file) => [
      file,
      Array.from(text(file).matchAll(/(?:from |import\()"([^"]+)"/g), ([, target]) =>
        target.startsWith(".") ? resolve(dirname(file), target) : target,
      ),
    ]),
);

it("imports go down the layers, and those below files/ do not use Node", () => {
  const layers =
    "base kernels text mesh fem ops formats query files plot regression output jobs library core.ts index.ts cli".split(
      " ",
    );
  const layerOf = (path) => layers.indexOf(relative(SOURCE, path).split(sep)[0]);
  const wrong = [...IMPORTS].flatMap(([file, targets]) =>
    targets
      .filter((target) =>
        target.startsWith("node:")
          ? layerOf(file) < layers.indexOf("files")
          : IMPORTS.has(target) && layerOf(target) > layerOf(file),
      )
      .map((target) => `${relative(SOURCE, file)} imports ${target}`),
  );
  expect([...IMPORTS.keys()].filter((file) => layerOf(file) < 0)).toEqual([]);
  expect(wrong).toEqual([]);
});

it("no import goes round in a circle, not even one of types", () => {
  const [done, circles] = [new Set(), []];
  const visit = (file, path) => {
    if (path.includes(file))
      circles.push(
        path
          .slice(path.indexOf(file))
          .map((each) => relative(SOURCE, each))
          .join(" > "),
      );
    if (path.includes(file) || done.has(file)) return;
    for (const target of IMPORTS.get(file) ?? []) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of IMPORTS.keys()) visit(file, []);
  expect(circles).toEqual([]);
});

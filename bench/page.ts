import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { launchChromium } from "../scripts/chromium.ts";
import { makeInputs } from "./inputs.ts";
import { median, ours, type Settings } from "./measure.ts";
import { heading, row } from "./table.ts";

const STEPS = 30;

/** The mean milliseconds of a mouse move and two animation frames, with the button down. */
async function stepOfDrag(browser: Browser, path: string): Promise<number> {
  const page = await browser.newPage({ viewport: { width: 1100, height: 700 } });
  await page.goto(pathToFileURL(path).href);
  await page.waitForSelector("body[data-ready]", { state: "attached", timeout: 120_000 });
  await page.mouse.move(400, 300);
  await page.waitForTimeout(1000);
  await page.mouse.down();
  const start = performance.now();
  for (let step = 1; step <= STEPS; step++) {
    await page.mouse.move(400 + 4 * step, 300 + step);
    await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
  }
  const each = (performance.now() - start) / STEPS;
  await page.close();
  return each;
}

export async function dragging({ repeats, chosen }: Settings): Promise<void> {
  const folder = await makeInputs(1);
  const [empty, drawn] = ["empty.html", "page.html"].map((name) => resolve(folder, name));
  writeFileSync(empty, "<!doctype html><body data-ready>");
  const browser = await launchChromium();
  heading("page", "ms for a step of a drag", "on an empty page", "ratio");
  for (const job of chosen(["field plate-P1", "field block-P1", "geo plate", "geo block"])) {
    const [program, ...args] = ours(`${job} -noverbose -o page.html`).argv;
    execFileSync(program, args, { cwd: folder });
    const rounds: number[][] = [];
    for (let left = repeats; left > 0; left--)
      rounds.push([await stepOfDrag(browser, drawn), await stepOfDrag(browser, empty)]);
    const [full, idle] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
    row(`\`${job} -html\``, full.toFixed(1), idle.toFixed(1), (full / idle).toFixed(2));
  }
  await browser.close();
}

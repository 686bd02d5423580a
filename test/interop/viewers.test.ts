import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, it } from "vitest";
import { findProgram } from "../../src/files/programs.ts";
import { loadField } from "../../src/index.ts";
import { pixelsOf } from "../support/pixels.ts";
import { describeWith } from "../support/programs.ts";
import { inCopyOfFixtures, output, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();
const HOSTILE = "a'b\"c `touch ran` $(touch ran) '; system('touch ran'); @x \\\nimport os</script><b>\\";

/** A mesh, a field and a mark whose names would run if they were not quoted. */
function writeHostileFiles() {
  writeFileSync("m.geo", text("square.geo").replace("\ntop\n", "\n`>ran`'\"</script>\n"));
  writeFileSync("<`touch ran`'\".field", `#'\`>ran\`"\n${text("square-P1.field")}`);
}

describeWith(["gnuplot"], "gnuplot", () => {
  it.each([
    "field line-P2d",
    "field step-P2",
    "field step-P2 -bw",
    "field square-P1 -nofill -n-iso-negative 3",
    "field square-P1 -elevation",
    "field square-stokes -velocity",
    "field square-elastic",
    "field square-P1 -cut",
    "field cube-P1 -iso -cut",
    "field -expr sqrt(x-0.5) -on square",
    "geo square",
    "geo cube -shrink",
    "geo line",
  ])("draws %s", async (line) => {
    await output(`${line} -gnuplot -image-format png -name out`);
    expect((await pixelsOf("out.png")).inked()).toBeGreaterThan(0.003);
    expect(readdirSync(".").filter((name) => name.startsWith("out."))).toEqual(["out.png"]);
  });

  it("runs a script that was left for editing", async () => {
    await output("branch square-heat -gnuplot -noexecute -noclean");
    expect(shellOutput("gnuplot square-heat.plot", { GNUTERM: "dumb" }).match(/t = [\d.]+/g)).toHaveLength(6);
  });

  it.each([
    ["eps", "%!PS"],
    ["ps", "%!PS"],
    ["gif", "GIF8"],
    ["pdf", "%PDF"],
    ["svg", "<?xm"],
  ])("writes %s", async (format, start) => {
    await output(`field square-P1 -gnuplot -image-format ${format}`);
    expect(readFileSync(`square-P1.${format}`, "latin1").slice(0, 4)).toBe(start);
  });

  it("keeps names as text", async () => {
    writeHostileFiles();
    await output("geo m -gnuplot -image-format svg -label", HOSTILE);
    await output("field -gnuplot -image-format svg", "<`touch ran`'\"");
    expect(text("m.svg")).toContain("`touch ran` $(touch ran)");
    expect(text("m.svg")).toContain("ran`");
    expect([existsSync("ran"), existsSync("<`touch ran`'\".svg")]).toEqual([false, true]);
  });
});

describeWith(["pvbatch", "xvfb-run"], "ParaView", () => {
  // Debian's python3-paraview cannot be installed beside python3-vtk9, so CI unpacks it elsewhere.
  const env = process.env.PARAVIEW_PYTHONPATH ? { PYTHONPATH: process.env.PARAVIEW_PYTHONPATH } : {};

  it.each([
    "field step-P2 -n-iso 8",
    "field square-P0 -elevation",
    "field square-stokes -velocity",
    "field square-elastic -stereo",
    "field cube-P1 -volume",
    "field cube-P2 -iso -cut",
    "geo curvedT -shrink -cut",
  ])("draws %s", async (line) => {
    shellOutput(`${line} -paraview -image-format png -resolution 400 -name out`, env);
    expect((await pixelsOf("out.png")).inked()).toBeGreaterThan(0.05);
  });

  it("draws the frames of a branch from earlier files", async () => {
    shellOutput("branch square-heat -vtk; branch square-heat -skipvtk -image-format png -resolution 400", env);
    const [first, last] = await Promise.all([0, 5].map((step) => pixelsOf(`square-heat-${step}.png`)));
    expect(last.at(200, 150)[1]).toBeGreaterThan(first.at(200, 150)[1] + 100);
  });

  it("keeps names as text, and writes tif", () => {
    writeHostileFiles();
    shellOutput('geo m -paraview -image-format tif -label "$LABEL"; field -paraview -image-format bmp ./\\<*.field', {
      ...env,
      LABEL: HOSTILE,
    });
    expect([existsSync("ran"), readFileSync("m.tif", "latin1").slice(0, 3)]).toEqual([false, "II*"]);
  });
});

describeWith(["chromium"], "the page", () => {
  let browser: Browser;
  beforeAll(async () => {
    const args = [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ];
    browser = await chromium.launch({ executablePath: findProgram(["chromium"]), args });
  });
  afterAll(() => browser.close());

  async function visit(args, use) {
    writeFileSync("page.html", await output(...args));
    const page = await browser.newPage({ viewport: { width: 1100, height: 700 } });
    const url = pathToFileURL(resolve("page.html")).href;
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => request.url() !== url && faults.push(request.url()));
    await page.goto(url);
    await page.waitForSelector("body[data-ready]");
    const settled = () =>
      page.evaluate(() => new Promise((done) => setTimeout(() => requestAnimationFrame(done), 300)));
    const read = async (x = 500, y = 350) => {
      await settled();
      await page.mouse.move(x + 1, y);
      await page.mouse.move(x, y);
      const [value, ...point] = (await page.textContent("#readout")).match(/-?[\d.]+(e-?\d+)?/g).map(Number);
      return { value, point };
    };
    const look = async () => {
      await settled();
      return page.evaluate(() => document.querySelector("canvas").toDataURL());
    };
    await use(page, read, look);
    await page.close();
    expect(faults).toEqual([]);
  }

  it("moves the plane and the isosurface, and reads values on them", async () => {
    const field = await loadField("cube-P2");
    await visit(["field cube-P2 -html"], async (page, read) => {
      await page.locator("#plane").fill("120");
      const onPlane = await read();
      expect(onPlane.point[0]).toBeCloseTo(0.6, 2);
      expect(onPlane.value).toBeCloseTo(field.at(onPlane.point), 1.5);
      await page.uncheck("#cut");
      await page.locator("#level").fill("90");
      const onSurface = await read(540);
      expect(field.at(onSurface.point)).toBeCloseTo(onSurface.value, 1.5);
    });
  });

  it("moves through time, and shows a component", async () => {
    await visit(["branch square-heat -html"], async (page, read) => {
      expect((await read()).value).toBe(0);
      await page.locator("#time").fill("5");
      expect((await read()).value).toBeGreaterThan(0.015);
    });
    const field = await loadField("square-P1-tensor");
    await visit(["field square-P1-tensor -html"], async (page, read) => {
      await page.selectOption("#component", "01");
      const { value, point } = await read();
      expect(value).toBeCloseTo(field.component("01").at(point), 1.5);
    });
  });

  it("reads a curve", async () => {
    const field = await loadField("line-P2d");
    await visit(["field line-P2d -html"], async (_, read) => {
      const { value, point } = await read();
      expect(value).toBeCloseTo(field.at(point), 2);
    });
  });

  it("turns, zooms, and switches edges and domains", async () => {
    await visit(["geo cube -html"], async (page, _, look) => {
      const seen = new Set([await look()]);
      await page.mouse.move(500, 350);
      for (const act of [
        () =>
          page.mouse
            .down()
            .then(() => page.mouse.move(560, 380))
            .then(() => page.mouse.up()),
        () => page.mouse.wheel(0, -300),
        () => page.uncheck("#edges"),
        () => page.uncheck("#domains"),
      ]) {
        await act();
        seen.add(await look());
      }
      expect(seen.size).toBe(5);
    });
  });

  it("keeps names as text", async () => {
    writeHostileFiles();
    await visit(["geo m -html -label", HOSTILE], async (page) => {
      expect(await page.title()).toContain("</script><b>");
      expect(await page.locator("b").count()).toBe(0);
    });
  });
});

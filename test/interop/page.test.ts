import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import type { Browser } from "playwright-core";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launchChromium } from "../../scripts/chromium.ts";
import { loadField } from "../../src/index.ts";
import { gridOf, writeGrid, writeIndex } from "../support/grids.ts";
import { HOSTILE, writeHostileFiles } from "../support/hostile.ts";
import { largestGap } from "../support/meshes.ts";
import { pixelsOf } from "../support/pixels.ts";
import { describeWith } from "../support/programs.ts";
import { inCopyOfFixtures, output, ROOT, shellOutput } from "../support/workspace.ts";

inCopyOfFixtures();

describeWith(["chromium"], "the page", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser.close());

  async function visit(args, use) {
    writeFileSync("page.html", await output(...args));
    const page = await browser.newPage({ viewport: { width: 1100, height: 700 }, hasTouch: true });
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
      expect(await page.inputValue("#time")).not.toBe("0");
      await page.locator("#time").fill("0");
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

  it("has controls for the logarithm, the warp and a plane of any direction", async () => {
    await visit(["field solvers/ccx/hex20.frd -html"], async (page, _, look) => {
      await page.selectOption("#field", "STRESS");
      const seen = new Set([await look()]);
      for (const act of [
        () => page.check("#log"),
        () => page.selectOption("#warp", "DISP"),
        () => page.fill("#factor", "90"),
      ]) {
        await act();
        seen.add(await look());
      }
      expect(seen.size).toBe(4);
      expect(await page.inputValue("#command")).toMatch(/-warp=DISP .*-log .*-scale 90/);
      shellOutput(await page.inputValue("#command"));
    });
    await visit(["field cube-P2 -noiso -html"], async (page, read) => {
      await page.fill("#nz", "2");
      const [x, , z] = (await read(550, 350)).point;
      expect(x + 2 * z).toBeCloseTo(1.5, 2);
    });
  });

  it("keeps each slider beside its box, and lets an enlarged solid fill the page", async () => {
    await visit(["branch solvers/exodus/hex8.e -html"], async (page, _, look) => {
      await page.setViewportSize({ width: 1280, height: 720 });
      for (const pair of [
        ["#cut", "#plane"],
        ["#iso", "#level"],
      ]) {
        const [box, slider] = await Promise.all(pair.map((id) => page.locator(id).boundingBox()));
        expect(Math.abs(box.y - slider.y)).toBeLessThan(8);
      }
      await page.mouse.move(640, 400);
      await page.mouse.wheel(0, -2000);
      writeFileSync("zoomed.png", Buffer.from((await look()).split(",")[1], "base64"));
      const { at, width, height } = await pixelsOf("zoomed.png");
      for (const corner of [at(2, 2), at(width - 3, height - 3)]) expect(corner).not.toEqual([255, 255, 255]);
    });
  });

  it("opens a series on a step that is not dark all over", async () => {
    const stepOf = (t) => gridOf("triangle", 6, 1, { T: ([x, y]) => (t === 0 ? 3 * Number(x + y === 0) : t * x) });
    writeIndex(
      "run.pvd",
      [0, 1, 2].map((t) => [t, writeGrid(`step${t}.vtu`, stepOf(t))]),
    );
    await visit(["branch run.pvd -html"], async (page) => expect(await page.inputValue("#time")).toBe("2"));
  });

  it("shows the value of the nearest of several curves at the pointer", async () => {
    await visit(["field square-stokes -from 0.5 0 -to 0.5 1 -html"], async (page, read) => {
      await read(500, 150);
      expect(await page.locator("#tip").innerText()).toMatch(/^(u_[01]|p) -?\d/);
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

  it("chooses the field, the colours and their range", async () => {
    const pressure = await loadField("square-stokes", { mark: "p" });
    await visit(["field square-stokes -html"], async (page, read, look) => {
      const seen = new Set([await look()]);
      for (const act of [
        () => page.selectOption("#vectors", "streamlines"),
        () => page.selectOption("#field", "p"),
        () => page.selectOption("#colormap", "RdBu"),
        () => page.fill("#umin", "-3"),
        () => page.fill("#umax", "4"),
      ]) {
        await act();
        seen.add(await look());
      }
      expect(seen.size).toBe(6);
      const { value, point } = await read();
      expect(value).toBeCloseTo(pressure.at(point), 1);
    });
  });

  it("turns under one finger and zooms under two, and is drawn in full when they rest", async () => {
    await visit(["field cube-P1 -html"], async (page, _, look) => {
      const session = await page.context().newCDPSession(page);
      const touch = async (from, to) => {
        for (const [type, xs] of [
          ["touchStart", from],
          ["touchMove", to],
          ["touchEnd", []],
        ])
          await session.send("Input.dispatchTouchEvent", { type, touchPoints: xs.map((x, id) => ({ x, y: 350, id })) });
        await look();
        return page.inputValue("#command");
      };
      const first = await look();
      expect(await touch([500], [600])).toContain("-view -95 25");
      expect(Number(/-zoom (\S+)/.exec(await touch([450, 550], [400, 600]))[1])).toBeGreaterThan(1.5);
      await page.click("text=reset view");
      expect(await look()).toBe(first);
    });
  });

  it.each(["field cube-P2 -cut", "field step-P2", "geo cube", "branch square-heat"])(
    "of %s saves the picture that its command line draws",
    async (line) => {
      await visit([`${line} -html`], async (page, _, look) => {
        if (!line.startsWith("geo")) await page.selectOption("#colormap", "plasma");
        await page.mouse.move(450, 300);
        await page.mouse.wheel(0, -300);
        await page.mouse.down();
        await page.mouse.move(520, 340);
        await page.mouse.up();
        await look();
        const [download] = await Promise.all([page.waitForEvent("download"), page.click("text=save PNG")]);
        await download.saveAs("saved.png");
        const command = await page.inputValue("#command");
        shellOutput(command);
        const [saved, drawn] = await Promise.all(["saved.png", /-o (\S+)/.exec(command)[1]].map(pixelsOf));
        expect([drawn.width, drawn.height]).toEqual([saved.width, saved.height]);
        expect(drawn.unlike(saved), command).toBeLessThan(0.02);
      });
    },
  );

  it("runs rheokit/core from a bundle", async () => {
    const { outputFiles } = await build({
      entryPoints: [join(ROOT, "dist/core.js")],
      bundle: true,
      write: false,
      platform: "browser",
      globalName: "rheokit",
    });
    const page = await browser.newPage();
    await page.addScriptTag({ content: outputFiles[0].text });
    const integrals = await page.evaluate(
      (files) => {
        const { createMesh, encodeFields, formula, integrate, interpolate, parseFields, space } = globalThis.rheokit;
        const mesh = createMesh({ dimension: 2, nodes: [0, 0, 2, 0, 0, 3], elements: { triangle: [0, 1, 2] } });
        const own = encodeFields([{ mark: "u", field: interpolate(space(mesh, "P2"), formula("x*x")) }], "vtu");
        return [own, ...files.map((bytes) => Uint8Array.from(bytes))].map((data) =>
          integrate(parseFields(data).find(({ mark }) => mark === "u").field),
        );
      },
      ["zlib", "lz4"].map((name) => [...readFileSync(`results/${name}.vtu`)]),
    );
    expect(largestGap(integrals, [2, 9, 9])).toBeLessThan(1e-12);
    const large = await page.evaluate(() => {
      const { grid, integrate, interpolate, project, space } = globalThis.rheokit;
      const { Instance } = WebAssembly;
      let instances = 0;
      WebAssembly.Instance = new Proxy(Instance, { construct: (Type, args) => ++instances && new Type(...args) });
      const integral = integrate(project(interpolate(space(grid("triangle", { counts: [200] }), "P0"), ([x]) => x)));
      return { integral, isCompiled: instances > 0 };
    });
    expect(large).toEqual({ integral: expect.closeTo(0.5, 12), isCompiled: true });
  });

  it("keeps names as text", async () => {
    writeHostileFiles();
    await visit(["geo m -html -label", HOSTILE], async (page) => {
      expect(await page.title()).toContain("</script><b>");
      expect(await page.locator("b").count()).toBe(0);
    });
  });
});

import { readFileSync, writeFileSync } from "node:fs";
import { expect, it } from "vitest";
import { pixelsOf } from "../support/pixels.ts";
import { inCopyOfFixtures, output, text } from "../support/workspace.ts";

inCopyOfFixtures();
/** Without labels, the middle of the picture is the middle of the mesh. */
const bare = async (line) => {
  await output(`${line} -nolabel -resolution 300 300 -o out.png`);
  return pixelsOf("out.png");
};
const middle = async (line) => (await bare(line)).at(150, 150);
const labels = async (line) => {
  await output(`${line} -o out.svg`);
  return [...text("out.svg").matchAll(/>([^<>]+)<\/text>/g)].map((match) => match[1]);
};
const expectColour = (found, wanted) =>
  expect(Math.max(...found.map((x, c) => Math.abs(x - wanted[c]))), `${found}`).toBeLessThan(8);
const [VIRIDIS_LOW, VIRIDIS_MIDDLE, VIRIDIS_HIGH] = [
  [68, 1, 84],
  [33, 145, 140],
  [253, 231, 37],
];
const RAMP = "field -expr x -on square";

it("-colormap gives the published colours, and _r their reverse", async () => {
  expectColour(await middle(`${RAMP} -colormap magma`), [183, 55, 121]);
  expectColour(await middle(`${RAMP} -colormap viridis -umin 0.5`), VIRIDIS_LOW);
  expectColour(await middle(`${RAMP} -colormap viridis_r -umin 0.5`), VIRIDIS_HIGH);
});

it("-log puts the geometric mean in the middle of the scale", async () => {
  expectColour(await middle("field -expr 10^(4*x) -on square -approx P3 -log"), VIRIDIS_MIDDLE);
});

it("-window takes its colours from what it shows, and -zoom keeps those of the whole", async () => {
  expectColour(await middle(`${RAMP} -window 0 0.2 0.4 0.6`), VIRIDIS_MIDDLE);
  expectColour(await middle(`${RAMP} -zoom 5 -center 0.02 0.5 -umin 0.02`), VIRIDIS_LOW);
  expectColour((await bare(`${RAMP} -zoom 50`)).at(40, 150), VIRIDIS_MIDDLE);
});

it("-view shows the side that faces it", async () => {
  const isYellow = async (view) => (await middle(`field -expr x -on cube -view ${view}`))[0] > 150;
  expect([await isYellow("0 0"), await isYellow("180 0")]).toEqual([true, false]);
});

it("-edges draws the mesh over a field", async () => {
  const [plain, lined] = [await bare(RAMP), await bare(`${RAMP} -edges`)];
  expect(lined.unlike(plain)).toBeGreaterThan(0.003);
  expect(lined.unlike(plain)).toBeLessThan(0.3);
});

it("a solution that is zero on the boundary shows its inside", async () => {
  const image = await bare("field -expr x*(1-x)*y*(1-y)*z*(1-z) -on cube -approx P3");
  expect(image.at(150, 150)[1]).toBeGreaterThan(80);
});

it("-volume shows a core through a clear skin, and -stereo gives each eye its picture", async () => {
  const core = await bare("field -expr exp(-30*((x-0.5)^2+(y-0.5)^2+(z-0.5)^2)) -on cube -approx P4 -volume");
  expect(core.at(150, 150)[2]).toBeLessThan(core.at(150, 230)[2] - 50);
  const stereo = await bare("geo cube -stereo -nofill");
  expect(
    Math.min(
      stereo.share((r, g) => r > g + 60),
      stereo.share((r, g) => g > r + 60),
    ),
  ).toBeGreaterThan(0.002);
});

it("-ellipses are long along the greater principal axis", async () => {
  const runs = async (tensor) => {
    const image = await bare(`field -expr ${tensor} -on square -ellipses -bw`);
    const isInk = (x, y) => image.at(x, y)[0] < 128;
    const crossings = [0, 0];
    for (let a = 40; a < 260; a++)
      for (let b = 40; b < 260; b++) {
        crossings[0] += isInk(a, b) !== isInk(a + 1, b);
        crossings[1] += isInk(a, b) !== isInk(a, b + 1);
      }
    return crossings[1] / crossings[0];
  };
  expect(await runs("[[3,0],[0,1]]")).toBeGreaterThan(1.5);
  expect(await runs("[[1,0],[0,3]]")).toBeLessThan(1 / 1.5);
});

it("black isolines carry their values, and the negative ones are dashed", async () => {
  expect(await labels("field -expr x-0.45 -on square -bw -n-iso 4")).toEqual(
    expect.arrayContaining([expect.stringMatching(/^[-−]0\.\d/)]),
  );
  const ink = async (sign) => (await bare(`field -expr ${sign}*(x+1) -on square -bw -n-iso 20`)).inked();
  expect((await ink("(-1)")) / (await ink("1"))).toBeLessThan(0.85);
});

it("-n-iso-negative keeps the levels within the range", async () => {
  const values = (await labels("field -expr (-100*x) -on square -n-iso 10 -n-iso-negative 5")).map((label) =>
    Number(label.replace("−", "-")),
  );
  expect(values.filter((value) => value > 1)).toEqual([]);
});

it("several curves share a graph, with a legend", async () => {
  for (const [name, formula] of Object.entries({ first: "x", second: "1-x" }))
    writeFileSync(`${name}.field`, await output(`field -expr ${formula} -on square -field`));
  expect(await labels("field first second -from 0 0 -to 1 1")).toEqual(
    expect.arrayContaining([expect.stringContaining("first"), expect.stringContaining("second")]),
  );
  expect(await labels("branch square-flow -at 0.5 0.5")).toEqual(
    expect.arrayContaining(["time", expect.stringContaining("p")]),
  );
});

it("a branch makes a gif with a frame for each step", async () => {
  await output("branch square-heat -resolution 200 -o heat.gif");
  // Each frame starts with a graphic control extension.
  expect(readFileSync("heat.gif", "latin1").split("\x21\xf9\x04")).toHaveLength(7);
  expect((await pixelsOf("heat.gif")).width).toBe(200);
});

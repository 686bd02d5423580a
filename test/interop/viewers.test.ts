import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { HOSTILE, writeHostileFiles } from "../support/hostile.ts";
import { pixelsOf } from "../support/pixels.ts";
import { describeWith } from "../support/programs.ts";
import { inCopyOfFixtures, output, shellOutput, text } from "../support/workspace.ts";

inCopyOfFixtures();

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
    "field step-P2 -colormap magma_r -window 0 1 0 1 -edges",
    "field -expr 99^x -on square -log",
    "field square-stokes -streamlines",
    "field square-P1-tensor -ellipses",
    "field cube-P1 -view 20 40 -zoom 1.5",
    "field cube-P1 -domain top -elevation",
    "branch square-heat -at 0.5 0.5",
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
    ["fig", "#FIG"],
    ["tex", "% GN"],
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
    "field step-P2 -colormap magma_r -window 0 1 0 1 -edges",
    "field -expr 99^x -on square -log",
    "field square-stokes -streamlines",
    "field square-P1-tensor -ellipses",
    "field solvers/ccx/hex20.frd -expr STRESS[0][0] -warp DISP -vectors FORC -argmax -aspect 2",
    "field cube-P1 -domain top",
    "field cube-P1 -view 20 40 -zoom 1.5",
  ])("draws %s", async (line) => {
    shellOutput(`${line} -paraview -image-format png -resolution 400 -name out`, env);
    expect((await pixelsOf("out.png")).inked()).toBeGreaterThan(0.05);
  });

  const drawn = (line) => {
    shellOutput(`${line} -paraview -nolabel -image-format png -resolution 400 -name out`, env);
    return pixelsOf("out.png");
  };

  it("makes negative values gray with -log, colours the faces of domains, and shows arrows on dark colours", async () => {
    expect((await drawn("field -expr x-0.6 -on square -log")).at(170, 150).map((c) => c > 150 && c < 200)).toEqual([
      true,
      true,
      true,
    ]);
    const faces = await drawn("geo cube -showdomains");
    expect(faces.coloured() / faces.inked()).toBeGreaterThan(0.8);
    const [bare, overlaid] = [
      await drawn("field -expr 0 -umin 0 -umax 1 -on square"),
      await drawn("field -expr 0 -umin 0 -umax 1 -on square -vectors [1,1]"),
    ];
    expect(overlaid.unlike(bare)).toBeGreaterThan(0.03);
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

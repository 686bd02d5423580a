import { makeGigabyte, makeInputs, makeResults } from "./inputs.ts";
import { measure, ours, type Settings } from "./measure.ts";
import { RHEOLEF_JOBS } from "./rheolef.ts";
import { costCells, heading, row } from "./table.ts";
import { COMPARISON, rewriteWithVtk, VTK_JOBS } from "./vtk.ts";

const OWN_JOBS = [
  "field plate-P1 -on other -field",
  "field block-P1 -cut -normal 1 2 3 -field",
  "field block-P1 -iso 1 -field",
  "fieldcmp plate-P1.field turned-P1.field",
];

export async function growth({ repeats, chosen }: Settings): Promise<void> {
  const sets: [string[], (scale: number) => Promise<string>][] = [
    [[...RHEOLEF_JOBS, ...OWN_JOBS], makeInputs],
    [
      [...Object.keys(VTK_JOBS), COMPARISON],
      (scale) => makeResults(Math.round(40 * Math.cbrt(scale)), Math.round(500 * Math.sqrt(scale)), rewriteWithVtk),
    ],
  ];
  heading("job", "s", "MB", "s at ten times the size", "MB", "growth in time", "in memory");
  for (const [jobs, make] of sets) {
    for (const job of chosen(jobs)) {
      const [small, large] = [await make(1), await make(10)].map((folder) => measure([ours(job)], folder, repeats)[0]);
      const ratios = [large.seconds / small.seconds, large.megabytes / small.megabytes];
      row(`\`${job}\``, ...costCells(small), ...costCells(large), ...ratios.map((ratio) => ratio.toFixed(1)));
    }
  }
  heading("job on 1 GB of text", "s", "MB");
  for (const job of chosen(["field plain -max", "field packed.field.gz -max", "field plain -round 1e-6 -field"]))
    row(`\`${job}\``, ...costCells(measure([ours(job)], await makeGigabyte(), repeats)[0]));
}

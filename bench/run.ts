// npm run bench [-- PART...] [--runs N --match TEXT]
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { growth } from "./growth.ts";
import type { Settings } from "./measure.ts";
import { dragging } from "./page.ts";
import { largeJobs, matrix, questions } from "./questions.ts";
import { againstRheolef } from "./rheolef.ts";
import { longSeries } from "./series.ts";
import { startUp } from "./start-up.ts";
import { againstVtk } from "./vtk.ts";

const PARTS: Record<string, (settings: Settings) => Promise<void>> = {
  rheolef: againstRheolef,
  vtk: againstVtk,
  questions,
  matrix,
  large: largeJobs,
  series: longSeries,
  start: startUp,
  page: dragging,
  growth,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: "string", default: "3" }, match: { type: "string", default: "" } },
});
const stranger = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (stranger) throw new Error(`the benchmark has no part ${stranger}; it has ${Object.keys(PARTS).join(", ")}`);
const repeats = Number(values.runs);
console.log(`Node.js ${process.version}, ${cpus().length} cores of ${cpus()[0].model}; medians of ${repeats} runs`);
for (const name of positionals.length > 0 ? positionals : ["questions", "matrix", "vtk", "rheolef", "start", "page"])
  await PARTS[name]({ repeats, chosen: (jobs) => jobs.filter((job) => job.includes(values.match)) });

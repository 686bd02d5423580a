import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { measure, ours, PYTHON, type Settings } from "./measure.ts";
import { costCells, gainRow, heading, meanRow, row } from "./table.ts";

const SCRIPT = resolve("bench", "question_jobs.py");

/** Each with its function in the script. */
const JOBS: Record<string, string> = {
  "field tets.vtu -integrate dot(u,u)": "energy",
  "field tets.vtu -integrate ddot(grad(u),grad(u))": "dissipation",
  "field tets.vtu -integrate sqr(p-sin(x)*exp(y))": "error",
  "field tets.vtu -domain boundary -integrate dot(u,n)": "outflow",
  "field tets.vtu -cut -normal 1 2 2 -integrate dot(u,n)": "plane_flux",
  "field hexes.vtu -mark p -integral": "integral hexes.vtu",
  "field hexes.vtu -expr norm(D(u)) -approx P0 -max": "strain",
  "field hexes.vtu -mark p -from 0.1 0.1 0.1 -to 0.9 0.8 0.7 -samples 1001": "profile",
  "field hexes.vtu -cut -normal 1 2 2 -integrate p": "section hexes.vtu",
  "field tets10.vtu -cut -normal 1 2 2 -integrate p": "section tets10.vtu",
  "branch run.pvd -mark p -at 0.3 0.4 0.6": "gauge",
  "field parts.pvtu -mark p -integral": "integral parts.pvtu",
  "field text.vtu -mark p -integral": "integral text.vtu",
  "field tets.vtk -mark p -integral": "integral tets.vtk",
};

function inputsAt(scale: number): string {
  const folder = resolve("bench", "inputs", `questions-${scale}`);
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, "run.pvd")))
    execFileSync(PYTHON, [SCRIPT, "make", String(scale)], { cwd: folder, stdio: "inherit" });
  return folder;
}

const lastNumberIn = (path: string): number => Number(readFileSync(path, "utf8").trim().split(/\s+/).at(-1));

export async function questions({ repeats, chosen }: Settings): Promise<void> {
  const folder = inputsAt(1);
  heading("job", "VTK s", "MB", "rheokit s", "MB", "times as fast", "share of memory");
  const gains = chosen(Object.keys(JOBS)).map((job) => {
    const peer = { argv: [PYTHON, SCRIPT, ...JOBS[job].split(" ")], output: "theirs.out" };
    const [mine, theirs] = measure([ours(job), peer], folder, repeats);
    const [a, b] = ["ours.out", "theirs.out"].map((name) => lastNumberIn(join(folder, name)));
    // VTK interpolates a formula before it integrates it.
    if (!(Math.abs(a / b - 1) < 0.02)) throw new Error(`${job}: we give ${a}, and VTK ${b}`);
    return gainRow(job, mine, theirs);
  });
  meanRow(gains);
}

const SHAPES = ["tets", "hexes", "wedges", "tets10", "hexes20", "quads"];
const OPERATIONS = [
  "geo FILE -info",
  "field FILE -mark p -norm linf",
  "field FILE -mark p -norm l1",
  "field FILE -expr div(u) -max",
  "field FILE -domain boundary -integrate dot(u,n)",
  "field FILE -mark p -where p>0.5 -mean",
  "field FILE -mark p -where x*x+y*y<0.4 -o out.vtu",
  "field FILE -mark p -cut -normal 1 2 -integral",
  "field FILE -mark p -iso 0.5 -integrate 1",
  "field FILE -mark p -o out.png",
];

/** Each operation on each shape, as a multiple of the time of the plainest integral. */
export async function matrix({ repeats, chosen }: Settings): Promise<void> {
  const folder = inputsAt(1);
  heading("job", ...SHAPES);
  for (const job of chosen(OPERATIONS)) {
    const lines = ["field tets.vtu -mark p -integral", ...SHAPES.map((shape) => job.replace("FILE", `${shape}.vtu`))];
    const [unit, ...costs] = measure(lines.map(ours), folder, repeats);
    row(`\`${job}\``, ...costs.map(({ seconds }) => (seconds / unit.seconds).toFixed(1)));
  }
}

/** The questions at ten times their size, and a result in many large pieces. */
export async function largeJobs({ repeats, chosen }: Settings): Promise<void> {
  const folders = [inputsAt(1), inputsAt(10)];
  heading("job", "s", "MB", "s at ten times the size", "MB", "growth in time", "in memory");
  for (const job of chosen(Object.keys(JOBS))) {
    const [small, large] = folders.map((folder) => measure([ours(job)], folder, repeats)[0]);
    row(
      `\`${job}\``,
      ...costCells(small),
      ...costCells(large),
      (large.seconds / small.seconds).toFixed(1),
      (large.megabytes / small.megabytes).toFixed(1),
    );
  }
  heading("job", "one piece: s", "MB", "64 on one thread: s", "MB", "on two: s", "MB");
  for (const question of chosen(["-max", "-integral", "-at 0.3 0.4 0.6", "-cut -normal 1 2 2 -integral"])) {
    const lines = ["part-20.vtu", "parts.pvtu -jobs 1", "parts.pvtu -jobs 2"].map(
      (input) =>
        `field ${input} -mark p ${input.startsWith("part-") && question.startsWith("-at") ? "-extrapolate " : ""}${question}`,
    );
    row(`\`${question}\``, ...measure(lines.map(ours), folders[1], repeats).flatMap(costCells));
  }
}

import { readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Note } from "../../base/errors.ts";
import { RheokitError } from "../../base/errors.ts";
import { reportProgress } from "../../base/progress.ts";
import { statOf } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import {
  findBrowser,
  findProgram,
  hasDisplay,
  lastWords,
  openInBrowser,
  privateFolder,
  runProgram,
} from "../../files/system/programs.ts";
import { removingAfter } from "../../files/writing/cleanup.ts";
import { saveFile } from "../../files/writing/output.ts";
import { type RunFiles, saveRunFiles } from "../../files/writing/run-files.ts";
import type { Writer } from "../../text/sink.ts";
import { writeHtml } from "../backends/html.ts";
import { encodeAnimation, encodeImage } from "../backends/image.ts";
import type { Job, Request } from "../backends/job.ts";
import { Figure } from "../render/figure.ts";
import type { BuiltInFormat } from "../scene/options.ts";
import { frameName, sceneOf } from "../scene/subject.ts";
import type { Destination } from "./destination.ts";
import { commandWithoutStyle } from "./page-command.ts";

/** On Windows, `convert` is the system's tool for disks. */
export const IMAGE_MAGICK = process.platform === "win32" ? ["magick"] : ["magick", "convert"];
const BUILT_IN = "-image-format png and -html need no other program";
type Size = [number, number] | undefined;

function* figures(request: Request): Generator<Figure> {
  const { subject, options } = request;
  let index = 0;
  for (const frame of subject.frames()) {
    reportProgress("drawing", index++ / subject.count);
    yield new Figure(sceneOf(frame, options), request);
  }
}

/** A series is a file for each frame, unless the format can hold them all. */
function* images(request: Request, format: BuiltInFormat, note: Note): Generator<[name: string, image: Uint8Array]> {
  const { subject, name } = request;
  let index = 0;
  if (format === "gif") yield [name, encodeAnimation(figures(request), note)];
  else
    for (const figure of figures(request)) yield [frameName(name, index++, subject), encodeImage(figure, format, note)];
}

export function saveFigures(request: Request, destination: Destination, session: Session): Promise<void> {
  const format = request.format as BuiltInFormat;
  return session.saveFiles(async (files) => {
    for (const [name, image] of images(request, format, session.note))
      await destination.addImage(files, `${name}.${format}`, name === request.name, (sink) => sink.bytes(image));
  });
}

export function convertFigures(request: Request, destination: Destination, session: Session): Promise<void> {
  const work = privateFolder();
  const converted = `figure.${request.format}`;
  const stage = async (files: RunFiles): Promise<void> => {
    for (const [name, image] of images(request, "png", session.note)) {
      writeFileSync(join(work, "figure.png"), image);
      await runProgram(findProgram(IMAGE_MAGICK) ?? IMAGE_MAGICK[0], ["figure.png", converted], work);
      await destination.addImage(
        files,
        `${name}.${request.format}`,
        !request.subject.isSeries,
        copyOf(join(work, converted)),
      );
    }
  };
  return removingAfter([work], () => session.saveFiles(stage));
}

function copyOf(path: string): Writer {
  return (sink) => sink.bytes(readFileSync(path));
}

function pageWriter({ subject, options, name }: Request, size: Size, session: Session): Writer {
  return (sink) => writeHtml(sink, subject, options, { size, name, command: commandWithoutStyle(session) });
}

export function printPage(request: Request, size: Size, { output }: Destination, session: Session): Promise<void> {
  const write = pageWriter(request, size, session);
  return output === undefined
    ? session.writeWhenDone(write)
    : session.saveFiles((files) => files.addNamed(output, write));
}

export async function showPage(request: Request, size: Size, { folder }: Destination, session: Session): Promise<void> {
  const { name } = request;
  const write = pageWriter(request, size, session);
  const browser = hasDisplay() && findBrowser();
  if (browser) {
    // The page outlives the command, since the browser reads it later.
    const work = privateFolder();
    let isOpen = false;
    try {
      await saveFile(join(work, `${name}.html`), write);
      isOpen = await openInBrowser(browser, join(work, `${name}.html`));
    } finally {
      if (!isOpen) rmSync(work, { recursive: true, force: true });
    }
    if (isOpen) return;
  }
  await saveRunFiles(session, (files) => files.add(`${folder}${name}.html`, write));
  session.print(`${folder}${name}.html\n`);
}

/** The program runs in a private folder, and its images come out of it whole. */
export async function runDrawingProgram(
  job: Job,
  settings: { clean?: boolean; execute?: boolean },
  destination: Destination,
  session: Session,
): Promise<void> {
  const { clean = true, execute = true } = settings;
  const { folder } = destination;
  const kept = [...(job.borrowed ?? [])];
  const absent = kept.find((name) => !statOf(folder + name));
  if (absent) throw new RheokitError(`-skipvtk needs ${folder}${absent}, which -vtk writes`);
  const keepsFiles = !clean || !execute;
  await session.saveFiles(async (files) => {
    for (const [name, write] of keepsFiles ? job.files : []) {
      await files[name === job.script ? "addScript" : "add"](folder + name, write);
      kept.push(name);
    }
  });
  if (!execute) return;
  const program = findProgram(job.programs);
  if (!program) throw new RheokitError(`cannot find the program ${job.programs[0]} on the PATH; ${BUILT_IN}`);
  let command = [program, ...job.args];
  if (job.programs[0] !== "gnuplot" && !hasDisplay()) {
    if (job.images.length === 0) throw new RheokitError(`paraview needs a display; ${BUILT_IN}`);
    // Debian's ParaView needs an X server even to write a file.
    const xvfb = findProgram(["xvfb-run"]);
    if (xvfb) command = [xvfb, "-a", "-s", "-noreset -screen 0 1280x1024x24", ...command];
  }
  const work = privateFolder();
  await removingAfter([work], async () => {
    for (const name of kept) symlinkSync(resolve(folder + name), join(work, name));
    for (const [name, write] of keepsFiles ? [] : job.files) await saveFile(join(work, name), write);
    if (session.verbose) session.report(command.join(" "));
    session.clearProgress();
    const said = await runProgram(command[0], command.slice(1), work);
    const missing = job.images.find((name) => !statOf(join(work, name))?.size);
    if (missing) throw new RheokitError(`${program} did not write ${missing}: ${lastWords(said)}; ${BUILT_IN}`);
    await session.saveFiles(async (files) => {
      for (const name of job.images)
        await destination.addImage(files, name, job.images.length === 1, copyOf(join(work, name)));
    });
  });
}

import { readFileSync, utimesSync } from "node:fs";
import { basename } from "node:path";
import { type Note, RheokitError } from "../../base/errors.ts";
import { remembered } from "../../base/lazy.ts";
import { escapeMarkup } from "../../text/markup.ts";
import { bytesOf, type Writer } from "../../text/sink.ts";
import { InputFile } from "../reading/input.ts";
import { holdsExactly } from "../reading/same-content.ts";
import { statOf } from "../reading/search.ts";
import { attempt } from "../system/system-error.ts";
import type { Outputs } from "./output.ts";
import { saveTogether } from "./output.ts";
import type { RunInputs } from "./run-inputs.ts";
import { sealed, setAside, setScriptAside } from "./scripts.ts";

interface Run {
  readonly inputs: RunInputs;
  readonly note?: Note;
}

/** What a run may replace. Only a file that the user names as the output can take the place of an input. */
export class RunFiles {
  readonly paths: string[] = [];
  private readonly scripts: string[] = [];
  private readonly unchanged: string[] = [];
  private readonly unnamed: string[] = [];
  private readonly strangers: string[] = [];

  constructor(
    private readonly outputs: Outputs,
    private readonly run: Run,
  ) {}

  isInput(path: string): boolean {
    return this.run.inputs.has(path);
  }

  /** The file that the user asked for by name. */
  async addNamed(path: string, write: Writer): Promise<void> {
    await this.outputs.add(path, write);
    this.paths.push(path);
  }

  /** A file that we name ourselves, or a report. */
  async add(path: string, write: Writer): Promise<void> {
    this.checkNoInput(path);
    this.unnamed.push(path);
    await this.addNamed(path, write);
  }

  private checkNoInput(path: string): void {
    if (this.isInput(path))
      throw new RheokitError(`writing ${path} would overwrite an input of this run; give the output another name`);
  }

  /** A step of a series. It replaces a step of an earlier run, which `index` lists, and moves any other file aside. */
  async addStep(path: string, index: string | undefined, write: Writer): Promise<void> {
    await this.add(path, write);
    if (
      statOf(path)?.isFile() &&
      !(
        isOwnVtk(path) &&
        (index === undefined || this.textOf(index).includes(`file="${escapeMarkup(basename(path))}"`))
      )
    )
      this.strangers.push(path);
  }

  private readonly textOf = remembered((path: string) =>
    statOf(path)?.isFile() ? attempt(`read ${path}`, () => readFileSync(path, "utf8")) : "",
  );

  async addScript(path: string, write: Writer): Promise<void> {
    await this.add(path, sealed(write));
    this.scripts.push(path);
  }

  /** Other fields may name the mesh that is there already. */
  async addMesh(path: string, write: Writer): Promise<void> {
    if (!statOf(path)?.isFile()) return this.add(path, write);
    const bytes = bytesOf(write);
    if (holdsExactly(path, bytes)) {
      this.paths.push(path);
      this.unchanged.push(path);
      return;
    }
    await this.add(path, (sink) => sink.bytes(bytes));
    this.run.note?.(`${path} held another mesh: fields that were written on that one no longer fit it`);
  }

  /** The last thing before the files take their places. */
  finish(): void {
    // A later step may have opened a file since it was staged.
    for (const path of this.unnamed) this.checkNoInput(path);
    for (const path of this.strangers) this.run.note?.(`moved your ${path} to ${setAside(path)}`);
    // To `make`, they are new all the same.
    for (const path of this.unchanged) attempt(`write ${path}`, () => utimesSync(path, new Date(), new Date()));
    for (const path of this.scripts) {
      const backup = setScriptAside(path);
      if (backup) this.run.note?.(`moved your ${path} to ${backup}`);
    }
  }
}

/** By the first lines that our writers give it. */
function isOwnVtk(path: string): boolean {
  const file = new InputFile(path);
  try {
    return /^(# vtk DataFile Version 3\.0\nrheokit\n|<\?xml version="1\.0"\?>\n<VTKFile [^>]*">\n(<!-- rheokit |<UnstructuredGrid>\n<Piece ))/.test(
      file.scanner.preview(512),
    );
  } finally {
    file.close();
  }
}

/** The files appear together, and only if all goes well. Returns their paths. */
export async function saveRunFiles(run: Run, stage: (files: RunFiles) => Promise<void>): Promise<string[]> {
  let paths: string[] = [];
  await saveTogether(async (outputs) => {
    const files = new RunFiles(outputs, run);
    await stage(files);
    files.finish();
    ({ paths } = files);
  });
  return paths;
}

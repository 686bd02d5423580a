import { basename } from "node:path";
import { mapLazily } from "../../base/lazy.ts";
import { single } from "../../fem/product-field.ts";
import { codec } from "../../files/codec.ts";
import type { Loader } from "../../files/loader.ts";
import { stageFile } from "../../files/save.ts";
import { baseName, localFileName } from "../../files/search.ts";
import { writeBranch } from "../../formats/branch/write.ts";
import type { DataStep, Dataset, Entry } from "../../formats/dataset.ts";
import { entriesNamed, firstEntry, firstStep } from "../../formats/read.ts";
import type { BranchHeader } from "../../formats/series.ts";
import { FORMATS, type FormatName, suffixesOf } from "../../formats/table.ts";
import { writePvd } from "../../formats/vtk/xml/write.ts";
import type { Writer } from "../../text/sink.ts";
import { defineCommand } from "../command.ts";
import { INDEX, WORD, whole } from "../options/operands.ts";
import { choice, constant, flag, repeated, type Settings, value } from "../options/options.ts";
import { noteIdleOptions, OUTPUT_FILE, withOutput } from "../options/output-option.ts";
import { BACK_ENDS, FIELD_PICTURE, LEVEL, namesBackEnd, PLANE, SUBDIVIDE } from "../options/picture-options.ts";
import { AS_JSON, INPUT, inputFormat, loaderFor, MARK, oneOperand } from "../options/shared-options.ts";
import { FILTERS } from "../pipeline/filter-options.ts";
import { EXTREMES, INFO, type Question } from "../pipeline/inquiries.ts";
import { Pipeline } from "../pipeline/pipeline.ts";
import { subdivided } from "../pipeline/print.ts";
import { allEntriesOf, filteredEntries } from "../pipeline/selection.ts";
import { SideMeshes } from "../pipeline/side-meshes.ts";
import { filteredSteps } from "../pipeline/steps.ts";
import { answerForSteps, TABLE_OF_CONTENTS } from "../reports/step-answers.ts";
import type { Session } from "../session.ts";

const options = {
  Input: {
    ...INPUT,
    inputFormat: inputFormat("branch"),
  },
  Filters: {
    extract: value("-extract, -index I", INDEX, "only step I, counted from 0; alone, it implies -branch"),
    mark: MARK,
    projection: FILTERS.projection,
    component: FILTERS.component,
    precision: FILTERS.precision,
  },
  Inquiries: {
    questions: repeated<Question | typeof TABLE_OF_CONTENTS>([
      ...constant("-toc", TABLE_OF_CONTENTS, "the index and the parameter of each step"),
      ...EXTREMES,
      ...constant("-info", INFO, "a summary of the steps and fields"),
    ]),
    json: AS_JSON,
  },
  Output: {
    output: OUTPUT_FILE,
    format: choice({
      branch: ["-branch", "print a .branch file"],
      vtk: ["-vtk", "write NAME-0.vtk, NAME-1.vtk, ..."],
      vtu: ["-vtu", "write NAME-0.vtu, NAME-1.vtu, ... and their index NAME.pvd"],
    }),
    digits: value("-ndigit N", whole(1, 17), "significant digits of the numbers printed (15)"),
    subdivide: SUBDIVIDE,
  },
  Pictures: { ...BACK_ENDS, skipVtk: flag("-skipvtk", "with ParaView, use the .vtk files of an earlier run") },
  "Picture style": {
    ...FIELD_PICTURE,
    ...PLANE,
    iso: LEVEL,
    topography: value("-topography FILE", WORD, "show a 2D field as heights above this one"),
  },
};
type BranchSettings = Settings<typeof options>;

export const command = defineCommand({
  name: "branch",
  summary: "inquire about, filter, convert and animate a series of fields",
  operands: "FILE[.branch[.gz]]",
  description:
    "Reads a series one step at a time, then answers an inquiry, writes files or draws an animation. FILE may be - for standard input, or a legacy VTK file. If the last step is cut short, the others are used.",
  options,
  examples: [
    "branch square-heat -toc",
    "branch square-heat -max",
    "branch square-heat -extract 2 -branch",
    "branch square-flow -vtu",
    "branch square-heat -html",
  ],
  async run(given: BranchSettings, operands: string[], session: Session): Promise<number> {
    const settings = withOutput(given, "branch");
    const { output, savedFormat, projection } = settings;
    const format =
      savedFormat ??
      settings.format ??
      (settings.extract !== undefined && !namesBackEnd(settings) ? "branch" : undefined);
    const isDrawn = !format && !settings.questions && !settings.json;
    if (!isDrawn)
      noteIdleOptions(settings, format ? "files are written" : "the answers are printed", session, ["scale"]);
    const loader = loaderFor(settings, session);
    const path = loader.find(oneOperand(operands), suffixesOf("branch", settings.inputFormat));
    const name = settings.name ?? localFileName(baseName(path));
    const pipeline = await Pipeline.of(
      {
        ...settings,
        cut: false,
        factor: isDrawn ? undefined : settings.scale,
        // Unlike field, Rheolef's branch takes continuous fields to P1 too.
        projection: typeof projection === "object" && projection.kind === "smooth" ? "P1" : projection,
      },
      loader,
    );
    const source = loader.openDataset(path, { wanted: "branch", format: settings.inputFormat, name: settings.name });
    try {
      const chosen = (step: DataStep): Iterable<Entry> =>
        savedFormat ? allEntriesOf(source, step, settings) : entriesNamed(source, step, settings.mark);
      const branch = filteredSteps(source, settings, (step) => filteredEntries(chosen(step), pipeline, name));
      if (settings.questions || settings.json) session.print(answerForSteps(branch, { ...settings, file: path }));
      else if (output !== undefined && savedFormat)
        await session.saveFiles((files) =>
          stageFile(files, output, { series: branch }, { note: session.note, digits: settings.digits }),
        );
      else if (format === "branch") await printBranch(branch, settings, session);
      else if (format) await saveSteps(branch, { ...settings, name, format }, session);
      else await draw(branch, { ...settings, name }, loader, session);
      return 0;
    } finally {
      source.close();
    }
  },
});

async function printBranch(branch: Dataset, { digits = 15 }: BranchSettings, session: Session): Promise<void> {
  const meshes = new SideMeshes();
  const link = (entry: Entry): Entry => meshes.linked(entry, true, false);
  const steps = mapLazily(branch.steps, (step) => ({ ...step, entries: Array.from(step.entries, link) }));
  const write: Writer = (sink) => {
    sink.digits = digits;
    writeBranch(sink, { ...branch, steps });
  };
  await session.writeWhenDone(write, () => meshes.save(session));
}

async function saveSteps(
  branch: Dataset,
  settings: Omit<BranchSettings, "format"> & { name: string; format: FormatName },
  session: Session,
): Promise<void> {
  const { name, format, digits = 15 } = settings;
  const index: { value: number; file: string }[] = [];
  await session.saveFiles(async (files) => {
    for (const step of branch.steps) {
      const entries = Array.from(step.entries, (entry) => subdivided(entry, { ...settings, cut: false }));
      const file = `${name}-${step.index}.${format}`;
      await files.add(file, (sink) => {
        sink.digits = digits;
        FORMATS[format].writeFields?.(sink, entries, { codec, note: session.note });
      });
      index.push({ value: step.value, file: basename(file) });
    }
    if (format === "vtu") await files.add(`${name}.pvd`, (sink) => writePvd(sink, index));
  });
}

async function draw(
  branch: Dataset & BranchHeader,
  settings: BranchSettings & { name: string },
  loader: Loader,
  session: Session,
): Promise<void> {
  const { topography } = settings;
  const ground =
    topography === undefined
      ? undefined
      : loader.withDataset(
          loader.find(topography, suffixesOf("field")),
          { wanted: "field" },
          (dataset) => single(firstEntry(dataset, firstStep(dataset)).read()).lagrange,
        );
  await (await import("../pictures/picture.ts")).drawBranch(branch, { ...settings, ground }, session);
}

import { Field } from "../../fem/field.ts";
import { single } from "../../fem/product-field.ts";
import { codec } from "../../files/codec.ts";
import { openBranch, withField } from "../../files/field-input.ts";
import type { Loader } from "../../files/loader.ts";
import { baseName, localFileName } from "../../files/search.ts";
import type { Branch } from "../../formats/branch/read.ts";
import { writeBranch } from "../../formats/branch/write.ts";
import { VtkGrid } from "../../formats/vtk/grid.ts";
import { writeVtk } from "../../formats/vtk/write.ts";
import { writePvd, writeVtu } from "../../formats/vtk/write-xml.ts";
import { subdivide } from "../../ops/subdivide.ts";
import { defineCommand } from "../command.ts";
import { oneOf, WORD, whole } from "../options/operands.ts";
import { choice, flag, type Settings, value } from "../options/options.ts";
import { BACK_ENDS, FIELD_PICTURE, LEVEL, namesBackEnd, PLANE, SUBDIVIDE } from "../options/picture-options.ts";
import { AS_JSON, INPUT, loaderFor, oneOperand } from "../options/shared-options.ts";
import { answerAboutBranch, QUESTIONS } from "../pipeline/branch-inquiries.ts";
import { SELECTION, selected } from "../pipeline/branch-selection.ts";
import { withSavedMesh } from "../pipeline/field-filters.ts";
import type { Session } from "../session.ts";

const options = {
  Input: {
    ...INPUT,
    inputFormat: value(
      "-if, -input-format FORMAT",
      oneOf(["branch", "vtk"]),
      "branch or vtk; by default the content decides",
    ),
  },
  Filters: SELECTION,
  Inquiries: { questions: QUESTIONS, json: AS_JSON },
  Output: {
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
  async run(settings: BranchSettings, operands: string[], session: Session): Promise<number> {
    const loader = loaderFor(settings, session);
    const path = loader.find(
      oneOperand(operands),
      settings.inputFormat ? [`.${settings.inputFormat}`] : [".branch", ".vtk"],
    );
    const name = settings.name ?? localFileName(baseName(path));
    const source = openBranch(loader, path, settings);
    try {
      const branch = selected(source, settings, path);
      const format =
        settings.format ?? (settings.extract !== undefined && !namesBackEnd(settings) ? "branch" : undefined);
      if (settings.questions || settings.json) session.print(answerAboutBranch(branch, { ...settings, file: path }));
      else if (format === "branch")
        printBranch(source.isVtk ? await withSavedMeshes(branch, session) : branch, settings, session);
      else if (format) await saveSteps(branch, { ...settings, name, format }, session);
      else await draw(branch, { ...settings, name }, loader, session);
      return 0;
    } finally {
      source.close();
    }
  },
});

/** A VTK file brings its own mesh, and has one step. */
async function withSavedMeshes(branch: Branch, session: Session): Promise<Branch> {
  const [step] = branch.steps;
  const { link } = await withSavedMesh(single(step.fields[0]), session);
  const fields = step.fields.map(single).map(({ values, approximation }) => new Field(values, approximation, link));
  return { ...branch, steps: [{ ...step, fields }] };
}

function printBranch(branch: Branch, { digits = 15 }: BranchSettings, session: Session): void {
  session.writeWhenDone((sink) => {
    sink.digits = digits;
    writeBranch(sink, branch);
  });
}

async function saveSteps(branch: Branch, settings: BranchSettings & { name: string }, session: Session): Promise<void> {
  const { name, format, digits = 15, subdivide: k } = settings;
  const index: { value: number; file: string }[] = [];
  for (const step of branch.steps) {
    const fields = step.fields.map((field) => (k === undefined ? single(field) : subdivide(single(field), k)));
    const grid = VtkGrid.ofFields(new Map(fields.map((field, i) => [branch.marks[i], field])));
    const file = `${name}-${step.index}.${format}`;
    await session.save(file, (sink) => {
      sink.digits = digits;
      if (format === "vtu") writeVtu(sink, grid, codec);
      else writeVtk(sink, grid);
    });
    index.push({ value: step.value, file: file.replace(/^.*\//s, "") });
  }
  if (format === "vtu") await session.save(`${name}.pvd`, (sink) => writePvd(sink, index));
}

async function draw(
  branch: Branch,
  settings: BranchSettings & { name: string },
  loader: Loader,
  session: Session,
): Promise<void> {
  const { topography } = settings;
  const ground =
    topography === undefined
      ? undefined
      : withField(loader, loader.find(topography, [".field"]), {}, (found) => single(found.read()));
  await (await import("../pictures/picture.ts")).drawBranch(branch, { ...settings, ground }, session);
}

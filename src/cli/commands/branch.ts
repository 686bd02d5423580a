import { openNumbered } from "../../files/numbered.ts";
import { isPatternOf, pathsOf } from "../../files/patterns.ts";
import type { Session } from "../../files/session.ts";
import { suffixesOf } from "../../formats/table.ts";
import { INQUIRIES } from "../../query/inquiries.ts";
import { SAMPLING } from "../../query/sampling.ts";
import { defineCommand } from "../command.ts";
import { FILTERS } from "../options/filter-options.ts";
import { INDEX, WORD, whole } from "../options/operands.ts";
import { choice, constant, flag, repeated, type Settings, value } from "../options/options.ts";
import { OUTPUT_FILE, withOutput } from "../options/output-option.ts";
import { BACK_ENDS, FIELD_PICTURE } from "../options/picture-options.ts";
import { AS_JSON, INPUT, inputFormat, loaderFor, MARK, READING, someOperands } from "../options/shared-options.ts";
import { TABLE_OF_CONTENTS } from "../step-answers.ts";
import { BranchJob } from "./branch-job.ts";

const options = {
  Input: {
    ...INPUT,
    ...READING,
    inputFormat: inputFormat("branch"),
  },
  Filters: {
    extract: value("-extract, -index I", INDEX, "only step I, counted from 0; alone, it implies -branch"),
    mark: MARK,
    ...FILTERS,
  },
  Inquiries: {
    questions: repeated([
      ...constant("-toc", TABLE_OF_CONTENTS, "the index and the parameter of each step"),
      ...INQUIRIES,
    ]),
    json: AS_JSON,
  },
  Tables: SAMPLING,
  Output: {
    output: OUTPUT_FILE,
    format: choice({
      branch: ["-branch", "print a .branch file"],
      vtk: ["-vtk", "write NAME-0.vtk, NAME-1.vtk, ..."],
      vtu: ["-vtu", "write NAME-0.vtu, NAME-1.vtu, ... and their index NAME.pvd"],
    }),
    digits: value("-ndigit N", whole(1, 17), "significant digits of the numbers printed (15)"),
  },
  Pictures: { ...BACK_ENDS, skipVtk: flag("-skipvtk", "with ParaView, use the .vtk files of an earlier run") },
  "Picture style": {
    ...FIELD_PICTURE,

    topography: value("-topography FILE", WORD, "show a 2D field as heights above this one"),
  },
};
type BranchSettings = Settings<typeof options>;

export const command = defineCommand({
  name: "branch",
  summary: "inquire about, filter, convert and animate a series of fields",
  operands: "FILE[.branch[.gz]]...",
  description:
    "Reads a series one step at a time, applies the filters of field, then answers inquiries with a row for each step, writes files or draws an animation. FILE may be - for standard input, or any result with steps. Several files, or a quoted pattern, are a series in numerical order. If the last step is cut short, the others are used.",
  options,
  examples: [
    "branch square-heat -toc",
    "branch square-heat -max",
    "branch square-heat -extract 2 -branch",
    "branch square-heat -at 0.5 0.5 -csv",
    "branch square-flow -o flow.pvd",
    "branch square-heat -html",
  ],
  async run(given: BranchSettings, operands: string[], session: Session): Promise<number> {
    const settings = withOutput(given, "branch");
    const loader = loaderFor(settings, session);
    const suffixes = suffixesOf("branch", settings.inputFormat);
    const find = (name: string): string => loader.find(name, suffixes);
    const paths = await pathsOf(someOperands(operands), find, suffixes[0]);
    const request = { wanted: "branch", format: settings.inputFormat, name: settings.name } as const;
    const [path] = paths;
    const isNumbered = paths.length > 1 || isPatternOf(operands[0], find);
    const source = isNumbered ? openNumbered(loader, paths, request) : loader.openDataset(path, request);
    try {
      await new BranchJob(settings, source, path, loader, session).run();
      return 0;
    } finally {
      source.close();
    }
  },
});

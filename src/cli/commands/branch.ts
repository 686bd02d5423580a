import type { Session } from "../../files/session.ts";
import { runJob } from "../../jobs/job.ts";
import { defineCommand } from "../command.ts";
import { branchJob } from "../field-job.ts";
import { DOMAINS_FILE, FILTERS, FORMULAS, TIME_OPTION } from "../options/filter-options.ts";
import { INDEX, oneOf, WORD, whole } from "../options/operands.ts";
import { choice, flag, repeated, type Settings, value } from "../options/options.ts";
import { OUTPUT_FILE } from "../options/output-option.ts";
import { BACK_ENDS, FIELD_PICTURE, FIELD_PRINT } from "../options/picture-options.ts";
import { BY, LARGE_JOBS, QUESTIONS, question, SAMPLING } from "../options/question-options.ts";
import { AS_JSON, INPUT, inputFormat, loaderFor, MARK, READING, someOperands } from "../options/shared-options.ts";

const options = {
  Input: {
    ...INPUT,
    ...READING,
    inputFormat: inputFormat("branch"),
    domainsFile: DOMAINS_FILE,
    ...FORMULAS,
  },
  Filters: {
    extract: value("-extract, -index I", INDEX, "only step I, counted from 0; alone, it implies -branch"),
    time: TIME_OPTION,
    over: value(
      "-over KIND",
      oneOf(["max", "min", "mean"]),
      "one field from all the steps: their max, min, or mean in time",
    ),
    mark: MARK,
    ...FILTERS,
  },
  Inquiries: {
    questions: repeated([...question("-toc", "toc", "the index and the parameter of each step"), ...QUESTIONS]),
    by: BY,
    json: AS_JSON,
  },
  Tables: SAMPLING,
  "Large jobs": LARGE_JOBS,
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
  "For print": FIELD_PRINT,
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
    "branch square-heat -over max -argmax",
    "branch square-heat -extract 2 -branch",
    "branch square-heat -at 0.5 0.5 -csv",
    "branch square-flow -o flow.pvd",
    "branch square-heat -html",
  ],
  async run(given: BranchSettings, operands: string[], session: Session): Promise<number> {
    return runJob(branchJob(given, session), someOperands(operands), loaderFor(given, session), session);
  },
});

import type { Session } from "../../files/session.ts";
import { runJob } from "../../jobs/job.ts";
import { integrandsOf } from "../../query/query.ts";
import { defineCommand } from "../command.ts";
import { fieldJob } from "../field-job.ts";
import { DOMAINS_FILE, FILTERS, FORMULAS, TIME_OPTION } from "../options/filter-options.ts";
import { choice, repeated, type Settings } from "../options/options.ts";
import { OUTPUT_FILE } from "../options/output-option.ts";
import { BACK_ENDS, FIELD_PICTURE, FIELD_PRINT } from "../options/picture-options.ts";
import { BY, LARGE_JOBS, QUESTIONS, SAMPLING } from "../options/question-options.ts";
import { AS_JSON, INPUT, inputFormat, loaderFor, MARK, READING, someOperands } from "../options/shared-options.ts";

const options = {
  Input: {
    ...INPUT,
    mark: MARK,
    ...READING,
    inputFormat: inputFormat("field"),
    time: TIME_OPTION,
    domainsFile: DOMAINS_FILE,
    ...FORMULAS,
  },
  "Filters, applied in this order": FILTERS,
  Inquiries: { questions: repeated(QUESTIONS), by: BY, json: AS_JSON },
  Tables: SAMPLING,
  "Large jobs": LARGE_JOBS,
  Output: {
    output: OUTPUT_FILE,
    format: choice({
      field: ["-field, -text", "print a .field file, or with -iso a .geo file"],
      gmsh: ["-gmsh", "print a gmsh .msh file with the field as a view"],
      "gmsh-pos": ["-gmsh-pos", "print a gmsh .pos view, as for a background mesh"],
      "bamg-bb": ["-bamg-bb", "print a bamg solution"],
      vtk: ["-vtk", "print a legacy VTK file"],
      vtu: ["-vtu", "print a compressed XML VTK file"],
    }),
  },
  Pictures: BACK_ENDS,
  "Picture style": FIELD_PICTURE,
  "For print": FIELD_PRINT,
};
type FieldSettings = Settings<typeof options>;

export const command = defineCommand({
  name: "field",
  summary: "inquire about, filter, convert and draw a finite element field",
  operands: "FILE[.field[.gz]]...",
  description:
    "Reads a field, applies the filters, then answers an inquiry, prints a file or draws a picture. FILE may be - for standard input, or a result in VTK, XDMF, Exodus, CalculiX, gmsh, medit or bamg format. Inquiries take several files, or a quoted pattern.",
  options,
  examples: [
    "field square-P1 -min",
    "field square-P1 -round 1e-7 -field",
    "field square-P1 -where 'x < 0.5' -mean -argmax",
    "field square-P1d -proj -norm l2",
    "field -expr 'sin(3*x)*y' -on square -approx P2 -field",
    "field -max 'square-P*.field'",
    "field square-stokes -domain top -integrate '2*D(u)*n - p*n'",
    "field square-stokes -from 0.5 0 -to 0.5 1 -samples 5 -csv",
    "field square-stokes -o stokes.vtu",
    "field square-P1 -n-iso 12 -image-format png",
  ],
  async run(given: FieldSettings, operands: string[], session: Session): Promise<number> {
    const settings = fieldJob(given, session);
    const isMade = operands.length === 0 && (settings.formula !== undefined || integrandsOf(settings).length > 0);
    return runJob(settings, isMade ? [] : someOperands(operands), loaderFor(given, session), session);
  },
});

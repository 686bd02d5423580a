import { counted, InputError } from "../../base/errors.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import { type DataStep, type Dataset, entryOf } from "../dataset.ts";
import { FieldRecord, nextLandmark } from "../field/read.ts";
import type { ReadContext } from "../format.ts";
import { takeKeyword } from "../keyword.ts";
import type { BranchHeader } from "../series.ts";

export function readBranch(scanner: Scanner, context: ReadContext): Dataset {
  takeKeyword(scanner, "branch", context.giveUp);
  const version = scanner.integer("the format version");
  if (version !== 1) scanner.fail(`branch format version ${version} is not supported, only version 1`);
  const fieldCount = scanner.count("the number of fields");
  // Some solvers write the greatest unsigned number for -1.
  const announced = scanner.real("the number of steps");
  const key = scanner.word("the name of the parameter");
  const marks: string[] = [];
  while (marks.length < fieldCount) marks.push(scanner.word(`${fieldCount} names of fields`));
  const header = { key, marks, stepCount: Number.isInteger(announced) && announced < 2 ** 31 ? announced : -1 };
  return { ...header, isSeries: true, steps: readSteps(scanner, context, header) };
}

function* readSteps(scanner: Scanner, context: ReadContext, header: BranchHeader): Generator<DataStep> {
  for (let index = 0; ; index++) {
    let step: DataStep | undefined;
    try {
      step = readStep(scanner, context, header, index);
    } catch (error) {
      if (index === 0 || !(error instanceof InputError) || !scanner.isCutShort(error)) throw error;
      context.note?.(
        `${scanner.file}:${scanner.line}: step ${index} is cut short; using the ${counted(index, "complete step")}`,
      );
      return;
    }
    if (!step) {
      if (index < header.stepCount)
        context.note?.(`${scanner.file}: has ${index} of the ${header.stepCount} steps that it announces`);
      return;
    }
    yield step;
  }
}

function readStep(
  scanner: Scanner,
  context: ReadContext,
  { key, marks }: BranchHeader,
  index: number,
): DataStep | undefined {
  let found = nextLandmark(scanner);
  for (; found !== "field" && found?.mark !== key; found = nextLandmark(scanner)) {
    if (!found) return undefined;
    if (key.startsWith(found.mark) && scanner.endsHere()) scanner.failAtEnd(`#${key}`);
  }
  if (found === "field") scanner.fail(`expected #${key} and its value before this field`);
  const [word] = found.rest.split(/\s/);
  const what = `the value of ${key}`;
  const value = word === "" ? scanner.real(what) : (parseRealToken(word) ?? scanner.unexpected(what, word));
  const entries = marks.map((mark) => {
    for (let next = nextLandmark(scanner); next !== "field"; next = nextLandmark(scanner)) {
      if (!next) scanner.failAtEnd(`the field ${mark} of step ${index}`);
      if (next.mark === key && key !== mark) scanner.fail(`step ${index} lacks the field ${mark}`, scanner.line - 1);
    }
    return entryOf(new FieldRecord(scanner, context).read(), { mark });
  });
  return { index, value, entries };
}

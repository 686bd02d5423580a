import { RheokitError } from "../base/errors.ts";
import type { Loader } from "../files/reading/loader.ts";
import type { Session } from "../files/session.ts";
import type { FormatName } from "../formats/table.ts";
import { keepTablesInHeap } from "../kernels/heap.ts";
import { asksForGraph } from "../output/table-settings.ts";

import { namesBackEnd } from "../plot/output/settings.ts";
import { Plan } from "../query/plan.ts";
import type { Query } from "../query/query.ts";
import { hasSamples } from "../query/query.ts";
import type { Inputs } from "./inputs.ts";
import { fileInputs, seriesInput } from "./inputs.ts";
import { answerQuestions } from "./questions.ts";
import { Results } from "./results.ts";
import type { JobSettings } from "./settings.ts";
import { sourcesOf } from "./sources.ts";

/** The format of the file that is asked for, if one is. */
export function formatOf(settings: Omit<JobSettings, "noteIdle">): FormatName | undefined {
  const { savedFormat, csv, format, extract } = settings;
  return (
    savedFormat ?? (csv ? "csv" : format) ?? (extract !== undefined && !namesBackEnd(settings) ? "branch" : undefined)
  );
}

export const asksQuestions = (settings: Query): boolean => settings.questions !== undefined || hasSamples(settings);

/** With a picture of one field, `-argmax` marks its place. Of a series it makes a graph. */
function pointsOutExtremes(settings: JobSettings): boolean {
  const { questions, isSeries, by } = settings;
  return (
    !isSeries &&
    by === undefined &&
    asksForGraph(settings) &&
    questions?.every(({ kind }) => kind.startsWith("arg")) === true
  );
}

/** Runs `field` or `branch`, and returns the exit status. */
export async function runJob(
  settings: JobSettings,
  operands: readonly string[],
  loader: Loader,
  session: Session,
): Promise<number> {
  const { isSeries, over, share } = settings;
  const companions = [settings.warpFormula ?? [], settings.overlayFormula ?? []].flat();
  const plan = await Plan.of({ ...settings, companions }, sourcesOf(loader));
  const inputsOf = async (isSorted: boolean): Promise<Inputs> => {
    const inputs = await (isSeries || over
      ? seriesInput(operands, settings, loader)
      : fileInputs(operands, settings, loader, isSorted));
    keepTablesInHeap(inputs.files.length === 1);
    return inputs;
  };
  if (asksQuestions(settings) && !pointsOutExtremes(settings))
    return answerQuestions(plan, settings, inputsOf, session);
  if (share) throw new RheokitError("-share needs an inquiry, or points to sample");

  const results = new Results(plan, settings, await inputsOf(false), session);
  const format = formatOf(settings);
  if (!format) await results.draw();
  else await (isSeries ? results.writeSeries(format) : results.writeField(format));
  return 0;
}

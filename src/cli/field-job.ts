// From the command line of field or branch to its job, with Rheolef's quirks.

import { RheokitError } from "../base/errors.ts";
import type { Session } from "../files/session.ts";
import { suffixOf } from "../formats/table.ts";
import { asksQuestions, formatOf } from "../jobs/job.ts";
import type { JobSettings } from "../jobs/settings.ts";
import { asksForCsv } from "../output/table-settings.ts";

import { hasSamples, wantsLevelSet } from "../query/query.ts";
import { FILTERS } from "./options/filter-options.ts";
import { noteIdleOptions, withOutput } from "./options/output-option.ts";

type Given = Omit<JobSettings, "noteIdle">;

const idleNotes =
  (session: Session, alsoActs: string[] = []): JobSettings["noteIdle"] =>
  (reason) =>
    noteIdleOptions(reason, session, [...alsoActs, ...Object.keys(FILTERS)]);

/** `-json` alone asks for the summary. */
const questionsOf = (given: Given): Given["questions"] =>
  given.questions ?? (given.json && !hasSamples(given) ? [{ kind: "info" }] : undefined);

export function fieldJob(given: Given, session: Session): JobSettings {
  const settings = withOutput(
    given,
    wantsLevelSet(given) && suffixOf(given.output ?? "") === ".geo" ? "mesh" : "field",
  );
  const questions = questionsOf(settings);
  // In a table, points are its rows.
  const arePoints = asksForCsv(settings) && settings.by === undefined && questions?.every(({ point }) => point);
  const gauges = arePoints ? questions?.flatMap(({ point }) => (point ? [point] : [])) : undefined;
  return { ...settings, gauges, questions: arePoints ? undefined : questions, noteIdle: idleNotes(session) };
}

export function branchJob(given: Given, session: Session): JobSettings {
  const { projection, over, format, scale } = given;
  // Unlike field, Rheolef's branch takes continuous fields to P1 too.
  const filters = {
    ...given,
    projection: typeof projection === "object" && projection.kind === "smooth" ? "P1" : projection,
  };
  const settings = over
    ? fieldJob({ ...filters, format: format === "branch" ? "field" : format }, session)
    : withOutput(filters, "branch");
  const asked = over ? settings.questions : questionsOf(settings);
  // An inquiry with no operand is answered once, however often it is given.
  const questions = asked && [...new Set(asked)];
  if (over && questions?.some(({ kind }) => kind === "toc")) throw new RheokitError("-over leaves no steps for -toc");
  const isDrawn = !asksQuestions({ ...settings, questions }) && !formatOf(settings);
  return {
    ...settings,
    questions,
    isSeries: !over,
    factor: isDrawn ? undefined : scale,
    noteIdle: idleNotes(session, ["scale"]),
  };
}

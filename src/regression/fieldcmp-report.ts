import { counted, printable } from "../base/errors.ts";
import { formatPoint, formatReal } from "../text/format-real.ts";
import { toJson } from "../text/json.ts";
import { escapeMarkup } from "../text/markup.ts";
import type { FileOutcome, Finding } from "./file-comparer.ts";

type Verdict = "agrees" | "differs" | "missing" | "trouble";

function verdictOf({ trouble, missing, findings }: FileOutcome): Verdict {
  return trouble !== undefined ? "trouble" : missing ? "missing" : findings.length > 0 ? "differs" : "agrees";
}

const tally = (outcomes: readonly FileOutcome[], verdict: Verdict): number =>
  outcomes.filter((outcome) => verdictOf(outcome) === verdict).length;

export function statusOf(outcomes: readonly FileOutcome[]): number {
  return tally(outcomes, "trouble") > 0 ? 2 : tally(outcomes, "agrees") < outcomes.length ? 1 : 0;
}

/** Rounded up to two digits, so that the figure shown does pass. */
function enough(rtol: number): string {
  const unit = 10 ** (Math.floor(Math.log10(rtol)) - 1);
  return formatReal(Math.ceil((rtol / unit) * (1 + 1e-12)) * unit, 2);
}

function describe({ mark, part, step, mismatch, count, total, worst, neededRtol }: Finding): string[] {
  const where = [
    mark !== undefined && `mark ${mark}`,
    part && `on ${part}`,
    step && `step ${step.index} (${step.key} = ${formatReal(step.value)})`,
  ]
    .filter(Boolean)
    .join(", ");
  const prefix = where ? `${where}: ` : "";
  const lines = mismatch ? [prefix + mismatch] : [];
  if (!worst) return lines;
  const place = `${worst.component ? ` in component ${worst.component}` : ""} at ${worst.point ? formatPoint(worst.point) : `index ${worst.index}`}`;
  return [
    ...lines,
    `${prefix}${count} of ${counted(total, "value")} ${count === 1 ? "differs" : "differ"}`,
    `  worst${place}: reference ${formatReal(worst.reference)}, result ${formatReal(worst.result)}`,
    `  ${Number.isFinite(neededRtol) ? `-rtol ${enough(neededRtol)} would pass` : "no -rtol would pass"}`,
  ];
}

function details(outcome: FileOutcome): string[] {
  if (outcome.trouble !== undefined) return [outcome.trouble];
  return outcome.missing ? [`missing from the result: ${outcome.result}`] : outcome.findings.flatMap(describe);
}

function summary(outcomes: readonly FileOutcome[]): string {
  const files = counted(outcomes.length, "file");
  if (statusOf(outcomes) === 0) return `ok: ${files} compared, no difference`;
  const parts = Object.entries({
    differs: "different",
    missing: "missing",
    trouble: "unreadable",
    agrees: "in agreement",
  } as const)
    .map(([verdict, words]) => `${tally(outcomes, verdict as Verdict)} ${words}`)
    .filter((part) => !part.startsWith("0"));
  const needed = outcomes.flatMap(({ findings, missing, trouble }) =>
    missing || trouble ? [Infinity] : findings.map(({ neededRtol }) => neededRtol),
  );
  const rtol = needed.reduce((a, b) => Math.max(a, b));
  return `FAILED: ${files}, ${parts.join(", ")}${Number.isFinite(rtol) ? `; -rtol ${enough(rtol)} would pass` : ""}`;
}

/** `others` are the files of the reference that were not compared. */
export function textReport(outcomes: readonly FileOutcome[], others: readonly string[], inColour: boolean): string {
  const [BOLD, RED, GREEN] = [1, 31, 32];
  const styled = (text: string, style: number): string =>
    inColour ? `\x1b[${style}m${printable(text)}\x1b[0m` : printable(text);
  const lines = outcomes
    .filter((outcome) => verdictOf(outcome) !== "agrees")
    .flatMap((outcome) => [styled(outcome.name, BOLD), ...details(outcome).map((line) => `  ${printable(line)}`)]);
  for (const { name, notCompared = [] } of outcomes)
    if (notCompared.length > 0) lines.push(printable(`not compared in ${name}: ${notCompared.join("; ")}`));
  const examples = `${others.slice(0, 5).join(", ")}${others.length > 5 ? ", ..." : ""}`;
  if (others.length > 0) lines.push(printable(`${counted(others.length, "other file")} not compared: ${examples}`));
  return `${[...lines, styled(summary(outcomes), statusOf(outcomes) === 0 ? GREEN : RED)].join("\n")}\n`;
}

export function jsonReport(outcomes: readonly FileOutcome[], others: readonly string[]): string {
  return toJson({
    agree: statusOf(outcomes) === 0,
    summary: summary(outcomes),
    notCompared: others.length > 0 ? others : undefined,
    files: outcomes.map((outcome) => {
      const { name, reference, result, trouble, findings } = outcome;
      const notCompared = outcome.notCompared?.length ? outcome.notCompared : undefined;
      return {
        name,
        reference,
        result,
        status: verdictOf(outcome),
        error: trouble,
        differences: findings,
        notCompared,
      };
    }),
  });
}

export function junitReport(outcomes: readonly FileOutcome[]): string {
  const counts = `tests="${outcomes.length}" failures="${tally(outcomes, "differs") + tally(outcomes, "missing")}" errors="${tally(outcomes, "trouble")}"`;
  const cases = outcomes.map((outcome) => {
    const opening = `    <testcase classname="fieldcmp" name="${escapeMarkup(outcome.name)}"`;
    const lines = details(outcome).map(escapeMarkup);
    const tag = verdictOf(outcome) === "trouble" ? "error" : "failure";
    return lines.length === 0
      ? `${opening}/>\n`
      : `${opening}>\n      <${tag} message="${lines[0]}">${lines.join("\n")}</${tag}>\n    </testcase>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n  <testsuite name="fieldcmp" ${counts}>\n${cases.join("")}  </testsuite>\n</testsuites>\n`;
}

import { join } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import { matchFiles } from "../../files/patterns.ts";
import { statOf } from "../../files/search.ts";
import { Spool } from "../../files/spool.ts";
import { Sink } from "../../text/sink.ts";
import { defineCommand } from "../command.ts";
import { FileComparer, type FileOutcome, type MarkedTolerance } from "../compare/file-comparer.ts";
import { messageOf } from "../faults.ts";
import { NON_NEGATIVE, type Operand, WORD } from "../options/operands.ts";
import { flag, repeated, type Settings, value } from "../options/options.ts";
import { loaderFor, MARK, SEARCH } from "../options/shared-options.ts";
import { jsonReport, junitReport, statusOf, textReport } from "../reports/fieldcmp-report.ts";
import { ClosedPipe, type Session } from "../session.ts";

const TOLERANCE: Operand<MarkedTolerance> = {
  expected: `${NON_NEGATIVE.expected}, or MARK=number`,
  claims: () => true,
  parse(word: string): MarkedTolerance | undefined {
    const [, mark, number] = /^(?:(.+)=)?(.*)$/s.exec(word) ?? [];
    const tolerance = NON_NEGATIVE.parse(number);
    return tolerance === undefined ? undefined : { mark, tolerance };
  },
};

const options = {
  Tolerances: {
    rtol: repeated(
      value("-rtol [MARK=]R", TOLERANCE, "relative to the largest magnitude in the reference field (1e-8)"),
    ),
    atol: repeated(value("-atol [MARK=]A", TOLERANCE, "absolute (0)")),
    interpolate: flag(
      "-interpolate",
      "evaluate a result on another mesh, or in another space, at the reference's nodes",
    ),
  },
  Input: {
    ...SEARCH,
    mark: MARK,
    include: repeated(value("-include PATTERN", WORD, "in folders, compare only files that match")),
    exclude: repeated(value("-exclude PATTERN", WORD, "in folders, leave out files that match")),
  },
  Reports: {
    diff: value("-diff FILE", WORD, "write RESULT minus REFERENCE, to be plotted"),
    junit: value("-junit FILE", WORD, "write a JUnit XML report"),
    json: flag("-json", "print the report as JSON"),
  },
};
type CompareSettings = Settings<typeof options>;

const SUFFIXES = [".field", ".branch", ".geo"];

export const command = defineCommand({
  name: "fieldcmp",
  summary: "compare fields, branches, meshes or folders of them within a tolerance",
  operands: "REFERENCE RESULT",
  description:
    "A value passes when |a - b| <= atol + rtol * (the largest magnitude in the reference field). Meshes are matched by position, whatever their numbering. Exits with 0 if all agree, 1 if anything differs or is missing, and 2 on trouble.",
  options,
  examples: [
    "fieldcmp square-P2.field tris-P2.field",
    "fieldcmp -rtol 1e-6 -rtol p=1e-3 square-stokes.field square-stokes.field",
    "fieldcmp -interpolate -atol 0.02 square-P1 square-P2",
  ],
  troubleStatus: 2,
  async run(settings: CompareSettings, operands: string[], session: Session): Promise<number> {
    if (operands.length !== 2)
      throw new RheokitError(`give a REFERENCE and a RESULT, not ${operands.length} names; -help lists the options`);
    const loader = loaderFor(settings, session, { besideFirst: true });
    const areFolders = operands.map((name) => statOf(name)?.isDirectory() ?? false);
    if (areFolders[0] !== areFolders[1])
      throw new RheokitError(
        `${operands[areFolders.indexOf(true)]} is a folder, and ${operands[areFolders.indexOf(false)]} is not`,
      );
    if (areFolders[0] && settings.diff !== undefined) throw new RheokitError("-diff needs two files, not folders");
    if (!areFolders[0] && (settings.include ?? settings.exclude))
      throw new RheokitError("-include and -exclude need two folders");
    const spool = new Spool();
    try {
      const differences = settings.diff === undefined ? undefined : new Sink(spool.add);
      const comparer = new FileComparer(loader, { ...settings, differences, note: session.note });
      const pairs = areFolders[0]
        ? await pairFiles(operands[0], operands[1], settings)
        : [operands.map((name) => loader.find(name, SUFFIXES))];
      const outcomes = pairs.flatMap(([reference, result, name = result]): FileOutcome[] => {
        if (areFolders[0] && !statOf(result)) return [{ name, reference, result, missing: true, findings: [] }];
        try {
          const outcome = comparer.compare(reference, result, areFolders[0]);
          return outcome ? [{ ...outcome, name }] : [];
        } catch (error) {
          session.note(messageOf(error));
          return [{ name, reference, result, trouble: messageOf(error), findings: [] }];
        }
      });
      if (outcomes.length === 0)
        throw new RheokitError(
          `there is nothing to compare in ${operands[0]}: no .field, .branch or .geo file is selected`,
        );
      const status = statusOf(outcomes);
      if (status < 2) comparer.checkMarks();
      differences?.flush();
      if (settings.diff !== undefined && status < 2) await saveDifferences(settings.diff, spool, comparer, session);
      if (settings.junit !== undefined) await session.save(settings.junit, (sink) => sink.text(junitReport(outcomes)));
      const inColour = session.streams.isTerminal("out") && !process.env.NO_COLOR && process.env.TERM !== "dumb";
      // The status must survive a reader that has seen enough.
      try {
        if (settings.json || areFolders[0] || status < 2)
          session.print(settings.json ? jsonReport(outcomes) : textReport(outcomes, inColour));
      } catch (error) {
        if (!(error instanceof ClosedPipe)) throw error;
      }
      return status;
    } finally {
      spool.close();
    }
  },
});

async function saveDifferences(path: string, spool: Spool, comparer: FileComparer, session: Session): Promise<void> {
  if (!comparer.hasAllDifferences) return session.note(`${path} is not written: the two cannot be subtracted`);
  await session.save(path, (sink) => {
    for (const piece of spool.pieces()) sink.bytes(piece);
  });
}

/** For each file of the reference tree: its path, that of its counterpart, and the name that they share. */
async function pairFiles(
  reference: string,
  result: string,
  { include, exclude = [] }: CompareSettings,
): Promise<string[][]> {
  // A pattern without a slash is for a name at any depth, and one that matches a folder is for all that it holds.
  const widened = (patterns: string[]): string[] =>
    patterns
      .map((pattern) => (pattern.replace(/\/$/, "").includes("/") ? pattern : `**/${pattern}`).replace(/\/$|\.gz$/, ""))
      .flatMap((pattern) => [pattern, `${pattern}.gz`, `${pattern}/**`]);
  const files = await matchFiles(widened(include ?? ["*"]), { cwd: reference, ignore: widened(exclude) });
  const names = new Set(
    files.map((file) => file.replace(/\.gz$/, "")).filter((name) => SUFFIXES.some((suffix) => name.endsWith(suffix))),
  );
  const within = (folder: string, name: string): string => {
    const [plain, packed] = [join(folder, name), join(folder, `${name}.gz`)];
    return (statOf(packed)?.mtimeMs ?? -1) > (statOf(plain)?.mtimeMs ?? -1) ? packed : plain;
  };
  return [...names].map((name) => [within(reference, name), within(result, name), name]);
}

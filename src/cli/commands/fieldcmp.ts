import { dirname, resolve } from "node:path";
import { RheokitError } from "../../base/errors.ts";
import { Loader } from "../../files/reading/loader.ts";
import { sorted } from "../../files/reading/patterns.ts";
import { statOf } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import { ClosedPipe } from "../../files/session.ts";
import { saveFile } from "../../files/writing/output.ts";
import { standardStreamOf } from "../../files/writing/run-inputs.ts";
import { Spool } from "../../files/writing/spool.ts";
import { ALL_SUFFIXES } from "../../formats/table.ts";
import { jsonReport, junitReport, statusOf, textReport } from "../../regression/fieldcmp-report.ts";
import type { FileOutcome } from "../../regression/file-comparer.ts";
import { FileComparer } from "../../regression/file-comparer.ts";
import { compareFolders, comparePair, pairFiles } from "../../regression/folders.ts";
import type { MarkedTolerance, Rules } from "../../regression/tolerances.ts";
import { parseRules } from "../../regression/tolerances.ts";
import { decodeText } from "../../text/encoding.ts";
import { Sink } from "../../text/sink.ts";
import { defineCommand } from "../command.ts";
import { TIME_OPTION } from "../options/filter-options.ts";
import { NON_NEGATIVE, type Operand, WORD } from "../options/operands.ts";
import { flag, repeated, type Settings, value } from "../options/options.ts";
import { loaderFor, MARK, READING, SEARCH } from "../options/shared-options.ts";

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
    tolerances: value(
      "-tolerances FILE",
      WORD,
      "a line for each pattern of marks: PATTERN rtol=R atol=A, or PATTERN ignore",
    ),
    ignore: repeated(value("-ignore PATTERN", WORD, "leave out the fields whose marks match")),
    interpolate: flag(
      "-interpolate",
      "evaluate a result on another mesh, in another space or at other times, where the reference has values",
    ),
  },
  Input: {
    ...SEARCH,
    mark: MARK,
    time: TIME_OPTION,
    ...READING,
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

const SUFFIXES = [...new Set([".field", ".branch", ".geo", "", ...ALL_SUFFIXES])];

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
  async afterTrouble(message: string, session: Session): Promise<void> {
    const at = session.args.findLastIndex((word) => /^--?junit(=|$)/.test(word));
    const path = at < 0 ? undefined : (/=(.*)/s.exec(session.args[at])?.[1] ?? session.args[at + 1]);
    // The inputs may not be known yet, so nothing but an earlier report is replaced.
    if (path === undefined || path.startsWith("-") || !mayBecomeReport(path)) return;
    const outcome = { name: "fieldcmp", reference: "", result: "", trouble: message, findings: [] };
    await saveFile(path, (sink) => sink.text(junitReport([outcome])));
  },
  async run(settings: CompareSettings, operands: string[], session: Session): Promise<number> {
    if (operands.length !== 2)
      throw new RheokitError(`give a REFERENCE and a RESULT, not ${operands.length} names; -help lists the options`);
    const opened = new Set<string>();
    const onOpen = (path: string): void => {
      opened.add(path);
      session.onOpen(path);
    };
    const loader = loaderFor(settings, session, { besideFirst: true, onOpen });
    for (const name of operands) session.inputs.add(name);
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
      const comparer = new FileComparer(loader, {
        ...settings,
        ...rulesOf(settings, loader),
        differences,
        note: session.note,
      });
      let [outcomes, others]: [FileOutcome[], string[]] = [[], []];
      if (areFolders[0]) {
        const listing = await pairFiles(operands[0], operands[1], settings);
        for (const pair of listing.pairs) for (const path of [pair.reference, pair.result]) session.inputs.add(path);
        ({ outcomes, others } = compareFolders(listing.pairs, comparer, opened, session.note));
        // A report of an earlier run is no result.
        others = sorted([...others, ...listing.others]).filter(
          (name) => resolve(operands[0], name) !== resolve(settings.junit ?? ""),
        );
      } else {
        const [reference, result] = operands.map((name) => loader.find(name, SUFFIXES));
        for (const path of [reference, result]) session.inputs.add(path);
        outcomes = [comparePair({ reference, result, name: result }, comparer, false, session.note) ?? []].flat();
      }
      if (outcomes.length === 0)
        throw new RheokitError(`there is nothing to compare in ${operands[0]}: no mesh, field or series is selected`);
      const status = statusOf(outcomes);
      if (status < 2) comparer.checkOptions();
      differences?.flush();
      if (settings.diff !== undefined && status < 2) await saveDifferences(settings.diff, spool, comparer, session);
      if (settings.junit !== undefined) await session.save(settings.junit, (sink) => sink.text(junitReport(outcomes)));
      const inColour = session.streams.isTerminal("out") && !process.env.NO_COLOR && process.env.TERM !== "dumb";
      // The status must survive a reader that has seen enough.
      try {
        if (settings.json || areFolders[0] || status < 2)
          session.print(settings.json ? jsonReport(outcomes, others) : textReport(outcomes, others, inColour));
      } catch (error) {
        if (!(error instanceof ClosedPipe)) throw error;
      }
      return status;
    } finally {
      spool.close();
    }
  },
});

/** Those of the command line come after those of the file, and so win. */
function rulesOf({ tolerances: file, rtol = [], atol = [], ignore = [] }: CompareSettings, loader: Loader): Rules {
  if (file === undefined) return {};
  const own = loader.open(loader.find(file, [""]), (scanner) =>
    parseRules(decodeText(scanner.takeRest()), scanner.file),
  );
  return { rtol: [...own.rtol, ...rtol], atol: [...own.atol, ...atol], ignore: [...own.ignore, ...ignore] };
}

async function saveDifferences(path: string, spool: Spool, comparer: FileComparer, session: Session): Promise<void> {
  if (!comparer.hasAllDifferences) return session.note(`${path} is not written: the two cannot be subtracted`);
  await session.save(path, (sink) => {
    for (const piece of spool.pieces()) sink.bytes(piece);
  });
}

function mayBecomeReport(path: string): boolean {
  const stats = statOf(path);
  if (!stats) return statOf(dirname(path))?.isDirectory() ?? false;
  return (
    stats.isFile() &&
    !standardStreamOf(path) &&
    new Loader().open(path, (scanner) => /<testsuite/.test(scanner.preview(1024)))
  );
}

import { InputError } from "../../base/errors.ts";
import { packageVersion } from "../../files/package.ts";
import { shownName } from "../../files/reading/input.ts";
import type { Session } from "../../files/session.ts";
import { report, unlessJoined } from "../../jobs/questions.ts";
import { checkShares, sharesIn } from "../../jobs/share-file.ts";
import { mergedShares } from "../../jobs/shares.ts";
import { decodeText } from "../../text/encoding.ts";
import { defineCommand } from "../command.ts";
import { branchJob, fieldJob } from "../field-job.ts";
import { parse } from "../options/parse.ts";
import { loaderFor, operandsOrInput } from "../options/shared-options.ts";
import { command as branch } from "./branch.ts";
import { command as field } from "./field.ts";
export const command = defineCommand({
  name: "merge",
  summary: "print what a job would, from the shares that -share has printed",
  operands: "[FILE]...",
  description:
    "Reads all the shares of one job, in any order, from files or from standard input. It needs none of the job's own files. Shares that are missing, doubled or of another job are refused.",
  options: {},
  examples: [],
  async run(_: object, operands: string[], session: Session): Promise<number> {
    const loader = loaderFor({}, session);
    const textOf = (name: string): string =>
      loader.open(loader.find(name, [""]), (scanner) => decodeText(scanner.takeRest()));
    const shares = operandsOrInput(operands, session).flatMap((name) => sharesIn(textOf(name), shownName(name)));
    checkShares(shares, packageVersion());
    const { command: name, args, list } = shares[0].job;
    const [owner, jobOf] = name === "field" ? [field, fieldJob] : [branch, branchJob];
    const settings = { ...jobOf(parse(owner, args).settings, session), name: "output" };
    if (settings.output !== undefined)
      throw new InputError(shares[0].file, undefined, "a share cannot ask for a file to be written");
    const tableOf = unlessJoined(() =>
      mergedShares(
        shares.map(({ share }) => share),
        list.files,
        settings.questions,
        session.note,
      ),
    );
    return report(list, tableOf, settings, session);
  },
});

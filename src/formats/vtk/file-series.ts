import * as z from "zod/mini";
import type { Note } from "../../base/errors.ts";
import { counted, InputError } from "../../base/errors.ts";
import { decodeText } from "../../text/encoding.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { Dataset } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { groupedByTime } from "../parts/moments.ts";
import { seriesOfListed } from "./xml/collection.ts";

/** ParaView's index in JSON, as OpenFOAM writes it. */
export function readFileSeries(scanner: Scanner, context: ReadContext): Dataset {
  const { file } = scanner;
  const text = decodeText(scanner.takeRest());
  const note: Note = (message) => context.note?.(`${file}: ${message}`);
  const parsed = (json: string): unknown => {
    try {
      return JSON.parse(json.replace(/,\s*(?=\])/g, ""));
    } catch {
      return undefined;
    }
  };
  const whole = parsed(text);
  const schema = z.object({ files: z.array(z.object({ name: z.string(), time: z.optional(z.number()) })) });
  const { data } = z.safeParse(schema, whole ?? parsed(`${text.slice(0, text.lastIndexOf("}") + 1)}]}`));
  if (!data)
    throw new InputError(file, undefined, 'this is no JSON with a list of "files", each with a "name" and a "time"');
  if (whole === undefined)
    note(`the index is not closed, as while its solver runs; using its ${counted(data.files.length, "step")}`);
  const listed = data.files.map(({ name, time }, i) => ({ file: name, value: time ?? i }));
  return seriesOfListed(groupedByTime(listed), file, context);
}

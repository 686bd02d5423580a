// A run may be split among processes, as NAME.e.4.0 to NAME.e.4.3, and go on in NAME.e-s002 once its mesh has changed.

import { counted, InputError, MissingError, shortList } from "../../base/errors.ts";
import { formatShort } from "../../text/format-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { Container } from "../containers/container.ts";
import { openNetcdf } from "../containers/netcdf.ts";
import type { Dataset } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { gathered } from "../parts/gather.ts";
import type { Moment } from "../parts/moments.ts";
import { datasetOfMoments } from "../parts/moments.ts";
import { ExodusFile } from "./file.ts";

function containerOf(scanner: Scanner, context: ReadContext): Container {
  return scanner.preview(3) === "CDF" ? openNetcdf(scanner.file, scanner.storeOfRest(), context.note) : context.hdf5();
}

/** The names of the files of each stretch of the run. Undefined stands for the one that is open. */
function stretchesOf({ siblings, note }: ReadContext, file: string): (string | undefined)[][] {
  if (!siblings) return [[undefined]];
  const { own, names } = siblings();
  const whole = /^(.*)\.\d+\.\d+$/.exec(own)?.[1];
  if (whole) note?.(`${file}: this is one piece of a parallel run; ${whole} opens them all`);
  const stems = new Set([own]);
  for (const name of names.filter((each) => each.startsWith(own))) {
    const suffix = /^(-s\.?\d+)(\.\d+\.\d+)?$/.exec(name.slice(own.length))?.[1];
    if (suffix) stems.add(own + suffix);
  }
  const numberOf = (stem: string): number => Number(/\d*$/.exec(stem.slice(own.length))?.[0]);
  return [...stems]
    .sort((a, b) => numberOf(a) - numberOf(b))
    .map((stem) => {
      const pieces = names.filter((name) => name.startsWith(stem) && /^\.\d+\.\d+$/.test(name.slice(stem.length)));
      if (names.includes(stem) || pieces.length === 0) return [stem === own ? undefined : stem];
      const counts = [...new Set(pieces.map((name) => Number(name.split(".").at(-2))))];
      if (counts.length > 1)
        throw new InputError(
          stem,
          undefined,
          `there are pieces of runs on ${counts.join(" and ")} processes: move one run away`,
        );
      if (pieces.length !== counts[0])
        throw new MissingError(
          stem,
          undefined,
          `found ${pieces.length} of its ${counts[0]} pieces: ${shortList(pieces)}`,
        );
      return pieces;
    });
}

export function readExodus(scanner: Scanner, context: ReadContext): Dataset {
  const open = (name?: string): ExodusFile =>
    new ExodusFile(name === undefined ? containerOf(scanner, context) : context.open(name, containerOf), context.note);
  let moments: Moment[] = [];
  let mesh: Moment | undefined;
  for (const names of stretchesOf(context, scanner.file)) {
    context.refer?.(names.filter((name) => name !== undefined));
    const files = (context.choosePieces?.(names) ?? names).map(open);
    const momentAt = (value: number, step?: number): Moment => ({
      value,
      name: scanner.file,
      open: () => gathered(files.map((file) => file.contentsAt(step))),
    });
    mesh ??= momentAt(0);
    const counts = files.map(({ times }) => times.length);
    const times = files[0].times.slice(0, Math.min(...counts));
    if (Math.max(...counts) > times.length)
      context.note?.(
        `${scanner.file}: some pieces have more steps than others; using the ${counted(times.length, "complete step")}`,
      );
    const kept = moments.filter(({ value }) => !(value >= times[0]));
    if (kept.length < moments.length)
      context.note?.(
        `${names[0]} starts again at ${formatShort(times[0])}: took its steps in place of the earlier ones`,
      );
    moments = [...kept, ...times.map(momentAt)];
  }
  return datasetOfMoments(moments.length > 0 || !mesh ? moments : [mesh], scanner.file, context);
}

// A job in shares, for threads or for the machines of a cluster. Merged, they give the very rows of the whole job.

import { sequence } from "../base/arrays.ts";
import type { Note } from "../base/errors.ts";
import { InputError, NotFoundError, RheokitError } from "../base/errors.ts";
import { STANDARD_INPUT } from "../files/reading/input.ts";
import { messageOf } from "../files/system/faults.ts";
import { JoinNeeded, needOfWhole } from "../query/need-of-whole.ts";
import type { PieceTable } from "../query/pieces.ts";
import { PieceMerger } from "../query/pieces.ts";
import type { Question } from "../query/query.ts";
import type { Table } from "../query/table.ts";
import type { Asking } from "./asking.ts";

/** Share `index` of `count`, from 1, takes every `count`th unit. */
export interface ShareNumber {
  readonly index: number;
  readonly count: number;
}

export type Unit = "files" | "steps" | "pieces";

/** What one file, one share of the steps, or one piece gave. */
type Portion = { readonly place: number } & (
  | { table: Table }
  | { piece: PieceTable }
  | { error: string; isOfFile: boolean }
);

export interface Share extends ShareNumber {
  readonly unit: Unit;
  readonly portions: readonly Portion[];
}

/** What a job is shared out by, and how many of those there are, if that is known. Throws if it cannot be. */
export function unitOf(asking: Asking): { unit: Unit; count: number } {
  const {
    inputs: { files, isMade },
    plan: { query },
  } = asking;
  if (files.length > 1) return { unit: "files", count: files.length };
  const refuse = (reason: string): never => {
    throw new RheokitError(`this cannot be shared out: ${reason}`);
  };
  if (isMade || files[0] === STANDARD_INPUT || files.length === 0) refuse("it needs files for its input");
  const { dataset, count } = asking.firstPiece(files[0]);
  dataset?.close();
  const { stepCount = 1 } = dataset ?? {};
  if (query.isSeries && (query.extract ?? query.time) === undefined && stepCount !== 1)
    return { unit: "steps", count: stepCount < 0 ? Infinity : stepCount };
  if (count < 2)
    refuse(
      query.over ? "-over needs all the steps" : "it is one step of one file, which lists no pieces as a .pvtu does",
    );
  const need = needOfWhole(query);
  return need === undefined ? { unit: "pieces", count } : refuse(`${need} needs the whole mesh`);
}

const held = (table: Table): Table => ({ ...table, rows: [...table.rows] });

export function shareOf(asking: Asking, number: ShareNumber, { unit, count } = unitOf(asking)): Share {
  const { files } = asking.inputs;
  const isOwn = (place: number): boolean => place % number.count === number.index - 1;
  if (unit === "steps")
    return { ...number, unit, portions: [{ place: number.index, table: held(asking.table(files[0], isOwn)) }] };
  const portions = [...sequence(count).filter(isOwn)].map((place): Portion => {
    if (unit === "pieces") return { place, piece: asking.piece(files[0], place, count) };
    try {
      return { place, table: held(asking.table(files[place])) };
    } catch (error) {
      return {
        place,
        error: messageOf(error),
        isOfFile: error instanceof InputError || error instanceof NotFoundError,
      };
    }
  });
  return { ...number, unit, portions };
}

/** The table of each file, from all the shares of a job. */
export function mergedShares(
  shares: readonly Share[],
  files: readonly string[],
  questions: readonly Question[] | undefined,
  note: Note,
): (file: string) => Table {
  const portions = shares.flatMap((share) => share.portions).sort((a, b) => a.place - b.place);
  if (shares[0].unit === "files") {
    return (file) => {
      const portion = portions[files.indexOf(file)];
      if ("error" in portion) throw new (portion.isOfFile ? NotFoundError : RheokitError)(portion.error);
      return (portion as { table: Table }).table;
    };
  }
  if (shares[0].unit === "pieces") {
    const merger = new PieceMerger(questions);
    for (const portion of portions) if ("piece" in portion) merger.add(portion.piece);
    const table = merger.finish(note);
    return () => table;
  }
  const tables = portions.flatMap((portion) => ("table" in portion ? portion.table : []));
  const rows = tables.flatMap((table) => [...table.rows]).sort((a, b) => a.index - b.index);
  const first = tables.find((table) => [...table.rows][0] === rows[0]);
  if (!first || rows.length === 0) throw new JoinNeeded("no step has the fields that are asked for");
  return () => ({ ...first, rows });
}

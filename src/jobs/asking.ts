import { RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import { STANDARD_INPUT } from "../files/reading/input.ts";
import { statOf } from "../files/reading/search.ts";
import type { OpenDataset } from "../formats/read.ts";
import { withPassingTables } from "../kernels/heap.ts";
import { isFiltered } from "../query/filters.ts";
import { JoinNeeded, needOfWhole } from "../query/need-of-whole.ts";
import type { PieceTable } from "../query/pieces.ts";
import { PieceMerger, tableOfPiece } from "../query/pieces.ts";
import type { ChosenSteps, Plan } from "../query/plan.ts";
import type { Query } from "../query/query.ts";
import { hasSamples, isPlain } from "../query/query.ts";
import type { FieldChoice } from "../query/selection.ts";
import type { Row, Table } from "../query/table.ts";
import { tableOfSteps } from "../query/table.ts";
import type { ClosableDataset, Inputs } from "./inputs.ts";

/** Which fields get the questions. Scripts count on those of Rheolef's own inquiries. */
export function fieldsAsked({ questions = [], isSeries, ...query }: Query, isTable: boolean): FieldChoice {
  if (isTable || hasSamples(query)) return "main";
  if (isSeries) return questions.every((each) => isPlain(each) || each.kind === "info") ? "mainAndMasks" : "main";
  return !isFiltered(query) && questions.every(({ kind }) => kind === "info") ? "every" : "first";
}

/** Puts the questions of a plan to the inputs. */
export class Asking {
  constructor(
    readonly plan: Plan,
    readonly inputs: Inputs,
    private readonly fields: FieldChoice,
  ) {}

  private select(file: string, dataset: OpenDataset | undefined, isWanted?: (index: number) => boolean): ChosenSteps {
    const { questions } = this.plan.query;
    const asksOfFields = questions?.some(({ formula }) => formula === undefined) ?? true;
    return this.plan.select(dataset, { name: this.inputs.nameOf(file), fields: this.fields, asksOfFields }, isWanted);
  }

  /** Piece by piece, if the file has pieces and they will do. With `isWanted`, of a share of the steps. */
  table(file: string, isWanted?: (index: number) => boolean): Table {
    if (needOfWhole(this.plan.query) !== undefined) return this.whole(file, this.inputs.open(file), isWanted);
    const { dataset, count } = this.firstPiece(file);
    if (count < 2) return this.whole(file, dataset, isWanted);
    dataset?.close();
    try {
      const merger = new PieceMerger(this.plan.query.questions);
      for (let piece = 0; piece < count; piece++) merger.add(this.piece(file, piece, count, isWanted));
      return merger.finish(this.plan.sources.note);
    } catch (error) {
      // The whole mesh gives the answer, or else the right message.
      if (!(error instanceof RheokitError)) throw error;
      return this.whole(file, this.inputs.open(file), isWanted);
    }
  }

  whole(file: string, dataset: ClosableDataset | undefined, isWanted?: (index: number) => boolean): Table {
    try {
      const table = tableOfSteps(this.select(file, dataset, isWanted), this.plan);
      function* rows(): Generator<Row> {
        try {
          yield* table.rows;
        } finally {
          dataset?.close();
        }
      }
      return { ...table, rows: rows() };
    } catch (error) {
      dataset?.close();
      throw error;
    }
  }

  /** The number of pieces of the first step. Unless there are several, the dataset is whole. */
  firstPiece(file: string): { dataset?: ClosableDataset; count: number } {
    const counts: number[] = [];
    let isCounting = statOf(file)?.isFile() !== false && file !== STANDARD_INPUT;
    const dataset = this.inputs.open(file, (pieces) => {
      if (isCounting) counts.push(pieces.length);
      return isCounting ? pieces.slice(0, 1) : pieces;
    });
    if (dataset?.listsPieces) firstOf(dataset.steps);
    isCounting = false;
    return { dataset, count: Math.max(...counts, 1) };
  }

  piece(file: string, piece: number, count: number, isWanted?: (index: number) => boolean): PieceTable {
    this.plan.sources.sweep();
    const dataset = this.inputs.open(file, (pieces) => {
      if (pieces.length !== count) throw new JoinNeeded("the number of pieces changes");
      return [pieces[piece]];
    });
    const answer = (): PieceTable => tableOfPiece(this.select(file, dataset, isWanted), this.plan);
    try {
      // The fields of other files are read once for all pieces.
      return this.plan.query.others?.length ? answer() : withPassingTables(answer);
    } finally {
      dataset?.close();
    }
  }
}

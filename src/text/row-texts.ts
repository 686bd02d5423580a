import { MAX_REAL_BYTES, writeReal } from "./format-real.ts";
import { COMMA, type Sink } from "./sink.ts";

const LONGEST_REAL = "-1.23456789012345e-308,".length;

/** The rows of a table as text, with commas between the numbers, for rows that are written many times. */
export class RowTexts {
  private readonly text: DataView;
  private readonly starts: Float64Array;

  constructor(table: Float64Array, width: number) {
    // Pages that stay untouched cost no memory.
    this.text = new DataView(new ArrayBuffer(table.length * LONGEST_REAL + MAX_REAL_BYTES));
    this.starts = new Float64Array(table.length / width + 1);
    for (let row = 0, at = 0; row * width < table.length; row++) {
      for (let i = row * width; i < (row + 1) * width; i++) {
        at = writeReal(this.text, at, table, i, 15);
        this.text.setUint8(at++, COMMA);
      }
      this.starts[row + 1] = at;
    }
  }

  /** The `count` rows that `rows` names from `start`, with commas between and `end` after them. */
  write(sink: Sink, rows: Int32Array, start: number, count: number, end: number): void {
    const { text, starts } = this;
    for (let i = start; i < start + count; i++) {
      sink.shortText(
        text,
        starts[rows[i]],
        starts[rows[i] + 1] - starts[rows[i]] - 1,
        i + 1 < start + count ? COMMA : end,
      );
    }
  }
}

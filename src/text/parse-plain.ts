// Parses long runs of plain numbers at a cursor. Each function moves the cursor, and returns how far it got.
import { parseReals } from "../kernels/loops/parse-reals.ts";
import { Workspace } from "../kernels/workspace.ts";
import { powersOfTen } from "./powers-of-ten.ts";

export interface Cursor {
  /** Zeros follow the text. */
  readonly bytes: Uint8Array;
  position: number;
  line: number;
}

/** A run of this many numbers is worth a copy of the text to WebAssembly. */
const LONG_RUN = 256;
/** A number rarely takes more, with its blanks. One that is cut off is only left for the next call. */
const USUAL_BYTES = 32;
const PADDING = 8;
/** Above 0 while runs have lately been long. Where they keep breaking off, copying would take all the time. */
let credit = 1;

/** Parses up to `count` rows of `text` from the position in `cursor`, to follow `done` rows. Returns how many it took. */
type Parse = (space: Workspace, text: Uint8Array, cursor: Int32Array, done: number, count: number) => number;

function parseRuns(at: Cursor, count: number, width: number, parse: Parse): number {
  for (let done = 0; ; ) {
    const rest = at.bytes.subarray(at.position);
    const most = credit > 0 ? rest.length / 2 : 2 * LONG_RUN;
    const wanted = Math.min(count - done, Math.ceil(most / width));
    const taken = Workspace.borrow(credit > 0 ? count * width : 0, 0, (space) => {
      const cursor = space.zeros(Int32Array, 2);
      const rows = parse(space, reachable(space, rest, wanted * width * USUAL_BYTES), cursor, done, wanted);
      at.position += cursor[0];
      at.line += cursor[1];
      return rows;
    });
    if (count * width > LONG_RUN) credit = Math.max(0, Math.min(credit + taken * width - LONG_RUN, 16 * LONG_RUN));
    done += taken;
    if (taken < wanted || done === count) return done;
  }
}

function reachable(space: Workspace, text: Uint8Array, most: number): Uint8Array {
  if (space === Workspace.plain) return text;
  const length = Math.min(text.length, most);
  const copy = space.roomLike(text, length + PADDING);
  copy.set(text.subarray(0, length));
  return copy.fill(0, length);
}

const shortCursor = new Int32Array(2);

/** Reals with any blanks between them, into `out` from `from` to `to`. Returns the index that it reached. */
export function parsePlainReals(at: Cursor, out: Float64Array, from: number, to: number): number {
  if (to - from > LONG_RUN) {
    const parse: Parse = (space, text, cursor, done, count) =>
      space.into(out.subarray(from + done, from + done + count), 1, (room) =>
        space.loops.parseReals(text, cursor, room, 0, count, space.input(powersOfTen())),
      );
    return from + parseRuns(at, to - from, 1, parse);
  }
  shortCursor[0] = at.position;
  shortCursor[1] = 0;
  const reached = parseReals(at.bytes, shortCursor, out, from, to, powersOfTen());
  at.position = shortCursor[0];
  at.line += shortCursor[1];
  return reached;
}

/** The same for whole numbers with no sign. Returns how many it took. */
export function parsePlainIndices(at: Cursor, out: Int32Array): number {
  return parseRuns(at, out.length, 1, (space, text, cursor, done, count) =>
    space.into(out.subarray(done, done + count), 1, (room) => space.loops.parseIndices(text, cursor, room, count)),
  );
}

/** What every line of a table of whole numbers looks like. */
export interface RowLayout {
  /** The code of the letter that starts it, or 0. */
  readonly letter: number;
  readonly width: number;
  /** Every number is below this. */
  readonly limit: number;
}

/** As many of the next lines as `out` has room for. */
export function parsePlainRows(at: Cursor, { letter, width, limit }: RowLayout, out: Int32Array): number {
  return parseRuns(at, Math.floor(out.length / width), width, (space, text, cursor, done, count) =>
    space.into(out.subarray(done * width, (done + count) * width), width, (room) =>
      space.loops.parseRows(text, cursor, room, count, letter, width, limit),
    ),
  );
}

/** Of lines that have `width` reals, and a whole number before or after them. */
export interface LabelledLayout {
  readonly width: number;
  readonly label: "first" | "last";
}

/** As many of the next lines as `labels` has room for. */
export function parsePlainLabelled(
  at: Cursor,
  layout: LabelledLayout,
  reals: Float64Array,
  labels: Int32Array,
): number {
  const { width } = layout;
  const column = layout.label === "first" ? 0 : width;
  return parseRuns(at, labels.length, width + 1, (space, text, cursor, done, count) => {
    const powers = space.input(powersOfTen());
    return space.into(reals.subarray(done * width, (done + count) * width), width, (realRoom) =>
      space.into(labels.subarray(done, done + count), 1, (labelRoom) =>
        space.loops.parseLabelledRows(text, cursor, realRoom, labelRoom, count, width, column, powers),
      ),
    );
  });
}

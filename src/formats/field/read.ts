import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import type { Field, MeshLink } from "../../fem/field.ts";
import { type Constitution, fieldOf, isTerm, type ProductField } from "../../fem/product-field.ts";
import { newTable } from "../../kernels/heap.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { type Dataset, type Entry, type Outline, oneStep } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { isAtKeyword } from "../keyword.ts";
import { parseConstitution } from "./constitution.ts";

/** A field whose header is read, and whose values come next in the file. */
export class FieldRecord {
  readonly count: number;
  readonly constitution: Constitution;

  constructor(
    private readonly scanner: Scanner,
    private readonly context: ReadContext,
  ) {
    scanner.expect("field");
    const version = scanner.integer("the format version");
    const { file, line } = scanner;
    const linkTo = (mesh: string): MeshLink => ({ ...context.link(mesh.replace(/\.geo(\.gz)?$/, "")), file, line });
    if (version < 1 || version > 3) scanner.fail(`field format version ${version} is not supported, only 1 to 3`);
    ({ count: this.count, constitution: this.constitution } = (version === 1 ? readShortHeader : readLongHeader)(
      scanner,
      linkTo,
    ));
  }

  private get what(): string {
    return `a number (the header announces ${this.count} values)`;
  }

  read(): Field | ProductField {
    if (this.count > limits.entities)
      this.scanner.fail(`${this.count} values are more than the limit of ${limits.entities}`);
    const values = this.scanner.reals(this.count, this.what, newTable);
    this.noteSurplus();
    return fieldOf(this.constitution, values);
  }

  /** The values, in pieces that hold whole vectors and tensors. One buffer serves all pieces. */
  *pieces(): Generator<Float64Array> {
    const buffer = new Float64Array(Math.min(this.count, 12 * 2048));
    for (let left = this.count; left > 0; left -= buffer.length) {
      const piece = buffer.subarray(0, Math.min(left, buffer.length));
      this.scanner.fillReals(piece, 0, piece.length, this.what);
      yield piece;
    }
    this.noteSurplus();
  }

  outline(): Outline {
    const { constitution, count } = this;
    const inBlocks = isTerm(constitution) && constitution.inBlocks === true;
    return { field: fieldOf(constitution, new Float64Array(0)), count, inBlocks };
  }

  private noteSurplus(): void {
    const { scanner } = this;
    if (!/^\s*[-+.\d]/.test(scanner.preview(32))) return;
    this.context.note?.(
      `${scanner.file}:${scanner.line + 1}: ignored numbers beyond the ${this.count} that the header announces`,
    );
  }
}

type Header = Pick<FieldRecord, "count" | "constitution">;
const readCount = (scanner: Scanner): number => scanner.count("the number of values", Number.MAX_SAFE_INTEGER);

function readShortHeader(scanner: Scanner, linkTo: (mesh: string) => MeshLink): Header {
  const count = readCount(scanner);
  let mesh = scanner.word("the name of the mesh");
  // The name of a mesh file may hold spaces.
  if (!/^($|#|[A-Z]+\d|bubble|vector|tensor|unsymmetric_)/.test(scanner.peekLine())) mesh += ` ${scanner.restOfLine()}`;
  const approximation = scanner.word("the approximation");
  if (!/^[a-z]/i.test(approximation)) scanner.unexpected("an approximation such as P1", approximation);
  return { count, constitution: { approximation, link: linkTo(mesh) } };
}

function readLongHeader(scanner: Scanner, linkTo: (mesh: string) => MeshLink): Header {
  scanner.expect("header");
  let count: number | undefined;
  let constitution: Constitution | undefined;
  for (let key = scanner.word('"end header"'); key !== "end"; key = scanner.word('"end header"')) {
    if (key === "size") count = readCount(scanner);
    else if (key === "constitution") {
      const text = scanner.word("a space");
      constitution =
        parseConstitution(text, linkTo) ?? scanner.unexpected("a space such as P1{square}*P0{square}", text);
    } else scanner.unexpected('"constitution", "size" or "end header"', key);
  }
  scanner.expect("header");
  if (count === undefined || !constitution)
    scanner.fail(`the header gives no ${constitution ? "size" : "constitution"}`);
  return { count, constitution };
}

/** A `#mark` line with what follows the mark on it, or the keyword that starts a field. */
export type Landmark = { mark: string; rest: string } | "field";

/** Skips whatever else a solver has written. A mark is taken; the keyword is left. Undefined at the end. */
export function nextLandmark(scanner: Scanner): Landmark | undefined {
  const [HASH, LOWER_F] = [35, 102];
  for (let c = scanner.peekRaw(); c !== END; c = scanner.peekRaw()) {
    if (c === LOWER_F && isAtKeyword(scanner, "field")) return "field";
    const [, mark, rest] = (c === HASH && /^#([^\s!#]\S*)\s*(.*)/.exec(scanner.peekLine())) || [];
    scanner.skipLine();
    if (mark) return { mark, rest };
  }
  return undefined;
}

/** Each field of the file, with the marks before it. What the caller leaves unread is skipped. */
function* entries(scanner: Scanner, context: ReadContext): Generator<Entry> {
  let marks: string[] = [];
  let isEmpty = true;
  for (let found = nextLandmark(scanner); found; found = nextLandmark(scanner)) {
    if (found !== "field") {
      marks.push(found.mark);
      continue;
    }
    let own: FieldRecord | undefined;
    const record = (): FieldRecord => {
      own ??= new FieldRecord(scanner, context);
      return own;
    };
    yield {
      mark: marks.at(-1),
      aliases: marks,
      read: once(() => record().read()),
      pieces: () => record().pieces(),
      outline: () => record().outline(),
    };
    if (!own) scanner.skipLine();
    [marks, isEmpty] = [[], false];
  }
  if (isEmpty) context.giveUp?.();
}

export const readFields = (scanner: Scanner, context: ReadContext): Dataset =>
  oneStep({ entries: entries(scanner, context) });

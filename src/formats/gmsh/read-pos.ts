// gmsh's list-based views, in which each element has its own points and values: as a script, or in the old $PostFormat.

import type { RealList } from "../../base/arrays.ts";
import { realList, sameItems, sequence } from "../../base/arrays.ts";
import { InputError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { transposeOf } from "../../fem/solving/dense.ts";
import { usableNames } from "../../mesh/domain.ts";
import { decodeText } from "../../text/encoding.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import { END } from "../../text/scanner.ts";
import type { Dataset } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import type { CellType } from "../parts/cell-lists.ts";
import { CELL, CellListBuilder, cellType } from "../parts/cell-lists.ts";
import { datasetOfMoments } from "../parts/moments.ts";
import type { Contents } from "../parts/piece.ts";
import { storedAt } from "../parts/piece.ts";

/** By gmsh's letters, in the order of the old format. A 2 after the letter is the second order. */
const ELEMENTS = new Map<string, CellType>([
  ["P", cellType(CELL.point, 1)],
  ["L", cellType(CELL.line, 2)],
  ["T", cellType(CELL.triangle, 3)],
  ["Q", cellType(CELL.quad, 4)],
  ["S", cellType(CELL.tetra, 4)],
  ["H", cellType(CELL.hexa, 8)],
  ["I", cellType(CELL.wedge, 6)],
  ["Y", cellType(CELL.pyramid, 5)],
  ["L2", cellType(CELL.line3, 3)],
  ["T2", cellType(CELL.triangle6, 6)],
  ["Q2", cellType(CELL.quad9, 9)],
  ["S2", cellType(CELL.tetra10, "0-7 9 8")],
  ["H2", cellType(CELL.hexa27, "0-8 11 13 9 16 18 19 17 10 12 14 15 22 23 21 24 20 25 26")],
  ["I2", cellType(CELL.wedge18, "0-6 9 7 12 14 13 8 10 11 15 17 16")],
  ["Y2", cellType(CELL.pyramid13, "0-5 8 10 6 7 9 11-13")],
]);
const WIDTHS = new Map([
  ["S", 1],
  ["V", 3],
  ["T", 9],
]);

/** The elements of a view that have one kind of value. */
class ElementList {
  readonly cells = new CellListBuilder();
  readonly points = realList();
  /** For each step: a row for each point. */
  readonly steps: RealList[] = [];

  constructor(readonly width: number) {}

  /** `values` has all the points of one step, then those of the next. Returns whether they fit the earlier elements. */
  add(type: CellType, coordinates: Float64Array, values: Float64Array): boolean {
    const each = type.order.length * this.width;
    const count = values.length / each;
    if (!Number.isInteger(count) || count < 1 || (this.steps.length || count) !== count) return false;
    this.cells.add(type, sequence(type.order.length, this.points.length / 3));
    this.points.append(coordinates);
    for (let step = 0; step < count; step++) {
      this.steps[step] ??= realList();
      this.steps[step].append(values.subarray(step * each, (step + 1) * each));
    }
    return true;
  }
}

class ListView {
  readonly lists = new Map<number, ElementList>();
  times: number[] = [];

  constructor(readonly name: string) {}

  listOf(width: number): ElementList {
    const list = this.lists.get(width) ?? new ElementList(width);
    this.lists.set(width, list);
    return list;
  }
}

/** The words, numbers and signs of a script. */
class Tokens {
  private readonly numbers = realList();

  constructor(readonly scanner: Scanner) {}

  private byte(what: string): number {
    return this.scanner.bytes[this.scanner.take(1, what)];
  }

  /** The next character that is no blank and no comment, without taking it. */
  peek(): string {
    for (;;) {
      const first = this.scanner.peekRaw();
      const start = first === 47 ? this.scanner.preview(2) : "";
      if (start === "//") this.scanner.skipLine();
      else if (start === "/*") this.until("*/");
      else return first === END ? "" : String.fromCharCode(first);
    }
  }

  /** Takes the text up to and with `end`, and returns the start of it. */
  until(end: string): string {
    const bytes: number[] = [];
    for (let tail = ""; tail !== end; ) {
      const byte = this.byte(end);
      if (byte === 10) this.scanner.line++;
      if (bytes.length < limits.tokenBytes) bytes.push(byte);
      tail = (tail + String.fromCharCode(byte)).slice(-end.length);
    }
    return decodeText(Uint8Array.from(bytes.slice(0, -end.length)));
  }

  expect(sign: string): void {
    const found = this.peek();
    if (found !== sign && found !== "") this.scanner.unexpected(`"${sign}"`, this.scanner.peekWord());
    this.byte(`"${sign}"`);
  }

  /** Letters, digits and the signs of a number. */
  word(): string {
    this.peek();
    let word = "";
    for (
      let c = this.byte("a word");
      word.length < 64 &&
      (c === 43 || c === 45 || c === 46 || c === 95 || (c >= 48 && c <= 57) || ((c | 32) >= 97 && (c | 32) <= 122));
      c = this.byte("the end of the view")
    )
      word += String.fromCharCode(c);
    this.scanner.position--;
    return word;
  }

  /** Numbers with commas between, in brackets. */
  list(open: string, close: string): Float64Array {
    this.numbers.length = 0;
    for (let sign = open; sign !== close; sign = this.peek() === "," ? "," : close) {
      this.expect(sign);
      const word = this.word();
      const plain = word === "" ? NaN : Number(word);
      this.numbers.push(
        Number.isFinite(plain)
          ? plain
          : (parseRealToken(word) ?? this.scanner.unexpected("a number", word || this.peek())),
      );
    }
    this.expect(close);
    return this.numbers.view().slice();
  }
}

function readScriptView(tokens: Tokens, unread: Set<string>): ListView {
  const { scanner } = tokens;
  tokens.expect('"');
  const view = new ListView(tokens.until('"'));
  tokens.expect("{");
  while (tokens.peek() !== "}") {
    const word = tokens.word();
    const [width, type] = [WIDTHS.get(word[0]), ELEMENTS.get(word.slice(1))];
    if (word === "T2" || word === "T3") {
      unread.add(`the text of ${view.name}`);
      tokens.until("}");
    } else if (word === "TIME") view.times = [...tokens.list("{", "}")];
    else if (word === "INTERPOLATION_SCHEME")
      scanner.fail("a list-based view with an INTERPOLATION_SCHEME is not supported: save it as .msh from gmsh");
    else if (!width || !type) scanner.unexpected("an element such as ST", word || tokens.peek());
    else {
      const [coordinates, values] = [tokens.list("(", ")"), tokens.list("{", "}")];
      if (coordinates.length !== 3 * type.order.length)
        scanner.fail(`${word} needs ${3 * type.order.length} coordinates, not ${coordinates.length}`);
      if (!view.listOf(width).add(type, coordinates, values))
        scanner.fail(`${word} has ${values.length} values, which fit neither its points nor the steps of the view`);
    }
    tokens.expect(";");
  }
  tokens.expect("}");
  return view;
}

/** Statements other than views only set gmsh's options. */
function readScript(scanner: Scanner, unread: Set<string>): ListView[] {
  const tokens = new Tokens(scanner);
  const views: ListView[] = [];
  for (let next = tokens.peek(); next !== ""; next = tokens.peek()) {
    if (next === "V" && /^View\s*"/.test(scanner.preview(64)) && tokens.word())
      views.push(readScriptView(tokens, unread));
    else if (next === ";") tokens.expect(";");
    else scanner.skipLine();
  }
  return views;
}

/** After the counts of each kind of element, an element has all its x, then all its y and z, and then its values. */
function readPostFormat(scanner: Scanner, unread: Set<string>): ListView[] {
  scanner.expect("$PostFormat");
  const version = scanner.real("the format version");
  if (scanner.integer("0 for text") !== 0 || version < 1.2)
    scanner.fail("this $PostFormat is binary or older than 1.2, which is not supported: save it as .msh from gmsh");
  const types = [...ELEMENTS].filter(([letter]) => version >= 1.4 || letter.length === 1);
  const views: ListView[] = [];
  while (scanner.peek() !== END) {
    if (scanner.word("a section") !== "$View") continue;
    const view = new ListView(scanner.word("the name of a view").replaceAll("^", " "));
    const stepCount = scanner.count("the number of steps");
    const lists = types.flatMap(([, type]) =>
      [...WIDTHS.values()].map((width) => ({ type, width, count: scanner.count("a number of elements") })),
    );
    if (scanner.reals(4, "the sizes of texts").some(Boolean)) unread.add(`the text of ${view.name}`);
    view.times = [...scanner.reals(stepCount, "a time")];
    for (const { type, width, count } of lists) {
      const size = type.order.length;
      for (let i = 0; i < count; i++) {
        const coordinates = transposeOf(scanner.reals(3 * size, "a coordinate"), size);
        if (!view.listOf(width).add(type, coordinates, scanner.reals(stepCount * size * width, "a value")))
          scanner.fail("the view has no steps");
      }
    }
    views.push(view);
  }
  return views;
}

/** A view with one step holds for all. */
export function readGmshPos(scanner: Scanner, context: ReadContext): Dataset {
  const { file } = scanner;
  const unread = new Set<string>();
  const views = (scanner.peekWord() === "$PostFormat" ? readPostFormat : readScript)(scanner, unread);
  const lists = views.flatMap((view) => [...view.lists.values()].map((list) => ({ view, list })));
  const names = usableNames(lists.map(({ view }) => view.name || "view"));
  const spellings = lists.map(({ view }, i) =>
    lists.findIndex((other) => other.view.name === view.name) === i && view.name ? view.name : names[i],
  );
  const fail = (reason: string): never => {
    throw new InputError(file, undefined, reason);
  };
  const longest =
    lists.toSorted((a, b) => b.list.steps.length - a.list.steps.length)[0] ??
    fail("the file has no view with elements");
  // Views on the very same elements are one piece.
  const leaders = lists.map(({ list }) =>
    lists.findIndex((other) => sameItems(other.list.points.view(), list.points.view())),
  );
  const contentsAt = (step: number): Contents => ({
    unread: [...unread],
    pieces: [...new Set(leaders)].map((leader) => ({
      pointCount: lists[leader].list.points.length / 3,
      cellCount: lists[leader].list.cells.count,
      points: () => lists[leader].list.points.view().slice(),
      cells: () => lists[leader].list.cells.build(),
      pointData: lists.flatMap(({ list: { steps, width } }, i) => {
        const values = steps[steps.length === 1 ? 0 : step];
        return leaders[i] === leader && values
          ? { name: spellings[i], width, numbers: "reals", values: () => values.view() }
          : [];
      }),
      ...{ cellData: [], mayRepeat: true, meshArrays: [storedAt(`${file} ${leader}`)], isBeforeVtk9: false, fail },
    })),
  });
  const moments = longest.list.steps.map((_, step) => ({
    value: longest.view.times[step] ?? step,
    name: file,
    open: () => contentsAt(step),
  }));
  return datasetOfMoments(moments, file, context);
}

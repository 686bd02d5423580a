// medit's .meshb and .solb. Each section has a number in place of its keyword, and says where the next one starts.
import { InputError, TruncatedError } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { Scanner } from "../../text/scanner.ts";
import { NEWLINE, Sink, SPACE } from "../../text/sink.ts";
import { sourceOfPieces } from "../../text/source.ts";
import { shortestTime } from "../parts/piece.ts";
import { nodesInSection } from "./read.ts";

const [DIMENSION, VERTICES, END_OF_FILE, TIME_VALUE] = [3, 4, 54, 78];
const KEYWORDS: Record<number, string | undefined> = {
  4: "Vertices",
  5: "Edges",
  6: "Triangles",
  7: "Quadrilaterals",
  8: "Tetrahedra",
  9: "Prisms",
  10: "Hexahedra",
  24: "TrianglesP2",
  25: "EdgesP2",
  27: "QuadrilateralsQ2",
  30: "TetrahedraP2",
  33: "HexahedraQ2",
  46: "Polyhedra",
  47: "Polygons",
  49: "Pyramids",
  62: "SolAtVertices",
  63: "SolAtEdges",
  64: "SolAtTriangles",
  65: "SolAtQuadrilaterals",
  66: "SolAtTetrahedra",
  67: "SolAtPrisms",
  68: "SolAtHexahedra",
  86: "PrismsP2",
  87: "PyramidsP2",
  88: "QuadrilateralsQ3",
  89: "QuadrilateralsQ4",
  90: "TrianglesP3",
  91: "TrianglesP4",
  96: "TetrahedraP3",
  97: "TetrahedraP4",
};

/** The version says how wide the numbers are: reals have 64 bits from 2, positions from 3, and whole numbers from 4. */
class BinaryInput {
  at = 8;
  private readonly view: DataView;
  private readonly isLittle: boolean;
  readonly version: number;

  constructor(
    readonly file: string,
    bytes: Uint8Array,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.isLittle = bytes[0] === 1;
    this.version = bytes[this.isLittle ? 4 : 7];
  }

  get left(): number {
    return this.view.byteLength - this.at;
  }

  private step(size: number): number {
    if (this.left < size) throw new TruncatedError(this.file, undefined, "the file ends early, within a section");
    this.at += size;
    return this.at - size;
  }

  /** `wideFrom` is the first version in which it has 64 bits. */
  whole(wideFrom = Infinity): number {
    return this.version >= wideFrom
      ? Number(this.view.getBigInt64(this.step(8), this.isLittle))
      : this.view.getInt32(this.step(4), this.isLittle);
  }

  real(): number {
    return this.version >= 2
      ? this.view.getFloat64(this.step(8), this.isLittle)
      : this.view.getFloat32(this.step(4), this.isLittle);
  }
}

/** The same file as medit's text, a piece at a time, so that one reader serves both. Seventeen digits lose nothing. */
function* asText(input: BinaryInput): Generator<Uint8Array> {
  const pieces: Uint8Array[] = [];
  const sink = new Sink((bytes) => pieces.push(bytes.slice()));
  sink.digits = 17;
  const row = new Float64Array(1);
  const put = (value: number): void => {
    row[0] = value;
    sink.reals(row, 0, 1, SPACE, SPACE);
  };
  let dimension = 3;
  for (let code = input.whole(); code !== END_OF_FILE; code = input.whole()) {
    const next = input.whole(3);
    const keyword = KEYWORDS[code];
    if (code === DIMENSION) {
      dimension = input.whole();
      sink.text(`Dimension ${dimension}\n`);
    } else if (code === TIME_VALUE) sink.text(`Time ${shortestTime(input.real())}\n`);
    else if (keyword) {
      const count = input.whole(4);
      const types = keyword.startsWith("SolAt")
        ? Array.from({ length: Math.min(Math.max(input.whole(), 0), limits.columns) }, () => input.whole())
        : undefined;
      sink.text(`${keyword}\n${count}\n${types ? `${types.length} ${types.join(" ")}\n` : ""}`);
      const widths = [0, 1, dimension, (dimension * (dimension + 1)) / 2, dimension * dimension];
      const reals = types?.reduce((sum, type) => sum + (widths[type] ?? 0), 0) ?? (code === VERTICES ? dimension : 0);
      const wholes = types ? 0 : 1 + (code === VERTICES ? 0 : nodesInSection(keyword));
      for (let i = 0; i < count && reals + wholes > 0; i++) {
        for (let c = 0; c < reals; c++) put(input.real());
        for (let c = 0; c < wholes; c++) put(input.whole(4));
        sink.byte(NEWLINE);
        yield* pieces.splice(0);
      }
    }
    if (next === 0) break;
    if (next < input.at) throw new InputError(input.file, undefined, `the section ${keyword ?? code} is damaged`);
    input.at = next;
    if (input.left === 0) break;
  }
  sink.flush();
  yield* pieces;
}

/** A scanner of text, also for a binary file. */
export function meditText(scanner: Scanner): Scanner {
  if (!FIRST_WORD.includes(scanner.preview(4))) return scanner;
  const pieces = asText(new BinaryInput(scanner.file, scanner.takeRest()));
  return new LinelessScanner(sourceOfPieces(scanner.file, () => pieces.next().value));
}

/** The number 1, in either order of bytes. */
const FIRST_WORD = ["\x01\0\0\0", "\0\0\0\x01"];

/** The lines of the text mean nothing to a user. */
class LinelessScanner extends Scanner {
  override fail(reason: string): never {
    throw new InputError(this.file, undefined, reason);
  }
}

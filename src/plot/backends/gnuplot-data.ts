import { NEWLINE, type Sink, SPACE } from "../../text/sink.ts";
import { CELL_SIZES, type Layer, type Scene } from "../scene/scene.ts";

/** Rows of x, y, z and value, or in a graph of x and value. Two empty lines end a block, and one ends a line or a scan of a surface. */
export class DataBlocks {
  private count = 0;
  private readonly row = new Float64Array(7);

  constructor(private readonly sink: Sink) {}

  /** Returns the layer's `index`. */
  add({ kind, name, points, cells, values }: Layer, { kind: sceneKind, heightFactor = 1, scale }: Scene): string {
    const isGraph = sceneKind === "graph";
    const { sink, row } = this;
    const first = this.count;
    const put = (point: number, tip?: number): void => {
      for (let c = 0; c < 3; c++) {
        row[c] = points[3 * point + c] / (c === 2 ? heightFactor : 1);
        row[4 + c] = tip === undefined ? 0 : points[3 * tip + c] - points[3 * point + c];
      }
      row[3] = values ? values[point] : 0;
      if (isGraph && scale?.isLog) row[1] = 10 ** row[1];
      sink.reals(row, 0, isGraph ? 2 : tip === undefined ? 4 : 7, SPACE, NEWLINE);
    };
    sink.text(`# ${name.replace(/\p{Cc}/gu, " ")}\n`);
    for (let i = 0; i < cells.length; i += CELL_SIZES[kind]) {
      if (kind === "faces") {
        // A triangle is a surface of two scans, with one corner twice.
        for (const [n, corner] of [0, 1, 2, 2].entries()) {
          put(cells[i + corner]);
          if (n % 2 === 1) sink.byte(NEWLINE);
        }
        sink.byte(NEWLINE);
        this.count++;
      } else if (kind === "lines") {
        if (cells[i] !== cells[i - 1]) put(cells[i]);
        put(cells[i + 1]);
        if (cells[i + 1] === cells[i + 2]) continue;
        // In space, lines of equal length in one block would be joined into a grid.
        sink.text(isGraph ? "\n" : "\n\n");
        if (!isGraph) this.count++;
      } else put(cells[i], kind === "arrows" ? cells[i + 1] : undefined);
    }
    if (this.count === first) {
      sink.text(isGraph && kind === "lines" ? "\n" : "\n\n");
      this.count++;
    }
    return this.count === first + 1 ? `${first}` : `${first}:${this.count - 1}`;
  }
}

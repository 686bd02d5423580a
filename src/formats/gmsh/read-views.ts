import { type RealList, realList } from "../../base/arrays.ts";
import { quote } from "../../base/errors.ts";
import { limits } from "../../base/limits.ts";
import { pointAt } from "../../base/vectors.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { HEXAHEDRON } from "../../mesh/reference/shapes.ts";
import { END } from "../../text/scanner.ts";
import type { GmshInput } from "./input.ts";
import type { Scheme } from "./schemes.ts";

export const VIEW_SECTIONS = ["NodeData", "ElementData", "ElementNodeData"] as const;
export type ViewKind = (typeof VIEW_SECTIONS)[number];

/** Row i is for the node or element `tags[i]`, and has the values from `ends[i - 1]` to `ends[i]`. */
export interface ViewStep {
  readonly time: number;
  readonly tags: RealList;
  readonly ends: RealList;
  readonly values: RealList;
}

export interface View {
  readonly name: string;
  readonly kind: ViewKind;
  readonly width: number;
  readonly scheme?: string;
  readonly steps: Map<number, ViewStep>;
}

/** Collects the data sections. Those of one name are the steps, or the partitions, of one view. */
export class ViewReader {
  readonly all: View[] = [];
  /** By name, then by the family of the shape. */
  readonly schemes = new Map<string, Map<number, Scheme>>();

  constructor(private readonly input: GmshInput) {}

  private quoted(): string {
    const { scanner } = this.input;
    if (scanner.peekRaw() === END) scanner.failAtEnd("a name");
    return scanner.restOfLine().replace(/^"(.*)"$/, "$1");
  }

  private tags<T>(what: string, read: () => T): T[] {
    return Array.from({ length: this.input.scanner.count(`the number of ${what}`, 1000) }, read);
  }

  readSection(kind: ViewKind): void {
    const { input } = this;
    const { scanner } = input;
    const [name = "", scheme] = this.tags("strings", () => this.quoted());
    const [time = 0] = this.tags("real tags", () => scanner.real("a time"));
    const [index = 0, width = 0, count = -1, partition = 0] = this.tags("integer tags", () => scanner.integer("a tag"));
    if (width < 1 || width > limits.columns || count < 0)
      scanner.fail("the integer tags must give the step, the number of components and the number of rows");
    input.startData();
    const fits = (view: View): boolean => view.name === name && view.kind === kind && view.width === width;
    let view = this.all.findLast(fits);
    // As in gmsh, a step that is there already starts another view.
    if (!view || (view.steps.has(index) && partition === 0)) {
      view = { name, kind, width, scheme, steps: new Map() };
      this.all.push(view);
    }
    const step = view.steps.get(index) ?? { time, tags: realList(), ends: realList(), values: realList() };
    view.steps.set(index, step);
    const what = `a value (the view ${quote(name)} announces ${count} rows)`;
    for (let row = 0; row < count; row++) {
      step.tags.push(input.int(what));
      const nodes = kind === "ElementNodeData" ? input.int("the number of nodes") : 1;
      if (nodes < 1 || nodes > latticeSize(HEXAHEDRON, limits.degree))
        scanner.fail(`an element cannot have values at ${nodes} nodes`);
      for (let n = nodes * width; n > 0; n--) step.values.push(input.real(what));
      step.ends.push(step.values.length);
    }
  }

  readScheme(): void {
    const { scanner } = this.input;
    const matrix = (): { columns: number; items: Float64Array } => {
      const [rows, columns] = ["rows", "columns"].map((what) =>
        scanner.count(`the number of ${what}`, limits.projectedNodes),
      );
      return { columns, items: scanner.reals(rows * columns, "an entry of a matrix") };
    };
    const schemes = new Map<number, Scheme>();
    this.schemes.set(this.quoted(), schemes);
    for (let left = scanner.count("the number of shapes"); left > 0; left--) {
      const family = scanner.integer("a family of elements");
      const [coefficients, exponents] = this.tags("matrices", matrix);
      const count = coefficients?.columns;
      if (
        !exponents ||
        !(count > 0) ||
        exponents.columns > 3 ||
        exponents.items.length !== count * exponents.columns ||
        !exponents.items.every((x) => Number.isInteger(x) && x >= 0)
      )
        scanner.fail("a scheme needs a matrix of coefficients, and one with whole exponents for each of its columns");
      const powers = Array.from({ length: count }, (_, j) => pointAt(exponents.items, exponents.columns, j));
      schemes.set(family, { coefficients: coefficients.items, powers });
    }
  }
}

import { realList, sameItems, sequence } from "../../base/arrays.ts";
import { counted, InputError, type Note, quote } from "../../base/errors.ts";
import { firstOf, mapLazily } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { productOf } from "../../fem/solving/dense.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import type { ElementKind, RawElements } from "../../mesh/foreign/raw-mesh.ts";
import { completedRows } from "../../mesh/foreign/serendipity.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { type Shape, TETRAHEDRON } from "../../mesh/reference/shapes.ts";
import { type DataStep, type Dataset, TIME } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { entriesOfArrays, type PlacedValues } from "../parts/arrays.ts";
import type { OwnRecord } from "../parts/own-record.ts";
import { pointValues } from "../parts/placing.ts";
import type { GmshInput } from "./input.ts";
import { gmshPlaces } from "./kinds.ts";
import type { View, ViewReader, ViewStep } from "./read-views.ts";
import { degreeOfScheme, FAMILIES, schemeAtNodes } from "./schemes.ts";
import { type Layout, layoutFrom, selection } from "./view-layouts.ts";

/** Turns one step of one view into values on the mesh. What the view does not cover is nan. */
class ViewValues {
  private readonly elements: RawElements;
  private readonly assembled: Assembled;
  private hasGaps = false;

  constructor(
    private readonly file: GmshFile,
    private readonly view: View,
    private readonly step: ViewStep,
    private readonly note?: Note,
    /** A domain of lower dimension, and the positions that its elements have in the file. */
    private readonly part?: { assembled: Assembled; positions: Int32Array },
  ) {
    this.assembled = part?.assembled ?? file.assembled;
    this.elements = this.assembled.raw.elements[this.assembled.raw.elementDimension];
  }

  read(mesh = this.assembled.mesh): PlacedValues {
    const placed = this.view.kind === "NodeData" ? this.onNodes() : this.onElements();
    const { lower } = this.assembled;
    const on = (name: string): PlacedValues | undefined => {
      const [open, members] = [lower?.parts.get(name), lower?.members.get(name)];
      // Cells that share the nodes of the mesh have its values there.
      if (!open || !members || (members.positions && this.view.kind === "NodeData")) return undefined;
      const own = new ViewValues(this.file, this.view, this.step, undefined, {
        assembled: open(),
        positions: members.group.members,
      }).read();
      return own.hasGaps && (members.positions || own.values.every(Number.isNaN)) ? undefined : own;
    };
    const hasLower = this.assembled.raw.keepsParts && lower?.members.size;
    return {
      mesh,
      ...placed,
      hasGaps: this.hasGaps,
      lower: hasLower ? { table: this.step.values.view(), on } : undefined,
    };
  }

  private fail(reason: string): never {
    throw new InputError(this.file.input.scanner.file, undefined, `the view ${quote(this.view.name)} ${reason}`);
  }

  private noteGaps(count: number, what: string): void {
    this.hasGaps ||= count > 0;
    if (count > 0)
      this.note?.(
        `${this.file.input.scanner.file}: the view ${quote(this.view.name)} has no value on ${counted(count, what)}: took nan`,
      );
  }

  private onNodes(): { basis: string; values: Float64Array } {
    const {
      assembled,
      file: { input },
      view: { width },
      step: { tags, values },
    } = this;
    const table = new Float64Array(input.raw.nodeCount * width).fill(NaN);
    const isGiven = new Uint8Array(input.raw.nodeCount);
    for (let row = 0; row < tags.length; row++) {
      const node = input.nodeTags?.indexOf(tags.items[row]) ?? -1;
      if (node < 0) this.fail(`has a value at node ${tags.items[row]}, which the mesh lacks`);
      isGiven[node] = 1;
      for (let c = 0; c < width; c++) table[node * width + c] = values.items[row * width + c];
    }
    const lacking = new Set<number>();
    for (const node of this.elements.unjoined ?? this.elements.nodes.view()) if (isGiven[node] === 0) lacking.add(node);
    this.noteGaps(lacking.size, "node");
    return pointValues(assembled, table, width, true);
  }

  /** For each raw element: its row in the view, or -1. An element that is listed for each of its groups needs only one. */
  private rowsOfElements(): Int32Array {
    const { elementOf, mesh } = this.assembled;
    const tags = this.step.tags.view();
    const rowOfTag = new Map<number, number>();
    const all = this.file.input.elementTags?.[mesh.elementDimension].items ?? [];
    const own = this.part ? Array.from(this.part.positions, (position) => all[position]) : all;
    const rowOfElement = new Int32Array(mesh.elementCount).fill(-1);
    for (let position = 0; position < elementOf.length; position++) {
      // Rows mostly come in the order of the elements.
      const isInOrder = tags[position] === own[position];
      if (!isInOrder && rowOfTag.size === 0) for (const [row, tag] of tags.entries()) rowOfTag.set(tag, row);
      const row = isInOrder ? position : rowOfTag.get(own[position]);
      if (row !== undefined) rowOfElement[elementOf[position]] = row;
    }
    this.noteGaps(rowOfElement.filter((row) => row < 0).length, "element");
    return elementOf.map((element) => rowOfElement[element]);
  }

  private onElements(): { basis: string; values: Float64Array } {
    const {
      assembled,
      view: { width },
      step,
    } = this;
    const rows = this.rowsOfElements();
    const startOf = (row: number): number => (row > 0 ? step.ends.items[row - 1] : 0);
    const layouts: Layout[] = [];
    const known = new Map<ElementKind, Map<number, Layout>>();
    this.elements.forEach((kind, position) => {
      if (rows[position] < 0) return;
      const size = (step.ends.items[rows[position]] - startOf(rows[position])) / width;
      const own = known.get(kind) ?? new Map<number, Layout>();
      known.set(kind, own);
      layouts[position] = this.pyramidLayout(position, size) ?? own.get(size) ?? this.layoutOf(kind, size);
      if (!this.file.input.pyramids.has(position)) own.set(size, layouts[position]);
    });
    const degree = layouts.reduce((most, layout) => Math.max(most, layout.degree), 0);
    const table = realList();
    const values = (): Float64Array => table.view();
    const firsts = new Int32Array(rows.length);
    this.elements.forEach(({ shape }, position) => {
      firsts[position] = table.length / width;
      const at = table.extend(latticeSize(shape, degree) * width);
      if (rows[position] < 0) table.items.fill(NaN, at, table.length);
      else
        table.items.set(
          productOf(
            layouts[position].at(degree),
            step.values.items.subarray(startOf(rows[position]), step.ends.items[rows[position]]),
            layouts[position].size,
          ),
          at,
        );
    });
    const rowsOf = (position: number, _start: number, _size: number, shape: Shape): Int32Array =>
      sequence(latticeSize(shape, degree), firsts[position]);
    return {
      basis: degree === 0 ? "P0" : `P${degree}d`,
      values: assembled.elementData(degree, values(), width, rowsOf),
    };
  }

  private pyramidLayout(position: number, size: number): Layout | undefined {
    const nodes = this.part ? undefined : this.file.input.pyramids.get(position);
    if (!nodes || size === 1) return undefined;
    if (size !== 5 || nodes.length !== 5)
      this.fail("has values at the nodes of pyramids above order 1, which is not supported");
    const run = this.elements.runs.findLast(({ first }) => first <= position) ?? this.elements.runs[0];
    const start = run.start + (position - run.first) * run.size;
    const own = [...this.elements.nodes.items.subarray(start, start + 4)];
    return layoutFrom(
      TETRAHEDRON,
      1,
      size,
      Float64Array.from(own.flatMap((vertex) => nodes.map((node) => Number(node === vertex)))),
    );
  }

  private layoutOf(kind: ElementKind, size: number): Layout {
    const { shape } = kind;
    const { view, file } = this;
    // An element that a group reverses was turned as it was read.
    const isTurned = !sameItems(kind.places, gmshPlaces(shape, kind.order).subarray(0, kind.places.length));
    const schemes = view.scheme ? file.views.schemes.get(view.scheme) : undefined;
    if (view.scheme && !schemes && view.kind === "ElementNodeData")
      this.fail(`needs the interpolation scheme ${quote(view.scheme)}, which the file lacks`);
    const scheme = view.kind === "ElementNodeData" ? schemes?.get(FAMILIES[shape.name]) : undefined;
    if (scheme) {
      const degree = degreeOfScheme(shape, scheme);
      if (degree > limits.degree || scheme.coefficients.length !== size * scheme.powers.length)
        this.fail(`does not fit its scheme on a ${shape.name}`);
      // Ours is the Lagrange basis, which monomials would only blur.
      const weights =
        file.record && size === latticeSize(shape, degree)
          ? selection(sequence(size), size)
          : schemeAtNodes(shape, degree, scheme);
      return layoutFrom(shape, degree, size, weights, isTurned);
    }
    const isIncomplete = size === kind.places.length && size < latticeSize(shape, kind.order);
    let degree = isIncomplete ? 2 : 0;
    while (latticeSize(shape, degree) < size && degree < limits.degree) degree++;
    if (!isIncomplete && latticeSize(shape, degree) !== size)
      this.fail(`has ${size} values on a ${shape.name}, which fit no degree`);
    const weights = selection(gmshPlaces(shape, degree).subarray(0, size), latticeSize(shape, degree));
    return layoutFrom(shape, degree, size, isIncomplete ? completedRows(shape, weights, size) : weights, isTurned);
  }
}

/** A view with one step holds for all. */
export function datasetOfViews(file: GmshFile, mesh: Mesh, context: ReadContext): Dataset {
  const views = file.views.all;
  const indices = [...new Set(views.flatMap(({ steps }) => [...steps.keys()]))].sort((a, b) => a - b);
  const stepAt = ([index, key]: [number, number]): DataStep => {
    const present = views.flatMap((view) => {
      const step = view.steps.size === 1 ? firstOf(view.steps.values()) : view.steps.get(key);
      return step ? [{ view, step }] : [];
    });
    const arrays = present.map(({ view, step }) => ({
      name: view.name || "view",
      width: view.width,
      read: () => new ViewValues(file, view, step, context.note).read(mesh),
    }));
    const timed = views.filter((view) => view.steps.has(key)).sort((a, b) => b.steps.size - a.steps.size)[0];
    return {
      index,
      value: timed.steps.get(key)?.time ?? 0,
      mesh: () => mesh,
      entries: entriesOfArrays(arrays, { ...context, owns: file.record?.fields }),
    };
  };
  const steps = { [Symbol.iterator]: () => mapLazily(indices.entries(), stepAt) };
  return {
    key: file.record?.key ?? TIME,
    stepCount: indices.length,
    isSeries: indices.length > 1,
    isRepeatable: true,
    steps,
  };
}

export interface GmshFile {
  readonly assembled: Assembled;
  readonly input: GmshInput;
  readonly views: ViewReader;
  readonly record?: OwnRecord;
}

import { dirname } from "node:path";
import { counted, NotFoundError, RheokitError } from "../base/errors.ts";
import { firstOf } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import type { AnyField } from "../fem/product-field.ts";
import type { Loader } from "../files/reading/loader.ts";
import { statOf } from "../files/reading/search.ts";
import { writeBranch } from "../formats/branch/write.ts";
import { entriesNamed, firstStep } from "../formats/choice.ts";
import type { DataStep, Dataset, Entry } from "../formats/dataset.ts";
import { entryOf, held, oneStep } from "../formats/dataset.ts";
import { writeFields } from "../formats/field/write.ts";
import type { OpenDataset } from "../formats/read.ts";
import { meshOf } from "../formats/read.ts";
import { withHeader } from "../formats/series.ts";
import type { FormatName } from "../formats/table.ts";
import { FORMATS } from "../formats/table.ts";
import { expectWork } from "../kernels/tasks.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { CompareOptions } from "../ops/compare/compare.ts";
import { compare } from "../ops/compare/compare.ts";
import { compareValues } from "../ops/compare/compare-values.ts";
import type { Comparison } from "../ops/compare/comparison.ts";
import { compareAligned, mismatched } from "../ops/compare/comparison.ts";
import { stepAt } from "../query/moment.ts";
import { inflatingTime } from "../text/codec.ts";
import { formatReal } from "../text/format-real.ts";
import type { Sink } from "../text/sink.ts";
import type { MarkOptions } from "./marks.ts";
import { Marks } from "./marks.ts";
import { pairedByIndex, pairedByTime } from "./paired-steps.ts";
import { isComparable, pairable, wantedOf } from "./pairing.ts";
import { toleranceOf } from "./tolerances.ts";

/** Something that differs. */
export interface Finding extends Omit<Comparison, "agree" | "difference"> {
  /** The cells of lower dimension on which it does. */
  readonly part?: string;
  readonly mark?: string;
  readonly step?: { index: number; key: string; value: number };
}

export interface FileOutcome {
  /** As the report shows it. */
  readonly name: string;
  readonly reference: string;
  readonly result: string;
  readonly missing?: boolean;
  readonly trouble?: string;
  readonly findings: readonly Finding[];
  /** What the files hold beside what was compared. */
  readonly notCompared?: readonly string[];
}

interface ComparerOptions extends MarkOptions {
  readonly time?: number | "last";
  readonly interpolate?: boolean;
  /** Receives result minus reference. */
  readonly differences?: Sink;
}

/** Pairs the meshes, marks and steps of two files. */
export class FileComparer {
  hasAllDifferences = true;
  private readonly marks: Marks;
  private findings: Finding[] = [];
  private compared = 0;
  private hasSeries = false;
  private formats: FormatName[] = [];

  constructor(
    private readonly loader: Loader,
    private readonly options: ComparerOptions,
  ) {
    this.marks = new Marks(options);
  }

  /** In a tree, undefined for a file that is not there to be compared: a gmsh script, or one without the mark. */
  compare(reference: string, result: string, inTree: boolean): Omit<FileOutcome, "name"> | undefined {
    [this.findings, this.compared] = [[], 0];
    this.marks.skipped.clear();
    const { loader } = this;
    const content = loader.contentOf(reference);
    if (inTree && !isComparable(reference, content)) return undefined;
    // Every array of both is read.
    if (/\.vt[upisr]$/.test(reference))
      expectWork(inflatingTime((statOf(reference)?.size ?? 0) + (statOf(result)?.size ?? 0)));
    const request = { wanted: wantedOf(reference, content), mayLackFields: true, fallback: [dirname(result)] };
    loader.withDataset(reference, request, (whole) => {
      const ours = this.atTime(whole);
      const step = ours.isSeries ? undefined : firstStep(ours);
      const isMesh = step?.mesh !== undefined && [...step.entries].every((entry) => entry.isDomain?.());
      const isBranch = !isMesh && wantedOf(result, loader.contentOf(result)) === "branch";
      const wanted = isMesh ? "mesh" : isBranch || request.wanted === "branch" ? "branch" : "field";
      loader.withDataset(result, { wanted, fallback: [dirname(reference)] }, (opened) => {
        const theirs = this.atTime(opened);
        this.formats = [ours.format, theirs.format];
        if (step?.mesh && isMesh) this.compareMeshes(step.mesh(), meshOf(theirs));
        else if (!step || theirs.isSeries)
          this.compareSeries(
            step ? { ...ours, steps: [{ ...step, entries: Array.from(step.entries, held) }] } : ours,
            theirs,
          );
        else {
          const other = firstStep(theirs);
          this.writeDifferences(this.compareEntries(entriesNamed(ours, step), entriesNamed(theirs, other)));
          this.compareGlobals(step, other);
        }
      });
    });
    if (this.compared === 0 && !inTree && this.options.ignore?.length)
      this.options.note("every field is ignored, so nothing was compared");
    return this.compared === 0 && inTree
      ? undefined
      : { reference, result, findings: this.findings, notCompared: [...this.marks.skipped] };
  }

  /** With `-time`, a series is that one moment of it. */
  private atTime(dataset: OpenDataset): OpenDataset {
    const { time, note } = this.options;
    if (time === undefined || !dataset.isSeries) return dataset;
    this.hasSeries = true;
    return { format: dataset.format, file: dataset.file, ...oneStep(stepAt(dataset, time, () => true, note)) };
  }

  /** A constant that only one side has is named, but is no difference: few formats have room for one. */
  private compareGlobals(reference: DataStep, result: DataStep, step?: Finding["step"]): void {
    for (const name of [...(reference.unread ?? []), ...(result.unread ?? [])])
      this.marks.skipped.add(`the array ${name}`);
    for (const mark of new Set([...(reference.constants?.keys() ?? []), ...(result.constants?.keys() ?? [])])) {
      const [a, b] = [reference, result].map(({ constants }) => constants?.get(mark));
      this.marks.seen.add(mark);
      if (!this.marks.isWanted(mark)) continue;
      if (a === undefined || b === undefined) {
        this.marks.skipped.add(`the constant ${mark}, which only one has`);
        continue;
      }
      const { worstIndex, ...counts } = compareValues(Float64Array.of(a), Float64Array.of(b), this.tolerances(mark));
      this.compared++;
      if (counts.count > 0)
        this.findings.push({ mark, step, ...counts, worst: { reference: a, result: b, index: worstIndex } });
    }
  }

  /** The values that cells of lower dimension have for themselves. */
  private compareParts(reference: AnyField, result: AnyField, mark?: string, step?: Finding["step"]): void {
    const fields = [reference, result].filter((field) => field instanceof Field);
    const parts = fields.flatMap((field) => (field.origin.own ? [...(field.mesh.origin.parts ?? [])] : []));
    for (const part of new Set(parts.flatMap(([name, { isWhole }]) => (isWhole ? name : [])))) {
      const [ours, theirs] = fields.map(({ origin }) => origin.own?.(part));
      if (ours && theirs) {
        const { agree, difference: _, ...details } = compare(ours, theirs, this.tolerances(mark));
        if (!agree) this.findings.push({ mark, step, part, ...details });
      } else if (ours ?? theirs) this.marks.skipped.add(`${mark} on ${part}, which only one has`);
    }
  }

  private compareMeshes(reference: Mesh, result: Mesh): void {
    if (this.options.mark === undefined)
      this.writeDifferences([this.record(compare(reference, result, this.tolerances()))]);
  }

  canRead(path: string): boolean {
    try {
      return isComparable(path, this.loader.contentOf(path));
    } catch (error) {
      // A damaged file is still one of ours.
      if (error instanceof RheokitError) return true;
      throw error;
    }
  }

  /** Once all is compared: tells of options that had nothing to act on. */
  checkOptions(): void {
    const { time, note } = this.options;
    if (time !== undefined && !this.hasSeries) note("-time has no series to act on");
    this.marks.check();
  }

  private tolerances(mark?: string): CompareOptions {
    return {
      rtol: toleranceOf(this.options.rtol, mark),
      atol: toleranceOf(this.options.atol, mark),
      interpolate: this.options.interpolate,
      acrossSpaces: this.formats.some((name) => FORMATS[name].impliesSpaces),
    };
  }

  private record(
    { agree, difference, ...details }: Comparison,
    where: Pick<Finding, "mark" | "step"> = {},
  ): Entry | undefined {
    this.compared++;
    if (!agree) this.findings.push({ ...where, ...details });
    const field = this.options.differences && difference();
    if (!field) this.hasAllDifferences = false;
    return field && entryOf(field, where);
  }

  private writeDifferences(entries: readonly (Entry | undefined)[]): void {
    const sink = this.options.differences;
    if (sink)
      writeFields(
        sink,
        entries.filter((entry) => entry !== undefined),
      );
  }

  private comparePair(reference: AnyField, result: AnyField | undefined, mark?: string): Comparison {
    if (!result) return mismatched("the result lacks this field");
    try {
      return compare(reference, result, this.tolerances(mark));
    } catch (error) {
      const areAlike =
        reference.meshName === result.meshName &&
        reference.spaceName === result.spaceName &&
        reference.values.length === result.values.length;
      if (!(error instanceof NotFoundError) || !areAlike) throw error;
      if (this.compared === 0) this.options.note(`${error.message}; comparing the values in the order of the files`);
      return compareAligned(reference, result.values, this.tolerances(mark), false);
    }
  }

  /** Returns the differences. A field that one side lacks is reported at the first step only. */
  private compareEntries(reference: Iterable<Entry>, result: Iterable<Entry>, step?: Finding["step"]): Entry[] {
    const [ours, theirs] = pairable(
      [...this.marks.withoutBookkeeping(reference)],
      [...this.marks.withoutBookkeeping(result)],
      this.formats,
    );
    const differences = ours.flatMap(({ mark, read }) => {
      this.marks.seen.add(mark);
      const index = theirs.findIndex((other) => other.mark === mark);
      const [other] = index < 0 ? [] : theirs.splice(index, 1);
      if (!this.marks.isWanted(mark) || (!other && this.isKnownLack(mark))) return [];
      const difference = this.record(this.comparePair(read(), other?.read(), mark), { mark, step });
      if (other) this.compareParts(read(), other.read(), mark, step);
      return difference ?? [];
    });
    for (const { mark } of this.options.mark === undefined ? theirs : []) {
      this.marks.seen.add(mark);
      if (this.marks.isWanted(mark) && !this.isKnownLack(mark))
        this.record(mismatched("only the result has this field"), { mark });
    }
    return differences;
  }

  private isKnownLack(mark?: string): boolean {
    return this.findings.some(
      (finding) => finding.mark === mark && /(lacks|has) this field$/.test(finding.mismatch ?? ""),
    );
  }

  private compareSeries(reference: OpenDataset, result: OpenDataset): void {
    const ours = withHeader(reference);
    for (const mark of [ours.key, ...ours.marks]) this.marks.seen.add(mark);
    const marks = ours.marks.filter((mark) => this.marks.isWanted(mark));
    const steps = marks.length > 0 || this.options.mark === undefined ? this.stepDifferences(ours, result) : [];
    const sink = this.options.differences;
    if (sink) writeBranch(sink, { ...ours, marks, steps });
    else for (const _ of steps);
  }

  private *stepDifferences(ours: Dataset, theirs: Dataset): Generator<DataStep> {
    const { interpolate, note } = this.options;
    const isByTime = interpolate && ours.isSeries && theirs.isSeries;
    // An absolute tolerance for the values is not in the units of the parameter.
    const atol = this.options.atol?.findLast(({ mark }) => mark === ours.key)?.tolerance;
    const counts = [0, 0];
    for (const [own, other] of (isByTime ? pairedByTime : pairedByIndex)(ours.steps, theirs.steps, note)) {
      if (other) counts[1]++;
      if (!own) continue;
      counts[0]++;
      const { index, value, entries, mesh } = own;
      const step = { index, key: ours.key, value };
      if (!other && isByTime) this.record(mismatched("the result does not reach this step"), { step });
      if (!other) continue;
      if (
        compareValues(Float64Array.of(value), Float64Array.of(other.value), { ...this.tolerances(ours.key), atol })
          .count > 0
      )
        this.record(mismatched(`${theirs.key} is ${formatReal(other.value)}, not ${formatReal(value)}`), { step });
      if (other.mesh && mesh && firstOf(entries) === undefined) this.compareMeshes(mesh(), other.mesh());
      const differences = this.compareEntries(entries, other.entries, step);
      this.compareGlobals(own, other, step);
      if (this.hasAllDifferences) yield { index, value, entries: differences };
    }
    if (counts[0] !== counts[1] && !isByTime)
      this.record(mismatched(`the result has ${counted(counts[1], "step")}, not ${counts[0]}`));
  }
}

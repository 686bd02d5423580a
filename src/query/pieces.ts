// A result that is stored in pieces is asked a piece at a time, wherever that gives the answer of the whole.

import type { Note } from "../base/errors.ts";
import { checkPoint } from "../base/vectors.ts";
import { vtkKind } from "../formats/cells/vtk-kinds.ts";
import type { DataStep } from "../formats/dataset.ts";
import { boxOfPieces, isSameBox } from "../formats/parts/gather.ts";
import type { Contents } from "../formats/parts/piece.ts";
import { outerSides } from "../mesh/connectivity/outer-sides.ts";
import { footprintOf, haveCommonCells } from "../mesh/foreign/footprint.ts";
import type { Bounds, Mesh } from "../mesh/mesh.ts";
import { boundsOf, diagonal } from "../mesh/mesh.ts";
import type { Plane } from "../ops/contours/cut.ts";
import { completePlane } from "../ops/contours/cut.ts";
import { INSIDE, NEAR, PointSet } from "../ops/point-set.ts";
import { isFiltered } from "./filters.ts";
import type { Part } from "./inquiries.ts";
import { mergedParts, partOf } from "./inquiries.ts";
import { JoinNeeded } from "./need-of-whole.ts";
import type { ChosenSteps, Plan } from "./plan.ts";
import type { Query, Question } from "./query.ts";
import type { QueryStep } from "./query-step.ts";
import type { Respondent } from "./respondent.ts";
import { mergedSamples } from "./sampling.ts";
import type { Row, Table } from "./table.ts";
import { answeredRows, rowsOfStep } from "./table.ts";

interface Body extends Bounds {
  readonly dimension?: number;
}

/** What one piece says of one step. */
interface PieceStep {
  readonly index: number;
  /** None if the piece cannot matter. */
  readonly rows: readonly Row[];
  /** What must be the same in all pieces. */
  readonly kind?: string;
  /** Left out where it is that of the step before. */
  readonly footprint?: Float64Array;
  /** Of a piece that need not fit the others, also where it cannot matter. */
  readonly body?: Body;
}

export interface PieceTable extends Omit<Table, "rows"> {
  readonly steps: readonly PieceStep[];
}

/** Boxes are widened by this share of their diagonal, for curved elements and for rounding. */
const MARGIN = 0.05;

/** From its points alone: whether a piece is away from the plane, or from all the points that are asked about. */
function cannotMatter({ contents }: DataStep, { query, sampling }: Plan): boolean {
  const { questions = [], cut } = query;
  if (contents?.pieces.every(({ cellCount }) => cellCount === 0)) return true;
  if (!contents || contents.pieces.length > 1 || !(cut || sampling || questions.every(({ point }) => point)))
    return false;
  const box = boundsOf(contents.pieces[0].points(), 3);
  const margin = MARGIN * diagonal(box);
  // A mesh in the plane z = 0 has no third axis, whatever a point or a normal says.
  const dimension = box.min[2] === 0 && box.max[2] === 0 ? 2 : 3;
  if (cut) {
    const { origin, normal } = completePlane(query, dimension);
    const [low, high] = [Math.min, Math.max].map((pick) =>
      normal.reduce((sum, n, c) => sum + pick(n * (box.min[c] - origin[c]), n * (box.max[c] - origin[c])), 0),
    );
    return low > margin || high < -margin;
  }
  const points = sampling?.pointsIn(1).points ?? questions.flatMap(({ point = [] }) => checkPoint(point));
  for (let i = 0; i < points.length; i += 3)
    if (box.min.every((low, c) => points[i + c] >= low - margin && points[i + c] <= box.max[c] + margin)) return false;
  return true;
}

/** Whether a side on the boundary of a piece lies in the plane, and so may be counted by its neighbour too. */
function endsInPlane(mesh: Mesh, plane: Plane): boolean {
  const { origin, normal } = completePlane(plane, mesh.dimension);
  const { nodes, dimension: d, vertexCount } = mesh;
  const bounds = mesh.bounds();
  const reach = 1e-6 * (diagonal(bounds) + Math.max(...bounds.max, ...bounds.min.map((x) => -x)));
  const isInPlane = new Uint8Array(vertexCount);
  for (let v = 0; v < vertexCount; v++) {
    let height = 0;
    for (let c = 0; c < d; c++) height += normal[c] * (nodes[v * d + c] - origin[c]);
    if (Math.abs(height) <= reach) isInPlane[v] = 1;
  }
  return isInPlane.includes(1) && outerSides(mesh, isInPlane).some(({ elements }) => elements.length > 0);
}

/** A point that is only near a piece may lie in another. */
function partInPiece(question: Question, respondent: Respondent): Part {
  const points = question.point && new PointSet(Float64Array.from(checkPoint(question.point)));
  const isAway = points && points.standingsIn(respondent.field.mesh)[0] !== INSIDE;
  return isAway ? { names: [], values: [], emptiness: "the point is in no piece" } : partOf(question, respondent);
}

/** The extremes of stored scalars need no mesh, and are the same however the pieces overlap. */
const needsOnlyValues = (query: Query): boolean =>
  !isFiltered(query) &&
  query.by === undefined &&
  !query.lets &&
  query.questions?.every(({ kind }) => kind === "min" || kind === "max") === true;

/** The dimension of the cells, if that can be had without the mesh. */
function uniformDimension(contents?: Contents): number | undefined {
  const [piece, ...others] = contents?.pieces ?? [];
  const cells = piece && others.length === 0 ? piece.uniformCells?.() : undefined;
  const kind = cells && vtkKind(cells.type, cells.size, piece.isBeforeVtk9);
  return typeof kind === "object" ? kind.shape.dimension : undefined;
}

function bodyOf({ contents, mesh }: DataStep): Body | undefined {
  if (!contents?.isLoose || contents.pieces.every(({ cellCount }) => cellCount === 0)) return undefined;
  return { ...boxOfPieces(contents), dimension: uniformDimension(contents) ?? mesh?.().elementDimension };
}

export function tableOfPiece({ key, marks, steps }: ChosenSteps, plan: Plan): PieceTable {
  const { query } = plan;
  let last: Mesh | undefined;
  const answersOf = (step: QueryStep): PieceStep => {
    const { index } = step.data;
    if (cannotMatter(step.data, plan)) return { index, rows: [] };
    if (needsOnlyValues(query)) {
      const isQuick = [...step.outcomes()].every(({ quickValues }) => quickValues);
      const dimension = isQuick ? uniformDimension(step.data.contents) : undefined;
      const rows = rowsOfStep(step, plan);
      // A vector of a flat piece has fewer components than one of a piece in space.
      const kind = [dimension ?? step.mesh.elementDimension, isQuick || step.mesh.dimension, rows[0]?.marks].join();
      return { index, rows, kind, footprint: new Float64Array(0) };
    }
    const { mesh } = step;
    const isNew = !last?.hasElementsOf(mesh);
    last = mesh;
    if (isNew && query.cut && endsInPlane(mesh, query)) throw new JoinNeeded("the plane runs along the end of a piece");
    const rows = rowsOfStep(step, plan, partInPiece);
    const kind = [
      mesh.dimension,
      mesh.elementDimension,
      mesh.order,
      rows[0]?.marks,
      rows[0]?.sampled?.values.map(({ name }) => name),
    ].join();
    return { index, rows, kind, footprint: isNew ? footprintOf(mesh) : undefined };
  };
  return { key, marks, steps: Array.from(steps, (step) => ({ body: bodyOf(step.data), ...answersOf(step) })) };
}

/** Merges the pieces, which come in their order. */
export class PieceMerger {
  private header?: Omit<Table, "rows">;
  private steps?: {
    index: number;
    kind?: string;
    rows: Map<unknown, Row>;
    footprints: Float64Array[];
    bodies: Body[];
  }[];
  private count = 0;

  constructor(private readonly questions: readonly Question[] = []) {}

  add({ steps, ...header }: PieceTable): void {
    this.steps ??= steps.map(({ index }) => ({ index, rows: new Map(), footprints: [], bodies: [] }));
    if (this.steps.map(({ index }) => index).join() !== steps.map(({ index }) => index).join())
      throw new JoinNeeded("the pieces have different steps");
    let footprint: Float64Array | undefined;
    for (const [s, { rows, kind, footprint: own, body }] of steps.entries()) {
      const whole = this.steps[s];
      if (body && whole.bodies.some((other) => other.dimension !== body.dimension || isSameBox(other, body)))
        throw new JoinNeeded("the parts differ in their dimension, or hold one body twice");
      if (body) whole.bodies.push(body);
      if (kind === undefined) continue;
      this.header ??= header;
      whole.kind ??= kind;
      if (kind !== whole.kind) throw new JoinNeeded("the pieces differ in their arrays or their dimension");
      footprint = own ?? footprint;
      whole.footprints.push(footprint as Float64Array);
      for (const row of rows) whole.rows.set(row.group?.cell, this.merged(whole.rows.get(row.group?.cell), row));
    }
    // A layer of ghost cells shows between the first few, and the rest are then spared.
    if (++this.count === 2 || this.count === 4) this.checkOverlaps();
  }

  private merged(a: Row | undefined, b: Row): Row {
    if (!a) return b;
    const parts = a.parts.map((own, q) => own.map((part, f) => mergedParts(this.questions[q], part, b.parts[q][f])));
    if (parts.flat().includes(undefined)) throw new JoinNeeded("the pieces differ in the components of a field");
    return { ...a, parts: parts as Part[][], sampled: a.sampled && b.sampled && mergedSamples(a.sampled, b.sampled) };
  }

  private checkOverlaps(): void {
    let checked: Float64Array[] = [];
    for (const { footprints } of this.steps ?? []) {
      if (footprints.length === checked.length && footprints.every((each, i) => each === checked[i])) continue;
      if (haveCommonCells(footprints)) throw new JoinNeeded("the pieces overlap");
      checked = footprints;
    }
  }

  finish(note: Note): Table {
    this.checkOverlaps();
    const rows = (this.steps ?? []).flatMap((step) => {
      const own = [...step.rows.values()].sort((a, b) => Number(a.group?.cell) - Number(b.group?.cell));
      // Only the whole mesh can tell how far outside a place is.
      const isOutside =
        own.length === 0 ||
        own.some(
          ({ sampled, parts }) =>
            sampled?.standings.includes(NEAR) ||
            parts.flat().some(({ emptiness }) => /point|plane/.test(emptiness ?? "")),
        );
      if (isOutside) throw new JoinNeeded("a point or the plane is in none of the pieces");
      return answeredRows(own, note);
    });
    if (!this.header) throw new JoinNeeded("the pieces have no steps");
    return { ...this.header, rows };
  }
}

import { indexRows, intList, realList, sequence } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import { forEachPiece, PIECE_ROWS } from "../../kernels/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Contour } from "../contours/contour.ts";
import type { Scalar } from "../formula/scalars.ts";
import type { Cells } from "./cells.ts";
import { embeddedCells } from "./cells.ts";
import { ElementForm } from "./element-form.ts";
import type { CellFrame, CellInputs } from "./inputs.ts";
import { Kernel } from "./kernel.ts";
import { levelIn } from "./level-kernel.ts";

// A flat cell of a contour only stands in for the true surface. Each of its points slides to the zero, along the mean of
// the edges that the cell's corners lie on. Neighbours slide alike on their common side, so the surface has no gaps.
// A plane through many elements needs less: its flat cells are the section itself, and only stray a little across
// the warped sides of their elements.

/** On more cells than this, far fewer digits are sought, with fewer steps of Newton's method. */
export const MANY_CELLS = 20_000;
const [STEPS_OF_FEW, STEPS_OF_MANY] = [6, 2];
const [ON_SLIDING, ON_PLANE] = [1e-4, 2e-5];
/** Along the slide, the slopes of the level at the corners and the centre of a sound cell are within this ratio. */
const MOST_RATIO = 2;

/** A cell as one element sees it. A cell between two elements has two views. */
interface Views {
  readonly cells: Int32Array;
  /** Within the block. */
  readonly elements: Int32Array;
  /** For each corner: its vertex of the contour, and the two rows of `lattice` that it lies between. */
  readonly vertices: Int32Array;
  readonly ends: Int32Array;
  /** Reference coordinates. */
  readonly lattice: Float64Array;
  /** For each vertex: its share of the way. */
  readonly shares: Float64Array;
}

function viewsOf(contour: Contour, block: number, shares: Float64Array): Views {
  const { size, mesh, twins, ends, elements } = contour;
  const { first, count } = mesh.elements[block];
  const own = contour.latticeOf(first);
  const all = { cells: sequence(contour.count), elements, vertices: contour.cells, ends, lattice: own, shares };
  if (mesh.elements.length === 1 && twins.size === 0) return all;
  const isOwn = (element: number): boolean => element >= first && element < first + count;
  const firsts = all.cells.filter((cell) => isOwn(elements[cell]));
  const seconds = [...twins].filter(([, { element }]) => isOwn(element));
  const views = only(all, Int32Array.from([...firsts, ...seconds.map(([cell]) => cell)]));
  // The corners of a second view are further points of the lattice.
  const lattice = realList();
  lattice.append(own);
  for (const [i, [, { element, references }]] of seconds.entries()) {
    const view = firsts.length + i;
    views.elements[view] = element;
    for (let end = 0; end < 2 * size; end++) views.ends[2 * size * view + end] = lattice.length / 3 + (end >> 1);
    lattice.append(references);
  }
  return { ...views, lattice: lattice.view(), elements: views.elements.map((element) => element - first) };
}

function only(views: Views, picks: Int32Array): Views {
  const rows = (table: Int32Array): Int32Array => indexRows(table, table.length / (views.cells.length || 1), picks);
  const { cells, elements, vertices, ends } = views;
  return { ...views, cells: rows(cells), elements: rows(elements), vertices: rows(vertices), ends: rows(ends) };
}

/** Views in terms of a tape's inputs. `form` is of the contour's own mesh. */
class Placer {
  private readonly inputs: CellInputs;
  readonly flat: ReturnType<CellInputs["simplex"]>;
  /** Of the edges that the corners lie on. */
  private readonly slide: () => ReturnType<CellInputs["simplex"]>;

  constructor(
    private readonly contour: Contour,
    private readonly form: ElementForm,
    private readonly views: Views,
  ) {
    this.inputs = form.inputs;
    this.inputs.parents.push(views.elements);
    const [{ scalars: s }, { size }] = [this.inputs, contour];
    const [ends, shares] = [this.columns(views.lattice, 3, views.ends, 2 * size), this.atCorners(views.shares, 1)(0)];
    const edge = (corner: number, c: number): Scalar => s.call("-", ends(c)[2 * corner + 1], ends(c)[2 * corner]);
    this.flat = this.inputs.simplex(size - 1, size, (corner, c) =>
      s.sum([ends(c)[2 * corner], s.product(shares[corner], edge(corner, c))]),
    );
    this.slide = once(() => this.inputs.simplex(size - 1, size, edge));
  }

  private columns(table: Float64Array, width: number, rows: Int32Array, size: number): (column: number) => Scalar[] {
    return this.inputs.columns({ table, width, size, rows, firstRow: 0, depth: this.inputs.parents.length });
  }

  /** Of a table with a row for each vertex of the contour. */
  private atCorners(table: Float64Array, width: number): (column: number) => Scalar[] {
    return this.columns(table, width, this.views.vertices, this.contour.size);
  }

  private readonly level = once(() => levelIn(this.form, this.contour.level.source));

  /** The slope is along the slide. */
  levelAt(reference: readonly Scalar[]): { value: Scalar; gradient: Scalar[]; slope: () => Scalar } {
    const [value, ...gradient] = this.level()
      .slice(0, 1 + this.contour.size)
      .map(this.inputs.placing({ reference }));
    return { value, gradient, slope: () => this.form.vectors.inner(gradient, this.slide().point) };
  }

  flatFrame(): CellFrame {
    return { reference: this.flat.point, axes: this.flat.axes, gradient: this.levelAt(this.flat.point).gradient };
  }

  slidingFrame(steps: number): CellFrame {
    const [{ scalars: s }, { flat }, slide] = [this.inputs, this, this.slide()];
    const moved = (start: readonly Scalar[], distance: Scalar, direction: readonly Scalar[]): Scalar[] =>
      start.map((x, c) => s.sum([x, s.product(distance, direction[c])]));
    let [distance, level] = [s.zero, this.levelAt(flat.point)];
    for (let step = 0; step < steps; step++) {
      level = this.levelAt(moved(flat.point, distance, slide.point));
      const next = s.call("-", distance, s.call("/", level.value, level.slope()));
      distance = s.call("?", s.call("<", s.call("abs", next), s.number(2)), next, distance);
    }
    // Along the surface the level stays the same, which says how the distance changes.
    const inverse = s.call(
      "?",
      s.call("<", s.number(0), level.slope()),
      s.call("/", s.number(-1), level.slope()),
      s.number(0),
    );
    const carried = flat.axes.map((axis, a) => moved(axis, distance, slide.axes[a]));
    const axes = carried.map((axis) =>
      moved(axis, s.product(inverse, this.form.vectors.inner(level.gradient, axis)), slide.point),
    );
    // The curved sides of a sliver may cross. What lies beyond is covered three times, and once with a minus.
    const turnOf = ([a, b]: Scalar[][]): Scalar =>
      b
        ? this.form.vectors.inner(slide.point, this.form.vectors.cross(a, b))
        : s.call("-", s.product(a[0], slide.point[1]), s.product(a[1], slide.point[0]));
    const sign = s.call(
      "?",
      s.call("<", s.product(turnOf(flat.axes), turnOf(carried)), s.number(0)),
      s.number(-1),
      s.one,
    );
    return { reference: moved(flat.point, distance, slide.point), axes, gradient: level.gradient, sign };
  }

  /** One step of Newton's method finds the point of the flat cell in its element. */
  planeFrame(): CellFrame {
    const { contour, form, inputs, flat } = this;
    const [{ scalars: s }, { size }] = [inputs, contour];
    const column = this.atCorners(contour.linear.points, 3);
    const { point, axes } = inputs.simplex(size - 1, 3, (corner, c) => column(c)[corner]);
    const near = inputs.placing({ reference: flat.point });
    const gap = point.map((x, c) => s.call("-", x, near(form.coordinate(c))));
    const reference = form.inverseJacobian().map((row, a) => {
      const step = form.vectors.inner(row.map(near), gap);
      return s.sum([flat.point[a], s.call("?", s.call("<", s.call("abs", step), s.number(0.5)), step, s.number(0))]);
    });
    return { reference, axes };
  }
}

/** 1 for each view where the surface grazes the edges, or leaves one whose ends lie in it. */
function findUnsound(contour: Contour, block: number, views: Views): Uint8Array {
  const { size } = contour;
  const form = new ElementForm(contour.mesh, block);
  const placer = new Placer(contour, form, views);
  const { value, slope } = placer.levelAt(placer.flat.point);
  const kernel = new Kernel(form, [value, slope()]);
  const probes = referenceNodes(SIMPLICES[size - 1], 2);
  const stride = (2 * probes.length) / 3;
  const [isUnsound, room] = [
    new Uint8Array(views.cells.length),
    new Float64Array(stride * Math.min(PIECE_ROWS, views.cells.length)),
  ];
  forEachPiece(isUnsound.length, (first, count) => {
    const levels = kernel.atEach(sequence(count, first), probes, room);
    for (let view = 0; view < count; view++) isUnsound[first + view] = Number(!isSound(levels, view * stride, size));
  });
  return isUnsound;
}

/** From `start` on, `levels` has the level and its slope at each corner, and then amid each edge. */
function isSound(levels: Float64Array, start: number, size: number): boolean {
  let rise = 0;
  for (let v = 0; v < size; v++) rise = Math.max(rise, Math.abs(levels[start + 2 * v + 1]));
  for (let v = 0; v < size && rise > 0; v++) {
    const own = levels[start + 2 * v + 1];
    const mean = (own + levels[start + 2 * ((v + 1) % size) + 1]) / 2;
    const middle = start + 2 * (size + (size === 2 ? 0 : v));
    const slope = levels[middle + 1];
    const isNear = Math.abs(levels[middle]) <= 0.25 * slope + 1e-12 * rise;
    if (!(own >= 0 && isNear && slope <= MOST_RATIO * mean && mean <= MOST_RATIO * slope)) return false;
  }
  return true;
}

/**
 * The cells of a contour within the elements of `mesh`, which `elementOf` gives for those of the contour's own mesh. Those
 * that are `left` need more care than the engine takes.
 */
export function contourCells(
  contour: Contour,
  mesh: Mesh,
  elementOf?: Int32Array,
): { groups: Cells[]; left: Int32Array } {
  const { size, twins } = contour;
  const { source } = contour.level;
  const [isCurved, isMany] = [!contour.isFlat && size > 1, contour.count > MANY_CELLS];
  const isPlane = isCurved && isMany && "normal" in source && size === mesh.dimension && geometryDegree(mesh) === 1;
  const slides = isCurved && !isPlane;
  const left = intList();
  const groups = contour.mesh.elements.map(({ shape, first, count }, own) => {
    const block = mesh.elements.findIndex((each) => each.shape === shape);
    const all = viewsOf(contour, own, (isPlane ? contour.linear : contour).shares);
    const isUnsound = slides ? findUnsound(contour, own, all) : undefined;
    const sound = isUnsound?.includes(1) ? sequence(isUnsound.length).filter((view) => !isUnsound[view]) : undefined;
    if (isUnsound && sound) left.append(all.cells.filter((_, view) => isUnsound[view]));
    const views = sound ? only(all, sound) : all;
    const { cells } = views;
    return embeddedCells(mesh, block, {
      ...{ dimension: size - 1, shape: SIMPLICES[size - 1], count: cells.length, isCurved, hasTrueAxes: isPlane },
      normal: "normal" in source ? source.normal : "gradient",
      tolerance: isCurved && isMany ? (isPlane ? ON_PLANE : ON_SLIDING) : undefined,
      shares: twins.size > 0 ? Float64Array.from(cells, (cell) => (twins.has(cell) ? 0.5 : 1)) : undefined,
      frameIn(outer: ElementForm): CellFrame {
        if (elementOf)
          outer.inputs.parents.push(
            elementOf.slice(first, first + count).map((element) => element - mesh.elements[block].first),
          );
        const form = elementOf ? new ElementForm(contour.mesh, own, undefined, outer.inputs) : outer;
        const placer = new Placer(contour, form, views);
        if (isPlane) return placer.planeFrame();
        return slides ? placer.slidingFrame(isMany ? STEPS_OF_MANY : STEPS_OF_FEW) : placer.flatFrame();
      },
    });
  });
  return { groups, left: left.view() };
}

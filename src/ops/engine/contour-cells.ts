// A flat cell of a contour only stands in for the true surface. Each of its points slides to the zero, along the mean of
// the edges that the cell's corners lie on. Neighbours slide alike on their common side, so the surface has no gaps.
import type { IntList, RealList } from "../../base/arrays.ts";
import { intList, realList, sequence } from "../../base/arrays.ts";
import { referenceNodes } from "../../fem/basis.ts";
import { forEachPiece } from "../../kernels/workspace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/shapes.ts";
import type { Contour } from "../contour.ts";
import type { Cells } from "./cells.ts";
import { embeddedCells } from "./cells.ts";
import { AXES, GRADIENT, POINT_INPUTS } from "./element-form.ts";
import type { Kernel } from "./kernel.ts";
import { levelKernel } from "./level-kernel.ts";

/** Newton's method ends at a step of this share of an edge. What is left is about its square. */
const LAST_STEP = 1e-9;
/** On more cells than this, the rules are good to far fewer digits, and the steps need be no better. */
const [MANY_CELLS, LAST_OF_MANY] = [20_000, 1e-3];
/** Along the slide, the slopes of the level at the corners and the centre of a sound cell are within this ratio. */
const MOST_RATIO = 2;

/** One view of a cell: an element, and the reference coordinates there of each corner and of the edge that it lies on. */
class Views {
  readonly cells: IntList;
  readonly elements: IntList;
  readonly shares: RealList;
  /** Nine for each view. The cells of a flat contour need no edges. */
  readonly corners: RealList;
  readonly edges: RealList;

  constructor(most: number) {
    [this.cells, this.elements] = [intList(most), intList(most)];
    [this.shares, this.corners, this.edges] = [realList(most), realList(9 * most), realList(9 * most)];
  }
}

function viewsOf(contour: Contour, block: number): Views {
  const { size, mesh, twins, ends } = contour;
  const { first, count } = mesh.elements[block];
  const views = new Views(contour.count + twins.size);
  const isFlat = contour.isFlat;
  const add = (cell: number, element: number): number => {
    if (element < first || element >= first + count) return -1;
    views.cells.push(cell);
    views.elements.push(element - first);
    views.shares.push(twins.has(cell) ? 0.5 : 1);
    views.edges.extend(9);
    return views.corners.extend(9);
  };
  const lattice = contour.latticeOf(first);
  for (let cell = 0; cell < contour.count; cell++) {
    const at = add(cell, contour.elements[cell]);
    for (let v = 0, corner = cell * size; v < size && at >= 0; v++, corner++) {
      contour.setReference(corner, views.corners.items, at + 3 * v);
      for (let c = 0; c < 3 && !isFlat; c++)
        views.edges.items[at + 3 * v + c] = lattice[3 * ends[2 * corner + 1] + c] - lattice[3 * ends[2 * corner] + c];
    }
  }
  for (const [cell, { element, references }] of twins) {
    const at = add(cell, element);
    if (at >= 0) views.corners.items.set(references, at);
  }
  return views;
}

/** Sets a point and two axes, from the three rows of a view in `table`. A cell that is a line or a point has fewer. */
function frameAt(
  table: Float64Array,
  view: number,
  size: number,
  u: number,
  v: number,
  out: Float64Array,
  at: number,
): void {
  for (let c = 0; c < 3; c++) {
    const origin = table[9 * view + c];
    out[at + AXES + c] = size > 1 ? table[9 * view + 3 + c] - origin : 0;
    out[at + AXES + 3 + c] = size > 2 ? table[9 * view + 6 + c] - origin : 0;
    out[at + c] = origin + u * out[at + AXES + c] + v * out[at + AXES + 3 + c];
  }
}

const dotAt = (a: Float64Array, i: number, b: Float64Array, j: number): number =>
  a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];

class Slider {
  /** What `start` gives lies here, until its next call. */
  private room = new Float64Array(0);

  constructor(
    private readonly views: Views,
    private readonly size: number,
    private readonly level: Kernel,
    private readonly isFlat: boolean,
  ) {}

  /** The flat points of some views, and the directions in which they slide, each with its derivatives. */
  start(
    chosen: Int32Array,
    references: Float64Array,
  ): { inputs: Float64Array; slides: Float64Array; elements: Int32Array } {
    const { views, size } = this;
    if (this.room.length < 2 * POINT_INPUTS * chosen.length)
      this.room = new Float64Array(2 * POINT_INPUTS * chosen.length);
    const [inputs, slides] = [0, 1].map((half) =>
      this.room.subarray(half * POINT_INPUTS * chosen.length, (half + 1) * POINT_INPUTS * chosen.length),
    );
    for (let i = 0; i < chosen.length; i++) {
      frameAt(views.corners.items, chosen[i], size, references[3 * i], references[3 * i + 1], inputs, POINT_INPUTS * i);
      if (!this.isFlat)
        frameAt(views.edges.items, chosen[i], size, references[3 * i], references[3 * i + 1], slides, POINT_INPUTS * i);
    }
    return { inputs, slides, elements: chosen.map((view) => views.elements.items[view]) };
  }

  inputsAt(chosen: Int32Array, references: Float64Array, needsGradient: boolean): Float64Array {
    const { isFlat } = this;
    const { inputs, slides, elements } = this.start(chosen, references);
    if (isFlat && !needsGradient) return inputs;
    const distances = new Float64Array(chosen.length);
    let open = sequence(chosen.length);
    for (let turn = 0; turn < 12 && open.length > 0; turn++) {
      const points = new Float64Array(3 * open.length);
      for (let row = 0; row < open.length; row++)
        for (let c = 0; c < 3; c++) points[3 * row + c] = inputs[POINT_INPUTS * open[row] + c];
      const levels = this.level.at(
        open.map((i) => elements[i]),
        points,
      );
      let left = 0;
      for (let row = 0; row < open.length; row++) {
        const i = open[row];
        const at = POINT_INPUTS * i;
        for (let c = 0; c < 3; c++) inputs[at + GRADIENT + c] = levels[4 * row + 1 + c];
        const step = -levels[4 * row] / dotAt(levels, 4 * row + 1, slides, at);
        if (isFlat || !(Math.abs(distances[i] + step) < 2)) continue;
        distances[i] += step;
        for (let c = 0; c < 3; c++) inputs[at + c] += step * slides[at + c];
        if (Math.abs(step) > (this.views.cells.length > MANY_CELLS ? LAST_OF_MANY : LAST_STEP)) open[left++] = i;
      }
      open = open.subarray(0, left);
    }
    // Along the surface the level stays the same, which says how the distance changes.
    for (let i = 0, at = 0; i < chosen.length && !isFlat; i++, at += POINT_INPUTS) {
      const slope = dotAt(inputs, at + GRADIENT, slides, at);
      for (let axis = at + AXES; axis < at + GRADIENT && slope > 0; axis += 3) {
        for (let c = 0; c < 3; c++) inputs[axis + c] += distances[i] * slides[axis + c];
        const change = dotAt(inputs, at + GRADIENT, inputs, axis) / slope;
        for (let c = 0; c < 3; c++) inputs[axis + c] -= change * slides[at + c];
      }
    }
    return inputs;
  }

  /** 1 for each view where the surface grazes the edges, or leaves one whose ends lie in it. */
  findUnsound(): Uint8Array {
    const { size, views } = this;
    const probes = referenceNodes(SIMPLICES[size - 1], 2);
    const each = probes.length / 3;
    const isUnsound = new Uint8Array(views.cells.length);
    forEachPiece(isUnsound.length, (first, count) => {
      const references = new Float64Array(count * probes.length).map((_, i) => probes[i % probes.length]);
      const { inputs, slides, elements } = this.start(
        sequence(count * each).map((i) => first + ((i / each) | 0)),
        references,
      );
      const levels = this.level.at(elements, inputs, POINT_INPUTS);
      for (let view = 0; view < count; view++) {
        let [rise, isSound] = [0, true];
        const slopeAt = (probe: number): number =>
          dotAt(levels, 4 * (view * each + probe) + 1, slides, POINT_INPUTS * (view * each + probe));
        for (let v = 0; v < size; v++) rise = Math.max(rise, Math.abs(slopeAt(v)));
        for (let v = 0; v < size; v++) {
          const [own, next, middle] = [slopeAt(v), slopeAt((v + 1) % size), size + (size === 2 ? 0 : v)];
          const gap = Math.abs(levels[4 * (view * each + middle)]);
          const mean = (own + next) / 2;
          isSound &&=
            own >= 0 &&
            gap <= 0.25 * slopeAt(middle) + 1e-12 * rise &&
            slopeAt(middle) <= MOST_RATIO * mean &&
            mean <= MOST_RATIO * slopeAt(middle);
        }
        if (rise > 0 && !isSound) isUnsound[first + view] = 1;
      }
    });
    return isUnsound;
  }
}

/**
 * The cells of a contour within the elements of `mesh`, which `elementOf` gives for those of the contour's own mesh. Those
 * that are `left` need more care than the engine takes.
 */
export function contourCells(
  contour: Contour,
  mesh: Mesh,
  needsNormal: boolean,
  elementOf?: Int32Array,
): { groups: Cells[]; left: Int32Array } {
  const {
    size,
    level: { source },
  } = contour;
  const isFlat = contour.isFlat || size < 2;
  const normal = "normal" in source ? source.normal : "gradient";
  const left = intList();
  const groups = contour.mesh.elements.flatMap(({ shape, first }, own) => {
    const level = levelKernel(contour.mesh, own, source);
    const views = viewsOf(contour, own);
    const block = mesh.elements.findIndex((each) => each.shape === shape);
    const slider = new Slider(views, size, level as Kernel, isFlat);
    const isUnsound = isFlat ? undefined : slider.findUnsound();
    const sound = sequence(views.cells.length).filter((view) => !isUnsound?.[view]);
    for (const [view, flag] of isUnsound?.entries() ?? []) if (flag) left.push(views.cells.items[view]);
    const elements = sound.map((view) =>
      elementOf
        ? elementOf[first + views.elements.items[view]] - mesh.elements[block].first
        : views.elements.items[view],
    );
    return embeddedCells(mesh, block, {
      ...{ dimension: size - 1, shape: SIMPLICES[size - 1], normal, elements, isCurved: !isFlat },
      shares: contour.twins.size > 0 ? Float64Array.from(sound, (view) => views.shares.items[view]) : undefined,
      inputsAt: (cells, references) =>
        slider.inputsAt(
          cells.map((cell) => sound[cell]),
          references,
          needsNormal && normal === "gradient",
        ),
    });
  });
  return { groups, left: left.view() };
}

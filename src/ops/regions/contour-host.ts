import { rootBetween } from "../../base/roots.ts";
import { crossRows } from "../../base/vectors.ts";
import { Basis, referenceNodes } from "../../fem/basis.ts";
import { ElementMap, elementMaps } from "../../fem/geometry/element-map.ts";
import { type Host, normalise, type Visit } from "../../fem/sampling/visit.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SIMPLICES } from "../../mesh/reference/shapes.ts";
import type { Contour } from "../contours/contour.ts";

/** The degree of the curved cells that follow a contour which is not flat. */
const CURVED_DEGREE = 6;

/**
 * The cells of a section or a level set as a part of their mesh. The flat cells only stand in for the true surface:
 * each of their points slides along the line from the low corners of its simplex to the high ones, up to the zero.
 * Neighbours slide alike on their common side, so the surface has no gaps.
 */
export class ContourHost implements Host {
  readonly mesh: Mesh;
  readonly parent: Mesh;
  readonly hasNormal = true;
  readonly isFlat: boolean;
  private readonly maps: ElementMap[][];
  private readonly basis: Basis;
  private readonly flatBasis: Basis;

  /** The reference coordinates in its element of each node of the cell in hand. */
  private readonly nodes: Float64Array;
  private cell = -1;
  private readonly reference = new Float64Array(3);
  private readonly tangents = new Float64Array(9);

  /** `outer` is there if the mesh of the contour is itself a domain. */
  constructor(
    readonly contour: Contour,
    private readonly outer?: Host,
  ) {
    const { mesh, size } = contour;
    const shape = SIMPLICES[Math.max(size - 1, 0)];
    this.mesh = contour.toMesh(`${mesh.name}-contour`);
    this.parent = outer?.parent ?? mesh;
    this.maps = [elementMaps(mesh), elementMaps(mesh)];
    this.isFlat = size < 2 || contour.isFlat;
    this.flatBasis = new Basis(shape, 1);
    this.basis = new Basis(shape, this.isFlat ? 1 : CURVED_DEGREE);
    this.nodes = new Float64Array(3 * this.basis.size);
  }

  enter(map: ElementMap, visit: Visit, view: number): number {
    const { contour, nodes, basis } = this;
    const cell = map.element;
    if (cell !== this.cell) this.placeNodes(cell);
    const gradients = basis.differentiate(map.reference);
    const host = ElementMap.at(this.maps[0], contour.elements[cell], this.combined(basis.values, nodes));
    const hosts = [host];
    const twin = contour.twins.get(cell);
    if (twin)
      hosts.push(
        ElementMap.at(
          this.maps[1],
          twin.element,
          this.combined(this.flatBasis.evaluate(map.reference), twin.references),
        ),
      );
    for (let c = 0; c < 3; c++) visit.point[c] = host.point[c];
    const taken = hosts[view % hosts.length];
    visit.hosts.push(taken);

    contour.level.uphill(host, visit.normal);
    // On the edge of a plateau, only the other side has a slope.
    if (twin && !visit.normal.some(Boolean)) contour.level.uphill(hosts[1], visit.normal);
    normalise(visit.normal);
    visit.hasNormal = true;
    visit.density = this.measure(gradients, host, visit.normal) * host.weight();
    return hosts.length * (this.outer?.enter(taken, visit, Math.floor(view / hosts.length)) ?? 1);
  }

  private combined(weights: Float64Array, points: ArrayLike<number>): Float64Array {
    const { reference } = this;
    for (let c = 0; c < 3; c++) {
      reference[c] = 0;
      for (let i = 0; i < weights.length; i++) reference[c] += weights[i] * points[3 * i + c];
    }
    return reference;
  }

  /** Where the surface grazes an edge, its cells fold over. The part that faces downhill cancels what was covered twice. */
  private measure(gradients: Float64Array, host: ElementMap, uphill: Float64Array): number {
    const { tangents, nodes, basis } = this;
    const { dimension } = basis.shape;
    tangents.fill(0);
    for (let a = 0; a < dimension; a++) {
      for (let b = 0; b < 3; b++) {
        let slope = 0;
        for (let i = 1; i < basis.size; i++) slope += gradients[3 * i + a] * (nodes[3 * i + b] - nodes[b]);
        for (let c = 0; c < 3; c++) tangents[3 * a + c] += slope * host.tangents[3 * b + c];
      }
    }
    if (dimension < 2) return dimension === 0 ? 1 : Math.hypot(tangents[0], tangents[1], tangents[2]);
    crossRows(tangents, 0, 3, tangents, 6);
    const isFolded = !this.isFlat && tangents[6] * uphill[0] + tangents[7] * uphill[1] + tangents[8] * uphill[2] < 0;
    return (isFolded ? -1 : 1) * Math.hypot(tangents[6], tangents[7], tangents[8]);
  }

  private placeNodes(cell: number): void {
    const { contour, nodes, basis, flatBasis } = this;
    const { size } = contour;
    this.cell = cell;
    for (let i = 0; i < size; i++) contour.setReference(size * cell + i, nodes, 3 * i);
    const lattice = this.isFlat ? nodes : referenceNodes(basis.shape, basis.degree);
    for (let i = size; i < basis.size; i++) {
      const weights = flatBasis.evaluate(lattice.subarray(3 * i));
      nodes.set(this.slid(cell, weights, [...this.combined(weights, nodes)]), 3 * i);
    }
  }

  /** The zero on the line through a point of the flat cell, which has these weights of its corners. */
  private slid(cell: number, weights: Float64Array, point: number[]): number[] {
    const { contour } = this;
    const element = contour.elements[cell];
    const lattice = contour.latticeOf(element);
    const [low, high] = [
      { sum: [0, 0, 0], share: 0 },
      { sum: [0, 0, 0], share: 0 },
    ];
    for (const [v, weight] of weights.entries()) {
      const corner = cell * contour.size + v;
      const ends = contour.ends.subarray(2 * corner, 2 * corner + 2);
      const t = contour.shares[contour.cells[corner]];
      for (const [e, side] of ends[0] === ends[1] ? [] : [low, high].entries()) {
        const share = weight * (e === 0 ? 1 - t : t);
        side.share += share;
        for (let c = 0; c < 3; c++) side.sum[c] += share * lattice[3 * ends[e] + c];
      }
    }
    if (!(low.share > 1e-14 && high.share > 1e-14)) return point;
    const moving = low.share + high.share;
    const along = (t: number): number[] =>
      point.map((x, c) => x + (t * moving - high.share) * (high.sum[c] / high.share - low.sum[c] / low.share));
    const levelAt = (t: number): number => contour.level.at(ElementMap.at(this.maps[0], element, along(t)));
    // Where the surface grazes a side of the simplex, it leaves the simplex for a moment.
    for (const reach of [0, 0.25, 1]) {
      const [start, end] = [levelAt(-reach), levelAt(1 + reach)];
      const span = 1 + 2 * reach;
      if (start < 0 && end > 0) return along(span * rootBetween((t) => levelAt(span * t - reach), start, end) - reach);
    }
    return point;
  }
}

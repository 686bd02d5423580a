import { sameItems, sequence } from "../../base/arrays.ts";
import { cross, dot, lengthOf, meanOf, minus, pointAt, unitVector, type Vector } from "../../base/vectors.ts";
import { verticesOf } from "../../mesh/blocks.ts";
import type { Selection } from "../../mesh/connectivity/trace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Basis } from "../basis.ts";
import { ElementMap } from "../geometry/element-map.ts";

/** A sharper turn between two facets is a corner, not a curve. A hexagon still counts as a circle. */
const SHARPEST_CURVE = (61 * Math.PI) / 180;
/** Neighbours of unequal size, and curvature that varies, make the true sag up to this many times the estimate. */
const SAG_MARGIN = 2.5;
/** A curved element misses the true shape by at most this share of its own bulge. */
const CURVED_SHARE = 0.25;

/** A segment or polygon of the mesh's outer skin. */
interface Facet {
  readonly vertices: Int32Array;
  readonly corners: readonly Vector[];
  readonly centre: Vector;
  /** Its longest chord. */
  readonly size: number;
}

/** The facets of one dimension, by the vertices that they touch. */
class Facets {
  private readonly around = new Map<number, number[]>();

  constructor(
    private readonly mesh: Mesh,
    private readonly selection: Selection,
  ) {
    for (const index of selection.dimension > 0 ? selection.indices : []) {
      for (const vertex of verticesOf(mesh.sides(selection.dimension), index)) {
        const list = this.around.get(vertex);
        if (list) list.push(index);
        else this.around.set(vertex, [index]);
      }
    }
  }

  at(vertex: number): Facet[] {
    const { nodes, dimension } = this.mesh;
    return (this.around.get(vertex) ?? []).map((index) => {
      const vertices = verticesOf(this.mesh.sides(this.selection.dimension), index);
      const corners = Array.from(vertices, (each) => pointAt(nodes, dimension, each));
      const size = Math.max(...corners.flatMap((a) => corners.map((b) => lengthOf(minus(a, b)))));
      return { vertices, corners, centre: meanOf(corners), size };
    });
  }
}

/**
 * How far outside a mesh a point may lie and still be in the curved shape that the mesh stands for. A chord of
 * length L on a curve of curvature κ sags by κL²/8. Beside a straight wall or a corner, nothing explains a gap.
 */
export class CurvedGap {
  private readonly border: Facets;
  /** Of a curve or surface, whose elements themselves are chords. */
  private readonly body?: Facets;

  constructor(private readonly mesh: Mesh) {
    const { elementDimension, elementCount } = mesh;
    this.border = new Facets(mesh, mesh.boundary());
    if (elementDimension < mesh.dimension)
      this.body = new Facets(mesh, { dimension: elementDimension, indices: sequence(elementCount) });
  }

  /** `map` stands at the nearest point. `chord` is the size of the straight element that `point` is in, or 0. */
  allowance(map: ElementMap, point: Float64Array, chord: number): number {
    const { shape, vertices } = this.mesh.elements[map.block];
    const own = vertices.subarray(map.element * shape.vertexCount, (map.element + 1) * shape.vertexCount);
    const weights = new Basis(shape, 1).evaluate(map.reference);
    const support = own.filter((_, v) => weights[v] > 1e-6);
    const away = unitVector([0, 1, 2].map((c) => -map.offsetFrom(point, c)));
    let allowed = 0;
    for (const facets of this.body ? [this.border, this.body] : [this.border]) {
      for (const facet of facets.at(support[0])) {
        if (!support.every((vertex) => facet.vertices.includes(vertex))) continue;
        const bulge = this.bulgeOf(map, own, facet);
        const turns = turnsAround(facet, facets, away);
        // The true shape lies beyond a facet where it is convex. Where it is hollow, only another mesh's chord does.
        const convex = facets === this.body ? Math.max(turns.convex, turns.hollow) : turns.convex;
        const ownSag = this.mesh.order > 1 ? CURVED_SHARE * bulge : (SAG_MARGIN * convex * facet.size) / 8;
        const curvature = Math.max(turns.hollow / facet.size, (8 * bulge) / facet.size ** 2);
        allowed = Math.max(allowed, ownSag, Math.min((SAG_MARGIN * curvature * chord ** 2) / 8, chord / 4));
      }
    }
    return allowed;
  }

  /** How far a curved facet leaves the flat one through its vertices. */
  private bulgeOf({ mesh, block, element, shape }: ElementMap, own: Int32Array, facet: Facet): number {
    if (mesh.order === 1 || !facet.vertices.every((vertex) => own.includes(vertex))) return 0;
    const map = new ElementMap(mesh, block);
    map.select(element);
    const references = Array.from(facet.vertices, (vertex) => shape.corners[own.indexOf(vertex)]);
    const bulges = references.map((reference, v) => {
      const next = (v + 1) % references.length;
      map.moveTo(meanOf([reference, references[next]]));
      const offset = minus([...map.point], meanOf([facet.corners[v], facet.corners[next]]));
      return lengthOf(cross(offset, unitVector(minus(facet.corners[v], facet.corners[next]))));
    });
    return Math.max(...bulges);
  }
}

/** The angles by which the skin turns from a facet: away from a point that lies in direction `away`, and towards it. */
function turnsAround(facet: Facet, facets: Facets, away: Vector): { convex: number; hollow: number } {
  const turns = { convex: 0, hollow: 0 };
  let least = Infinity;
  for (const [v, vertex] of facet.vertices.entries()) {
    for (const other of facets.at(vertex)) {
      if (sameItems(other.vertices, facet.vertices)) continue;
      const angle = angleBetween(facet, other, facet.corners[v]);
      if (!(angle <= SHARPEST_CURVE)) continue;
      const side = dot(minus(other.centre, facet.centre), away) < 0 ? "convex" : "hollow";
      turns[side] = Math.max(turns[side], angle);
      least = Math.min(least, angle);
    }
  }
  // A segment that goes on straight at one end is a wall with a kink at the other.
  if (facet.vertices.length > 2) return turns;
  return { convex: Math.min(turns.convex, 2 * least), hollow: Math.min(turns.hollow, 2 * least) };
}

function angleBetween(a: Facet, b: Facet, shared: Vector): number {
  const angle = (u: Vector, v: Vector): number => Math.atan2(lengthOf(cross(u, v)), dot(u, v));
  if (a.corners.length === 2) return angle(minus(shared, a.centre), minus(b.centre, shared));
  const [first, second] = [a, b].map(({ corners: p }) => cross(minus(p[2], p[0]), minus(p[p.length - 1], p[1])));
  return Math.min(angle(first, second), Math.PI - angle(first, second));
}

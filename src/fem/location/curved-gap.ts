import { intList, sameItems, sequence } from "../../base/arrays.ts";
import { cross, dot, lengthOf, meanOf, minus, pointAt, unitVector, type Vector } from "../../base/vectors.ts";
import { outerSides } from "../../mesh/connectivity/outer-sides.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { localEntities } from "../../mesh/reference/shapes.ts";
import { Basis } from "../basis.ts";
import { ElementMap } from "../geometry/element-map.ts";

/** A sharper turn between two facets is a corner, not a curve. A hexagon still counts as a circle. */
const SHARPEST_CURVE = (61 * Math.PI) / 180;
/** Neighbours of unequal size, and curvature that varies, make the true sag up to this many times the estimate. */
const SAG_MARGIN = 2.5;
/** A curved element misses the true shape by at most this share of its own bulge. */
const CURVED_SHARE = 0.25;

const MOST_CORNERS = 4;

/** Of the outer sides of the elements, or else of the elements themselves. */
function cornersOf(mesh: Mesh, dimension: number): Int32Array {
  const isOwn = dimension === mesh.elementDimension;
  const outer = isOwn || dimension < 1 ? undefined : outerSides(mesh);
  const corners = intList();
  for (const [b, { shape, count, vertices }] of dimension > 0 ? mesh.elements.entries() : []) {
    const { elements, locals } = outer?.[b] ?? { elements: sequence(count), locals: new Int32Array(count) };
    const facets = localEntities(shape, dimension);
    for (let i = 0, at = corners.extend(MOST_CORNERS * elements.length); i < elements.length; i++) {
      const facet = facets[locals[i]];
      for (let v = 0; v < MOST_CORNERS; v++)
        corners.items[at++] = v < facet.length ? vertices[elements[i] * shape.vertexCount + facet[v]] : -1;
    }
  }
  return corners.view();
}

/** A segment or polygon of the mesh's outer skin. */
interface Facet {
  readonly vertices: Int32Array;
  readonly corners: readonly Vector[];
  readonly centre: Vector;
  /** Its longest chord. */
  readonly size: number;
}

/** Facets by the vertices that they touch. */
class Facets {
  /** For each vertex: its first corner, and for each corner the next at its vertex. Both count from 1. */
  private readonly firsts: Int32Array;
  private readonly next: Int32Array;

  /** Each facet has `MOST_CORNERS` of `corners`, with -1 for those that it lacks. */
  constructor(
    private readonly mesh: Mesh,
    private readonly corners: Int32Array,
  ) {
    [this.firsts, this.next] = [mesh.vertexCount, corners.length].map((length) => new Int32Array(length));
    for (let corner = corners.length - 1; corner >= 0; corner--) {
      if (corners[corner] < 0) continue;
      this.next[corner] = this.firsts[corners[corner]];
      this.firsts[corners[corner]] = corner + 1;
    }
  }

  at(vertex: number): Facet[] {
    const { nodes, dimension } = this.mesh;
    const starts: number[] = [];
    for (let corner = this.firsts[vertex] - 1; corner >= 0; corner = this.next[corner] - 1)
      starts.push(corner - (corner % MOST_CORNERS));
    return starts.map((start) => {
      const vertices = this.corners.subarray(start, start + MOST_CORNERS).filter((each) => each >= 0);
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
    const { elementDimension } = mesh;
    this.border = new Facets(mesh, cornersOf(mesh, elementDimension - 1));
    if (elementDimension < mesh.dimension) this.body = new Facets(mesh, cornersOf(mesh, elementDimension));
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

import { RheokitError } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { cross, dot, pointAt } from "../../base/vectors.ts";
import { barycentricRows } from "../../fem/basis.ts";
import { dualVectors, ElementMap, elementMaps } from "../../fem/geometry/element-map.ts";
import { normalSigns } from "../../fem/geometry/orientation.ts";
import { type Host, isHypersurface, normalise, type Visit } from "../../fem/sampling/visit.ts";
import { blockIndexOf, matchCorners } from "../../mesh/blocks.ts";
import { positionsIn } from "../../mesh/connectivity/trace.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { submeshOf } from "../restrict.ts";

/** The mesh of a domain as a part of its parent. A member knows up to two of the elements that hold it. */
class DomainHost implements Host {
  readonly mesh: Mesh;
  readonly hasNormal: boolean;
  /** Two for each member, or -1; and for each of those, its local vertex at each of the member's. */
  private readonly elements: Int32Array;
  private readonly corners: Uint8Array;
  /** -1 for each member that faces against the order of its vertices, if it lies between two elements. */
  private readonly signs: () => Int8Array;
  private readonly maps: ElementMap[][];
  /** The member that each entity of the parent is, or -1. */
  private readonly positions: Int32Array;
  private readonly ownMaps = once(() => elementMaps(this.mesh));
  private readonly reference = new Float64Array(3);
  private readonly vectors = new Float64Array(9);
  private readonly rows: number[][][];

  constructor(
    readonly parent: Mesh,
    private readonly name: string,
  ) {
    const { mesh, members, domain } = submeshOf(parent, name);
    const { dimension, indices } = members;
    this.mesh = mesh;
    this.hasNormal = dimension === parent.elementDimension - 1 || isHypersurface(parent);
    this.maps = [elementMaps(parent), elementMaps(parent)];
    this.rows = parent.elements.map(({ shape }) => barycentricRows(shape));
    this.elements = new Int32Array(2 * indices.length).fill(-1);
    this.corners = new Uint8Array(16 * indices.length);
    const positions = positionsIn(parent, members);
    this.positions = positions;
    const given = new Int8Array(indices.length).fill(1);
    for (const [i, index] of domain.indices.entries()) given[positions[index]] = domain.reversed[i] ? -1 : 1;
    const isInterface = (): boolean =>
      !["boundary", "sides", "internal_sides"].includes(name) && !this.elements.includes(-1);
    this.signs = once(() => (isInterface() ? normalSigns(mesh, given) : given));
    const parts = parent.sides(dimension);
    const corners = new Int32Array(8);
    for (const [b, entities] of parent.incidence(dimension).entries()) {
      const block = parent.elements[b];
      const each = entities.length / block.count;
      for (let i = 0; i < entities.length; i++) {
        const position = positions[entities[i]];
        if (position < 0) continue;
        const slot = 2 * position + (this.elements[2 * position] < 0 ? 0 : 1);
        const part = parts[blockIndexOf(parts, entities[i])];
        matchCorners(block, Math.floor(i / each), part, entities[i] - part.first, corners);
        this.elements[slot] = block.first + Math.floor(i / each);
        this.corners.set(corners, 8 * slot);
      }
    }
  }

  enter(map: ElementMap, visit: Visit, view: number): number {
    const member = this.mesh.elements[map.block].first + map.element;
    if (this.elements[2 * member] < 0)
      throw new RheokitError(`no element of mesh ${this.parent.name} has a member of ${this.mesh.name}`);
    const views = this.elements[2 * member + 1] >= 0 ? 2 : 1;
    const slot = 2 * member + (view % views);
    const host = this.hostAt(map, slot);
    visit.hosts.push(host);
    visit.member = { domain: this.name, map };
    const isSide = map.shape.dimension === this.parent.elementDimension - 1;
    if (visit.hasNormal || !isSide) return views;
    visit.hasNormal = true;
    // On a folded surface the two sides differ in their outward directions, and the first is taken.
    const first = slot % 2 === 0 ? host : this.hostAt(map, 2 * member);
    this.outwardNormal(map, first, 2 * member, visit.normal);
    if (views > 1 && this.pointsAgainst(map, first, visit.normal) !== this.signs()[member] < 0)
      normalise(visit.normal, -1);
    return views;
  }

  /** Whether the normal of a side between two elements points out of one of them. */
  pointsOutOf(side: number, element: number): boolean {
    const [member, maps, normal] = [this.positions[side], this.ownMaps(), new Float64Array(3)];
    const map = ElementMap.at(maps, member, maps[blockIndexOf(this.mesh.elements, member)].centre);
    const first = this.hostAt(map, 2 * member);
    this.outwardNormal(map, first, 2 * member, normal);
    const leavesFirst = this.pointsAgainst(map, first, normal) === this.signs()[member] < 0;
    return leavesFirst === (element === this.elements[2 * member]);
  }

  private hostAt({ shape, reference: own }: ElementMap, slot: number): ElementMap {
    const {
      reference,
      corners,
      parent: { elements },
    } = this;
    const placed = elements[blockIndexOf(elements, this.elements[slot])].shape.corners;
    const origin = placed[corners[8 * slot]];
    for (let c = 0; c < 3; c++) {
      reference[c] = origin[c];
      for (let a = 0; a < shape.dimension; a++)
        reference[c] += own[a] * (placed[corners[8 * slot + shape.axes[a]]][c] - origin[c]);
    }
    return ElementMap.at(this.maps[slot % 2], this.elements[slot], reference);
  }

  /** Against the gradient of the barycentric coordinate that is 0 on the side. On a surface, that is within it. */
  private outwardNormal(side: ElementMap, host: ElementMap, slot: number, normal: Float64Array): void {
    const { vectors: duals, corners } = this;
    const vanishes = (row: number[]): boolean =>
      side.shape.corners.every((_, v) => dot(row, host.shape.corners[corners[8 * slot + v]]) + row[3] === 0);
    const row = this.rows[host.block].find(vanishes) ?? [0, 0, 0];
    dualVectors(host.tangents, host.shape.dimension, duals);
    normal.fill(0);
    for (let a = 0; a < host.shape.dimension; a++) for (let c = 0; c < 3; c++) normal[c] -= row[a] * duals[3 * a + c];
    normalise(normal);
  }

  /** Whether a normal is opposite to the one that the order of the side's vertices gives. */
  private pointsAgainst(side: ElementMap, host: ElementMap, normal: Float64Array): boolean {
    const rowOf = ({ tangents }: ElementMap, a: number): number[] => pointAt(tangents, 3, a);
    if (side.shape.dimension === 0)
      return dot([...normal], this.parent.dimension === 1 ? [1, 0, 0] : rowOf(host, 0)) < 0;
    const up = this.parent.dimension === 2 ? [0, 0, 1] : cross(rowOf(host, 0), rowOf(host, 1));
    return dot([...normal], cross(rowOf(side, 0), side.shape.dimension === 2 ? rowOf(side, 1) : up)) < 0;
  }
}

const lastHosts = new WeakMap<Mesh, DomainHost>();

export function domainHostOf(mesh: Mesh, name: string): DomainHost {
  const last = lastHosts.get(mesh);
  const host = last?.mesh === submeshOf(mesh, name).mesh ? last : new DomainHost(mesh, mesh.domainName(name));
  lastHosts.set(mesh, host);
  return host;
}

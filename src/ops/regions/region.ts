import { RheokitError } from "../../base/errors.ts";
import { remark } from "../../base/remarks.ts";
import type { Field } from "../../fem/field.ts";
import type { Host } from "../../fem/visit.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/shapes.ts";
import { type Plane, sectionContour } from "../cut.ts";
import { contourOf, emptyLevelRemark, levelDegree, middleLevel } from "../level-set.ts";
import { restrict, submeshOf } from "../restrict.ts";
import { checkSubdivision } from "../subdivide.ts";
import { ContourHost } from "./contour-host.ts";
import { DomainHost } from "./domain-host.ts";

/** A part of a mesh. A section or a level set is of the domain, if there is one too. */
export interface Region {
  /** The name of a domain. */
  domain?: string;
  cut?: Plane;
  /** Where a field has a value: by default the middle of its range. */
  iso?: { field: Field; level?: number };
  /** Parts of each edge in which a section or a level set is sought. */
  subdivide?: number;
}

/** Up to this many small elements, a curved contour is sought on a lattice twice as fine as the degree needs. */
const FINE_LATTICE_ELEMENTS = 2e6;

function latticeFor(mesh: Mesh, degree: number): number {
  const least = Math.max(degree, mesh.order, 1);
  if (least === 1 && mesh.elements.every(({ shape }) => isSimplex(shape))) return 1;
  return mesh.elementCount * (2 * least) ** mesh.elementDimension <= FINE_LATTICE_ELEMENTS ? 2 * least : least;
}

/** Undefined for the whole mesh. */
export function hostOf(mesh: Mesh, { domain, cut: plane, iso, subdivide: k }: Region): Host | undefined {
  if (plane && iso) throw new RheokitError("give a section or a level set, and not both");
  const outer = domain === undefined ? undefined : domainHostOf(mesh, domain);
  const part = outer?.mesh ?? mesh;
  if (plane) return new ContourHost(sectionContour(part, plane, k ?? latticeFor(part, 1)), outer);
  if (!iso) return outer;
  const whole = iso.field.lagrange;
  if (!whole.mesh.hasElementsOf(mesh)) throw new RheokitError(`the field of a level set must be on mesh ${mesh.name}`);
  const field = domain === undefined ? whole : restrict(whole, domain);
  const level = iso.level ?? middleLevel(field);
  const fineness = k ?? latticeFor(part, levelDegree(field));
  checkSubdivision(part, fineness);
  const contour = contourOf(field, fineness, level);
  if (contour.count === 0) remark(emptyLevelRemark(field, level));
  return new ContourHost(contour, outer);
}

const lastHosts = new WeakMap<Mesh, DomainHost>();

function domainHostOf(mesh: Mesh, name: string): DomainHost {
  const last = lastHosts.get(mesh);
  const host = last?.mesh === submeshOf(mesh, name).mesh ? last : new DomainHost(mesh, mesh.domainName(name));
  lastHosts.set(mesh, host);
  return host;
}

import { sequence } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { remark } from "../../base/remarks.ts";
import type { PointFunction } from "../../fem/expression.ts";
import type { Field } from "../../fem/field.ts";
import { geometryDegree } from "../../fem/geometry/straightness.ts";
import type { Host } from "../../fem/sampling/visit.ts";
import type { Block } from "../../mesh/blocks.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { isSimplex } from "../../mesh/reference/shapes.ts";
import type { Contour } from "../contours/contour.ts";
import { type Plane, sectionContour } from "../contours/cut.ts";
import { contourOf, emptyLevelRemark, levelDegree, middleLevel } from "../contours/level-set.ts";
import type { Cells } from "../engine/cells.ts";
import { elementCells } from "../engine/cells.ts";
import { contourCells, MANY_CELLS } from "../engine/contour-cells.ts";
import { fitsEngine } from "../engine/element-form.ts";
import { canFollow } from "../engine/level-kernel.ts";
import { sampledCells } from "../engine/sampled-cells.ts";
import { sideCells } from "../engine/side-cells.ts";
import type { Graph } from "../formula/scalars.ts";
import { fieldsIn, usesOf } from "../formula/scalars.ts";
import { restrict, submeshOf } from "../restrict.ts";
import { checkSubdivision } from "../subdivide.ts";
import { ContourHost } from "./contour-host.ts";
import { domainHostOf } from "./domain-host.ts";

/** A part of a mesh. A section or a level set is of the domain, if there is one too. */
export interface Region {
  /** The name of a domain. */
  domain?: string;
  cut?: Plane;
  /** Where a field has a value: by default the middle of its range. */
  iso?: { field: Field; level?: number };
  /** Only where this formula is not 0. It is one that `formula` gives. */
  where?: PointFunction;
  /** Parts of each edge in which a section or a level set is sought. */
  subdivide?: number;
}

/** Up to this many small elements, a curved contour is sought on a lattice twice as fine as the degree needs. */
const FINE_LATTICE_ELEMENTS = 3e5;

function latticeFor(mesh: Mesh, degree: number): number {
  const least = Math.max(degree, geometryDegree(mesh), 1);
  if (least === 1 && mesh.elements.every(({ shape }) => isSimplex(shape))) return 1;
  return mesh.elementCount * (2 * least) ** mesh.elementDimension <= FINE_LATTICE_ELEMENTS ? 2 * least : least;
}

/** The section or the level set of a region, on the mesh of its domain if it has one. */
function contourIn(mesh: Mesh, { domain, cut: plane, iso, subdivide: k }: Region): Contour | undefined {
  if (plane && iso) throw new RheokitError("give a section or a level set, and not both");
  if (!plane && !iso) return undefined;
  const part = domain === undefined ? mesh : submeshOf(mesh, domain).mesh;
  if (!iso) return sectionContour(part, plane ?? {}, k ?? latticeFor(part, 1));
  const whole = iso.field.lagrange;
  if (!whole.mesh.hasElementsOf(mesh)) throw new RheokitError(`the field of a level set must be on mesh ${mesh.name}`);
  const field = domain === undefined ? whole : restrict(whole, domain);
  const level = iso.level ?? middleLevel(field);
  const fineness = k ?? latticeFor(part, levelDegree(field));
  checkSubdivision(part, fineness);
  const contour = contourOf(field, fineness, level);
  if (contour.count === 0) remark(emptyLevelRemark(field, level));
  return contour;
}

/** Undefined for the whole mesh. */
export function hostOf(mesh: Mesh, region: Region, contour = contourIn(mesh, region)): Host | undefined {
  const outer = region.domain === undefined ? undefined : domainHostOf(mesh, region.domain);
  return contour ? new ContourHost(contour, outer) : outer;
}

/** A region as groups of cells, on which that graph can be evaluated. `finish` throws if a field had no value at some points. */
export function cellsOfRegion(
  mesh: Mesh,
  region: Region,
  graph: Graph,
  extrapolate?: boolean,
): { groups: Cells[]; finish(): void } {
  const name = region.domain === undefined ? undefined : mesh.domainName(region.domain);
  const contour = contourIn(mesh, region);
  const sampled = (listed?: Int32Array): ReturnType<typeof cellsOfRegion> => {
    const host = listed?.length === 0 ? undefined : hostOf(mesh, region, contour);
    const groups =
      listed?.length === 0
        ? []
        : (host?.mesh ?? mesh).elements.map((_, b) => sampledCells(mesh, b, { host, extrapolate }, listed));
    return { groups, finish: () => groups.map((group) => group.finish()) };
  };
  const fields = fieldsIn(graph);
  if (!fitsEngine(mesh, graph) || (name !== undefined && fields.some(({ origin }) => origin.own?.(name))))
    return sampled();
  const needsNormal = [...usesOf(graph.roots).keys()].some(({ kind }) => kind === "normal");
  const isOuter =
    name === "boundary" && mesh.elementDimension > 0 && !mesh.domains.some((domain) => domain.name === name);
  const domain = name === undefined || isOuter ? undefined : mesh.domain(name);
  if (domain?.indices.length === 0) throw new RheokitError(`domain ${name} of mesh ${mesh.name} is empty`);
  const codimension = isOuter ? 1 : mesh.elementDimension - (domain?.dimension ?? mesh.elementDimension);
  if (contour) {
    const canSlide = contour.size > 0 && canFollow(contour.mesh, contour.level.source);
    // On the edge of a plateau, only one of two elements knows which way is up.
    if (codimension > 0 || !canSlide || (contour.twins.size > 0 && region.iso)) return sampled();
    const { groups, left } = contourCells(
      contour,
      mesh,
      name === undefined ? undefined : submeshOf(mesh, name).members.indices,
    );
    const rest = sampled(left);
    // They are a small share of many cells.
    const tolerance = contour.count > MANY_CELLS ? 1e-2 : undefined;
    return { groups: [...groups, ...rest.groups.map((cells) => ({ ...cells, tolerance }))], finish: rest.finish };
  }
  if (codimension > 1) return sampled();
  if (codimension === 1) return { groups: sideCells(mesh, String(name), needsNormal), finish() {} };
  const isMember = new Uint8Array(domain ? mesh.elementCount : 0);
  for (const element of domain?.indices ?? []) isMember[element] = 1;
  const listedIn = ({ first, count }: Block): Int32Array | undefined =>
    domain && sequence(count).filter((e) => isMember[first + e] === 1);
  return { groups: mesh.elements.map((block, b) => elementCells(mesh, b, listedIn(block))), finish() {} };
}

import { copyOf, intList } from "../../../base/arrays.ts";
import { nodePositions } from "../../../fem/geometry/node-positions.ts";
import { gatherRows, withWidth } from "../../../kernels/tables.ts";
import { blockIndexOf } from "../../../mesh/blocks.ts";
import { type Numbering, numberElementNodes } from "../../../mesh/connectivity/numbering.ts";
import { forEachMember, positionsIn } from "../../../mesh/connectivity/trace.ts";
import type { Domain } from "../../../mesh/domain.ts";
import type { Mesh } from "../../../mesh/mesh.ts";
import { isSimplex } from "../../../mesh/reference/shapes.ts";
import { subcells } from "../../../mesh/reference/split.ts";
import { checkSubdivision } from "../../../ops/subdivide.ts";
import { type Colour, INK } from "../colours/colours.ts";
import type { PictureOptions } from "../options.ts";
import type { Layer } from "../scene.ts";
import { withoutCovered } from "./covered.ts";
import {
  edgesOf,
  type Patches,
  type PatchOptions,
  patchesOf,
  selectPatches,
  simplicesOf,
  unitNormal,
} from "./patches.ts";

/** Parts of an edge that draw polynomials of that degree smoothly, as far as the size of the mesh allows. */
export function smoothSubdivision(mesh: Mesh, degree: number, wantsManyPoints = false): number {
  const least = Math.max(degree, mesh.order, 1);
  const isLinear =
    least === 1 && (degree === 0 || mesh.elements.every(({ shape }) => isSimplex(shape) || shape.dimension < 2));
  if (isLinear && !wantsManyPoints) return 1;
  const d = Math.max(mesh.elementDimension, 1);
  const affordable = Math.floor(([0, 2_000, 40_000, 100_000][d] / Math.max(mesh.elementCount, 1)) ** (1 / d));
  const k = Math.max(least, Math.min(affordable, d === 3 ? 12 : 32));
  return k - (k % mesh.order);
}

/** Glyphs are placed at nodes, so even a coarse mesh needs many. */
export const wantsManyPoints = ({ vectors, ellipses, overlay }: PictureOptions): boolean =>
  (vectors ?? (overlay && "velocity")) === "velocity" || ellipses === true;

/** The visible part of a mesh, cut into straight pieces. */
export class Skin {
  readonly numbering: Numbering;
  /** Three coordinates for each node. A picture may move them. */
  readonly points: Float64Array;
  readonly patches: readonly Patches[];

  constructor(
    readonly mesh: Mesh,
    readonly degree: number,
    options: PatchOptions & { shared: boolean; keepsCovered?: boolean },
  ) {
    checkSubdivision(mesh, degree);
    this.numbering = options.shared ? mesh.numbering(degree) : numberElementNodes(mesh, degree);
    const positions = nodePositions(mesh, degree, this.numbering);
    this.points = mesh.dimension === 3 ? copyOf(positions) : withWidth(positions, mesh.dimension, 3);
    const patches = patchesOf(mesh, degree, this.numbering, options);
    this.patches =
      mesh.elementDimension < 3 || options.kept || options.inner || options.keepsCovered
        ? patches
        : withoutCovered(mesh, patches, this.points);
  }

  /** Faces, or a curve, or dots. */
  body(name: string, style: Pick<Layer, "colour" | "values" | "width" | "backdrop">, patches = this.patches): Layer {
    const kind = (["dots", "lines", "faces", "faces"] as const)[this.mesh.elementDimension];
    return { kind, name, points: this.points, cells: simplicesOf(patches), width: kind === "dots" ? 9 : 3, ...style };
  }

  edges(colour: Colour, opacity = 1): Layer {
    // Fine meshes get fine lines, or they would be black.
    const count = this.patches.reduce((sum, patches) => sum + patches.count, 0);
    const width = Math.max(0.25, Math.min(0.9, 45 / Math.sqrt(count)));
    const { elementDimension, vertexCount } = this.mesh;
    const { points, patches } = this;
    if (elementDimension === 1) {
      const ends = patches.flatMap(({ nodes }) => [...nodes.filter((_, i) => i % (this.degree + 1) < 2)]);
      return {
        kind: "dots",
        name: "vertices",
        points,
        cells: Int32Array.from(ends),
        colour,
        width: Math.max(1.5, Math.min(6, 500 / count)),
      };
    }
    // Elements that share no nodes may have been moved apart.
    const apart = (each: Patches): Patches => ({
      ...each,
      vertices: each.nodes.filter((_, i) => i % (each.nodes.length / each.count) < each.shape.vertexCount),
    });
    const { shared, count: nodeCount } = this.numbering;
    const cells = shared ? edgesOf(patches, vertexCount, "all") : edgesOf(patches.map(apart), nodeCount, "all");
    return { kind: "lines", name: "edges", points, cells, colour, width, opacity };
  }

  /** The border of a surface, with its holes, and the creases of a solid. */
  outline(colour = INK, width = 1.3, patches = this.patches): Layer {
    const cells = edgesOf(
      patches,
      this.mesh.vertexCount,
      this.mesh.elementDimension === 3 && patches === this.patches ? "creases" : "outline",
      this.mesh.dimension === 3 ? this.points : undefined,
    );
    return { kind: "lines", name: "outline", points: this.points, cells, colour, width };
  }

  /** The nodes of the patches of a solid, each with the sum of the outward normals around it. */
  outerNodes(): { nodes: Int32Array; normals: Float64Array } {
    const [cells, sums, own] = [simplicesOf(this.patches), new Float64Array(this.points.length), new Float64Array(3)];
    for (let t = 0; t < cells.length; t += 3) {
      unitNormal(this.points, cells[t], cells[t + 1], cells[t + 2], own, 0);
      for (let i = 0; i < 9; i++) sums[3 * cells[t + ((i / 3) | 0)] + (i % 3)] += own[i % 3];
    }
    const nodes = Int32Array.from(new Set(cells));
    return { nodes, normals: gatherRows(sums, 3, nodes) };
  }

  /** For a domain of faces or elements: whether a patch belongs to it. */
  membership(domain: Domain): (patches: Patches, index: number) => boolean {
    const { mesh } = this;
    const positions = positionsIn(mesh, domain);
    if (domain.dimension === mesh.elementDimension) return ({ elements }, i) => positions[elements[i]] >= 0;
    return ({ elements, faces }, i) => {
      const b = blockIndexOf(mesh.elements, elements[i]);
      const { first, shape } = mesh.elements[b];
      return (
        faces !== undefined &&
        positions[mesh.incidence(2)[b][(elements[i] - first) * shape.faces.length + faces[i]]] >= 0
      );
    };
  }

  /** A domain as dots or thick lines: its members, or the border of its patches. */
  marking(domain: Domain, colour: Colour): Layer {
    const name = `domain ${domain.name}`;
    if (domain.dimension > 1)
      return { ...this.outline(colour, 3, selectPatches(this.patches, this.membership(domain))), name };
    const cells = intList();
    forEachMember(this.mesh, domain, this, (shape, nodes) => {
      for (const node of shape.dimension === 0 ? [0] : subcells(shape, this.degree)) cells.push(nodes[node]);
    });
    const [kind, width] = domain.dimension === 0 ? (["dots", 11] as const) : (["lines", 3.5] as const);
    return { kind, name, points: this.points, cells: cells.view(), colour, width };
  }
}

/** Large domains first, so that small ones lie over them. Each comes with its number in the mesh. */
export function inDrawingOrder({ domains }: Mesh): [number, Domain][] {
  return [...domains.entries()].sort(
    ([, a], [, b]) => b.dimension - a.dimension || b.indices.length - a.indices.length,
  );
}

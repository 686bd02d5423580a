import { reportStep } from "../base/progress.ts";
import { countElementNodes, type Numbering, numberElementNodes } from "../mesh/connectivity/numbering.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { lattice } from "../mesh/reference/lattice.ts";
import { isSimplex } from "../mesh/reference/shapes.ts";
import {
  type Approximation,
  approximationName,
  componentCount,
  lagrangeName,
  parseApproximation,
  requireLagrange,
  type ValueType,
} from "./approximation.ts";
import type { referenceNodes } from "./basis.ts";
import { type ElementMap, elementMaps } from "./geometry/element-map.ts";
import { nodePositions } from "./geometry/node-positions.ts";

/** A Lagrange space on a mesh. Dof `components * n + c` is component c at node n. */
export class Space {
  readonly degree: number;
  readonly continuous: boolean;
  readonly components: number;
  private ownNumbering?: Numbering;

  /** @internal */
  constructor(
    readonly mesh: Mesh,
    /** @internal */
    readonly approximation: Approximation,
  ) {
    ({ degree: this.degree, continuous: this.continuous } = requireLagrange(approximation.basis));
    this.components = componentCount(approximation.type);
  }

  /** As a `.field` file has it: `P2`, `vector[d=2](P1d)`. */
  get name(): string {
    return approximationName(this.approximation);
  }

  /** @internal `P0`, `Pk` or `Pkd`. */
  get basis(): string {
    return lagrangeName(this);
  }

  get nodeCount(): number {
    return this.continuous ? countSharedNodes(this.mesh, this.degree) : countElementNodes(this.mesh, this.degree);
  }

  get dofCount(): number {
    return this.nodeCount * this.components;
  }

  /** The coordinates of the nodes, `mesh.dimension` each. */
  nodes(): Float64Array {
    return nodePositions(this.mesh, this.degree, this.numbering);
  }

  /** @internal */
  get numbering(): Numbering {
    this.ownNumbering ??= this.continuous
      ? this.mesh.numbering(this.degree)
      : numberElementNodes(this.mesh, this.degree);
    return this.ownNumbering;
  }

  /** @internal Visits each node from every element that has it, until it is marked as settled. */
  forEachNode(
    nodesOf: typeof referenceNodes,
    settled: Uint8Array,
    visit: (node: number, map: ElementMap) => void,
  ): void {
    let next = 0;
    for (const map of elementMaps(this.mesh)) {
      const references = nodesOf(map.shape, this.degree);
      const size = references.length / 3;
      // The nodes of a discontinuous space simply count up.
      const nodes = this.continuous ? this.numbering.ofElements[map.block] : undefined;
      const { count } = this.mesh.elements[map.block];
      for (let e = 0; e < count; e++) {
        reportStep("interpolating", e, count);
        for (let i = 0; i < size; i++) {
          const node = nodes ? nodes[e * size + i] : next++;
          if (settled[node] === 1) continue;
          if (map.element !== e) map.select(e);
          map.moveTo(references, 3 * i);
          visit(node, map);
        }
      }
    }
  }

  /** @internal */
  withType(type: ValueType): Space {
    const other = new Space(this.mesh, { ...this.approximation, type });
    other.ownNumbering = this.ownNumbering;
    return other;
  }
}

/** The size of the continuous numbering, without building it. */
export function countSharedNodes(mesh: Mesh, degree: number): number {
  if (mesh.hasNumbering(degree)) return mesh.numbering(degree).count;
  let count = mesh.vertexCount;
  for (let dimension = 1; degree > 1 && dimension <= mesh.elementDimension; dimension++) {
    // Listing the faces takes long, and no face of a quadratic tetrahedron has a node of its own.
    if (degree <= dimension && mesh.elements.every(({ shape }) => isSimplex(shape))) break;
    for (const block of mesh.sides(dimension)) count += block.count * lattice(block.shape, degree).interiorCount;
  }
  return count;
}

/** The space `P0`, `Pk` or `Pkd` on a mesh, or `vector(...)` or `tensor(...)` of one of them. */
export function space(mesh: Mesh, approximation: string): Space {
  return new Space(
    mesh,
    parseApproximation(approximation, () => mesh),
  );
}

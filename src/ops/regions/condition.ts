import { lagrangeName } from "../../fem/approximation.ts";
import type { PointFunction } from "../../fem/expression.ts";
import { COMPILERS } from "../../fem/expression.ts";
import type { Host } from "../../fem/sampling/visit.ts";
import type { Space } from "../../fem/space.ts";
import { space } from "../../fem/space.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { Clip } from "../engine/clip.ts";
import type { GraphProgram } from "../formula/program.ts";
import { fillerOf, programIn } from "../formula/program.ts";
import { conditionOf } from "../integrate.ts";
import { interpolateWith } from "../interpolate.ts";

/** A formula that says where: at nodes, at points, or as a part of a mesh. */
export class Condition {
  private readonly atPlaces: PointFunction;
  private lastClip?: Clip;

  /** With `host`, the nodes and meshes that it is asked about are those of a domain of `parent`. */
  constructor(
    private readonly where: PointFunction,
    readonly parent: Mesh,
    private readonly host?: Host,
  ) {
    const { scalars: s, roots } = conditionOf(where, parent, true);
    const graph = { scalars: s, roots: [s.call("?", roots[0], s.one, s.number(0))] };
    const program = { ...(programIn(where, parent) as GraphProgram), graph, fill: fillerOf(graph.roots) };
    const out = new Float64Array(1);
    this.atPlaces = (point) => {
      program.fill(point, out);
      return out[0];
    };
    COMPILERS.set(this.atPlaces, () => program);
  }

  holdsAt(point: readonly number[]): boolean {
    return this.atPlaces(point) === 1;
  }

  /** Positive at each node where it holds, in any of the elements around it. */
  atNodes({ mesh, degree, continuous }: Space): Float64Array {
    const scalars = space(mesh, lagrangeName({ degree, continuous }));
    return interpolateWith(scalars, this.atPlaces, { host: this.host }).values;
  }

  /** The fields of one mesh get the very same part. */
  clip(mesh: Mesh): Clip {
    if (!this.lastClip?.whole.hasElementsOf(mesh)) this.lastClip = new Clip(mesh, this.where, { host: this.host });
    return this.lastClip;
  }
}

import { indexRows, sequence } from "../../base/arrays.ts";
import { RheokitError } from "../../base/errors.ts";
import { minus } from "../../base/vectors.ts";
import { rowOfSide } from "../../fem/basis.ts";
import { countEntities } from "../../mesh/blocks.ts";
import { outerSides, sidesAmong } from "../../mesh/connectivity/outer-sides.ts";
import type { Mesh } from "../../mesh/mesh.ts";

import type { Shape } from "../../mesh/reference/shapes.ts";
import { localEntities, sideShape } from "../../mesh/reference/shapes.ts";
import type { Scalar } from "../formula/scalars.ts";
import { axesUpTo } from "../formula/tensors.ts";
import { domainHostOf } from "../regions/domain-host.ts";
import type { Cells } from "./cells.ts";
import { embeddedCells } from "./cells.ts";
import type { ElementForm } from "./element-form.ts";
import type { CellFrame } from "./inputs.ts";
import { AXES, GRADIENT, POINT_INPUTS } from "./inputs.ts";

/** For each side of a shape: where it lies in the reference shape, and the gradient that points out through it. Then the same pointing in. */
function framesOf(shape: Shape): Float64Array {
  const frames = localEntities(shape, shape.dimension - 1).map((side) => {
    const origin = shape.corners[side[0]];
    const axes = [0, 1].flatMap((a) =>
      a < shape.dimension - 1 ? minus(shape.corners[side[sideShape(side.length).axes[a]]], origin) : [0, 0, 0],
    );
    const row = rowOfSide(shape, side);
    return (sign: number): number[] => [...origin, ...axes, ...row.slice(0, 3).map((x) => -sign * x)];
  });
  return Float64Array.from([1, -1].flatMap((sign) => frames.flatMap((frame) => frame(sign))));
}

/** The sides of a domain, by the elements that have them. One between two is half a cell of each, and both have its normal. */
export function sideCells(mesh: Mesh, name: string, needsNormal: boolean): Cells[] {
  const dimension = mesh.elementDimension - 1;
  const isOuter = name === "boundary" && !mesh.domains.some((domain) => domain.name === name);
  const isChosen = new Uint8Array(isOuter ? 0 : countEntities(mesh.sides()));
  for (const side of isOuter ? [] : mesh.domain(name).indices) isChosen[side] = 1;
  const found = isOuter ? outerSides(mesh) : sidesAmong(mesh, isChosen);
  const sideAt = (b: number, i: number): number => {
    const each = localEntities(mesh.elements[b].shape, dimension).length;
    return mesh.incidence(dimension)[b][found[b].elements[i] * each + found[b].locals[i]];
  };
  const uses = new Int32Array(isChosen.length);
  for (const [b, { elements }] of isOuter ? [] : found.entries())
    for (let i = 0; i < elements.length; i++) uses[sideAt(b, i)]++;
  if (isChosen.some((flag, side) => flag === 1 && uses[side] === 0))
    throw new RheokitError(`no element of mesh ${mesh.name} has a member of ${mesh.name}[${name}]`);

  return found.flatMap(({ elements, locals }, b) => {
    const { shape, first } = mesh.elements[b];
    const sides = localEntities(shape, dimension);
    const usesOfCell = (i: number): number => (isOuter ? 1 : uses[sideAt(b, i)]);
    const pointsIn = (i: number): boolean =>
      needsNormal && usesOfCell(i) > 1 && !domainHostOf(mesh, name).pointsOutOf(sideAt(b, i), first + elements[i]);
    const sizes = new Set(sides.map(({ length }) => length));
    return [...sizes].map((size) => {
      const all = sequence(elements.length);
      const own = sizes.size > 1 ? all.filter((i) => sides[locals[i]].length === size) : all;
      return embeddedCells(mesh, b, {
        ...{ dimension, shape: sideShape(size), normal: "gradient" },
        count: own.length,
        shares: isOuter ? undefined : Float64Array.from(own, (i) => 1 / usesOfCell(i)),
        frameIn({ inputs }: ElementForm): CellFrame {
          inputs.parents.push(own === all ? elements : indexRows(elements, 1, own));
          const column = inputs.ofCells(
            framesOf(shape),
            POINT_INPUTS,
            isOuter && own === all ? locals : own.map((i) => locals[i] + (pointsIn(i) ? sides.length : 0)),
          );
          const vectorAt = (first: number): Scalar[] => axesUpTo(shape.dimension).map((c) => column(first + c));
          const axes = axesUpTo(dimension).map((a) => vectorAt(AXES + 3 * a));
          return { reference: inputs.along(vectorAt(0), axes), axes, gradient: vectorAt(GRADIENT) };
        },
      });
    });
  });
}

// FEniCS's checkpoints: for each cell, the numbers of its degrees of freedom in one long vector.

import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import type { NodeConvention } from "../../mesh/reference/lattice.ts";
import { interiorRows, latticePlaces } from "../../mesh/reference/lattice.ts";
import type { Shape, ShapeName } from "../../mesh/reference/shapes.ts";
import { digitTable, EDGE, TETRAHEDRON, TRIANGLE } from "../../mesh/reference/shapes.ts";
import { sizeOfShape } from "../containers/container.ts";
import type { PieceArray } from "../parts/piece.ts";
import { dataItemOf, dimensionsOf } from "./data-item.ts";
import type { XdmfNode } from "./node.ts";

/** A side is numbered after the vertex or the edge that it lies opposite. */
const SIDES: Partial<Record<ShapeName, string>> = {
  triangle: "12 02 01",
  tetrahedron: "23 13 12 03 02 01 123 023 013 012",
};
const FIAT: NodeConvention = { sides: (shape) => digitTable(SIDES[shape.name] ?? ""), interior: interiorRows };
const CELLS: Record<string, Shape | undefined> = { interval: EDGE, triangle: TRIANGLE, tetrahedron: TETRAHEDRON };

export function checkpointArray(node: XdmfNode, name: string, cellCount: number): PieceArray {
  const [family, cell = ""] = [node.attribute("ElementFamily"), node.keyword("ElementCell")];
  const degree = dimensionsOf(node, "ElementDegree")?.[0] ?? 0;
  const shape = Object.hasOwn(CELLS, cell) ? CELLS[cell] : undefined;
  const continuous = degree > 0 && /^(CG|Lagrange|P)$/.test(family ?? "");
  const isKnown =
    shape && degree <= limits.degree && (continuous || /^(DG|Discontinuous Lagrange|DP)$/.test(family ?? ""));
  const [dofs, vector] = node.children("DataItem").map((item) => dataItemOf(item));
  if (!vector) node.fail(`the function ${name} needs its degrees of freedom and their values`);
  if (!isKnown) {
    const values = (): never =>
      node.fail(
        `${name} is in the element ${family} on a ${cell}, and only Lagrange elements on simplices are supported`,
      );
    return { name, width: 1, numbers: "reals", values };
  }
  const places = latticePlaces(shape, degree, FIAT);
  const size = degree === 0 ? 1 : places.length;
  const width = sizeOfShape(dofs.shape) / cellCount;
  const components = width / size;
  if (!Number.isInteger(components) || components < 1)
    node.fail(`the degrees of freedom of ${name} do not fit its element`);
  // The components of a cell come one after another.
  const values = once(() => {
    const [numbers, all] = [dofs.indices(), vector.reals()];
    const table = new Float64Array(numbers.length);
    for (let i = 0; i < numbers.length; i++) {
      const within = i % width;
      const place = degree === 0 ? 0 : places[within % size];
      table[i - within + place * components + Math.floor(within / size)] =
        all[numbers[i]] ?? node.fail(`${name} has no value ${numbers[i]}`);
    }
    return table;
  });
  const componentNames =
    components === 4 && node.keyword("AttributeType") === "tensor" ? ["xx", "xy", "yx", "yy"] : undefined;
  return {
    name,
    width,
    numbers: "reals",
    componentNames,
    lattice: degree > 0 ? { degree, size, continuous } : undefined,
    values,
  };
}

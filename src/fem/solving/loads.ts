import { reportStep } from "../../base/progress.ts";
import { addLoads } from "../../kernels/loops/elements.ts";
import { pieceBytes, Workspace } from "../../kernels/workspace.ts";
import type { Field } from "../field.ts";
import { type ElementMap, elementMaps } from "../geometry/element-map.ts";
import { valueReader, valueReaderBytes } from "../sampling/value-reader.ts";
import type { Space } from "../space.ts";
import { LocalMass } from "./local-mass.ts";

/** The integral of the field against each basis function of a space on its mesh, components interleaved. */
export function loadVector(field: Field, target: Space): Float64Array {
  const { mesh, numbering } = target;
  const maps = elementMaps(mesh);
  const locals = maps.map((map) => new LocalMass(map, target.degree, field.space.degree));
  const width = field.space.components;
  const pieces = locals.reduce((sum, { matrix, rows }) => sum + matrix.byteLength + pieceBytes(rows), 0);
  const bytes = 8 * numbering.count * width + mesh.nodes.byteLength + valueReaderBytes(field) + pieces;
  return Workspace.borrow(maps.some(({ uniform }) => uniform) ? mesh.elementCount : 0, bytes, (space) => {
    const loads = space.zeros(Float64Array, numbering.count * width);
    for (const map of maps) {
      if (!map.uniform) {
        addByElement(field, target, map, locals[map.block], loads);
        continue;
      }
      const { rows, columns } = locals[map.block];
      const matrix = space.input(locals[map.block].matrix);
      const readValues = valueReader(space, field, map.block);
      const readTargets = space.reader(numbering.ofElements[map.block], rows);
      map.forEachPiece(space, "assembling", (first, count, densities) => {
        const { values, nodes } = readValues(first, count);
        const targets = readTargets(first, count);
        space.loops.addLoads(values, width, nodes, count, matrix, rows, columns, densities, targets, loads);
      });
    }
    return space.output(loads);
  });
}

function addByElement(
  { space, values }: Field,
  target: Space,
  map: ElementMap,
  local: LocalMass,
  loads: Float64Array,
): void {
  const { matrix, rows, columns } = local;
  const [from, to] = [space, target].map(({ numbering }) => numbering.ofElements[map.block]);
  const { count } = space.mesh.elements[map.block];
  const scale = new Float64Array(1);
  for (let e = 0; e < count; e++) {
    reportStep("assembling", e, count);
    scale[0] = local.compute(e);
    addLoads(
      values,
      space.components,
      from.subarray(e * columns),
      1,
      matrix,
      rows,
      columns,
      scale,
      to.subarray(e * rows),
      loads,
    );
  }
}

/** For a P0 field on uniform simplices, up to one factor: its loads on P1, and those of 1. Each vertex gets an equal share of each element. */
export function sharedAmongVertices(field: Field): { values: Float64Array; rowSums: Float64Array } {
  const { mesh, components } = field.space;
  const bytes = 8 * mesh.vertexCount * (components + 1) + mesh.nodes.byteLength + valueReaderBytes(field);
  return Workspace.borrow(mesh.elementCount, bytes, (space) => {
    const [loads, rowSums] = [components, 1].map((width) => space.zeros(Float64Array, mesh.vertexCount * width));
    for (const map of elementMaps(mesh)) {
      const size = map.shape.vertexCount;
      const [readValues, readVertices] = [
        valueReader(space, field, map.block),
        space.reader(mesh.elements[map.block].vertices, size),
      ];
      map.forEachPiece(space, "assembling", (first, count, densities) => {
        const { values } = readValues(first, count);
        space.loops.shareOut(values, components, readVertices(first, count), count, size, densities, loads, rowSums);
      });
    }
    return { values: space.output(loads), rowSums: space.output(rowSums) };
  });
}

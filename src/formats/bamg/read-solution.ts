// medit's .sol and bamg's .bb hold values alone. Their mesh is the file with the same base name.

import { sequence } from "../../base/arrays.ts";
import { once } from "../../base/lazy.ts";
import { limits } from "../../base/limits.ts";
import { componentCount, SCALAR, type ValueType, valueType } from "../../fem/approximation.ts";
import { fullType, withType } from "../../fem/components.ts";
import { Field } from "../../fem/field.ts";
import { Space } from "../../fem/space.ts";
import { columnsOf } from "../../kernels/tables.ts";
import type { Assembled } from "../../mesh/foreign/assembled.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { type Dataset, meshOnly, oneStep } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { leastTypeOf } from "../parts/components.ts";
import { meditText } from "./binary.ts";
import { BamgReader } from "./read.ts";

interface MeshOfValues {
  readonly reader: BamgReader;
  readonly assembled: Assembled;
}

/** Some columns of a table, as a field. */
interface Solution {
  readonly type: ValueType;
  read(): { basis: string; values: Float64Array };
}

function siblingMesh(context: ReadContext, suffixes: readonly string[]): MeshOfValues {
  return context.openSibling(suffixes, (scanner) => {
    const reader = new BamgReader().read(meditText(scanner));
    return { reader, assembled: reader.mesh(context, "label") };
  });
}

/** Reads `count` rows that hold these types side by side, at the vertices or else at the elements of a section. */
function readSolutions(
  scanner: Scanner,
  { reader, assembled }: MeshOfValues,
  where: string,
  count: number,
  types: readonly ValueType[],
): Solution[] {
  const { raw, mesh, elementOf } = assembled;
  const positions = where === "Vertices" ? undefined : reader.positionsOf(where);
  if (where !== "Vertices" && positions?.length !== elementOf.length)
    scanner.fail(`values at ${where} are supported only where those are all the elements of the mesh`);
  const rows = positions?.length ?? raw.nodeCount;
  if (count !== rows) scanner.fail(`there are values at ${count} ${where.toLowerCase()}, but the mesh has ${rows}`);
  const widths = types.map(componentCount);
  const stride = widths.reduce((a, b) => a + b, 0);
  const table = scanner.reals(count * stride, `a value (the file announces ${count} rows of ${stride})`);
  return types.map((type, i) => ({
    type,
    read(): { basis: string; values: Float64Array } {
      const [first, width] = [widths.slice(0, i).reduce((a, b) => a + b, 0), widths[i]];
      const own = columnsOf(table, stride, [...sequence(width, first)]);
      // The elements are all of one shape, so they keep their order.
      return positions
        ? { basis: "P0", values: own }
        : { basis: `P${mesh.order}`, values: assembled.nodeData(own, width) };
    },
  }));
}

/** A lone solution has no mark, and several are `sol1`, `sol2` and so on. */
function datasetOf({ mesh }: Assembled, solutions: readonly Solution[], value = 0): Dataset {
  const entries = solutions.map(({ type, read }, i) => ({
    mark: solutions.length > 1 ? `sol${i + 1}` : undefined,
    read: once(() => {
      const { basis, values } = read();
      const least = type.kind === "vector" ? leastTypeOf(values, type, mesh) : type;
      return Field.from(new Space(mesh, { basis, type: least }), withType(values, type, least));
    }),
  }));
  return oneStep({ value, mesh: () => mesh, entries });
}

export function readMeditSolution(scanner: Scanner, context: ReadContext): Dataset {
  const source = siblingMesh(context, [".mesh", ".meshb", ".bamg"]);
  const solutions: Solution[] = [];
  let [dimension, time] = [source.assembled.mesh.dimension, 0];
  while (scanner.peek() !== END) {
    const keyword = scanner.word("a keyword");
    if (keyword === "Dimension") dimension = Math.max(scanner.count("the dimension", 3), 1);
    else if (keyword === "Time") time = scanner.real("a time");
    else if (keyword.startsWith("SolAt")) {
      const count = scanner.count("the number of rows");
      const known = [
        SCALAR,
        fullType("vector", dimension),
        valueType("tensor", dimension, "cartesian"),
        fullType("tensor", dimension),
      ];
      const types = Array.from(
        { length: scanner.count("the number of solutions", limits.columns) },
        () =>
          known[scanner.integer("the type of a solution") - 1] ??
          scanner.fail("the type of a solution must be 1, 2, 3 or 4"),
      );
      solutions.push(...readSolutions(scanner, source, keyword.slice("SolAt".length), count, types));
      if (scanner.atNumber()) scanner.fail(`numbers go on after the ${count} rows that the file announces`);
    } else if (keyword.includes("SolAt")) scanner.fail(`the section ${keyword} is not supported`);
    else while (scanner.atNumber()) scanner.real("a number");
  }
  return datasetOf(source.assembled, solutions, time);
}

/** A mesh or a solution, by its first section of data. */
export function readBinaryMedit(binary: Scanner, context: ReadContext): Dataset {
  const scanner = meditText(binary);
  if (/SolAt/.test(scanner.preview(256))) return readMeditSolution(scanner, context);
  return meshOnly(new BamgReader().read(scanner).mesh(context, "label").mesh);
}

/** The header is the dimension, the number of solutions, the number of rows, and 2 for vertices or 1 for triangles. */
export function readBamgSolution(scanner: Scanner, context: ReadContext): Dataset {
  const dimension = scanner.count("the dimension", 3);
  const width = scanner.count("the number of solutions", limits.columns);
  const count = scanner.count("the number of rows");
  const elements = dimension === 3 ? "Tetrahedra" : "Triangles";
  const where = scanner.count("1 for elements or 2 for vertices", 2) === 2 ? "Vertices" : elements;
  const source = siblingMesh(context, [".bamg", ".mesh", ".msh"]);
  const isVector = width === dimension && width > 1;
  if (isVector) context.note?.(`${scanner.file}: took its ${width} solutions as the components of a vector`);
  const solutions = readSolutions(
    scanner,
    source,
    where,
    count,
    isVector ? [fullType("vector", width)] : Array(width).fill(SCALAR),
  );
  if (scanner.peek() !== END) scanner.fail(`the file goes on after the ${count} rows that it announces`);
  return datasetOf(source.assembled, solutions);
}

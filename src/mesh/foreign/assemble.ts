import { counted, InputError, type Note } from "../../base/errors.ts";
import { once } from "../../base/lazy.ts";
import { makeBlocks } from "../blocks.ts";
import { latticeSize } from "../connectivity/numbering.ts";
import { VertexSets } from "../connectivity/vertex-sets.ts";
import type { MeshPart } from "../mesh.ts";
import { boundsOf, diagonal, Mesh, type MeshOrigin } from "../mesh.ts";
import { mirroredNodes } from "../reference/lattice.ts";
import { shapesOfDimension } from "../reference/shapes.ts";
import { Assembled } from "./assembled.ts";
import type { RawTable } from "./node-numbers.ts";
import { numberVertices, rawNodeOf, vertexTable } from "./node-numbers.ts";
import { invertedElements } from "./orientation.ts";
import { type RawGroup, RawMesh } from "./raw-mesh.ts";
import { type RawMembers, resolveGroups, wholePartName } from "./resolve-groups.ts";

export interface MeshContext {
  /** The name that the mesh gets. */
  readonly name: string;
  readonly note?: Note;
  /** Whether a flat mesh is moved into the plane or onto the axis through the origin, as Rheolef's converter does. */
  readonly flattens?: boolean;
  /** Whether the mesh will only be written with its lists of sides. */
  readonly listsSides?: boolean;
}

/** Makes a valid mesh: turns inverted elements, drops repeats and unused nodes, and resolves groups to domains. */
export function assemble(raw: RawMesh, file: string, context: MeshContext): Assembled {
  const note: Note = (message) => context.note?.(`${file}: ${message}`);
  const top = raw.elementDimension;
  if (top < 0) throw new InputError(file, undefined, "the mesh has no elements");
  const { order } = raw.elements[top].runs[0].kind;
  if (raw.elements[top].runs.some((run) => run.kind.order !== order)) {
    throw new InputError(file, undefined, "the elements are of several orders, and a .geo mesh has only one");
  }
  const dimension = top === 3 ? top : Math.max(raw.dimension ?? spannedDimension(raw, context.flattens), top, 1);
  if (context.flattens && raw.dimension === undefined && dimension < 3 && dimension < spannedDimension(raw))
    note(
      `moved the flat mesh to ${[..."xyz"].slice(dimension).join(" = ")} = 0, as Rheolef does; geo keeps it in place`,
    );
  const coordinates = raw.keepAxes(dimension);
  for (const [kind, count] of Object.entries(raw.splits))
    if (count > 0 && (raw.splits.polyhedron === 0 || kind === "polyhedron"))
      note(
        `split ${counted(count, kind, kind === "polyhedron" ? "polyhedra" : undefined)} into ${kind === "polygon" ? "triangles" : "tetrahedra"}`,
      );
  const { tables, elementOf } = sortByShape(raw, order);
  const turned = new Uint8Array(raw.elements[top].count);
  const inverted = dimension === top && !raw.isOwn ? turnInverted(raw, tables, raw.allCoordinates(), turned) : 0;
  if (inverted > 0 && (context.flattens || inverted < RARE_SHARE * turned.length))
    note(`turned ${counted(inverted, "inverted element")}`);
  const { vertexOf, vertexCount, unused } = numberVertices(tables, raw);
  if (unused > 0) note(`dropped ${counted(unused, "node")} that no element uses`);
  const untouched = order === 1 && vertexCount === raw.nodeCount && raw.derived.count === 0;
  const elements = makeBlocks(
    tables.map((table) => ({ shape: table.shape, vertices: untouched ? table.nodes : vertexTable(table, vertexOf) })),
  );
  const { coordinateSystem } = raw;
  const bare = new Mesh({
    name: context.name,
    dimension,
    order,
    coordinateSystem,
    vertexCount,
    elements,
    nodes: coordinates,
  });
  if (context.listsSides && order === 1) bare.listSidesOnly();
  const sources = untouched ? undefined : rawNodeOf(bare, tables, vertexOf);
  const numbered = new Assembled(bare, raw, elementOf, turned, sources);
  const { domains, members } =
    raw.groups.length > 0 || raw.elements.slice(0, top).some(({ count }) => count > 0)
      ? resolveGroups(numbered, vertexOf, note)
      : { domains: [], members: new Map<string, RawMembers>() };
  const parts = new Map<string, () => Assembled>();
  const detached = new Map<string, MeshPart>();
  for (const [name, { group, positions }] of members) {
    const part = once(() => assemble(partOf(raw, group), file, { name: `${context.name}[${name}]` }));
    parts.set(name, part);
    if (!positions)
      detached.set(name, {
        dimension: group.dimension,
        label: group.label,
        isWhole: name === wholePartName(group.dimension),
        open: () => part().mesh,
      });
  }
  const origin = { ...originOf(numbered), parts: detached };
  const mesh = bare.with({ nodes: numbered.nodeData(coordinates, dimension), domains, origin });
  return new Assembled(mesh, raw, elementOf, turned, sources, { members, parts, vertexOf });
}

/** FEniCS and others list the vertices of a cell in any order. Only a few inverted cells among sound ones are a fault. */
const RARE_SHARE = 0.1;

/** The members of a group as a mesh of their own, on the same nodes. */
function partOf(raw: RawMesh, { dimension, members }: RawGroup): RawMesh {
  const { coordinates, width, derived, mayRepeat, labelsCells, coordinateSystem } = raw;
  const part = Object.assign(new RawMesh(), {
    coordinates,
    width,
    derived,
    mayRepeat,
    labelsCells,
    coordinateSystem,
    dimension: width,
  });
  part.elements[dimension] = raw.elements[dimension].only(members);
  part.splits.polygon = raw.splits.polygon;
  return part;
}

function originOf(assembled: Assembled): MeshOrigin {
  const { raw, nodeSources: sources } = assembled;
  const { nodeCount, splits } = raw;
  const isAdded = (source: number): boolean => source < 0 || source >= nodeCount;
  const addedNodes = once(() =>
    sources?.some(isAdded) ? Uint8Array.from(sources, (source) => Number(isAdded(source))) : undefined,
  );
  const cellOf = raw.labelsCells && Object.values(splits).some(Boolean) ? assembled.cellRows() : undefined;
  return { addedNodes, cellOf, cellCount: splits.polyhedron > 0 ? new Set(cellOf).size : undefined };
}

/** A coordinate within this share of the mesh's diagonal is 0 but for rounding. */
const FLAT_SHARE = 1e-14;

/** Without the trailing axes on which every coordinate is 0, or with `flattens` the same. */
function spannedDimension(raw: RawMesh, flattens = false): number {
  const { min, max } = boundsOf(raw.coordinates, raw.width);
  const spans = max.map((x, axis) => (flattens ? x - min[axis] : Math.max(x, -min[axis])));
  return spans.findLastIndex((span) => span > FLAT_SHARE * diagonal({ min, max })) + 1;
}

function sortByShape(raw: RawMesh, order: number): { tables: RawTable[]; elementOf?: Int32Array } {
  const list = raw.elements[raw.elementDimension];
  const all = list.nodes.view();
  const elementOf = new Int32Array(list.count);
  const tables: RawTable[] = [];
  let first = 0;
  for (const shape of shapesOfDimension(raw.elementDimension)) {
    const runs = list.runs.filter((run) => run.kind.shape === shape);
    const total = runs.reduce((sum, run) => sum + run.count, 0);
    if (total === 0) continue;
    const size = latticeSize(shape, order);
    const seen = raw.mayRepeat
      ? new VertexSets(shape.vertexCount, raw.nodeCount + raw.derived.count, total)
      : undefined;
    const inPlace = total === list.count && !seen;
    if (inPlace) return { tables: [{ shape, size, nodes: all }] };
    const nodes = new Int32Array(total * size);
    let count = 0;
    for (const run of runs) {
      for (let i = 0; i < run.count; i++) {
        const start = run.start + i * size;
        const element = seen ? seen.number(all, start) : count;
        elementOf[run.first + i] = first + element;
        if (element < count) continue;
        for (let n = 0; n < size; n++) nodes[count * size + n] = all[start + n];
        count++;
      }
    }
    tables.push({ shape, size, nodes: nodes.subarray(0, count * size) });
    first += count;
  }
  return { tables, elementOf };
}

/** Marks the elements that it turns, and returns how many of them deserve a remark. */
function turnInverted(
  raw: RawMesh,
  tables: readonly RawTable[],
  coordinates: Float64Array,
  turned: Uint8Array,
): number {
  const { runs } = raw.elements[raw.elementDimension];
  let [first, remarked] = [0, 0];
  for (const table of tables) {
    const { shape, size, nodes: given } = table;
    const mirror = mirroredNodes(shape, runs[0].kind.order);
    const inverted = invertedElements(shape, given, size, coordinates);
    // The raw nodes stay as they are, since the data of the file goes by them.
    if (inverted.length > 0) table.nodes = given.slice();
    for (const element of inverted) {
      for (let n = 0; n < size; n++) table.nodes[element * size + n] = given[element * size + mirror[n]];
      turned[first + element] = 1;
    }
    if (!runs.some(({ kind }) => kind.shape === shape && kind.goesEitherWay)) remarked += inverted.length;
    first += given.length / size;
  }
  return remarked;
}

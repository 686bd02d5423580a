import { assemble, type MeshContext } from "../../mesh/assemble.ts";
import type { CoordinateSystem, Mesh } from "../../mesh/mesh.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { COORDINATE_SYSTEMS } from "../geo/read.ts";
import { GmshInput } from "./input.ts";
import { readElementList, readNodeList } from "./read-v2.ts";
import { readElementBlocks, readEntities, readNodeBlocks } from "./read-v4.ts";

/** What `geo -msh` records beyond gmsh's own sections. */
interface Extras {
  dimension: number;
  coordinateSystem: CoordinateSystem;
}

const DOLLAR = 36;

export function readGmsh(scanner: Scanner, context: MeshContext): Mesh {
  const input = new GmshInput(scanner);
  const names = new Map<string, string>();
  let extras: Extras | undefined;
  while (scanner.peek() !== END) {
    const section = scanner.word("a section");
    if (!section.startsWith("$")) scanner.unexpected("a section such as $Nodes", section);
    const end = /^\$(NOD|NOE|ELM)$/.test(section) ? `$END${section.slice(1)}` : `$End${section.slice(1)}`;
    const inBlocks = input.version >= 4;
    if (inBlocks && /^\$(Nodes|Elements|(Partitioned)?Entities)$/.test(section)) input.startData();
    if (section === "$MeshFormat") readFormat(input);
    else if (section === "$PhysicalNames") readNames(scanner, names);
    else if (section === "$Rheokit") extras = readExtras(scanner);
    else if (/^\$(Partitioned)?Entities$/.test(section) && inBlocks) readEntities(input, section !== "$Entities");
    else if (/^\$(NOD|NOE|Nodes|ParametricNodes)$/.test(section)) {
      if (inBlocks) readNodeBlocks(input);
      else readNodeList(input, section === "$ParametricNodes");
    } else if (section === "$Elements" || section === "$ELM") (inBlocks ? readElementBlocks : readElementList)(input);
    else {
      while (scanner.peekRaw() !== END && !(scanner.peekRaw() === DOLLAR && scanner.peekLine() === end))
        scanner.skipLine();
      if (scanner.peekRaw() === END) break;
    }
    scanner.expect(end);
  }
  if (input.nodeTags?.compact === false) context.note?.(`${scanner.file}: renumbered the nodes, whose tags have gaps`);
  addGroups(input, names, extras !== undefined);
  input.raw.dimension = extras?.dimension;
  const { mesh } = assemble(input.raw, scanner.file, context);
  return extras ? mesh.with({ coordinateSystem: extras.coordinateSystem }) : mesh;
}

function readFormat(input: GmshInput): void {
  const { scanner } = input;
  const version = scanner.real("the format version");
  input.version = version;
  input.binary = scanner.integer("0 for text or 1 for binary") === 1;
  input.sizeBytes = scanner.integer("the size of a number");
  if (!(version >= 2 && version < 3) && version !== 4.1 && !(version === 4 && !input.binary)) {
    scanner.fail(
      `${input.binary ? "binary " : ""}gmsh format ${version} is not supported: save the mesh as 2.2 or 4.1`,
    );
  }
  input.startData();
  if (input.binary) input.littleEndian = input.int("the number 1") === 1;
}

function readNames(scanner: Scanner, names: Map<string, string>): void {
  for (let left = scanner.count("the number of names"); left > 0; left--) {
    if (scanner.peek() === END) scanner.failAtEnd("a name");
    const line = scanner.peekLine();
    // Version 2.0 gives no dimension.
    const [, dimension = "", tag, name] =
      /^(?:(\d)\s+)?(-?\d+)\s+"?(.*?)"?$/.exec(line) ?? scanner.unexpected('a dimension, a tag and a "name"', line);
    if (name.trim() !== "") names.set(`${dimension} ${tag}`, name);
    scanner.skipLine();
  }
}

function readExtras(scanner: Scanner): Extras {
  const dimension = scanner.count("the dimension", 3);
  const word = scanner.word("a coordinate system");
  return { dimension, coordinateSystem: COORDINATE_SYSTEMS.find((system) => system === word) ?? "cartesian" };
}

/** By dimension, then by tag. In a file of our own, the named groups are exactly the domains, in order of tag. */
function addGroups({ raw, version, physicals }: GmshInput, names: Map<string, string>, isOwn: boolean): void {
  const top = raw.elementDimension;
  const found = raw.elements.flatMap((list, dimension) => {
    const byLabel = list.byLabel();
    if (dimension === top) raw.mayRepeat = version < 4 && byLabel.size > 1;
    const parts = new Map<number, Int32Array[]>();
    for (const [label, positions] of byLabel) {
      for (const tag of new Set(version < 4 ? [label] : physicals[dimension].get(label))) {
        if (!parts.has(tag)) parts.set(tag, []);
        parts.get(tag)?.push(positions);
      }
    }
    for (const key of isOwn && dimension <= top ? names.keys() : []) {
      const [d, tag] = key.split(" ").map(Number);
      if (d === dimension && !parts.has(tag)) parts.set(tag, []);
    }
    parts.delete(0);
    return [...parts].map(([tag, lists]) => ({
      dimension,
      tag,
      name: names.get(`${dimension} ${tag}`) ?? names.get(` ${tag}`),
      lists,
    }));
  });
  found.sort((a, b) => (isOwn ? 0 : a.dimension - b.dimension) || a.tag - b.tag);
  for (const { dimension, tag, name, lists } of found) {
    if (isOwn && name === undefined) continue;
    const members = lists.length === 1 ? lists[0] : Int32Array.from(lists.flatMap((list) => [...list])).sort();
    raw.groups.push({ name: name ?? `unnamed${tag}`, dimension, members, dropIfWhole: isOwn ? undefined : true });
  }
}

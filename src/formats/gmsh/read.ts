import { counted } from "../../base/errors.ts";
import { assemble, type MeshContext } from "../../mesh/foreign/assemble.ts";
import { applyJoins, isExploded, placesOfVertices } from "../../mesh/foreign/join.ts";
import type { CoordinateSystem } from "../../mesh/mesh.ts";
import { COORDINATE_SYSTEMS } from "../../mesh/mesh.ts";
import { END, type Scanner } from "../../text/scanner.ts";
import { type Dataset, meshOnly } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { atOwnOrder, type OwnRecord } from "../parts/own-record.ts";
import { parseRecord } from "../parts/parse-record.ts";
import { addGroups } from "./groups.ts";
import { GmshInput } from "./input.ts";
import { readElementList, readNodeList } from "./read-v2.ts";
import { readElementBlocks, readEntities, readNodeBlocks } from "./read-v4.ts";
import { VIEW_SECTIONS, ViewReader } from "./read-views.ts";
import type { GmshFile } from "./view-fields.ts";
import { datasetOfViews } from "./view-fields.ts";

/** What `geo -msh` records beyond gmsh's own sections. */
interface Extras {
  dimension: number;
  coordinateSystem: CoordinateSystem;
}

const DOLLAR = 36;

/** Without `readsViews`, the data sections are skipped. */
export function readGmshMesh(scanner: Scanner, context: MeshContext, readsViews = false): GmshFile {
  const input = new GmshInput(scanner, { keepsTags: readsViews, splitsPyramids: !context.flattens });
  const { raw } = input;
  const views = new ViewReader(input);
  const names = new Map<string, string>();
  let extras: Extras | undefined;
  let record: OwnRecord | undefined;
  let hasViews = false;
  while (scanner.peek() !== END) {
    const section = scanner.word("a section");
    if (!section.startsWith("$")) scanner.unexpected("a section such as $Nodes", section);
    const end = /^\$(NOD|NOE|ELM)$/.test(section) ? `$END${section.slice(1)}` : `$End${section.slice(1)}`;
    const inBlocks = input.version >= 4;
    const view = VIEW_SECTIONS.find((name) => section === `$${name}`);
    hasViews ||= view !== undefined;
    if (inBlocks && /^\$(Nodes|Elements|(Partitioned)?Entities)$/.test(section)) input.startData();
    if (section === "$MeshFormat") readFormat(input);
    else if (section === "$PhysicalNames") readNames(scanner, names);
    else if (section === "$Rheokit") extras = readExtras(scanner);
    else if (section === "$RheokitRecord") record = readRecord(scanner);
    else if (view && readsViews) views.readSection(view);
    else if (section === "$InterpolationScheme" && readsViews) views.readScheme();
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
  if (input.ghostCount > 0) context.note?.(`${scanner.file}: left out ${counted(input.ghostCount, "ghost element")}`);
  addGroups(input, names, extras !== undefined);
  Object.assign(raw, { ...extras, isOwn: record !== undefined, keepsParts: readsViews && hasViews && !record });
  if (hasViews && !extras && !context.flattens && input.pyramids.size === 0 && isExploded(raw, (position) => position))
    applyJoins(raw, placesOfVertices(raw));
  return { assembled: assemble(raw, scanner.file, context), input, views, record };
}

/** Views are fields, and their time steps the steps. */
export function readGmsh(scanner: Scanner, context: ReadContext): Dataset {
  const file = readGmshMesh(scanner, context, context.wanted !== "mesh");
  const mesh = atOwnOrder(file.assembled.mesh, file.record);
  if (file.views.all.length > 0) return datasetOfViews(file, mesh, context);
  return context.wanted === "mesh" || context.mayLackFields ? meshOnly(mesh) : (context.giveUp?.() ?? meshOnly(mesh));
}

/** It comes in lines that are shorter than the longest word. */
function readRecord(scanner: Scanner): OwnRecord {
  let text = "";
  while (scanner.peek() !== END && scanner.peek() !== DOLLAR) text += scanner.word("a record").slice(1);
  return parseRecord(text, (reason) => scanner.fail(reason));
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

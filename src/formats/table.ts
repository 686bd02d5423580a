import { BamgReader } from "./bamg/read.ts";
import { writeBamg, writeBamgSolution } from "./bamg/write.ts";
import { readBranch } from "./branch/read.ts";
import { writeBranch } from "./branch/write.ts";
import { type Entry, meshOnly } from "./dataset.ts";
import { namedFields, onlyField } from "./entries.ts";
import { readFields } from "./field/read.ts";
import { writeFields } from "./field/write.ts";
import type { Format, Wanted } from "./format.ts";
import { readFreefem } from "./freefem/read.ts";
import { readGeo } from "./geo/read.ts";
import { writeGeo } from "./geo/write.ts";
import { readGmsh } from "./gmsh/read.ts";
import { writeGmsh, writeGmshWithDomains } from "./gmsh/write.ts";
import { writeGmshField } from "./gmsh/write-field.ts";
import { writeGmshPos } from "./gmsh/write-pos.ts";
import { VtkGrid } from "./vtk/grid.ts";
import { readVtk } from "./vtk/read.ts";
import { writeVtk } from "./vtk/write.ts";
import { writeVtu } from "./vtk/write-xml.ts";

const gridOf = (entries: Iterable<Entry>): VtkGrid => VtkGrid.ofFields(namedFields(entries));

/** In the order in which their openings are tried, and their suffixes. */
const TABLE = {
  geo: {
    advice: "this is a mesh: open it with geo",
    suffixes: [".geo"],
    opening: /^mesh\s/,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(readGeo(scanner, context)),
    writeMesh: (sink, mesh) => writeGeo(sink, mesh),
  },
  branch: {
    advice: "this is a branch: open it with branch",
    suffixes: [".branch"],
    opening: /^branch\s/,
    gives: ["branch"],
    namesMesh: true,
    read: readBranch,
    writeSeries: writeBranch,
  },
  bamg: {
    advice: "this is a bamg mesh: convert it with bamg2geo",
    suffixes: [".bamg", ".mesh"],
    aliases: ["medit", "mesh"],
    opening: /^(MeshVersionFormatted|Dimension\s+\d|Vertices\s+\d|\w+DomainNames)/i,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(new BamgReader().read(scanner).mesh(context, "label")),
    writeMesh: (sink, mesh, { note }) => writeBamg(sink, mesh, note),
  },
  gmsh: {
    advice: "this is a gmsh mesh: convert it with msh2geo",
    suffixes: [".msh"],
    aliases: ["msh"],
    opening: /^\$[A-Z]/,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(readGmsh(scanner, context)),
    writeMesh: writeGmsh,
    writeFields: (sink, entries) => writeGmshField(sink, onlyField(entries, "gmsh")),
  },
  msh: { advice: "", suffixes: [".msh"], writeMesh: writeGmshWithDomains },
  field: {
    advice: "this is a field: open it with field",
    suffixes: [".field"],
    opening: /^\s*field\s/m,
    gives: ["field"],
    namesMesh: true,
    read: readFields,
    writeFields,
  },
  vtk: {
    advice: "this is a VTK file",
    suffixes: [".vtk"],
    gives: ["field", "branch", "mesh"],
    read: readVtk,
    writeMesh: (sink, mesh) => writeVtk(sink, VtkGrid.ofMesh(mesh)),
    writeFields: (sink, entries) => writeVtk(sink, gridOf(entries)),
  },
  vtu: {
    advice: "this is XML: of VTK's formats only the legacy one, .vtk, can be read",
    suffixes: [".vtu"],
    opening: /^<(\?xml|VTKFile)/,
    writeMesh: (sink, mesh, { codec }) => writeVtu(sink, VtkGrid.ofMesh(mesh), codec),
    writeFields: (sink, entries, { codec }) => writeVtu(sink, gridOf(entries), codec),
  },
  "gmsh-pos": {
    advice: "this looks like a gmsh script: mesh it with gmsh, and convert the result with msh2geo",
    suffixes: [".pos"],
    opening: /^(\/\/|\/\*|SetFactory|Merge\s|Include\s|Mesh\.)|\b(Point|Line|Box|Disk)\s*\(.*\)\s*=|^\w+\s*=.*;/,
    writeFields: (sink, entries) => writeGmshPos(sink, onlyField(entries, ".pos")),
  },
  freefem: {
    advice: "this is a FreeFem mesh: open it with geo",
    suffixes: [".msh"],
    opening: /^\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]/,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(readFreefem(scanner, context)),
  },
  "bamg-bb": {
    advice: "",
    suffixes: [".bb"],
    writeFields: (sink, entries, { note }) => writeBamgSolution(sink, onlyField(entries, ".bb"), note),
  },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;
export const FORMATS: Readonly<Record<FormatName, Format>> = TABLE;
export const FORMAT_NAMES = Object.keys(TABLE) as FormatName[];

/** Rheolef's own format for each kind of thing, in which anything may come before the keyword. */
export const OWN_FORMATS = { mesh: "geo", field: "field", branch: "branch" } as const;

export const readersOf = (wanted: Wanted): FormatName[] =>
  FORMAT_NAMES.filter((name) => FORMATS[name].gives?.includes(wanted));

export const ALL_SUFFIXES = [...new Set(FORMAT_NAMES.flatMap((name) => FORMATS[name].suffixes))];

/** What a name may leave out. A name that lacks `.field` does not stand for a mesh that has its base name. */
export function suffixesOf(wanted: Wanted, format?: FormatName): readonly string[] {
  if (format) return FORMATS[format].suffixes;
  const likely = readersOf(wanted).filter((name) => wanted === "mesh" || FORMATS[name].gives?.[0] !== "mesh");
  return [...new Set(likely.flatMap((name) => FORMATS[name].suffixes))];
}

/** The suffix of a path, in lower case and without a further `.gz`. */
export const suffixOf = (path: string): string =>
  /\.[^./\\]*$/.exec(path.toLowerCase().replace(/\.gz$/, ""))?.[0] ?? "";

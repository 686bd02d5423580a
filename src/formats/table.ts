import { BamgReader } from "./bamg/read.ts";
import { readBamgSolution, readMeditSolution } from "./bamg/read-solution.ts";
import { writeBamg, writeBamgSolution } from "./bamg/write.ts";
import { readBranch } from "./branch/read.ts";
import { writeBranch } from "./branch/write.ts";
import { writeCsv } from "./csv/write.ts";
import { meshOnly, oneStep } from "./dataset.ts";
import { onlyField } from "./entries.ts";
import { readFields } from "./field/read.ts";
import { writeFields } from "./field/write.ts";
import type { Format, Wanted } from "./format.ts";
import { readFreefem } from "./freefem/read.ts";
import { readGeo } from "./geo/read.ts";
import { writeGeo } from "./geo/write.ts";
import { readGmsh } from "./gmsh/read.ts";
import { writeGmsh, writeGmshWithDomains } from "./gmsh/write.ts";
import { writeGmshPos } from "./gmsh/write-pos.ts";
import { writeGmshField, writeGmshSeries } from "./gmsh/write-views.ts";
import { stepOfPieces } from "./parts/step.ts";
import { gridOfFields, gridOfMesh } from "./vtk/grid.ts";
import { readLegacyVtk } from "./vtk/legacy/read.ts";
import { writeVtk } from "./vtk/legacy/write.ts";
import { readXmlVtk } from "./vtk/xml/read.ts";
import { writePvd, writeVtu } from "./vtk/xml/write.ts";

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
  sol: {
    advice: "this is a medit solution: open it with field",
    suffixes: [".sol"],
    opening: /^MeshVersionFormatted\s+\d\s+Dimension\s+\d\s+((Time|Iterations)\s+\S+\s+)*(HO)?SolAt/,
    gives: ["field", "branch"],
    impliesSpaces: true,
    read: readMeditSolution,
  },
  bamg: {
    advice: "this is a bamg mesh: convert it with bamg2geo",
    suffixes: [".bamg", ".mesh"],
    aliases: ["medit", "mesh"],
    opening: /^(MeshVersionFormatted|Dimension\s+\d|Vertices\s+\d|\w+DomainNames)/i,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(new BamgReader().read(scanner).mesh(context, "label").mesh),
    writeMesh: (sink, mesh, { note }) => writeBamg(sink, mesh, note),
  },
  gmsh: {
    advice: "this is a gmsh mesh: convert it with msh2geo",
    suffixes: [".msh"],
    aliases: ["msh"],
    opening: /^\$[A-Z]/,
    gives: ["mesh", "field", "branch"],
    impliesSpaces: true,
    read: readGmsh,
    writeMesh: writeGmsh,
    writeFields: (sink, entries, { note }) => writeGmshField(sink, onlyField(entries, "gmsh"), note),
  },
  // The same format with all that it can hold, where the one above is as Rheolef writes it.
  msh: {
    advice: "this is a gmsh file",
    suffixes: [".msh"],
    writeMesh: writeGmshWithDomains,
    writeFields: (sink, entries) => writeGmshSeries(sink, oneStep({ entries })),
    writeSeries: writeGmshSeries,
  },
  field: {
    advice: "this is a field: open it with field",
    suffixes: [".field"],
    opening: /^\s*field\s/m,
    gives: ["field"],
    namesMesh: true,
    leavesSideMesh: true,
    read: readFields,
    writeFields,
  },
  vtk: {
    advice: "this is a VTK file",
    suffixes: [".vtk"],
    gives: ["field", "branch", "mesh"],
    impliesSpaces: true,
    masksDomains: true,
    leavesSideMesh: true,
    read: (scanner, context) => oneStep(stepOfPieces(readLegacyVtk(scanner), scanner.file, context)),
    writeMesh: (sink, mesh) => writeVtk(sink, gridOfMesh(mesh)),
    writeFields: (sink, entries, { note }) => writeVtk(sink, gridOfFields(entries), note),
  },
  pvd: {
    advice: "this is ParaView's index of a series: open it with branch",
    suffixes: [".pvd"],
    opening: /^(?=<).*<VTKFile[^>]*\stype\s*=\s*["']Collection/s,
    gives: ["branch", "field", "mesh"],
    impliesSpaces: true,
    masksDomains: true,
    read: readXmlVtk,
    index: { of: "vtu", write: writePvd },
  },
  vtu: {
    advice: "this is one of VTK's XML files",
    suffixes: [".vtu", ".pvtu", ".vtp", ".pvtp", ".vti", ".pvti", ".vtr", ".pvtr", ".vts", ".pvts"],
    opening: /^<(\?xml|VTKFile|!--|!DOCTYPE VTK)/,
    gives: ["field", "branch", "mesh"],
    impliesSpaces: true,
    masksDomains: true,
    read: readXmlVtk,
    writeMesh: (sink, mesh, context) => writeVtu(sink, gridOfMesh(mesh), context),
    writeFields: (sink, entries, context) => writeVtu(sink, gridOfFields(entries), context),
  },
  "gmsh-pos": {
    advice: "this looks like a gmsh script: mesh it with gmsh, and convert the result with msh2geo",
    suffixes: [".pos"],
    opening: /^(\/\/|\/\*|SetFactory|Merge\s|Include\s|Mesh\.)|\b(Point|Line|Box|Disk)\s*\(.*\)\s*=|^\w+\s*=.*;/,
    writeFields: (sink, entries, { note }) => writeGmshPos(sink, onlyField(entries, ".pos"), note),
  },
  freefem: {
    advice: "this is a FreeFem mesh: open it with geo",
    suffixes: [".msh"],
    opening: /^\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]/,
    gives: ["mesh"],
    read: (scanner, context) => meshOnly(readFreefem(scanner, context)),
  },
  csv: {
    advice: "this is a table: give it to -points",
    suffixes: [".csv"],
    writeFields: (sink, entries) => writeCsv(sink, oneStep({ entries })),
    writeSeries: writeCsv,
  },
  "bamg-bb": {
    advice: "this is a bamg solution: open it with field",
    suffixes: [".bb"],
    opening: /^[23]\s+\d+\s+\d+\s+[12]\s+[-+.\d]/,
    gives: ["field", "branch"],
    impliesSpaces: true,
    read: readBamgSolution,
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

/** What a name may leave out, in the order of trial. The empty one is the name as it is, which Rheolef's own go before. */
export function suffixesOf(wanted: Wanted, format?: FormatName): readonly string[] {
  if (format && format in FORMATS) return FORMATS[format].suffixes;
  const first = {
    mesh: [".geo", ".bamg", ".mesh", ".msh", ".vtk"],
    field: [".field", ".vtk"],
    branch: [".branch", ".vtk"],
  }[wanted];
  // A name that lacks `.field` does not stand for a mesh that has its base name.
  const likely = readersOf(wanted).filter((name) => wanted === "mesh" || FORMATS[name].gives?.[0] !== "mesh");
  return [...new Set([...first, "", ...likely.flatMap((name) => FORMATS[name].suffixes)])];
}

/** The suffix of a path, in lower case and without a further `.gz`. */
export const suffixOf = (path: string): string =>
  /\.[^./\\]*$/.exec(path.toLowerCase().replace(/\.gz$/, ""))?.[0] ?? "";

import { readAbaqus } from "./abaqus/read.ts";
import { BamgReader } from "./bamg/read.ts";
import { readBamgSolution, readBinaryMedit, readMeditSolution } from "./bamg/read-solution.ts";
import { writeBamg, writeBamgSolution } from "./bamg/write.ts";
import { readBranch } from "./branch/read.ts";
import { writeBranch } from "./branch/write.ts";
import { readFrd } from "./calculix/frd.ts";
import { writeCsv } from "./csv/write.ts";
import { meshOnly, oneStep } from "./dataset.ts";
import { onlyField } from "./entries.ts";
import { readExodus } from "./exodus/read.ts";
import { readFields } from "./field/read.ts";
import { writeFields } from "./field/write.ts";
import type { Format, Wanted } from "./format.ts";
import { readFreefem } from "./freefem/read.ts";
import { readGeo } from "./geo/read.ts";
import { writeGeo } from "./geo/write.ts";
import { readGmsh } from "./gmsh/read.ts";
import { readGmshPos } from "./gmsh/read-pos.ts";
import { writeGmsh, writeGmshWithDomains } from "./gmsh/write.ts";
import { writeGmshPos } from "./gmsh/write-pos.ts";
import { writeGmshField, writeGmshSeries } from "./gmsh/write-views.ts";
import { stepOfPieces } from "./parts/step.ts";
import { readFileSeries } from "./vtk/file-series.ts";
import { gridOfFields, gridOfMesh } from "./vtk/grid.ts";
import { readVtkHdf } from "./vtk/hdf.ts";
import { readLegacyVtk } from "./vtk/legacy/read.ts";
import { writeVtk } from "./vtk/legacy/write.ts";
import { readXmlVtk } from "./vtk/xml/read.ts";
import { writePvd, writeVtu } from "./vtk/xml/write.ts";
import { readXdmf } from "./xdmf/read.ts";

/** What the results of other programs have in common. */
const RESULTS = { gives: ["field", "branch", "mesh"], impliesSpaces: true } as const;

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
  meshb: {
    advice: "this is a binary medit file",
    suffixes: [".meshb", ".solb"],
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the number 1 and the version, in either order of bytes
    opening: /^(\x01\0\0\0[\x01-\x04]\0\0\0|\0\0\0\x01\0\0\0[\x01-\x04])/,
    ...RESULTS,
    gives: ["mesh", "field", "branch"],
    read: readBinaryMedit,
  },
  gmsh: {
    advice: "this is a gmsh mesh: convert it with msh2geo",
    suffixes: [".msh"],
    aliases: ["msh"],
    opening: /^\$(?!PostFormat)[A-Z]/,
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
  xdmf: {
    advice: "this is an XDMF file",
    suffixes: [".xdmf", ".xmf", ".xdmf2", ".xdmf3", ".xmf2", ".xmf3"],
    opening: /^(?=<).*<(!DOCTYPE )?Xdmf[\s>]/s,
    ...RESULTS,
    read: readXdmf,
  },
  exodus: {
    advice: "this is an Exodus II file",
    suffixes: [".e", ".exo", ".ex2", ".exoii", ".g", ".gen"],
    // biome-ignore lint/suspicious/noControlCharactersInRegex: the version is a byte
    opening: /^CDF[\x01\x02\x05]/,
    isIn: (container) => container.list("")?.includes("num_dim") === true,
    ...RESULTS,
    read: readExodus,
  },
  vtkhdf: {
    advice: "this is a VTKHDF file",
    suffixes: [".vtkhdf", ".hdf"],
    isIn: (container) => container.list("")?.includes("VTKHDF") === true,
    ...RESULTS,
    read: readVtkHdf,
  },
  series: {
    advice: "this is ParaView's index of a series: open it with branch",
    suffixes: [".series"],
    opening: /^\{.*"(file-series-version|files)"\s*:/s,
    ...RESULTS,
    read: readFileSeries,
  },
  frd: {
    advice: "this is a result of CalculiX",
    suffixes: [".frd"],
    opening: /^1C.*\r?\n {4}(1[UP]|2C)/,
    ...RESULTS,
    read: readFrd,
  },
  inp: {
    advice:
      "this is an Abaqus or CalculiX input, which has no results: open it with geo, or give it to -on or -domains",
    suffixes: [".inp"],
    aliases: ["abaqus"],
    opening: /^(\*\*|\*\s*(heading|node|element|include|part|preprint)\s*(,|$))/im,
    gives: ["mesh"],
    read: readAbaqus,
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
    suffixes: [
      ".vtu",
      ".pvtu",
      ".vtp",
      ".pvtp",
      ".vti",
      ".pvti",
      ".vtr",
      ".pvtr",
      ".vts",
      ".pvts",
      ".vtm",
      ".vtpd",
      ".vtpc",
    ],
    opening: /^<(\?xml|VTKFile|!--|!DOCTYPE VTK)/,
    gives: ["field", "branch", "mesh"],
    impliesSpaces: true,
    masksDomains: true,
    read: readXmlVtk,
    writeMesh: (sink, mesh, context) => writeVtu(sink, gridOfMesh(mesh), context),
    writeFields: (sink, entries, context) => writeVtu(sink, gridOfFields(entries), context),
  },
  "gmsh-pos": {
    advice: "this is a gmsh view",
    suffixes: [".pos"],
    aliases: ["pos"],
    opening: /^(\$PostFormat|[ \t]*View\s*"[^"]*"\s*\{)/m,
    ...RESULTS,
    read: readGmshPos,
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

import type { Scanner } from "../text/scanner.ts";

export type Content =
  | "geo"
  | "field"
  | "branch"
  | "bamg"
  | "gmsh"
  | "vtk"
  | "freefem"
  | "gmsh script"
  | "xml"
  | "binary"
  | "empty"
  | "unknown";

/** Patterns for the start of a file, once comments are gone. */
const OPENINGS: [Content, RegExp][] = [
  ["geo", /^mesh\s/],
  ["branch", /^branch\s/],
  ["gmsh", /^\$[A-Z]/],
  ["bamg", /^(MeshVersionFormatted|Dimension\s+\d|Vertices\s+\d|\w+DomainNames)/i],
  ["xml", /^<(\?xml|VTKFile)/],
  ["field", /^\s*field\s/m],
  ["gmsh script", /^(\/\/|\/\*|SetFactory|Merge\s|Include\s|Mesh\.)|\b(Point|Line|Box|Disk)\s*\(.*\)\s*=|^\w+\s*=.*;/],
  ["freefem", /^\d+[ \t]+\d+[ \t]+\d+[ \t]*[\r\n]/],
  ["binary", /\0/],
];

/** Looks at the start of a file, and leaves the scanner where it is but for comments. */
export function recognise(scanner: Scanner): Content {
  const HASH = 35;
  for (;;) {
    const start = scanner.preview(8192);
    if (/^\s*#\s*vtk\s+DataFile/i.test(start)) return "vtk";
    const text = start.replace(/^[ \t]*#.*/gm, "").trimStart();
    if (text.length >= 64 || start.length < 8192) {
      return text === "" ? "empty" : (OPENINGS.find(([, pattern]) => pattern.test(text))?.[0] ?? "unknown");
    }
    // A long preamble of comments hides the first word.
    if (scanner.peekRaw() !== HASH)
      return OPENINGS.find(([, pattern]) => pattern.test(scanner.preview(8192)))?.[0] ?? "unknown";
    scanner.skipLine();
  }
}

const ADVICE: Record<Content, string> = {
  geo: "this is a mesh: open it with geo",
  field: "this is a field: open it with field",
  branch: "this is a branch: open it with branch",
  bamg: "this is a bamg mesh: convert it with bamg2geo",
  gmsh: "this is a gmsh mesh: convert it with msh2geo",
  vtk: "this is a VTK file",
  freefem: "this is a FreeFem mesh: open it with geo",
  "gmsh script": "this looks like a gmsh script: mesh it with gmsh, and convert the result with msh2geo",
  xml: "this is XML: of VTK's formats only the legacy one, .vtk, can be read",
  binary: "this is binary data of a kind that rheokit does not read",
  empty: "the file is empty",
  unknown: "its format is not one that rheokit reads",
};

/** "not a field; this is a mesh: open it with geo" */
export const wrongContent = (wanted: string, found: Content): string => `not ${wanted}; ${ADVICE[found]}`;

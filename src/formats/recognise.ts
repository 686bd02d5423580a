import { InputError } from "../base/errors.ts";
import type { Scanner } from "../text/scanner.ts";
import type { Wanted } from "./format.ts";
import { FORMAT_NAMES, FORMATS, type FormatName, OWN_FORMATS } from "./table.ts";
import { adviceOnUnread } from "./unread.ts";

/** What a file seems to hold. */
export type Content = FormatName | keyof typeof OTHER_CONTENTS;

const OTHER_CONTENTS = {
  hdf5: "this is HDF5, but neither Exodus nor VTKHDF: if an .xdmf file describes it, open that",
  "gmsh-script": "this looks like a gmsh script: mesh it with gmsh, and convert the result with msh2geo",
  binary: "this is binary data of a kind that rheokit does not read",
  empty: "the file is empty",
  unknown: "its format is not one that rheokit reads",
};
const PREVIEW_BYTES = 8192;
const GMSH_SCRIPT = /^(\/\/|\/\*|SetFactory|Merge\s|Include\s|Mesh\.)|\b(Point|Line|Box|Disk)\s*\(.*\)\s*=|^\w+\s*=.*;/;

/** The whole header of one of Rheolef's files, which leaves no doubt whatever a solver printed before it. */
const HEADERS = {
  mesh: /^\s*mesh\s+4\s+header\s/m,
  branch: /^\s*branch\s+1\s+\d+\s+-?\d+\s/m,
  field: /^\s*field\s+(1\s+\d+|[23]\s+header)\s/m,
};

function contentOf(text: string, wanted?: Wanted): Content {
  const opened = FORMAT_NAMES.find((name) => FORMATS[name].opening?.test(text));
  const sought = wanted ?? (["branch", "field", "mesh"] as const).find((kind) => HEADERS[kind].test(text));
  if (opened !== "geo" && sought && HEADERS[sought].test(text)) return OWN_FORMATS[sought];
  if (opened === "field" && HEADERS.branch.test(text)) return "branch";
  if (opened) return opened;
  if (GMSH_SCRIPT.test(text)) return "gmsh-script";
  return text.includes("\0") ? "binary" : "unknown";
}

/** Looks at the start of a file, and leaves the scanner where it is but for comments. */
export function recognise(scanner: Scanner, wanted?: Wanted): Content {
  const HASH = 35;
  for (;;) {
    const start = scanner.preview(PREVIEW_BYTES);
    if (start.startsWith("\x89HDF\r\n")) return "hdf5";
    if (/^\s*#\s*vtk\s+DataFile/i.test(start)) return "vtk";
    const text = start.replace(/^[ \t]*#.*/gm, "").trimStart();
    if (text.length >= 64 || start.length < PREVIEW_BYTES) return text === "" ? "empty" : contentOf(text, wanted);
    // A long preamble of comments hides the first word.
    if (scanner.peekRaw() !== HASH) return contentOf(scanner.preview(PREVIEW_BYTES), wanted);
    scanner.skipLine();
  }
}

export const isFormat = (content: Content): content is FormatName => content in FORMATS;

/** "not a field; this is a mesh: open it with geo" */
export function refuse(
  file: string,
  wanted: string,
  content: Content,
  start?: string,
  roots?: readonly string[],
): never {
  const advice = isFormat(content)
    ? FORMATS[content].advice
    : (adviceOnUnread(file, start, roots) ?? OTHER_CONTENTS[content]);
  throw new InputError(file, undefined, `not ${wanted}; ${advice}`);
}

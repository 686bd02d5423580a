/** A format that we know, but do not read. */
interface Unread {
  readonly advice: string;
  readonly suffixes: readonly string[];
  readonly opening?: RegExp;
  /** A name at the root of such a file, if it is HDF5. */
  readonly root?: string;
}

const UNREAD: readonly Unread[] = [
  {
    advice: "this is CGNS, which rheokit does not read: save it as .vtm from ParaView",
    suffixes: [".cgns"],
    opening: /^.{0,4}ADF Database/,
    root: "CGNSLibraryVersion",
  },
  {
    advice:
      "this is MED, which rheokit does not read: convert it with meshio convert FILE out.vtu, or save it as .msh from gmsh",
    suffixes: [".med", ".rmed"],
    root: "INFOS_GENERALES",
  },
  {
    advice:
      "this is Nastran, which rheokit does not read: convert a mesh with meshio convert FILE out.vtu, and results with pyNastran",
    suffixes: [".bdf", ".nas", ".op2", ".f06"],
    opening: /^(BEGIN BULK|CEND\s|GRID[ ,*]+\d)/m,
    root: "NASTRAN",
  },
  {
    advice: "this is EnSight, which rheokit does not read: save it as .vtm from ParaView",
    suffixes: [".case", ".encas"],
    opening: /^(FORMAT\s+type:\s*ensight|C Binary)/i,
  },
  {
    advice: "this is an Abaqus output database, which only Abaqus can read: export it there, for example with odb2vtk",
    suffixes: [".odb"],
  },
  {
    advice:
      "this is ADIOS, which rheokit does not read: in DOLFINx, write with VTKFile or XDMFFile, or save it as .vtu from ParaView",
    suffixes: [".bp", ".bp4", ".bp5"],
    opening: /^ADIOS-BP/,
  },
];

/** How to convert a file, by its suffix, its start, or the names at its root. */
export function adviceOnUnread(path: string, start = "", roots: readonly string[] = []): string | undefined {
  const name = path.toLowerCase().replace(/(\.gz|\/+)$/, "");
  return UNREAD.find(
    ({ suffixes, opening, root = "" }) =>
      suffixes.some((suffix) => name.endsWith(suffix)) || opening?.test(start) || roots.includes(root),
  )?.advice;
}

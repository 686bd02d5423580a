import { RheokitError } from "../../base/errors.ts";
import { baseName } from "../../files/reading/search.ts";
import type { Session } from "../../files/session.ts";
import { BamgReader } from "../../formats/bamg/read.ts";
import { writeGeo } from "../../formats/geo/write.ts";
import { recognise, refuse } from "../../formats/recognise.ts";
import { keepTablesInHeap } from "../../kernels/heap.ts";
import { defineCommand } from "../command.ts";
import { WORD } from "../options/operands.ts";
import { repeated, type Settings, value } from "../options/options.ts";
import { COORDINATES, loaderFor, operandsOrInput, SEARCH, UPGRADE } from "../options/shared-options.ts";

const options = {
  Input: SEARCH,
  Domains: {
    edgeNames: repeated(value("-dom NAME", WORD, "the name of the next edge label, in place of a .dmn file")),
    allEdges: value("-Cl NAME", WORD, "a domain of all labelled edges"),
  },
  Output: {
    coordinateSystem: COORDINATES,
    upgrade: UPGRADE,
  },
};

export const command = defineCommand({
  name: "bamg2geo",
  summary: "convert a bamg or medit mesh to a .geo mesh",
  operands: "[MESH[.bamg]] [NAMES[.dmn]]",
  description:
    "Prints a bamg mesh as a .geo file. The names of the domains come from a .dmn file, from the same text after the end of the mesh, or from -dom; with none, label N becomes unnamedN. With no file, reads standard input.",
  options,
  examples: ["bamg2geo plate.bamg plate.dmn", "bamg2geo plate -dom wall -dom outlet -dom step -dom inlet -dom hole"],
  async run(settings: Settings<typeof options>, operands: string[], session: Session): Promise<number> {
    if (operands.length > 2)
      throw new RheokitError(`this takes a mesh and a file of names, not ${operands.length} files`);
    const loader = loaderFor(settings, session);
    keepTablesInHeap(true);
    const reader = new BamgReader();
    const names = operandsOrInput(operands, session).toSorted((a, b) => Number(isNames(a)) - Number(isNames(b)));
    for (const [i, name] of names.entries()) {
      loader.open(loader.find(name, i === 0 ? [".bamg", ".mesh", ".dmn"] : [".dmn", ".bamg", ".mesh"]), (scanner) => {
        const content = recognise(scanner);
        if (content !== "bamg" && content !== "unknown")
          refuse(scanner.file, i === 0 ? "a bamg mesh" : "a file of domain names", content);
        // The names may follow the end of another mesh: the one that bamg has adapted.
        if (i > 0) Object.assign(reader.names, new BamgReader().read(scanner).names);
        else reader.read(scanner);
      });
    }
    if (names.length > 1 && Object.keys(reader.names).length === 0) {
      throw new RheokitError(`${names[1]}: has no EdgeDomainNames, VertexDomainNames or RegionDomainNames`);
    }
    if (settings.edgeNames) reader.names.edges = { names: settings.edgeNames, file: "-dom" };
    reader.names.allEdges = settings.allEdges;
    const mesh = reader
      .mesh({ name: baseName(names[0]), note: session.note, listsSides: settings.upgrade !== false }, "appearance")
      .mesh.with({ coordinateSystem: settings.coordinateSystem });
    session.write((sink) =>
      writeGeo(sink, mesh, { program: "bamg2geo", sides: settings.upgrade === false ? "simplified" : "listed" }),
    );
    return 0;
  },
});

const isNames = (name: string): boolean => /\.dmn(\.gz)?$/.test(name);

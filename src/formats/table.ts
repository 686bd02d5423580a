import type { Note } from "../base/errors.ts";
import type { Field } from "../fem/field.ts";
import { type ProductField, single } from "../fem/product-field.ts";
import type { ReadContext } from "../mesh/assemble.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Codec } from "../text/codec.ts";
import type { Scanner } from "../text/scanner.ts";
import type { Sink } from "../text/sink.ts";
import { BamgReader } from "./bamg/read.ts";
import { writeBamg, writeBamgSolution } from "./bamg/write.ts";
import { writeField } from "./field/write.ts";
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

export type MeshInputFormat = "geo" | "bamg" | "gmsh" | "vtk" | "freefem";
export type MeshOutputFormat = "geo" | "gmsh" | "msh" | "bamg" | "vtk" | "vtu";
export type FieldOutputFormat = "field" | "gmsh" | "gmsh-pos" | "bamg-bb" | "vtk" | "vtu";

interface Reader {
  readonly suffixes: readonly string[];
  read(scanner: Scanner, context: ReadContext): Mesh;
}

export interface WriteContext {
  readonly codec: Codec;
  readonly note?: Note;
  /** The name of a field, where the format has room for one. */
  readonly mark?: string;
}

interface Writer<T> {
  /** The suffix that asks for the format, if one does. */
  readonly suffix?: string;
  write(sink: Sink, subject: T, context: WriteContext): void;
}

export const MESH_READERS: Record<MeshInputFormat, Reader> = {
  geo: { suffixes: [".geo"], read: readGeo },
  bamg: {
    suffixes: [".bamg", ".mesh"],
    read: (scanner, context) => new BamgReader().read(scanner).mesh(context, "label"),
  },
  gmsh: { suffixes: [".msh"], read: readGmsh },
  vtk: { suffixes: [".vtk"], read: (scanner, context) => readVtk(scanner, context).mesh },
  freefem: { suffixes: [".msh"], read: readFreefem },
};

export const MESH_WRITERS: Record<MeshOutputFormat, Writer<Mesh>> = {
  geo: { suffix: ".geo", write: (sink, mesh) => writeGeo(sink, mesh) },
  gmsh: { write: writeGmsh },
  msh: { suffix: ".msh", write: writeGmshWithDomains },
  bamg: { suffix: ".bamg", write: (sink, mesh, { note }) => writeBamg(sink, mesh, note) },
  vtk: { suffix: ".vtk", write: (sink, mesh) => writeVtk(sink, VtkGrid.ofMesh(mesh)) },
  vtu: { suffix: ".vtu", write: (sink, mesh, { codec }) => writeVtu(sink, VtkGrid.ofMesh(mesh), codec) },
};

const gridOf = (field: Field, mark: string = field.kind): VtkGrid => VtkGrid.ofFields(new Map([[mark, field]]));

export const FIELD_WRITERS: Record<FieldOutputFormat, Writer<Field | ProductField>> = {
  field: { suffix: ".field", write: (sink, field) => writeField(sink, field) },
  gmsh: { suffix: ".msh", write: (sink, field) => writeGmshField(sink, single(field)) },
  "gmsh-pos": { suffix: ".pos", write: (sink, field) => writeGmshPos(sink, single(field)) },
  "bamg-bb": { suffix: ".bb", write: (sink, field, { note }) => writeBamgSolution(sink, single(field), note) },
  vtk: { suffix: ".vtk", write: (sink, field, { mark }) => writeVtk(sink, gridOf(single(field), mark)) },
  vtu: { suffix: ".vtu", write: (sink, field, { mark, codec }) => writeVtu(sink, gridOf(single(field), mark), codec) },
};

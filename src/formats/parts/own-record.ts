import type { Field } from "../../fem/field.ts";
import { nodePositions } from "../../fem/geometry/node-positions.ts";
import type { CoordinateSystem, Mesh } from "../../mesh/mesh.ts";

/** What our own files record of a field, beyond what their format has room for. */
export interface OwnField {
  readonly name: string;
  /** As a `.field` file has it. */
  readonly space: string;
  /** Whether the name is only a stand-in. */
  readonly unmarked?: boolean;
}

/** What a `.vtu` or `.msh` file of ours records, as JSON, so that all of it reads back as it was written. */
export interface OwnRecord {
  readonly dimension: number;
  /** Of the mesh. The cells of the file may have a higher one, to carry the fields. */
  readonly order: number;
  readonly coordinateSystem: CoordinateSystem;
  readonly fields: readonly OwnField[];
  /** The name of the parameter of a series. */
  readonly key?: string;
  readonly domains?: readonly { name: string; dimension: number }[];
}

export const RECORD_VERSION = 2;

export function recordOf(mesh: Mesh, fields: ReadonlyMap<string, { field: Field; unmarked: boolean }>): OwnRecord {
  const { dimension, order, coordinateSystem } = mesh;
  const own = [...fields].map(([name, { field, unmarked }]) => ({
    name,
    space: field.spaceName,
    unmarked: unmarked || undefined,
  }));
  return { dimension, order, coordinateSystem, fields: own };
}

/** One line of ASCII that can stand in an XML comment. */
export function recordText(record: OwnRecord): string {
  const escaped = (c: string): string => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify({ version: RECORD_VERSION, ...record }).replace(/[^ -~]|[-<>&]/g, escaped);
}

/** The mesh at the order that it had before it was written. */
export function atOwnOrder(mesh: Mesh, record?: OwnRecord): Mesh {
  if (!record || record.order >= mesh.order) return mesh;
  return mesh.with({ order: record.order, nodes: nodePositions(mesh, record.order) });
}

export interface OwnContents {
  readonly record: OwnRecord;
  array(name: string): Float64Array | undefined;
}

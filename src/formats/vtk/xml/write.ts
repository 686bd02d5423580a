import { concatenate, rawBytes } from "../../../base/arrays.ts";
import { type Codec, writeBase64 } from "../../../text/codec.ts";
import { formatReal } from "../../../text/format-real.ts";
import { escapeMarkup } from "../../../text/markup.ts";
import type { Sink } from "../../../text/sink.ts";
import { recordText } from "../../cells/own-record.ts";
import { TIME } from "../../dataset.ts";
import type { WriteContext } from "../../format.ts";
import type { GridArray, VtkGrid } from "../grid.ts";
import { RECORD_MARK } from "./read.ts";

const BLOCK_BYTES = 3 << 18;

export function writeVtu(sink: Sink, grid: VtkGrid, { codec, isWhole }: WriteContext): void {
  const writeArray = (name: string, width: number, table: Float64Array | Int32Array | Uint8Array, more = ""): void => {
    const type = table instanceof Float64Array ? "Float64" : table instanceof Int32Array ? "Int32" : "UInt8";
    const components = width > 1 ? ` NumberOfComponents="${width}"` : "";
    sink.text(`<DataArray type="${type}" Name="${escapeMarkup(name)}"${components}${more} format="binary">\n`);
    writeCompressed(sink, rawBytes(table), codec);
    sink.text("\n</DataArray>\n");
  };
  const writeData = (tag: string, arrays: readonly GridArray[]): void => {
    const active = Object.entries({ Scalars: 1, Vectors: 3, Tensors: 9 }).map(([role, width]) => {
      const first = arrays.find((array) => array.width === width && array.table instanceof Float64Array);
      return first ? ` ${role}="${escapeMarkup(first.name)}"` : "";
    });
    sink.text(`<${tag}${active.join("")}>\n`);
    for (const { name, width, table } of arrays) writeArray(name, width, table);
    sink.text(`</${tag}>\n`);
  };
  sink.text(`<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">\n`);
  const own = isWhole ? grid.own() : undefined;
  if (own) sink.text(`<!--${RECORD_MARK}${recordText(own.record)} -->\n`);
  sink.text("<UnstructuredGrid>\n");
  if (own && own.arrays.length > 0) {
    sink.text("<FieldData>\n");
    for (const [name, table] of own.arrays) writeArray(name, 1, table, ` NumberOfTuples="${table.length}"`);
    sink.text("</FieldData>\n");
  }
  sink.text(`<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${grid.types.length}">\n`);
  writeData("PointData", grid.pointData);
  writeData("CellData", grid.cellData);
  sink.text("<Points>\n");
  writeArray("Points", 3, grid.points);
  sink.text("</Points>\n<Cells>\n");
  writeArray("connectivity", 1, grid.connectivity.view());
  writeArray("offsets", 1, grid.ends.view());
  writeArray("types", 1, Uint8Array.from(grid.types.view()));
  sink.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/** A header of sizes, then the blocks. The two are encoded apart. */
function writeCompressed(sink: Sink, bytes: Uint8Array, codec: Codec): void {
  const plain = Array.from({ length: Math.ceil(bytes.length / BLOCK_BYTES) }, (_, i) =>
    bytes.subarray(i * BLOCK_BYTES, (i + 1) * BLOCK_BYTES),
  );
  const blocks = codec.deflate(plain);
  const header = Uint32Array.of(
    blocks.length,
    BLOCK_BYTES,
    bytes.length % BLOCK_BYTES,
    ...blocks.map(({ length }) => length),
  );
  writeBase64(sink, rawBytes(header), codec);
  writeBase64(sink, concatenate(blocks), codec);
}

/** ParaView's index of a time series. */
export function writePvd(sink: Sink, steps: readonly { value: number; file: string }[], key = TIME): void {
  const parameter = key === TIME ? "" : ` parameter="${escapeMarkup(key)}"`;
  sink.text(`<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n<Collection${parameter}>\n`);
  for (const { value, file } of steps)
    sink.text(`<DataSet timestep="${formatReal(value)}" part="0" file="${escapeMarkup(file)}"/>\n`);
  sink.text("</Collection>\n</VTKFile>\n");
}

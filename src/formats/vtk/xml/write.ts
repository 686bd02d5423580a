import { formatReal } from "../../../text/format-real.ts";
import { escapeMarkup } from "../../../text/markup.ts";
import type { Sink } from "../../../text/sink.ts";
import { TIME } from "../../dataset.ts";
import type { WriteContext } from "../../format.ts";
import { recordText } from "../../parts/own-record.ts";
import type { VtkGrid } from "../grid.ts";
import type { GridArray } from "../grid-array.ts";
import { writeCompressed } from "./compress.ts";
import { RECORD_MARK } from "./contents.ts";

export function writeVtu(sink: Sink, grid: VtkGrid, { codec, isWhole }: WriteContext): void {
  const writeArray = (array: GridArray, more = ""): void => {
    const { name, width, Type } = array;
    const type = Type === Float64Array ? "Float64" : Type === Int32Array ? "Int32" : "UInt8";
    const components = width > 1 ? ` NumberOfComponents="${width}"` : "";
    sink.text(`<DataArray type="${type}" Name="${escapeMarkup(name)}"${components}${more} format="binary">\n`);
    writeCompressed(sink, array, codec);
    sink.text("\n</DataArray>\n");
  };
  const writeData = (tag: string, arrays: readonly GridArray[]): void => {
    const active = Object.entries({ Scalars: 1, Vectors: 3, Tensors: 9 }).map(([role, width]) => {
      const first = arrays.find((array) => array.width === width && array.Type === Float64Array);
      return first ? ` ${role}="${escapeMarkup(first.name)}"` : "";
    });
    sink.text(`<${tag}${active.join("")}>\n`);
    for (const array of arrays) writeArray(array);
    sink.text(`</${tag}>\n`);
  };
  sink.text(`<?xml version="1.0"?>
<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32" compressor="vtkZLibDataCompressor">\n`);
  const own = isWhole ? grid.own() : undefined;
  if (own) sink.text(`<!--${RECORD_MARK}${recordText(own.record)} -->\n`);
  sink.text("<UnstructuredGrid>\n");
  if (own && own.arrays.length > 0) {
    sink.text("<FieldData>\n");
    for (const array of own.arrays) writeArray(array, ` NumberOfTuples="${array.length}"`);
    sink.text("</FieldData>\n");
  }
  sink.text(`<Piece NumberOfPoints="${grid.pointCount}" NumberOfCells="${grid.cellCount}">\n`);
  writeData("PointData", grid.pointData);
  writeData("CellData", grid.cellData);
  sink.text("<Points>\n");
  writeArray(grid.points);
  sink.text("</Points>\n<Cells>\n");
  for (const array of [grid.connectivity, grid.ends, grid.types]) writeArray(array);
  sink.text("</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
}

/** ParaView's index of a time series. */
export function writePvd(sink: Sink, steps: readonly { value: number; file: string }[], key = TIME): void {
  const parameter = key === TIME ? "" : ` parameter="${escapeMarkup(key)}"`;
  sink.text(`<?xml version="1.0"?>\n<VTKFile type="Collection" version="0.1">\n<Collection${parameter}>\n`);
  for (const { value, file } of steps)
    sink.text(`<DataSet timestep="${formatReal(value)}" part="0" file="${escapeMarkup(file)}"/>\n`);
  sink.text("</Collection>\n</VTKFile>\n");
}

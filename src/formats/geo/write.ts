import { gatherRows } from "../../kernels/tables.ts";
import { type Block, blockIndexOf, verticesOf } from "../../mesh/blocks.ts";
import { forEachMember } from "../../mesh/connectivity/trace.ts";
import type { Domain } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Shape } from "../../mesh/reference/shapes.ts";
import { NEWLINE, type Sink } from "../../text/sink.ts";

export interface GeoStyle {
  /** Each of Rheolef's programs spaces a file in its own way. */
  program?: "geo" | "field" | "bamg2geo" | "msh2geo";
  /** `implied` leaves the lists of sides out. `simplified` also gives the members of domains by their vertices. */
  sides?: "listed" | "implied" | "simplified";
  /** For msh2geo's simplified form, in which a curved element lists all its nodes: their order in the file. */
  nodeOrder?: Int32Array;
}

const MINUS = 45;

export function writeGeo(
  sink: Sink,
  mesh: Mesh,
  { program = "geo", sides = "listed", nodeOrder }: GeoStyle = {},
): void {
  const top = mesh.elementDimension;
  const elements = top > 0 ? mesh.elements : [];
  if (sides === "listed") mesh.listSidesOnly();
  const sideBlocks = sides === "listed" ? [2, 1].filter((d) => d < top).flatMap((d) => mesh.sides(d)) : [];
  const gap = (key: string): string => {
    if (program === "msh2geo") return key.length < 7 ? "\t\t" : "\t";
    return program === "bamg2geo" || key === "dimension" ? " " : key === "order" ? "     " : "\t";
  };
  const entry = (key: string, value: number): string => ` ${key}${gap(key)}${value}\n`;
  sink.text(`#!geo\n\nmesh\n4\nheader\n${entry("dimension", mesh.dimension)}`);
  if (mesh.coordinateSystem !== "cartesian") sink.text(` coordinate_system ${mesh.coordinateSystem}\n`);
  if (mesh.order > 1) sink.text(entry("order", mesh.order));
  sink.text(entry("nodes", mesh.nodeCount));
  for (const { shape, count } of [...elements, ...sideBlocks]) {
    sink.text(` ${shape.plural}${program === "bamg2geo" ? " " : "\t"}${count}\n`);
  }
  sink.text(program === "bamg2geo" ? "end header\n" : "end header\n\n");
  sink.rows(nodeOrder ? gatherRows(mesh.nodes, mesh.dimension, nodeOrder) : mesh.nodes, mesh.dimension);
  sink.byte(NEWLINE);
  const lattice = { degree: mesh.order, numbering: mesh.numbering(nodeOrder ? mesh.order : 1) };
  const writeNodes = nodeOrder && nodeLister(sink, mesh.order, nodeOrder);
  for (const [b, block] of elements.entries()) {
    if (!writeNodes || mesh.order === 1) writeBlock(sink, block);
    else {
      const nodes = lattice.numbering.ofElements[b];
      for (let at = 0, size = nodes.length / block.count; at < nodes.length; at += size)
        writeNodes(block.shape, nodes.subarray(at, at + size), "");
    }
  }
  if (top > 0) sink.byte(NEWLINE);
  for (const block of sideBlocks) writeBlock(sink, block);
  for (const domain of mesh.domains) {
    sink.text(
      `\ndomain\n${domain.name}\n${sides === "simplified" ? 1 : 2} ${domain.dimension} ${domain.indices.length}\n`,
    );
    if (writeNodes) forEachMember(mesh, domain, lattice, (shape, nodes) => writeNodes(shape, nodes, " "));
    else if (sides === "simplified") writeByVertices(sink, mesh.sides(domain.dimension), domain);
    else writeByNumber(sink, domain, program.endsWith("2geo"));
  }
  if (program !== "geo") sink.byte(NEWLINE);
}

function writeBlock(sink: Sink, { shape, vertices }: Block): void {
  sink.letteredRows(shape.letter.charCodeAt(0), vertices, shape.vertexCount);
}

function nodeLister(
  sink: Sink,
  order: number,
  nodeOrder: Int32Array,
): (shape: Shape, nodes: Int32Array, end: string) => void {
  const rank = new Int32Array(nodeOrder.length);
  for (const [i, node] of nodeOrder.entries()) rank[node] = i;
  return (shape, nodes, end) =>
    sink.text(`${shape.letter}\t${order > 1 ? `p${order} ` : ""}${nodes.map((node) => rank[node]).join(" ")}${end}\n`);
}

function writeByNumber(sink: Sink, { indices, reversed }: Domain, isConverter: boolean): void {
  for (let i = 0; i < indices.length; i++) {
    if (reversed[i] && !(isConverter && indices[i] === 0)) sink.byte(MINUS);
    sink.integer(indices[i], NEWLINE);
  }
}

function writeByVertices(sink: Sink, blocks: readonly Block[], { indices, reversed }: Domain): void {
  for (const [i, index] of indices.entries()) {
    const { shape } = blocks[blockIndexOf(blocks, index)];
    const stored = verticesOf(blocks, index);
    sink.text(`${shape.letter}\t${(reversed[i] ? shape.mirror.map((v) => stored[v]) : stored).join(" ")}\n`);
  }
}

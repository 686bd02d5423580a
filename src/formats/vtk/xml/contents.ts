import { quote } from "../../../base/errors.ts";
import type { ReadContext } from "../../format.ts";
import { asBlock, gathered, readChosen } from "../../parts/gather.ts";
import type { OwnContents } from "../../parts/own-record.ts";
import { parseRecord } from "../../parts/parse-record.ts";
import { type Contents, globalsOf, type PieceArray } from "../../parts/piece.ts";
import { childrenNamed, type XmlDocument, type XmlElement } from "../../xml/document.ts";
import { vtkHdfMoments } from "../hdf.ts";
import { readLegacyVtk } from "../legacy/read.ts";
import { XmlArray } from "./data-array.ts";
import { readVtkDocument } from "./indexes.ts";
import { piecesIn } from "./pieces.ts";

const SERIAL_TYPES = ["UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid"];

const BLOCK_TYPES = ["vtkMultiBlockDataSet", "vtkPartitionedDataSet", "vtkPartitionedDataSetCollection"];

/** Starts the comment that holds our record. */
export const RECORD_MARK = " rheokit ";

/** The element that holds the dataset. */
export function mainElement(document: XmlDocument): XmlElement {
  const { root } = document;
  if (root.name !== "VTKFile") document.fail(`this XML is no VTK file: it is a ${root.name}`, root.start);
  const { type = "" } = root.attributes;
  return (
    childrenNamed(root, type)[0] ?? document.fail(`the file has no element of its type, ${quote(type)}`, root.start)
  );
}

function ownContents(document: XmlDocument, globals: readonly PieceArray[]): OwnContents | undefined {
  const text = document.comments.find((comment) => comment.startsWith(`${RECORD_MARK}{`));
  if (text === undefined) return undefined;
  const record = parseRecord(text.slice(RECORD_MARK.length), (reason) => document.fail(reason, document.root.start));
  return { record, array: (name) => globals.find((array) => array.name === name)?.values() };
}

/** Reads a VTK file that another one lists. */
export function openVtk(path: string, context: ReadContext, mayBeParallel = true): Contents {
  return context.open(path, (scanner, inner) => {
    if (scanner.preview(4) === "\x89HDF") return vtkHdfMoments(inner.hdf5())[0].open();
    const isLegacy = /^\s*#\s*vtk/i.test(scanner.preview(64));
    return isLegacy
      ? readLegacyVtk(scanner)
      : contentsOf(readVtkDocument(scanner, context.codec), inner, mayBeParallel);
  });
}

/** Blocks of other kinds, such as the patches of OpenFOAM, are no pieces of one mesh. */
export const mayBePieces = (files: readonly string[]): boolean =>
  files.length > 1 && files.every((file) => /\.vt[uisr]$/i.test(file));

interface BlockFile {
  readonly file: string;
  /** A block is a domain, and so is each named block above it. */
  readonly names: readonly string[];
}

function blocksIn({ children }: XmlElement, above: readonly string[] = []): BlockFile[] {
  return children.flatMap((child) => {
    const { name, file } = child.attributes;
    const names = name ? [name, ...above] : above;
    if (child.name !== "DataSet") return child.name === "FieldData" ? [] : blocksIn(child, names);
    return file ? [{ file, names }] : [];
  });
}

function contentsOfBlocks(
  blocks: readonly BlockFile[],
  globals: Omit<Contents, "pieces">,
  context: ReadContext,
): Contents {
  const files = blocks.map(({ file }) => file);
  context.refer?.(files);
  return readChosen(blocks, mayBePieces(files), context, (chosen, inner) =>
    gathered([{ ...globals, pieces: [] }, ...chosen.map(({ file, names }) => asBlock(openVtk(file, inner), names))]),
  );
}

/** An index is read again for each of its pieces. */
const knownSources = new WeakMap<XmlElement, string[]>();

function sourcesOf(document: XmlDocument, dataset: XmlElement): string[] {
  const sourceOf = (piece: XmlElement): string =>
    piece.attributes.Source ?? document.fail("a Piece has no Source", piece.start);
  const sources = knownSources.get(dataset) ?? [...new Set(childrenNamed(dataset, "Piece").map(sourceOf))];
  knownSources.set(dataset, sources);
  return sources;
}

export function contentsOf(document: XmlDocument, context: ReadContext, mayBeParallel = true): Contents {
  const dataset = mainElement(document);
  const fieldData = [dataset, document.root]
    .flatMap((parent) => childrenNamed(parent, "FieldData"))
    .flatMap(({ children }) => children);
  const arrays = fieldData.flatMap((element) =>
    new XmlArray(document, element).withRows(document.count(element, "NumberOfTuples", 1, 2 ** 31)),
  );
  const globals = globalsOf(arrays);
  if (SERIAL_TYPES.includes(dataset.name)) {
    const parents = childrenNamed(dataset, "Piece").flatMap(({ children }) =>
      children.filter(({ name }) => name.endsWith("Data")),
    );
    const texts = [...fieldData, ...parents.flatMap(({ children }) => children)].filter(
      ({ attributes }) => attributes.type === "String",
    );
    const unread = [...(globals.unread ?? []), ...texts.map(({ attributes }) => attributes.Name ?? "")];
    return { ...globals, unread, pieces: piecesIn(document, dataset), own: ownContents(document, arrays) };
  }
  if (BLOCK_TYPES.includes(dataset.name) && mayBeParallel) return contentsOfBlocks(blocksIn(dataset), globals, context);
  if (!SERIAL_TYPES.includes(dataset.name.replace(/^P/, "")))
    document.fail(`a VTK dataset of the type ${dataset.name} is not supported here`, dataset.start);
  if (!mayBeParallel) document.fail("a piece cannot itself be a list of pieces", dataset.start);
  const paths = sourcesOf(document, dataset);
  context.refer?.(paths);
  const whole = gathered((context.choosePieces?.(paths) ?? paths).map((path) => openVtk(path, context, false)));
  const isPiece = paths.length > 1;
  return { ...whole, isPiece, own: isPiece ? undefined : whole.own, time: globals.time ?? whole.time };
}

import { quote } from "../../../base/errors.ts";
import { formatShort } from "../../../text/format-real.ts";
import type { Scanner } from "../../../text/scanner.ts";
import { parseRecord } from "../../cells/own-record.ts";
import { type DataStep, type Dataset, oneStep, TIME } from "../../dataset.ts";
import type { ReadContext } from "../../format.ts";
import { readLegacyVtk } from "../legacy/read.ts";
import type { OwnContents } from "../own.ts";
import { timeAmong, type VtkArray, type VtkContents } from "../piece.ts";
import { SharedMeshes } from "../shared-meshes.ts";
import { vtkStep } from "../step.ts";
import { XmlArray } from "./data-array.ts";
import { childrenNamed, readXml, type XmlDocument, type XmlElement } from "./document.ts";
import { piecesIn } from "./pieces.ts";

const SERIAL_TYPES = ["UnstructuredGrid", "PolyData", "ImageData", "RectilinearGrid", "StructuredGrid"];
/** Starts the comment that holds our record. */
export const RECORD_MARK = " rheokit ";

/** The element that holds the dataset. */
function mainElement(document: XmlDocument): XmlElement {
  const { root } = document;
  const { type = "" } = root.attributes;
  return (
    childrenNamed(root, type)[0] ?? document.fail(`the file has no element of its type, ${quote(type)}`, root.start)
  );
}

function ownContents(document: XmlDocument, globals: readonly VtkArray[]): OwnContents | undefined {
  const text = document.comments.find((comment) => comment.startsWith(`${RECORD_MARK}{`));
  if (text === undefined) return undefined;
  const record = parseRecord(text.slice(RECORD_MARK.length), (reason) => document.fail(reason, document.root.start));
  return { record, array: (name) => globals.find((array) => array.name === name)?.values() };
}

/** Reads the files that an index lists, as the pieces of one dataset. */
function gathered(paths: readonly string[], context: ReadContext, mayBeParallel: boolean): VtkContents {
  const parts = paths.map((path) =>
    context.open(path, (scanner, inner) => {
      const isLegacy = /^\s*#\s*vtk/i.test(scanner.preview(64));
      return isLegacy ? readLegacyVtk(scanner) : contentsOf(readXml(scanner, context.codec), inner, mayBeParallel);
    }),
  );
  return parts.length === 1 ? parts[0] : { pieces: parts.flatMap(({ pieces }) => pieces), time: parts[0]?.time };
}

function contentsOf(document: XmlDocument, context: ReadContext, mayBeParallel: boolean): VtkContents {
  const dataset = mainElement(document);
  const globals = childrenNamed(dataset, "FieldData").flatMap((parent) =>
    parent.children.flatMap((element) =>
      new XmlArray(document, element).withRows(document.count(element, "NumberOfTuples", 1, 2 ** 31)),
    ),
  );
  const time = timeAmong(globals);
  if (SERIAL_TYPES.includes(dataset.name))
    return { pieces: piecesIn(document, dataset), time, own: ownContents(document, globals) };
  if (!SERIAL_TYPES.includes(dataset.name.replace(/^P/, "")))
    document.fail(`a VTK dataset of the type ${dataset.name} is not supported here`, dataset.start);
  if (!mayBeParallel) document.fail("a piece cannot itself be a list of pieces", dataset.start);
  const sources = childrenNamed(dataset, "Piece").map(
    (piece) => piece.attributes.Source ?? document.fail("a Piece has no Source", piece.start),
  );
  const whole = gathered(sources, context, false);
  return { ...whole, time: time ?? whole.time };
}

/** ParaView's index of a series. The files that have one time are the parts of one step. */
function collectionOf(document: XmlDocument, context: ReadContext): Dataset {
  const byTime = new Map<number, string[]>();
  const elements = childrenNamed(mainElement(document), "DataSet");
  // A run that was restarted lists a time twice for one part. The later file is the one that counts.
  const latest = new Map(
    elements.filter(({ attributes }) => attributes.part !== undefined).map((element) => [slotOf(element), element]),
  );
  for (const element of elements) {
    const [time] = document.numbers(element, "timestep", 1, [0]);
    const file = element.attributes.file ?? document.fail("a DataSet has no file", element.start);
    const parts = byTime.get(time) ?? [];
    const isRepeat = (latest.get(slotOf(element)) ?? element) !== element;
    if (isRepeat)
      context.note?.(`${document.file}: the time ${formatShort(time)} is listed again, so ${file} is left out`);
    else if (!parts.includes(file)) byTime.set(time, [...parts, file]);
  }
  const shared = new SharedMeshes();
  function* steps(): Generator<DataStep> {
    for (const [index, [value, files]] of [...byTime].entries()) {
      const name = files.length === 1 ? `${document.file}: ${files[0]}` : document.file;
      yield { ...vtkStep(gathered(files, context, true), name, context, shared), index, value };
    }
  }
  const key = /^\S+$/.exec(mainElement(document).attributes.parameter ?? "")?.[0] ?? TIME;
  return { key, stepCount: byTime.size, isSeries: true, steps: steps() };
}

/** The place of a file in a series. */
const slotOf = ({ attributes: { timestep, part, group, name } }: XmlElement): string =>
  JSON.stringify([timestep, part, group, name]);

/** Any of VTK's XML files: a dataset, the pieces of a parallel one, or a series. */
export function readXmlVtk(scanner: Scanner, context: ReadContext): Dataset {
  const document = readXml(scanner, context.codec);
  if (document.root.attributes.type === "Collection") return collectionOf(document, context);
  return oneStep(vtkStep(contentsOf(document, context, true), scanner.file, context));
}

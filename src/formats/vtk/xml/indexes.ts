// A file that lists pieces is opened again for each of them. Parsing it each time would take the square of their number.

import type { Codec } from "../../../text/codec.ts";
import type { Scanner } from "../../../text/scanner.ts";
import { readXml, type XmlDocument } from "../../xml/document.ts";

const INDEX_TYPES = /^(P[A-Z]|vtk|Collection$)/;
/** Of all the files that are kept. */
const MOST_BYTES = 1 << 21;

const known = new Map<string, XmlDocument>();
const bytesLeft = (): number => [...known.values()].reduce((left, { bytes }) => left - bytes.length, MOST_BYTES);

/** Any XML file of VTK. An index is kept while the thread is busy. */
export function readVtkDocument(scanner: Scanner, codec: Codec): XmlDocument {
  const document = readXml(scanner, codec, known.get(scanner.file));
  const { file, bytes, root, store } = document;
  if (known.has(file) || store.origin || !INDEX_TYPES.test(root.attributes.type ?? "") || bytes.length > bytesLeft())
    return document;
  if (known.size === 0) Promise.resolve().then(() => known.clear());
  known.set(file, document);

  return document;
}

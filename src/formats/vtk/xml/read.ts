import { expectWork } from "../../../kernels/tasks.ts";
import { inflatingTime } from "../../../text/codec.ts";
import type { Scanner } from "../../../text/scanner.ts";
import { type Dataset, oneStep } from "../../dataset.ts";
import type { ReadContext } from "../../format.ts";
import { stepOfPieces } from "../../parts/step.ts";
import type { XmlElement } from "../../xml/document.ts";
import { readCollection } from "./collection.ts";
import { contentsOf, mainElement } from "./contents.ts";
import { readVtkDocument } from "./indexes.ts";

/** VTK names a compressor even where all is text. */
const isPacked = ({ attributes: { format }, children }: XmlElement): boolean =>
  (format !== undefined && format !== "ascii") || children.some(isPacked);

/** Any of VTK's XML files: a dataset, the pieces of a parallel one, or a series. */
export function readXmlVtk(scanner: Scanner, context: ReadContext): Dataset {
  const document = readVtkDocument(scanner, context.codec);
  if (document.root.attributes.type === "Collection") return readCollection(document, mainElement(document), context);
  // A job seldom reads every array.
  if (document.root.attributes.compressor && isPacked(document.root))
    expectWork(0.7 * inflatingTime(document.store.length));
  return oneStep(stepOfPieces(contentsOf(document, context), scanner.file, context));
}

import type { Field } from "../../fem/field.ts";
import { ProductField } from "../../fem/product-field.ts";
import { NEWLINE, type Sink } from "../../text/sink.ts";
import { type Entry, piecesOf } from "../dataset.ts";

/** With `stream`, the field gives only the header, and the values come in pieces. */
function writeField(
  sink: Sink,
  field: Field | ProductField,
  stream?: { count: number; pieces: Iterable<Float64Array> },
): void {
  const { count, pieces } = stream ?? { count: field.values.length, pieces: [field.values] };
  const isProduct = field instanceof ProductField;
  // An empty line parts the factors of a product.
  const sizes = isProduct ? field.termSizes(count) : [count];
  if (isProduct)
    sink.text(`field\n3\nheader\n  constitution ${field.spaceName}\n  size         ${count}\nend header\n\n`);
  else sink.text(`field\n1 ${count}\n${field.meshName}\n${field.spaceName}\n\n`);
  let left = sizes.shift() ?? Infinity;
  for (let piece of pieces) {
    while (piece.length > left) {
      sink.rows(piece.subarray(0, left), 1);
      sink.byte(NEWLINE);
      piece = piece.subarray(left);
      left = sizes.shift() ?? Infinity;
    }
    sink.rows(piece, 1);
    left -= piece.length;
  }
}

/** Each after its mark. Values that come in pieces are written in bounded memory. */
export function writeFields(sink: Sink, entries: Iterable<Entry>): void {
  for (const entry of entries) {
    if (entry.mark !== undefined) sink.text(`#${entry.mark}\n`);
    const outline = entry.outline?.();
    if (outline && !outline.inBlocks)
      writeField(sink, outline.field, { count: outline.count, pieces: piecesOf(entry) });
    else writeField(sink, entry.read());
  }
}

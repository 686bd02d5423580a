import type { IntList } from "../../base/arrays.ts";
import { latticeSize } from "../../mesh/connectivity/numbering.ts";
import { SHAPES, type Shape } from "../../mesh/reference/shapes.ts";
import type { Scanner } from "../../text/scanner.ts";

const LOWER_P = 112;

export const shapeOfLetter = (code: number): Shape | undefined =>
  SHAPES.find(({ letter }) => letter.charCodeAt(0) === code);

/** What follows an entity's letter. Some files give the order first, and then every node: the others go to `inner`. */
export function readVertices(
  scanner: Scanner,
  shape: Shape,
  out: Int32Array,
  at: number,
  vertexCount: number,
  inner?: IntList,
): void {
  const next = scanner.bytes[scanner.position + 1];
  const hasOrder = (next < 48 || next > 57) && scanner.peek() === LOWER_P && /^p\d\d?$/.test(scanner.peekWord());
  const size = hasOrder
    ? latticeSize(shape, Math.max(Number(scanner.word("an order").slice(1)), 1))
    : shape.vertexCount;
  for (let v = 0; v < size; v++) {
    if (v === shape.vertexCount && !/^\d/.test(scanner.peekLine())) return;
    const vertex = scanner.integer("a vertex number");
    if (v >= shape.vertexCount && !inner) continue;
    if (vertex < 0 || vertex >= vertexCount)
      scanner.fail(`vertex ${vertex} is out of range: vertices go from 0 to ${vertexCount - 1}`);
    if (v < shape.vertexCount) out[at + v] = vertex;
    else inner?.push(vertex);
  }
}

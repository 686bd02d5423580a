import { SHAPES, type Shape } from "../../mesh/shapes.ts";
import type { Scanner } from "../../text/scanner.ts";

const LOWER_P = 112;

export const shapeOfLetter = (code: number): Shape | undefined =>
  SHAPES.find(({ letter }) => letter.charCodeAt(0) === code);

/** What follows an entity's letter. */
export function readVertices(scanner: Scanner, out: Int32Array, at: number, size: number, vertexCount: number): void {
  const next = scanner.bytes[scanner.position + 1];
  // Older files give the order first: `t p1 4 7 9`.
  if ((next < 48 || next > 57) && scanner.peek() === LOWER_P && /^p\d+$/.test(scanner.peekWord()))
    scanner.word("an order");
  for (let v = at; v < at + size; v++) {
    const vertex = scanner.integer("a vertex number");
    if (vertex < 0 || vertex >= vertexCount)
      scanner.fail(`vertex ${vertex} is out of range: vertices go from 0 to ${vertexCount - 1}`);
    out[v] = vertex;
  }
}

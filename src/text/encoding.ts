import { type ByteSource, sourceOf, sourceOfPieces, takeBytes } from "./source.ts";

/** The same text as UTF-8 with no byte-order mark. UTF-16 is known by its mark, or by its zero bytes. */
export function asUtf8(source: ByteSource): ByteSource {
  const { name } = source;
  const head = takeBytes(source, 4);
  const [a, b, c, d] = head;
  const isLittle = (a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0);
  const isBig = (a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0);
  if (!isLittle && !isBig) return sourceOf(name, head.subarray(a === 0xef && b === 0xbb && c === 0xbf ? 3 : 0), source);

  const units = sourceOf(name, head, source);
  const [decoder, encoder] = [new TextDecoder(isLittle ? "utf-16le" : "utf-16be"), new TextEncoder()];
  const buffer = new Uint8Array(1 << 16);
  return sourceOfPieces(name, () => {
    const got = units.read(buffer);
    return got === 0 ? undefined : encoder.encode(decoder.decode(buffer.subarray(0, got), { stream: true }));
  });
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

/** As UTF-8, or failing that one character a byte. */
export function decodeText(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  }
}

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

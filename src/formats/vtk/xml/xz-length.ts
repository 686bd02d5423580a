/** Of the header and of the footer of a stream. */
const END_BYTES = 12;

/**
 * How many bytes an xz stream unpacks to, by the headers of its LZMA2 chunks. The decoder holds each chunk to its
 * header, but checks the stream's own index only at the end. Infinity for anything but one whole stream.
 */
export function xzLength(bytes: Uint8Array): number {
  const pair = (at: number): number => bytes[at] * 256 + bytes[at + 1] + 1;
  const check = bytes[7] & 15;
  const checkBytes = check === 0 ? 0 : 4 << Math.floor((check - 1) / 3);
  let [at, total] = [END_BYTES, 0];
  while (bytes[at] > 0) {
    at += 4 * (bytes[at] + 1);
    for (let control = bytes[at]; control > 0; control = bytes[at]) {
      const isStored = control < 128;
      total += pair(at + 1) + (isStored ? 0 : (control & 31) << 16);
      at += isStored ? 3 + pair(at + 1) : (control >= 192 ? 6 : 5) + pair(at + 3);
    }
    at = 4 * Math.ceil((at + 1) / 4) + checkBytes;
  }
  const footer = bytes.length - END_BYTES;
  const indexBytes = 4 * (bytes[footer + 4] + 256 * bytes[footer + 5] + 1);
  return at + indexBytes === footer ? total : Infinity;
}

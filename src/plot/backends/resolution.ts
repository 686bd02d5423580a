// Word processors and TeX take the size of a bitmap on paper from its header.

/** PNG's checksum, bit by bit: it is of thirteen bytes. */
function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** The signature and the header chunk. */
const PNG_HEADER_BYTES = 33;

export function pngWithDpi(image: Buffer, dpi: number): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9);
  chunk.write("pHYs", 4);
  for (const at of [8, 12]) chunk.writeUInt32BE(Math.round(dpi / 0.0254), at);
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return Buffer.concat([image.subarray(0, PNG_HEADER_BYTES), chunk, image.subarray(PNG_HEADER_BYTES)]);
}

export function jpegWithDpi(image: Buffer, dpi: number): Buffer {
  if (image.toString("latin1", 6, 10) !== "JFIF") return image;
  image[13] = 1;
  for (const at of [14, 16]) image.writeUInt16BE(Math.round(dpi), at);
  return image;
}

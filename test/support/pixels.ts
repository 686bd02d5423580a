import { readFileSync } from "node:fs";
import { createCanvas, loadImage } from "@napi-rs/canvas";

export async function pixelsOf(path) {
  const image = await loadImage(readFileSync(path));
  const { width, height } = image;
  const context = createCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const at = (x, y) => [...data.subarray(4 * (Math.floor(y) * width + Math.floor(x))).slice(0, 3)];
  const share = (test) => {
    let count = 0;
    for (let i = 0; i < data.length; i += 4) if (test(data[i], data[i + 1], data[i + 2])) count++;
    return count / (width * height);
  };
  return {
    width,
    height,
    at,
    data,
    share,
    /** The share of the pixels that are clearly of another colour there. */
    unlike(other) {
      let count = 0;
      for (let i = 0; i < data.length; i += 4)
        if ([0, 1, 2].some((c) => Math.abs(data[i + c] - other.data[i + c]) > 40)) count++;
      return count / (width * height);
    },
    /** The shares of the pixels that are not white, and not gray. */
    inked: () => share((r, g, b) => r + g + b < 720),
    coloured: () => share((r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 30),
  };
}

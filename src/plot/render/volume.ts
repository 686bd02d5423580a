import { minus } from "../../base/vectors.ts";
import { diagonal } from "../../mesh/mesh.ts";
import { type ColourScale, TABLE_SIZE } from "../scene/colours/colour-scale.ts";
import type { Voxels } from "../scene/voxels.ts";
import type { Camera } from "./camera.ts";
import type { Raster } from "./raster.ts";

/** The optical depth of the whole diagonal, were all of it at the most telling end of the scale. */
const DEPTH = 14;

/** Casts a ray for each pixel through a translucent body, up to the face that is behind it. */
export function drawVolume(
  raster: Raster,
  camera: Camera,
  { bounds, counts, values }: Voxels,
  scale: ColourScale,
): void {
  // What is nearest to 0 is taken for the background, and is clear.
  const clear = scale.isLog ? 0 : Math.max(0, Math.min(1, scale.position(0)));
  const positions = Float32Array.from(values, (x) => Math.max(0, Math.min(1, scale.position(x))));
  const sizes = minus(bounds.max, bounds.min).map((side, c) => side / counts[c]);
  const stride = Math.max(1, Math.round(raster.density));
  const stepLength = Math.min(...sizes) * (raster.density < 1 ? 4 : 1);
  const opacities = new Float32Array(TABLE_SIZE).map((_, i) => {
    const strength = Math.abs((i + 0.5) / TABLE_SIZE - clear) / Math.max(clear, 1 - clear);
    return 1 - Math.exp((-DEPTH * (0.02 + strength ** 2.5) * stepLength) / diagonal(bounds));
  });
  const step = camera.axes[2].map((x, c) => (-x * stepLength) / sizes[c]);
  const inVoxels = (column: number, row: number): number[] =>
    camera
      .unproject(raster.frame.x + column / raster.density, raster.frame.y + row / raster.density)
      .map((x, c) => (x - bounds.min[c]) / sizes[c]);
  const corner = inVoxels(stride / 2, stride / 2);
  const [right, down] = [inVoxels(stride / 2 + 1, stride / 2), inVoxels(stride / 2, stride / 2 + 1)].map((point) =>
    minus(point, corner),
  );
  const origin = new Float64Array(3);
  const [nx, ny, nz] = counts;
  for (let row = 0; row < raster.height; row += stride) {
    for (let column = 0; column < raster.width; column += stride) {
      let first = -Infinity;
      let last = -raster.depths[row * raster.width + column] / (camera.scales[2] * stepLength);
      for (let c = 0; c < 3; c++) {
        origin[c] = corner[c] + column * right[c] + row * down[c];
        const [a, b] = [-origin[c] / step[c], (counts[c] - origin[c]) / step[c]];
        first = Math.max(first, Math.min(a, b));
        last = Math.min(last, Math.max(a, b));
      }
      let [red, green, blue, alpha] = [0, 0, 0, 0];
      for (let t = first + 0.5; t < last && alpha < 0.99; t++) {
        const position = trilinear(
          positions,
          nx,
          ny,
          nz,
          origin[0] + t * step[0],
          origin[1] + t * step[1],
          origin[2] + t * step[2],
        );
        if (Number.isNaN(position)) continue;
        const entry = Math.min(TABLE_SIZE - 1, Math.floor(position * TABLE_SIZE));
        const share = (1 - alpha) * opacities[entry];
        red += share * (scale.table[entry] >> 16);
        green += share * ((scale.table[entry] >> 8) & 255);
        blue += share * (scale.table[entry] & 255);
        alpha += share;
      }
      if (!(alpha > 0)) continue;
      const colour = ((red / alpha) << 16) | ((green / alpha) << 8) | (blue / alpha);
      for (let y = row; y < Math.min(row + stride, raster.height); y++)
        for (let x = column; x < Math.min(column + stride, raster.width); x++)
          raster.blend(y * raster.width + x, colour, alpha);
    }
  }
}

/** At a point in voxels, whose centres are at the halves. */
function trilinear(grid: Float32Array, nx: number, ny: number, nz: number, px: number, py: number, pz: number): number {
  const i = Math.max(0, Math.min(nx - 2, Math.floor(px - 0.5)));
  const j = Math.max(0, Math.min(ny - 2, Math.floor(py - 0.5)));
  const k = Math.max(0, Math.min(nz - 2, Math.floor(pz - 0.5)));
  const x = Math.max(0, Math.min(1, px - 0.5 - i));
  const y = Math.max(0, Math.min(1, py - 0.5 - j));
  const z = Math.max(0, Math.min(1, pz - 0.5 - k));
  const at = i + nx * (j + ny * k);
  const up = at + nx * ny;
  const below =
    (1 - y) * (grid[at] + x * (grid[at + 1] - grid[at])) +
    y * (grid[at + nx] + x * (grid[at + nx + 1] - grid[at + nx]));
  const above =
    (1 - y) * (grid[up] + x * (grid[up + 1] - grid[up])) +
    y * (grid[up + nx] + x * (grid[up + nx + 1] - grid[up + nx]));
  return below + z * (above - below);
}

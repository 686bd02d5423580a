import { describe, expect, it } from "vitest";
import { checkMesh, cut, Field, grid, integrate, interpolate, levelSet, restrict, space } from "../../src/index.ts";
import { largestGap, SHAPE_NAMES, shuffled, unevenBox } from "../support/meshes.ts";

describe.each(SHAPE_NAMES.slice(1))("in a box of %s elements", (shape) => {
  const mesh = shuffled(grid(shape, { counts: [4] }));
  const is3D = mesh.dimension === 3;
  const linear = interpolate(space(mesh, "P1"), ([x, y, z]) => x + 2 * y + 4 * z);

  it.each([
    ["between vertices", { origin: [0.3, 0, 0], normal: [5] }, 1, 4],
    ["along faces", { origin: [0.5, 0, 0], normal: [-1] }, 1, 4],
    ["along the boundary", { origin: [0, 0, 0], normal: [1] }, 1, 4],
    ["along the far boundary", { origin: [1, 0, 0], normal: [1] }, 1, 4],
    ["through vertices", { normal: [1, -1] }, Math.SQRT2, 2 + 2 * Math.SQRT2],
    ["through other vertices", { normal: [1, 1] }, Math.SQRT2, 2 + 2 * Math.SQRT2],
  ])("a cut %s is a sound mesh with no cracks", (_, plane, measure, perimeter) => {
    const section = cut(linear, plane);
    expect(checkMesh(section.mesh)).toEqual([]);
    expect(integrate(section.mesh, 1)).toBeCloseTo(measure, 12);
    expect(integrate(restrict(section.mesh, "boundary"), 1)).toBeCloseTo(is3D ? perimeter : 2, 12);
  });

  it("the section is flattened along the documented axes", () => {
    const section = cut(linear, { origin: [0.5, 0.3, 0.5], normal: [0, 2] });
    const expected = interpolate(section.space, ([s, t]) => (is3D ? 0.5 + s + 0.6 + 4 * (0.5 - t) : s + 0.6));
    expect(largestGap(section.values, expected.values)).toBeLessThan(1e-13);
  });

  it("a level set is closed, faces outwards, and converges with the subdivision", () => {
    const squared = interpolate(space(mesh, "P2"), (p) =>
      p.slice(0, mesh.dimension).reduce((sum, x) => sum + (x - 0.5) ** 2, 0),
    );
    const [coarse, fine] = [2, 8].map((subdivide) => levelSet(squared, 0.16, { subdivide }));
    const error = (set) => Math.abs(integrate(set, 1) - (is3D ? 4 * Math.PI * 0.16 : 2 * Math.PI * 0.4));
    expect(error(fine)).toBeLessThan(error(coarse) / 10);
    expect(fine.boundary().indices).toHaveLength(0);
    const { vertices, shape: cell } = coarse.elements[0];
    for (let at = 0; at < vertices.length; at += cell.vertexCount) {
      const [a, b, c] = [0, 1, 2].map((v) =>
        [0, 1, 2].map((axis) => coarse.nodes[vertices[at + v] * mesh.dimension + axis] - 0.5),
      );
      const turn = is3D
        ? [0, 1, 2].reduce(
            (sum, i) => sum + a[i] * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]),
            0,
          )
        : a[1] * b[0] - a[0] * b[1];
      expect(turn).toBeGreaterThan(0);
    }
  });

  it("a plane that misses says where the mesh is", () => {
    expect(() => cut(linear, { origin: [2, 0, 0] })).toThrow(/misses .* spans \(0, 0(, 0)?\) to \(1, 1/);
  });
});

it("a section keeps the jumps of a discontinuous field", () => {
  const mesh = grid("quadrangle", { counts: [2, 1] });
  const section = cut(interpolate(space(mesh, "P1d"), Field.from(space(mesh, "P0"), [1, 3])), { normal: [0, 1] });
  expect(section.spaceName).toBe("P1d");
  expect(integrate(section)).toBeCloseTo(2, 14);
  expect(new Set(section.values.map((x) => Math.round(1e9 * x) / 1e9))).toEqual(new Set([1, 3]));
});

it.each([
  [5, 1e-6],
  [14, 1e-5],
  [52, 1e-9],
])("a plane through %i³ distorted bricks has its area, though its slivers fold", (n, tolerance) => {
  const area = integrate(unevenBox("hexahedron", n), 1, { cut: { normal: [1, 2, 2] } });
  expect(Math.abs(area / 1.3125 - 1)).toBeLessThan(tolerance);
});

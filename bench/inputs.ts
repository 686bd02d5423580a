import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { permutation, seededRandom } from "../scripts/random.ts";
import { saveFile } from "../src/files/writing/output.ts";
import { writeBamg } from "../src/formats/bamg/write.ts";
import { writeGeo } from "../src/formats/geo/write.ts";
import { Field, grid, interpolate, saveField, saveMesh, space } from "../src/index.ts";
import { Mesh } from "../src/mesh/mesh.ts";

const wave = ([x, y, z]: readonly number[]): number => Math.sin(7 * x) * Math.cos(5 * y) + y + z;

/** Inner vertices are moved, so that coordinates have all fifteen digits. */
function jittered(mesh: Mesh, n: number, seed: number): Mesh {
  const random = seededRandom(seed);
  return mesh.with({ nodes: mesh.nodes.map((x) => (x > 0 && x < 1 ? x + (0.3 * (random() - 0.5)) / n : x)) });
}

const plateOf = (n: number, name: string): Mesh => grid("triangle", { counts: [n], name, sides: false });

/** Its nodes, like its elements, run fastest along z. */
function blockOf(n: number): Mesh {
  const { nodes, elements } = grid("tetrahedron", { counts: [n], sides: false, boundary: false });
  const m = n + 1;
  const transposed = (node: number): number =>
    (node % m) * m * m + (Math.floor(node / m) % m) * m + Math.floor(node / m / m);
  return new Mesh({
    name: "block",
    dimension: 3,
    nodes: nodes.map((_, i) => nodes[3 * transposed(Math.floor(i / 3)) + (i % 3)]),
    elements: elements.map((block) => ({ ...block, vertices: block.vertices.map(transposed) })),
  });
}

/** The same mesh with its elements in the opposite order. */
function reversed(mesh: Mesh, name: string): Mesh {
  const elements = mesh.elements.map((block) => {
    const size = block.shape.vertexCount;
    return {
      ...block,
      vertices: block.vertices.map(
        (_, i) => block.vertices[(block.count - 1 - Math.floor(i / size)) * size + (i % size)],
      ),
    };
  });
  return new Mesh({ name, dimension: mesh.dimension, nodes: mesh.nodes, elements });
}

/** Scale 1 is 500,000 triangles and 384,000 tetrahedra. Returns the folder, which later runs reuse. */
export async function makeInputs(scale: number): Promise<string> {
  const folder = join("bench", "inputs", `scale-${scale}`);
  const path = (name: string): string => join(folder, name);
  if (existsSync(path("complete"))) return folder;
  mkdirSync(folder, { recursive: true });

  const n = Math.round(500 * Math.sqrt(scale));
  const plate = jittered(plateOf(n, "plate"), n, 1);
  await saveMesh(plate, path("plate.geo"));
  await saveFile(path("plate.bamg"), (sink) => {
    sink.digits = 12;
    writeBamg(sink, plate);
  });
  writeFileSync(path("plate.dmn"), "EdgeDomainNames\n1\nboundary\n");
  await saveField(interpolate(space(plate, "P1"), wave), path("plate-P1.field"));
  const random = seededRandom(2);
  const broken = interpolate(space(plate, "P1d"), wave);
  await saveField(
    Field.from(
      broken.space,
      broken.values.map((x) => x + 0.01 * random()),
    ),
    path("plate-P1d.field"),
  );
  await saveMesh(jittered(plateOf(n - 1, "other"), n, 3), path("other.geo"));
  const turned = reversed(plate, "turned");
  await saveMesh(turned, path("turned.geo"));
  await saveField(interpolate(space(turned, "P1"), wave), path("turned-P1.field"));

  const m = Math.round(40 * Math.cbrt(scale));
  const block = jittered(blockOf(m), m, 4);
  await saveFile(path("block_simple.geo"), (sink) => writeGeo(sink, block, { sides: "simplified" }));
  await saveMesh(block, path("block.geo"));
  await saveMesh(block, path("block.msh"), { format: "gmsh" });
  for (const approximation of ["P0", "P1"])
    await saveField(interpolate(space(block, approximation), wave), path(`block-${approximation}.field`));
  writeFileSync(path("complete"), "");
  return folder;
}

/** A field of just over 1 GB, plain and gzipped. It needs no mesh. */
export async function makeGigabyte(): Promise<string> {
  const folder = join("bench", "inputs", "gigabyte");
  const values = Float64Array.from({ length: 1_000_000 }, seededRandom(5));
  mkdirSync(folder, { recursive: true });
  for (const path of ["plain.field", "packed.field.gz"]
    .map((name) => join(folder, name))
    .filter((each) => !existsSync(each))) {
    await saveFile(path, (sink) => {
      sink.text(`field\n1 ${60 * values.length}\nnone\nP1\n\n`);
      for (let i = 0; i < 60; i++) sink.rows(values, 1);
    });
  }
  return folder;
}

/** The same mesh with its vertices and its elements in a random order. */
function renumbered(mesh: Mesh): Mesh {
  const random = seededRandom(6);

  const { dimension } = mesh;
  const numberOf = permutation(mesh.vertexCount, random);
  const nodes = new Float64Array(mesh.nodes.length);
  for (let i = 0; i < nodes.length; i++)
    nodes[numberOf[Math.floor(i / dimension)] * dimension + (i % dimension)] = mesh.nodes[i];
  const elements = mesh.elements.map((block) => {
    const [size, order] = [block.shape.vertexCount, permutation(block.count, random)];
    const vertices = block.vertices.map(
      (_, i) => numberOf[block.vertices[order[Math.floor(i / size)] * size + (i % size)]],
    );
    return { ...block, vertices };
  });
  return new Mesh({ name: "renumbered", dimension, nodes, elements });
}

/** The `.vtu` files of a block with `m` cubes along each edge and a plate with `n` squares. `u` is at the points, `c` in the cells. */
export async function makeResults(m: number, n: number, rewrite: (paths: string[]) => void): Promise<string> {
  const folder = join("bench", "inputs", `results-${m}-${n}`);
  if (existsSync(join(folder, "complete"))) return folder;
  mkdirSync(folder, { recursive: true });
  const bare = (size: number): Mesh => grid("triangle", { counts: [size], sides: false, boundary: false });
  const meshes: Record<string, () => Mesh> = {
    block: () => jittered(blockOf(m), m, 4),
    renumbered: () => renumbered(meshes.block()),
    "other-block": () => jittered(blockOf(m - 1), m, 7),
    plate: () => jittered(bare(n), n, 1),
    "other-plate": () => jittered(bare(n - 1), n, 3),
  };
  for (const [name, make] of Object.entries(meshes)) {
    const mesh = make();
    const fields = Object.entries({ u: "P1", c: "P0" }).map(([mark, basis]) => ({
      mark,
      field: interpolate(space(mesh, basis), wave),
    }));
    await saveField(fields, join(folder, `${name}.vtu`));
  }
  rewrite(Object.keys(meshes).map((name) => join(folder, `${name}.vtu`)));
  for (const count of [1, 100]) {
    const steps = Array.from({ length: count }, (_, t) => `<DataSet timestep="${t}" file="block.vtu"/>`);
    writeFileSync(
      join(folder, `steps-${count}.pvd`),
      `<VTKFile type="Collection"><Collection>${steps.join("\n")}</Collection></VTKFile>\n`,
    );
  }
  writeFileSync(join(folder, "complete"), "");
  return folder;
}

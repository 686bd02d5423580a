import { countEntities } from "../../mesh/blocks.ts";
import { type Domain, DomainBuilder } from "../../mesh/domain.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { shapesOfDimension } from "../../mesh/reference/shapes.ts";
import type { Scanner } from "../../text/scanner.ts";
import { readVertices, shapeOfLetter } from "./read-entity.ts";

/** Version 2 lists entities by number, and version 1 by their vertices. */
export function readDomain(scanner: Scanner, mesh: Mesh, renumberings: readonly (Int32Array | undefined)[]): Domain {
  scanner.expect("domain");
  const name = scanner.word("the name of a domain");
  const version = scanner.integer(`the format version of domain ${name}`);
  if (version !== 1 && version !== 2) scanner.fail(`domain ${name} has format version ${version}, not 1 or 2`);
  const dimension = scanner.count(`the dimension of domain ${name}`, mesh.elementDimension);
  const count = scanner.count(`the size of domain ${name}`);
  const what = `one of the ${count} members of domain ${name}`;
  const domain = new DomainBuilder();
  const available = countEntities(mesh.sides(dimension));
  for (let i = 0; i < count; i++) {
    if (version === 1) {
      addByVertices(scanner, mesh, dimension, what, domain);
      continue;
    }
    const signed = scanner.integer(what);
    const index = Math.abs(signed);
    if (index >= available)
      scanner.fail(`member ${index} of domain ${name} is out of range: they go from 0 to ${available - 1}`);
    domain.add(renumberings[dimension]?.[index] ?? index, signed < 0 || Object.is(signed, -0));
  }
  return domain.build(name, dimension);
}

function addByVertices(scanner: Scanner, mesh: Mesh, dimension: number, what: string, domain: DomainBuilder): void {
  const letter =
    dimension < 2 && scanner.atNumber() ? shapesOfDimension(dimension)[0].letter.charCodeAt(0) : scanner.letter(what);
  const shape = shapeOfLetter(letter);
  if (shape?.dimension !== dimension) scanner.unexpected(what, String.fromCharCode(letter));
  const vertices = new Int32Array(shape.vertexCount);
  readVertices(scanner, shape, vertices, 0, mesh.vertexCount);
  const index = mesh.find(shape, vertices);
  if (index < 0) scanner.fail(`no element has the ${shape.name} ${vertices.join(" ")}`);
  domain.add(index, mesh.isReversedSide(dimension, index, vertices));
}

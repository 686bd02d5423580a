// The mesh of an Abaqus or CalculiX input, with its sets and surfaces.

import { intList } from "../../base/arrays.ts";
import { InputError, quote, shortList } from "../../base/errors.ts";
import { checkEntityCount } from "../../base/limits.ts";
import { parseRealToken } from "../../text/parse-real.ts";
import type { Scanner } from "../../text/scanner.ts";
import type { Dataset } from "../dataset.ts";
import { oneStep } from "../dataset.ts";
import type { ReadContext } from "../format.ts";
import { stepOfPieces } from "../parts/step.ts";
import { Assembly } from "./assembly.ts";
import type { Card, CardReader } from "./deck.ts";
import { readDeck } from "./deck.ts";
import { abaqusElement } from "./elements.ts";
import type { Instance } from "./part.ts";
import { addNumber, membersOf, Part } from "./part.ts";

type Fail = (reason: string) => never;
type LineReader = (words: string[]) => void;

/** These make or move nodes and elements, so the mesh would be wrong without them. */
const GENERATORS = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "SYMMETRICMODELGENERATION"];

const wholeIn = (word: string, fail: Fail): number =>
  /^\+?\d{1,9}$/.test(word) ? Number(word) : fail(`expected a whole number, found ${quote(word)}`);
const realIn = (word: string, fail: Fail): number =>
  word === "" ? 0 : (parseRealToken(word) ?? fail(`expected a number, found ${quote(word)}`));

class ModelReader {
  readonly model = new Part();
  readonly parts = new Map<string, { name: string; part: Part }>();
  readonly instances: Instance[] = [];
  /** The types of elements that have no shape of ours, such as springs. */
  readonly leftOut = new Set<string>();
  isAxisymmetric = false;
  /** Of the last element, while it still lacks nodes. */
  unfinished?: () => never;
  private part = this.model;

  readonly begin: CardReader = (card, fail) => {
    const { keyword, parameters } = card;
    this.unfinished?.();
    const needed = (name: string): string => parameters.get(name) || fail(`*${keyword} needs ${name}`);
    if (GENERATORS.includes(keyword))
      fail(`*${keyword} is not supported: export the mesh with every node and element listed`);
    if (keyword === "SYSTEM")
      return (words) =>
        words.some((word) => realIn(word, fail) !== 0) &&
        fail("*SYSTEM is not supported: export the mesh in global coordinates");
    if (keyword === "NODE") return this.nodes(card, fail);
    if (keyword === "ELEMENT") return this.elements(needed("TYPE").toUpperCase(), card, fail);
    if (keyword === "NSET" || keyword === "ELSET")
      return this.set(keyword === "NSET" ? "nodeSets" : "elementSets", needed(keyword), card, fail);
    if (keyword === "SURFACE") return this.surface(needed("NAME"), card);
    if (keyword === "ENDPART" || keyword === "ENDINSTANCE") this.part = this.model;
    if (keyword !== "PART" && keyword !== "INSTANCE") return undefined;
    this.part = new Part();
    if (keyword === "PART") {
      this.parts.set(needed("NAME").toUpperCase(), { name: needed("NAME"), part: this.part });
      return undefined;
    }
    const { part } = this.parts.get(needed("PART").toUpperCase()) ?? fail(`there is no part ${quote(needed("PART"))}`);
    const placement: number[][] = [];
    this.instances.push({ name: needed("NAME"), parts: [part, this.part], placement });
    return (words) => placement.push(words.map((word) => realIn(word, fail)));
  };

  private nodes({ parameters }: Card, fail: Fail): LineReader {
    const { nodeNumbers, coordinates, nodeSets } = this.part;
    const [name, system = "R"] = [parameters.get("NSET"), parameters.get("SYSTEM")?.toUpperCase()];
    const members = name ? membersOf(nodeSets, name) : undefined;
    return ([first, ...words]) => {
      const [a, b, c] = [0, 1, 2].map((axis) => realIn(words[axis] ?? "", fail));
      const [turn, rise] = [(b * Math.PI) / 180, (c * Math.PI) / 180];
      const radius = system === "S" ? a * Math.cos(rise) : a;
      coordinates.append(
        system === "R"
          ? [a, b, c]
          : [radius * Math.cos(turn), radius * Math.sin(turn), system === "S" ? a * Math.sin(rise) : c],
      );
      nodeNumbers.push(wholeIn(first, fail));
      addNumber(members, wholeIn(first, fail));
    };
  }

  private elements(type: string, { parameters }: Card, fail: Fail): LineReader | undefined {
    const element = abaqusElement(type);
    const name = parameters.get("ELSET");
    const members = name ? membersOf(this.part.elementSets, name) : undefined;
    if (!element) {
      this.leftOut.add(type);
      return undefined;
    }
    this.isAxisymmetric ||= type.includes("AX");
    const block = { element, numbers: intList(), nodes: intList() };
    this.part.blocks.push(block);
    let lacking = 0;
    const unfinished = (): never => fail(`element ${block.numbers.view().at(-1)} has too few nodes for a ${type}`);
    // A beam may name a further node, which only turns it.
    return (given) => {
      const words = given.filter(Boolean);
      if (lacking === 0) {
        block.numbers.push(wholeIn(words.shift() ?? "", fail));
        addNumber(members, block.numbers.items[block.numbers.length - 1]);
        lacking = element.order.length;
      }
      for (const word of words.slice(0, lacking)) block.nodes.push(wholeIn(word, fail));
      lacking = Math.max(lacking - words.length, 0);
      this.unfinished = lacking > 0 ? unfinished : undefined;
    };
  }

  private set(kind: "nodeSets" | "elementSets", name: string, { parameters }: Card, fail: Fail): LineReader {
    const members = membersOf(this.part[kind], name);
    const given = parameters.get("INSTANCE");
    const add = (word: string, instance = given): void => {
      const parts = this.instances.find((each) => each.name.toUpperCase() === instance?.toUpperCase())?.parts ?? [
        this.part,
      ];
      const others = parts.flatMap((part) => part[kind].get(word.toUpperCase()) ?? []);
      const [, prefix, rest] = /^([^.]+)\.(.+)$/.exec(word) ?? [];
      if (/^\d/.test(word) && others.length === 0) addNumber(members, wholeIn(word, fail), instance);
      else if (others.length === 0)
        prefix ? add(rest, prefix) : fail(`the set ${name} names ${quote(word)}, which is no set`);
      for (const other of others.filter((set) => set.members !== members))
        for (const range of other.members) members.push({ ...range, instance: range.instance ?? instance });
      checkEntityCount(10 * members.length, `members of ${name}`);
    };
    if (!parameters.has("GENERATE")) return (words) => words.filter(Boolean).map((word) => add(word));
    return ([from, to = from, step]) =>
      members.push({
        instance: given,
        from: wholeIn(from, fail),
        to: wholeIn(to, fail),
        step: wholeIn(step || "1", fail) || 1,
      });
  }

  private surface(name: string, { parameters }: Card): LineReader | undefined {
    const type = parameters.get("TYPE")?.toUpperCase() ?? "ELEMENT";
    if (!["ELEMENT", "NODE"].includes(type) || parameters.has("COMBINE")) {
      this.leftOut.add(`the surface ${name}`);
      return undefined;
    }
    const patches = membersOf(this.part.surfaces, name);
    return ([target, side = ""]) => patches.push({ target, side: side.toUpperCase(), ofNodes: type === "NODE" });
  }
}

export function readAbaqus(scanner: Scanner, context: ReadContext): Dataset {
  const { file } = scanner;
  const reader = new ModelReader();
  readDeck(scanner, context, reader.begin);
  reader.unfinished?.();
  const fail = (reason: string): never => {
    throw new InputError(file, undefined, reason);
  };
  // A file of parts alone shows each where it is defined.
  const placed =
    reader.instances.length > 0
      ? reader.instances
      : Array.from(reader.parts.values(), ({ name, part }) => ({ name, parts: [part], placement: [] }));
  const piece = new Assembly([...placed, { name: "", parts: [reader.model], placement: [] }], fail).piece();
  const leftOut = shortList([...reader.leftOut]);
  if (piece.cellCount === 0 && leftOut) fail(`the file has only elements that are not supported: ${leftOut}`);
  if (leftOut) context.note?.(`${file}: left out what is no part of a mesh of solids, shells or beams: ${leftOut}`);
  if (reader.isAxisymmetric)
    context.note?.(
      `${file}: its axisymmetric elements are taken as plane ones; geo -rz weights integrals by the radius`,
    );
  return oneStep(stepOfPieces({ pieces: [piece] }, file, context));
}

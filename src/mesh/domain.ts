import { type IntList, intList } from "../base/arrays.ts";
import { quote, RheokitError, shortList } from "../base/errors.ts";

/** A named set of vertices, edges, faces or elements. */
export interface Domain {
  readonly name: string;
  readonly dimension: number;
  /** Numbers among the mesh's entities of that dimension. */
  readonly indices: Int32Array;
  /** 1 where the domain takes a side the other way round. */
  readonly reversed: Uint8Array;
  /** @internal The number that its file gave it. */
  readonly label?: number;
  /** @internal Of a set of nodes that are not all vertices: all of them. */
  readonly nodes?: Int32Array;
}

export function plainDomain(name: string, dimension: number, indices: Int32Array): Domain {
  return { name, dimension, indices, reversed: new Uint8Array(indices.length) };
}

export class DomainBuilder {
  private readonly indices: IntList = intList();
  private readonly reversed: IntList = intList();

  add(index: number, reversed: boolean): void {
    this.indices.push(index);
    this.reversed.push(reversed ? 1 : 0);
  }

  build(name: string, dimension: number): Domain {
    return { name, dimension, indices: this.indices.view(), reversed: Uint8Array.from(this.reversed.view()) };
  }
}

/** A member of several keeps the direction that the first gives it. */
export function united(name: string, domains: readonly Domain[]): Domain {
  const [{ dimension, name: first }] = domains;
  const other = domains.find((domain) => domain.dimension !== dimension);
  if (other)
    throw new RheokitError(
      `a union has one dimension, but ${first} has ${dimension} and ${other.name} has ${other.dimension}`,
    );
  const [members, seen] = [new DomainBuilder(), new Set<number>()];
  for (const { indices, reversed } of domains)
    for (const [i, index] of indices.entries())
      if (!seen.has(index) && seen.add(index)) members.add(index, reversed[i] === 1);
  const nodes = domains.some((domain) => domain.nodes)
    ? Int32Array.from(new Set(domains.flatMap((domain) => [...(domain.nodes ?? domain.indices)]))).sort()
    : undefined;
  return { ...members.build(name, dimension), nodes };
}

/** Names fit for a `.geo` file: one word each, no two alike. */
export function usableNames(names: readonly string[]): string[] {
  const words = names.map((name) => name.trim().replace(/[\s\p{Cc}]+|^#/gu, "_") || "unnamed");
  const reserved = new Set(words);
  const given = new Set<string>();
  return words.map((word) => {
    let name = word;
    for (let n = 2; given.has(name) || (name !== word && reserved.has(name)); n++) name = `${word}_${n}`;
    given.add(name);
    return name;
  });
}

/**
 * The name of the domain that a word stands for: its very name, or its label, or its name in any letter case, or that
 * without the instance before it. A word that fits none is returned as it is.
 */
export function resolveDomainName(
  word: string,
  known: readonly { name: string; label?: number; dimension: number }[],
): string {
  if (known.some(({ name }) => name === word) || ["boundary", "sides", "internal_sides"].includes(word)) return word;
  const lower = word.toLowerCase();
  const tests = [
    ({ name, label }: (typeof known)[0]): boolean =>
      /^-?\d+$/.test(word) && (label === Number(word) || name.replace(/_\d+$/, "") === `unnamed${word}`),
    ({ name }: (typeof known)[0]): boolean => name.toLowerCase() === lower,
    ({ name }: (typeof known)[0]): boolean => name.toLowerCase().endsWith(`.${lower}`),
  ];
  const found = tests.map((test) => known.filter(test)).find(({ length }) => length > 0) ?? [];
  const names = [...new Set(found.map(({ name, dimension }) => `${name} (${dimension}D)`))];
  if (names.length > 1)
    throw new RheokitError(`${quote(word)} stands for several domains; name one of them: ${shortList(names)}`);
  return found[0]?.name ?? word;
}

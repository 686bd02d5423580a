import { limits } from "../../base/limits.ts";
import type { MeshLink } from "../../fem/field.ts";
import { type Constitution, isTerm } from "../../fem/product-field.ts";

/**
 * Parses the space of format version 2, `vector(P1(MESH))*P0(MESH)`, or of version 3, `(P1{MESH}*P1{MESH})*P0{MESH}`.
 * Undefined if the text is neither.
 */
export function parseConstitution(text: string, linkTo: (mesh: string) => MeshLink): Constitution | undefined {
  let rest = text.trim();
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length).trimStart();
    return match;
  };
  const factor = (depth: number): Constitution | undefined => {
    const term =
      take(/^(\w[^{}*\s]*)\{([^{}]+)\}/) ??
      take(/^(?!vector|tensor|unsymmetric_tensor)(\w+(?:\[[^\]]*\])?)\(([^()]+)\)/);
    if (term) return { approximation: term[1], link: linkTo(term[2]) };
    const opening = depth < limits.nesting ? take(/^(vector|tensor|unsymmetric_tensor)?\(/) : null;
    const inner = opening ? product(depth + 1) : undefined;
    if (!inner || !take(/^\)/)) return undefined;
    const kind = opening?.[1];
    return kind && isTerm(inner)
      ? { approximation: `${kind}(${inner.approximation})`, link: inner.link, inBlocks: true }
      : inner;
  };
  const product = (depth: number): Constitution | undefined => {
    const factors: Constitution[] = [];
    do {
      const next = factor(depth);
      if (!next) return undefined;
      factors.push(next);
    } while (take(/^\*/));
    return factors.length === 1 ? factors[0] : factors;
  };
  const whole = product(0);
  return rest === "" ? whole : undefined;
}

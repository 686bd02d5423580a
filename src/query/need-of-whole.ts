import { RheokitError } from "../base/errors.ts";
import { canMerge } from "./inquiries.ts";
import type { Query } from "./query.ts";
import { hasSamples, wantsLevelSet } from "./query.ts";

/** The option that needs the whole mesh, if any does. */
export function needOfWhole(query: Query): string | undefined {
  const { questions = [], approximation, cut } = query;
  const whole = questions.find((question) => !canMerge(question));
  if (whole) return whole.kind === "mesh" ? "-get-geo" : `-${whole.kind}`;
  const needs = {
    "-domain": query.domain,
    "-domains": query.domainsFile,
    "-by domain": query.by === "domain" || undefined,
    "-proj": query.projection,
    "-on": query.target,
    "-extrapolate": query.extrapolate,
    "-iso": wantsLevelSet(query) || undefined,
    "-approx": approximation === undefined || /P0|P\d+d/.test(approximation) ? undefined : true,
    "a point of a section": (cut && (hasSamples(query) || questions.some(({ point }) => point))) || undefined,
  };
  return Object.entries(needs).find(([, value]) => value !== undefined)?.[0];
}

/** The pieces do not add up to the whole. */
export class JoinNeeded extends RheokitError {}

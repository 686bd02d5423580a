import { once, remembered } from "../base/lazy.ts";
import type { Field } from "../fem/field.ts";
import { single } from "../fem/product-field.ts";
import { space } from "../fem/space.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held, isNamed, TIME } from "../formats/dataset.ts";
import { interpolate, interpolateWith } from "../ops/interpolate.ts";
import { hostOf } from "../ops/regions/region.ts";
import { isDetached, restrict } from "../ops/restrict.ts";
import { defaultBasis } from "./evaluation.ts";
import type { Formulas, Variables } from "./formulas.ts";
import type { Filters } from "./query.ts";

/** The same step with the constants and the fields of `-let`. Each may use those before it, and replaces its namesake. */
export function withLets(
  step: DataStep,
  key: string | undefined,
  { lets = [], mark }: Filters,
  formulas: Formulas,
): DataStep {
  let entries = Array.from(step.entries, held);
  const constants = new Map(step.constants);
  const parameter = key === undefined ? undefined : { key, value: step.value };
  for (const { name, text } of lets) {
    const variables = { entries, constants: new Map(constants), parameter };
    const isFieldName = (own: string): boolean =>
      entries.some((entry) => entry.role !== "constant" && isNamed(entry, own));
    const numbers = [...constants, ...(key === undefined ? [] : [key, TIME].map((own) => [own, step.value] as const))];
    const value = formulas.constantOf(text, new Map(numbers.filter(([own]) => !isFieldName(own))));
    const at = entries.findIndex((entry) => isNamed(entry, name));
    // A number in place of a field is still a field, so that the file keeps it.
    if (value !== undefined && !isFieldName(name)) {
      constants.set(name, value);
      entries = entries.filter((_, i) => i !== at);
      continue;
    }
    constants.delete(name);
    const { role, spelling } = entries[at] ?? {};
    const entry: Entry = {
      mark: name,
      spelling: spelling ?? name,
      role: role === "label" ? role : undefined,
      read: once(() => fieldOf(text, step, variables, mark, formulas)),
    };
    entries = at < 0 ? [...entries, entry] : entries.with(at, entry);
  }
  return { ...step, entries, constants, contents: undefined };
}

function fieldOf(
  text: string,
  step: DataStep,
  variables: Variables,
  mark: string | undefined,
  formulas: Formulas,
): Field {
  const { entries } = variables;
  const named = (name?: string): Entry | undefined =>
    entries.find((entry) => name !== undefined && isNamed(entry, name));
  const selected = named(mark) ?? named("u") ?? entries.find(({ role }) => role === undefined);
  const u = selected && formulas.uses("u", text) ? single(selected.read()).lagrange : undefined;
  const mesh = step.mesh?.() ?? single(entries[0].read()).mesh;
  const { expression, program } = formulas.compile(text, mesh, u, variables, false);
  const field = interpolate(space(mesh, defaultBasis(program, u, mesh.order)), expression);
  const own = remembered((domain: string) => {
    if (!program.fields.some(({ origin }) => origin.own?.(domain))) return undefined;
    const [part, isApart] = [restrict(mesh, domain), isDetached(mesh, domain)];
    const there = isApart
      ? formulas.compile(text, part, u && restrict(u, domain), { ...variables, domain }, false).expression
      : expression;
    return interpolateWith(space(part, field.space.basis).withType(field.approximation.type), there, {
      host: isApart ? undefined : hostOf(mesh, { domain }),
    });
  });
  const hasOwn = program.fields.some(({ origin }) => origin.own);
  return field.withOrigin({
    hasGaps: program.fields.some(({ origin }) => origin.hasGaps),
    own: hasOwn ? own : undefined,
  });
}

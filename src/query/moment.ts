// One moment of a series, linear between its steps.

import type { Note } from "../base/errors.ts";
import { InputError } from "../base/errors.ts";
import { once } from "../base/lazy.ts";
import { Field } from "../fem/field.ts";
import { space } from "../fem/space.ts";
import { firstStep } from "../formats/choice.ts";
import type { DataStep, Entry } from "../formats/dataset.ts";
import { held, namesOf, stepsAmong } from "../formats/dataset.ts";
import type { OpenDataset } from "../formats/read.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { isSameMesh } from "../mesh/mesh.ts";
import { combinedFields } from "../ops/combine.ts";
import { interpolate } from "../ops/interpolate.ts";
import { formatReal, formatShort } from "../text/format-real.ts";

/** A time is that of a step within this share of the gap between steps. */
const SAME_TIME = 1e-9;

/** `isWanted` passes over the steps that lack a field. */
export function stepAt(
  dataset: OpenDataset,
  time: number | "last",
  isWanted: (step: DataStep) => boolean,
  note: Note,
): DataStep {
  const { file, key, times = [] } = dataset;
  const after =
    time === "last" ? times.length - 1 : times.findIndex((own, i) => isBetween(time, times[i - 1] ?? own, own));
  const search = (steps: Iterable<DataStep>, span: number[] = []): DataStep | undefined => {
    let before: DataStep | undefined;
    for (const given of steps) {
      const step = given.mesh ? given : { ...given, entries: Array.from(given.entries, held) };
      if (!isWanted(step)) continue;
      span.splice(0, 2, Math.min(span[0] ?? step.value, step.value), Math.max(span[1] ?? step.value, step.value));
      if (time !== "last" && isBetween(time, (before ?? step).value, step.value))
        return blendedSteps(before ?? step, step, time, note);
      before = step;
    }
    return time === "last" ? before : undefined;
  };
  const span: number[] = [];
  const isNear = (index: number): boolean => index === after || (index === after - 1 && time !== "last");
  const found = (after < 0 ? undefined : search(stepsAmong(dataset, isNear))) ?? search(dataset.steps, span);
  if (found) return found;
  // What all the steps lack is then named by whoever looks for it.
  if (span.length === 0 && dataset.isRepeatable !== undefined) return firstStep(dataset);
  if (span.length === 0) throw new InputError(file, undefined, "no step has the fields that are asked for");
  const [from, to] = span.map((x) => formatReal(x));
  throw new InputError(
    file,
    undefined,
    `there is no ${key} = ${time}: ${from === to ? `its one step is at ${from}` : `its steps go from ${from} to ${to}`}`,
  );
}

export function isBetween(time: number, a: number, b: number): boolean {
  const slack = SAME_TIME * Math.abs(b - a) + 1e-14 * Math.abs(time);
  return time >= Math.min(a, b) - slack && time <= Math.max(a, b) + slack;
}

export function blendedSteps(before: DataStep, after: DataStep, time: number, note: Note): DataStep {
  const share = (time - before.value) / (after.value - before.value);
  if (!(share < 1 - SAME_TIME) || before.value === after.value) return after;
  if (share <= SAME_TIME) return before;
  const mix = (a: number, b: number): number => (a === b ? a : a + share * (b - a));
  const meshes = new WeakMap<Mesh, Mesh>();
  /** A mesh that has only moved is moved on by that share. */
  const meshBetween = (a: Mesh, b: Mesh): Mesh => {
    const hasMoved =
      !meshes.has(a) &&
      !isSameMesh(a, b) &&
      a.nodes.length === b.nodes.length &&
      isSameMesh(a, b.with({ nodes: a.nodes }));
    if (!meshes.has(a))
      meshes.set(
        a,
        hasMoved
          ? a.with({ nodes: a.nodes.map((x, i) => mix(x, b.nodes[i])), origin: { ...a.origin, parts: undefined } })
          : a,
      );
    return meshes.get(a) as Mesh;
  };
  const blend = (a: Field, given: Field, how: typeof mix): Field => {
    const mesh = meshBetween(a.mesh, given.mesh);
    const isOnOther = mesh === a.mesh && !isSameMesh(a.mesh, given.mesh);
    if (isOnOther)
      note(
        `the mesh changes between ${formatShort(before.value)} and ${formatShort(after.value)}: took the earlier one`,
      );
    const placed =
      mesh === a.mesh
        ? a
        : new Field(a.values, a.approximation, { name: mesh.name, open: () => mesh }, { ...a.origin, own: undefined });
    const b = isOnOther ? interpolate(space(mesh, a.space.basis), given) : given;
    return combinedFields(placed, b, how);
  };
  const later = [...after.entries];
  const entries = [...before.entries].flatMap((entry): Entry[] => {
    const other = later.find(({ mark }) => mark === entry.mark);
    // There is nothing between two labels.
    const isLabel = entry.role === "label" || entry.role === "bookkeeping" || entry.isDomain?.();
    const read = once(() => {
      const [a, b] = [entry.read(), (other as Entry).read()];
      return a instanceof Field && b instanceof Field
        ? blend(a.lagrange, b.lagrange, isLabel ? (x) => x : mix)
        : a.withValues(a.values.map((x, i) => mix(x, b.values[i])));
    });
    return other ? [{ ...namesOf(entry), read }] : [];
  });
  const constants = [...(before.constants ?? [])].map(
    ([name, x]) => [name, mix(x, after.constants?.get(name) ?? NaN)] as const,
  );
  const [first, second] = [before.mesh, after.mesh];
  return {
    index: before.index,
    value: time,
    entries,
    constants: new Map(constants),
    mesh: first && second && (() => meshBetween(first(), second())),
  };
}

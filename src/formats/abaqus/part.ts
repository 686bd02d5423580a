import type { IntList } from "../../base/arrays.ts";
import { intList, realList } from "../../base/arrays.ts";
import { cross, dot, minus, unitVector } from "../../base/vectors.ts";
import type { AbaqusElement } from "./elements.ts";

/** A set by its name in capitals. A member is a number within an instance, or within the part that has the set. */
export type Sets<Member> = Map<string, { name: string; members: Member[] }>;

/** Numbers from `from` to `to`, which need not all exist. */
export interface NumberRange {
  readonly instance?: string;
  readonly from: number;
  readonly to: number;
  readonly step: number;
}

/** A set or a number, and which of its sides: `S2`, or nothing for all that are free. */
export interface SurfacePatch {
  readonly instance?: string;
  readonly target: string;
  readonly side: string;
  readonly ofNodes: boolean;
}

/** What a part defines, or the model outside its parts. */
export class Part {
  readonly nodeNumbers = intList();
  readonly coordinates = realList();
  /** Their nodes go by number, since they may be defined later. */
  readonly blocks: { element: AbaqusElement; numbers: IntList; nodes: IntList }[] = [];
  readonly nodeSets: Sets<NumberRange> = new Map();
  readonly elementSets: Sets<NumberRange> = new Map();
  readonly surfaces: Sets<SurfacePatch> = new Map();
}

export function membersOf<Member>(sets: Sets<Member>, name: string): Member[] {
  const set = sets.get(name.toUpperCase()) ?? { name, members: [] };
  sets.set(name.toUpperCase(), set);
  return set.members;
}

export function addNumber(members: NumberRange[] | undefined, number: number, instance?: string): void {
  const last = members?.at(-1);
  if (members && last?.step === 1 && last.to === number - 1 && last.instance === instance)
    members[members.length - 1] = { ...last, to: number };
  else members?.push({ instance, from: number, to: number, step: 1 });
}

/** A part, where the assembly puts it. The model's own nodes are an instance with no name. */
export interface Instance {
  readonly name: string;
  /** The part, and what the instance defines itself. */
  readonly parts: readonly Part[];
  /** A translation, then two points of an axis and an angle in degrees. */
  readonly placement: number[][];
}

/** By Rodrigues's formula. */
export function placedPoint(point: number[], [shift = [], turn]: readonly number[][]): number[] {
  const moved = point.map((x, c) => x + (shift[c] ?? 0));
  if (!turn?.[6]) return moved;
  const [origin, axis] = [turn.slice(0, 3), unitVector(minus(turn.slice(3, 6), turn.slice(0, 3)))];
  // A right angle must leave a flat part flat.
  const [cos, sin] = [Math.cos, Math.sin]
    .map((of) => of((turn[6] * Math.PI) / 180))
    .map((x) => (turn[6] % 90 === 0 ? Math.round(x) : x));
  const arm = minus(moved, origin);
  const across = cross(axis, arm);
  return origin.map((x, c) => x + cos * arm[c] + sin * across[c] + (1 - cos) * dot(axis, arm) * axis[c]);
}

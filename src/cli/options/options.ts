import { quote, RheokitError } from "../../base/errors.ts";
import type { Operand } from "./operands.ts";

/** One line of a command's help. It sets one setting. */
export interface Flag<T> {
  /** Spellings, with their dash. */
  readonly names: readonly string[];
  readonly help: string;
  readonly operands?: {
    readonly shown: string;
    readonly kind: Operand<unknown>;
    readonly least: number;
    readonly most: number;
  };
  /** Whether every use counts, and not only the last. */
  readonly repeats?: boolean;
  read(words: readonly string[], previous: T | undefined, spelling: string): T;
}

export type Setting<T> = readonly Flag<T>[];
/** Settings by name, under the headings that the help shows. */
export type OptionTable = Readonly<Record<string, Readonly<Record<string, Setting<unknown>>>>>;

type Intersection<U> = (U extends unknown ? (part: U) => void : never) extends (whole: infer I) => void ? I : never;
export type SettingsOf<Group> = { [Name in keyof Group]?: Group[Name] extends Setting<infer T> ? T : never };
export type Settings<Table> = SettingsOf<Intersection<Table[keyof Table]>>;

/** "-cut, -slice X Y" has two spellings, and shows "X Y". */
function parseUsage(usage: string): { names: string[]; shown: string } {
  const words = usage.split(/,? /);
  return {
    names: words.filter((word) => word.startsWith("-")),
    shown: words.filter((word) => !word.startsWith("-")).join(" "),
  };
}

export function constant<const T>(usage: string, value: T, help: string): Setting<T> {
  return [{ names: parseUsage(usage).names, help, read: () => value }];
}

export const flag = (usage: string, help: string): Setting<boolean> => constant(usage, true, help);

/** `-fill` and `-nofill`. */
export function toggle(name: string, help: string, ...otherNegatives: string[]): Setting<boolean> {
  return [
    {
      names: [name, `-no${name.slice(1)}`, ...otherNegatives],
      help,
      read: (_words, _previous, spelling) => spelling === name,
    },
  ];
}

/** Flags of which the last one given wins. Each value has its usage and its help. */
export function choice<T extends string>(values: Record<T, readonly [usage: string, help: string]>): Setting<T> {
  return (Object.keys(values) as T[]).flatMap((value) => constant(values[value][0], value, values[value][1]));
}

/** From `least` to `most` operands. */
export function list<T>(usage: string, kind: Operand<T>, [least, most]: [number, number], help: string): Setting<T[]> {
  const { names, shown } = parseUsage(usage);
  const read = (words: readonly string[], _previous: unknown, spelling: string): T[] => {
    if (words.length < least)
      throw new RheokitError(`${spelling} needs ${shown}${kind.expected === "a word" ? "" : `: ${kind.expected}`}`);
    return words.map((word) => {
      const parsed = kind.parse(word);
      if (parsed === undefined) throw new RheokitError(`${spelling} takes ${kind.expected}, not ${quote(word)}`);
      return parsed;
    });
  };
  return [{ names, help, operands: { shown, kind, least, most }, read }];
}

export function mapped<T, U>(setting: Setting<T>, convert: (value: T, previous: U | undefined) => U): Setting<U> {
  return setting.map((entry) => ({
    ...entry,
    read: (words, previous, spelling) => convert(entry.read(words, undefined, spelling), previous),
  }));
}

export function value<T>(usage: string, kind: Operand<T>, help: string): Setting<T> {
  return mapped(list(usage, kind, [1, 1], help), ([first]) => first);
}

/** `bare` stands in for an operand that is left out. */
export function optional<T, const Bare>(usage: string, kind: Operand<T>, bare: Bare, help: string): Setting<T | Bare> {
  return mapped(list(usage, kind, [0, 1], help), (values) => values[0] ?? bare);
}

/** Keeps every use, in order. */
export function repeated<T>(setting: Setting<T>): Setting<T[]> {
  return mapped<T, T[]>(setting, (item, previous = []) => [...previous, item]).map((entry) => ({
    ...entry,
    repeats: true,
  }));
}

export interface TableEntry {
  readonly group: string;
  readonly setting: string;
  readonly flag: Flag<unknown>;
}

export function entriesOf(table: OptionTable): TableEntry[] {
  return Object.entries(table).flatMap(([group, settings]) =>
    Object.entries(settings).flatMap(([setting, flags]) => flags.map((entry) => ({ group, setting, flag: entry }))),
  );
}

/** As the help shows it: `-[no]fill`, `-mark, -catch NAME`. */
export function usageOf({ names, operands }: Flag<unknown>): string {
  const shown = names[1] === `-no${names[0].slice(1)}` ? [`-[no]${names[0].slice(1)}`, ...names.slice(2)] : names;
  return `${shown.join(", ")}${operands ? ` ${operands.shown}` : ""}`;
}

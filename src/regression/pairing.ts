// What two files are compared as, and which of their entries.
import { single } from "../fem/product-field.ts";
import type { Entry } from "../formats/dataset.ts";
import type { Wanted } from "../formats/format.ts";
import type { Content } from "../formats/recognise.ts";
import { isFormat } from "../formats/recognise.ts";
import type { FormatName } from "../formats/table.ts";
import { FORMATS, OWN_FORMATS, suffixOf } from "../formats/table.ts";

export function wantedOf(path: string, content: Content): Wanted {
  const gives = isFormat(content) ? FORMATS[content].gives : undefined;
  if (suffixOf(path) === ".geo") return "mesh";
  if (suffixOf(path) === ".branch") return "branch";
  return gives?.length === 1 ? gives[0] : "field";
}

/** Other programs use our suffixes too, but a `.field` or `.branch` that cannot be read is a damaged one. */
export function isComparable(path: string, content: Content): boolean {
  if (content === "gmsh-script") return false;
  return (
    isFormat(content) ||
    content === "hdf5" ||
    content === "empty" ||
    Object.values(OWN_FORMATS).some((name) => FORMATS[name].suffixes.includes(suffixOf(path)))
  );
}

/** The entries of both sides, without what only the format of one of them accounts for. */
export function pairable(reference: Entry[], result: Entry[], formats: readonly FormatName[]): Entry[][] {
  const masksCount = formats.every((name) => FORMATS[name].masksDomains);
  // A domain that one file has as a mask, the other may have by a label.
  const isImplied = ({ mark, read }: Entry, [other]: Entry[]): boolean => {
    const domain = other && single(other.read()).mesh.domains.find(({ name }) => name === mark);
    return domain?.indices.length === read().values.reduce((sum, x) => sum + x, 0);
  };
  const without = (entries: Entry[], others: Entry[]): Entry[] =>
    entries.filter(
      (entry) =>
        others.some(({ mark }) => mark === entry.mark) ||
        !entry.isDomain?.() ||
        (masksCount && !isImplied(entry, others)),
    );
  const [ours, theirs] = [without(reference, result), without(result, reference)];
  const fieldsOf = (entries: Entry[]): Entry[] =>
    entries.filter((entry) => entries.length === 1 || !entry.isDomain?.());
  const [[own, ...moreOurs], [other, ...moreTheirs]] = [fieldsOf(ours), fieldsOf(theirs)];
  // A lone field is the same one with or without its mark.
  if (!own || !other || moreOurs.length + moreTheirs.length > 0 || (own.mark !== undefined && other.mark !== undefined))
    return [ours, theirs];
  return [ours, theirs.map((entry) => (entry === other ? { ...entry, mark: own.mark } : entry))];
}

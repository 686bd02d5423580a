// What an array is for, as far as its name tells.

import type { Entry } from "../dataset.ts";
import type { PieceArray } from "./piece.ts";

const BOOKKEEPING =
  /^(vtk(Original\w+|Ghost\w+|ProcessId|ValidPointMask|CompositeIndex|BlockColors)|(global|pedigree|original|bulk|implicit)[ _]?((node|point|vertex|element|elem|cell|face|edge)[ _]?)?(ids?|numbers?|index|indices)|(node|point|element|elem|cell|patch|proc|processor|partition)_?ids?|node_groups|gmsh:(dim_tags|geometrical)|partition|subdomain_rank|mpi_?rank|ghost_?rank|localToGlobalMap|mesh[ _]0)$/i;

/** Any array of whole numbers with such a name holds labels. */
const LABEL_WORDS = /label|material|physical|region|entityids|medit|^(xdmf:)?ref/i;
/** These do whatever the type of their numbers, so long as the values are whole. */
const LABEL_NAMES =
  /^(label|material|(mat|material|geometry|region|block|object|part|zone|domain|subdomain|boundary|group|body|attribute)s?[ _]?(ids?|tags?|index|number)|attribute|subdomains?|(cell|facet|mesh)[ _]?(tags|markers?)|markers?|tags?)$/i;

const isBookkeeping = (name: string): boolean => BOOKKEEPING.test(name);

/** 0 for an array that holds no labels. Of several, the one with the greatest rank gives the domains. */
export function labelRank({ name, width, numbers, values, isTags }: PieceArray): number {
  if (width !== 1) return 0;
  if (isTags) return 3;
  if (numbers !== "reals" && LABEL_WORDS.test(name)) return 2;
  const isWhole = (x: number): boolean => Number.isNaN(x) || (x | 0) === x;
  return LABEL_NAMES.test(name) && (numbers !== "reals" || values().every(isWhole)) ? 1 : 0;
}

export function roleOf(array: PieceArray): Entry["role"] {
  if (array.attribute || isBookkeeping(array.name)) return "bookkeeping";
  return labelRank(array) > 0 ? "label" : undefined;
}

export const mayHoldLabels = (name: string): boolean => LABEL_NAMES.test(name);

const DIGIT_BITS = 6;
const DIGITS = 1 << DIGIT_BITS;
const SHORT_RUN = 24;
/** For each digit of a key: where each bucket ends, and how far it is filled. */
const tables = Array.from({ length: 30 / DIGIT_BITS }, () => ({
  ends: new Int32Array(DIGITS),
  next: new Int32Array(DIGITS),
}));

/** Sorts keys of 30 bits, and the items with them, in place: the highest digit first, by cycles of exchanges. */
export function sortByKeys(
  keys: Int32Array,
  items: Int32Array,
  from: number,
  to: number,
  shift = 30 - DIGIT_BITS,
): void {
  if (to - from <= SHORT_RUN) {
    insertionSort(keys, items, from, to);
    return;
  }
  const { ends, next } = tables[shift / DIGIT_BITS];
  for (let digit = 0; digit < DIGITS; digit++) ends[digit] = 0;
  for (let i = from; i < to; i++) ends[(keys[i] >> shift) & (DIGITS - 1)]++;
  for (let digit = 0, at = from; digit < DIGITS; digit++) {
    next[digit] = at;
    at += ends[digit];
    ends[digit] = at;
  }
  for (let digit = 0; digit < DIGITS; digit++) {
    for (let i = next[digit]; i < ends[digit]; i++) {
      let key = keys[i];
      let item = items[i];
      for (let home = (key >> shift) & (DIGITS - 1); home !== digit; home = (key >> shift) & (DIGITS - 1)) {
        const at = next[home]++;
        const displacedKey = keys[at];
        const displacedItem = items[at];
        keys[at] = key;
        items[at] = item;
        key = displacedKey;
        item = displacedItem;
      }
      keys[i] = key;
      items[i] = item;
    }
  }
  for (let digit = 0, start = from; digit < DIGITS && shift > 0; start = ends[digit++])
    if (ends[digit] - start > 1) sortByKeys(keys, items, start, ends[digit], shift - DIGIT_BITS);
}

function insertionSort(keys: Int32Array, items: Int32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const key = keys[i];
    const item = items[i];
    let j = i;
    for (; j > from && keys[j - 1] > key; j--) {
      keys[j] = keys[j - 1];
      items[j] = items[j - 1];
    }
    keys[j] = key;
    items[j] = item;
  }
}

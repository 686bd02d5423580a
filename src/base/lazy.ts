/** A function that does its work on the first call only. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

export function* mapLazily<T, U>(items: Iterable<T>, convert: (item: T) => U): Generator<U> {
  for (const item of items) yield convert(item);
}

/** Unlike destructuring, this leaves a generator open, and with it the file that the item may still need. */
export const firstOf = <T>(items: Iterable<T>): T | undefined => items[Symbol.iterator]().next().value;

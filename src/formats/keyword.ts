import { quote } from "../base/errors.ts";
import { END, type Scanner } from "../text/scanner.ts";

/** Whether the scanner stands at one of Rheolef's keywords, and not at a line of a log that starts with that word. */
export function isAtKeyword(scanner: Scanner, keyword: string): boolean {
  if (scanner.peekRaw() !== keyword.charCodeAt(0)) return false;
  return new RegExp(`^${keyword}($|\\s+(#|-?\\d+($|\\s+(\\d|header|#))))`).test(scanner.peekLine());
}

/** Takes the keyword and whatever a solver printed before it. `giveUp` may know better what kind of file this is. */
export function takeKeyword(scanner: Scanner, keyword: string, giveUp?: () => never): void {
  const first = scanner.peekWord();
  const { line } = scanner;
  while (scanner.peekRaw() !== END && !isAtKeyword(scanner, keyword)) scanner.skipLine();
  if (scanner.peekRaw() === END) {
    giveUp?.();
    scanner.fail(
      first === keyword
        ? `expected the format version after "${keyword}"`
        : `expected "${keyword}", found ${quote(first)}`,
      line,
    );
  }
  scanner.expect(keyword);
}

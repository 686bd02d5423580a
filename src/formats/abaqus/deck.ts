import { MissingError } from "../../base/errors.ts";
import type { Scanner } from "../../text/scanner.ts";
import { END } from "../../text/scanner.ts";
import type { ReadContext } from "../format.ts";

/** A keyword and its parameters, in capitals and with no blanks. The values keep their spelling. */
export interface Card {
  readonly keyword: string;
  readonly parameters: ReadonlyMap<string, string>;
}

/** Returns what takes the data lines of a card, each as its words, or nothing to pass them over. */
export type CardReader = (card: Card, fail: (reason: string) => never) => ((words: string[]) => void) | undefined;

const STAR = 42;
/** Files that include one another twice over can multiply without a loop. */
const MOST_INCLUDES = 10_000;

const unquoted = (word: string): string => word.trim().replace(/^"(.*)"$/, "$1");

function cardOf(text: string): Card {
  const [first, ...rest] = text.slice(1).match(/(?:"[^"]*"|[^,])+/g) ?? [""];
  const plain = (word: string): string => word.replace(/\s/g, "").toUpperCase();
  const parameters = rest.map((part): [string, string] => [
    plain(part.split("=")[0]),
    unquoted(part.replace(/^[^=]*=?/, "")),
  ]);
  return { keyword: plain(first), parameters: new Map(parameters) };
}

/** Goes through the cards of a file, and of those that it includes. The data of a card may go on in another file. */
export function readDeck(scanner: Scanner, context: ReadContext, begin: CardReader): void {
  let take: ReturnType<CardReader>;
  let [current, line, includes] = [scanner, 1, 0];
  const fail = (reason: string): never => current.fail(reason, line);
  const read = (own: Scanner, inner: ReadContext): void => {
    for (let first = own.peekRaw(); first !== END; first = own.peekRaw()) {
      [current, line] = [own, own.line];
      if (first !== STAR) {
        if (take)
          take(
            own
              .restOfLine()
              .replace(/[\s,]+$/, "")
              .split(",")
              .map(unquoted),
          );
        else own.skipLine();
        continue;
      }
      let text = own.restOfLine();
      if (text.startsWith("**")) continue;
      while (text.endsWith(",") && /^\s*[a-z][\w ]*=|^\s*generate/i.test(own.preview(64))) text += own.restOfLine();
      const card = cardOf(text);
      if (card.keyword !== "INCLUDE") take = begin(card, fail);
      const path = card.keyword === "INCLUDE" || take ? card.parameters.get("INPUT") : undefined;
      if (path === undefined) continue;
      if (++includes > MOST_INCLUDES) fail(`there are over ${MOST_INCLUDES} includes`);
      includedFrom(inner, context, path, read);
    }
  };
  read(scanner, context);
}

/** Abaqus looks beside the file that has the card, and CalculiX beside the main one. */
function includedFrom(
  inner: ReadContext,
  outer: ReadContext,
  path: string,
  read: (scanner: Scanner, context: ReadContext) => void,
): void {
  let isFound = false;
  try {
    inner.open(path, (scanner, context) => {
      isFound = true;
      read(scanner, context);
    });
  } catch (error) {
    if (isFound || inner === outer || !(error instanceof MissingError)) throw error;
    outer.open(path, read);
  }
}

import type { Label } from "../formats/csv/table.ts";

/** The answer to one inquiry about one field. */
export interface Answer {
  /** Its name in JSON. */
  readonly key: string;
  readonly value: unknown;
  readonly text: string;
  /** Its cells in a table. */
  readonly cells?: readonly Label[];
}

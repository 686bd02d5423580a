import type { Session } from "../files/session.ts";
import type { OptionTable, Settings } from "./options/options.ts";

export interface Command<Table extends OptionTable = OptionTable> {
  readonly name: string;
  readonly summary: string;
  /** What follows the options. */
  readonly operands: string;
  readonly description: string;
  readonly options: Table;
  readonly examples: readonly string[];
  /** The exit status after an error. 1 by default. */
  readonly troubleStatus?: number;
  /** Called after any error, even one in the command line. */
  afterTrouble?(message: string, session: Session): Promise<void>;
  /** Returns the exit status. */
  run(settings: Settings<Table>, operands: string[], session: Session): Promise<number>;
}

export const defineCommand = <Table extends OptionTable>(command: Command<Table>): Command =>
  command as unknown as Command;

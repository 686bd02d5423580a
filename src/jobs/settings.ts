import type { FormatName } from "../formats/table.ts";
import type { TableSettings } from "../output/table-settings.ts";

import type { InputSettings } from "./inputs.ts";
import type { ShareNumber } from "./shares.ts";

/** All that `field` and `branch` are told: a query, and what becomes of its result. */
export interface JobSettings extends InputSettings, Omit<TableSettings, keyof InputSettings> {
  readonly format?: FormatName;
  readonly topography?: string;
  readonly skipVtk?: boolean;
  readonly jobs?: number;
  readonly share?: ShareNumber;
  /** Says that the options of a picture have nothing to act on, and why. */
  noteIdle(reason: string): void;
}

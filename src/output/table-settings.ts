import type { FormatName } from "../formats/table.ts";
import type { PictureSettings } from "../plot/output/settings.ts";
import { namesBackEnd } from "../plot/output/settings.ts";
import type { Filters, Samples } from "../query/query.ts";

export type TableSettings = PictureSettings &
  Samples &
  Pick<Filters, "domain" | "where"> & {
    name: string;
    csv?: boolean;
    output?: string;
    savedFormat?: FormatName;
    json?: boolean;
    digits?: number;
  };

export const asksForCsv = ({ csv, savedFormat }: Pick<TableSettings, "csv" | "savedFormat">): boolean =>
  csv === true || savedFormat === "csv";

export const asksForGraph = (settings: Omit<TableSettings, "name">): boolean =>
  namesBackEnd(settings) && !asksForCsv(settings) && !settings.json;

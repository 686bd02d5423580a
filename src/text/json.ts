import { formatReal } from "./format-real.ts";

/** JSON has no nan or infinity, so they are the strings "nan", "inf" and "-inf". */
export function toJson(value: unknown): string {
  return `${JSON.stringify(value, (_, item) => (typeof item === "number" && !Number.isFinite(item) ? formatReal(item) : item), 2)}\n`;
}

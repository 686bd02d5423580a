import * as z from "zod/mini";
import { didYouMean, quote, RheokitError } from "../base/errors.ts";

type Schemas = Record<string, z.ZodMiniType | undefined>;

export const numbersSchema = (least: number, most: number): z.ZodMiniType =>
  z.array(z.number()).check(z.minLength(least), z.maxLength(most));

export const alike = (names: string, schema: z.ZodMiniType): Record<string, z.ZodMiniType> =>
  Object.fromEntries(names.split(" ").map((name) => [name, schema]));

/** A misspelt option must not be passed over. */
export function checkOptionKinds(user: string, options: object, schemas: Schemas): void {
  for (const [name, value] of Object.entries(options)) {
    const schema = Object.hasOwn(schemas, name) ? schemas[name] : undefined;
    if (!schema)
      throw new RheokitError(`${user} has no option ${quote(name)}${didYouMean(name, Object.keys(schemas))}`);
    if (value !== undefined && !z.safeParse(schema, value).success)
      throw new RheokitError(`the option ${name} of ${user} cannot be ${quote(String(value))}`);
  }
}

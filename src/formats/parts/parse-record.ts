import * as z from "zod/mini";
import { limits } from "../../base/limits.ts";
import { COORDINATE_SYSTEMS } from "../../mesh/mesh.ts";
import { type OwnRecord, RECORD_VERSION } from "./own-record.ts";

export function parseRecord(text: string, fail: (reason: string) => never): OwnRecord {
  const within = (min: number, max: number): z.ZodMiniType<number> => z.int().check(z.gte(min), z.lte(max));
  const word = z.string().check(z.regex(/^\S+$/));
  const schema = z.object({
    dimension: within(1, 3),
    order: within(1, limits.degree),
    coordinateSystem: z.enum(COORDINATE_SYSTEMS),
    fields: z.array(z.object({ name: z.string(), space: word, unmarked: z.optional(z.boolean()) })),
    key: z.optional(word),
    domains: z.optional(z.array(z.object({ name: word, dimension: within(0, 3) }))),
  });
  let given: { version?: unknown } | undefined;
  try {
    given = JSON.parse(text);
  } catch {
    given = undefined;
  }
  if (typeof given?.version === "number" && given.version > RECORD_VERSION)
    fail("a later release of rheokit wrote this file: update to read it");
  return z.safeParse(schema, given).data ?? fail("rheokit's record of the mesh and fields is damaged");
}

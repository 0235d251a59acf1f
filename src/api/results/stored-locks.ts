// Reads a saved result of `atomicity` or `races`. It asks for no more than a replay needs.
import { z } from "zod";
import { SCHEMA } from "./query-result.js";
import { validated } from "./stored.js";

const step = z.object({
  process: z.string(),
  op: z.string(),
  arg: z.string().nullable().default(null),
  line: z.int().optional(),
  marked: z.boolean().default(false),
});

const answer = z
  .object({
    file: z.string().optional(),
    name: z.string().optional(),
    object: z.string().optional(),
    verdict: z.enum(["violation", "safe", "unknown"]),
    witness: z.object({ steps: z.array(step) }).nullish(),
  })
  .refine(({ verdict, witness }) => (verdict === "violation") === Boolean(witness), {
    path: ["witness"],
    message: "a query has a witness exactly when it is a violation",
  });

const atomicity = answer.safeExtend({
  process: z.string(),
  pattern: z.int(),
  locations: z.array(z.string()),
  otherUnit: z.enum(["same", "any"]).default("same"),
});

const race = answer
  .safeExtend({
    location: z.string(),
    accesses: z.array(z.object({ process: z.string(), op: z.enum(["read", "write"]) })),
  })
  .refine(
    ({ accesses, verdict }) => accesses.length === 2 || (accesses.length === 0 && verdict === "unknown"),
    {
      path: ["accesses"],
      message: "a race has two accesses",
    },
  );

export type StoredAtomicity = z.infer<typeof atomicity>;
export type StoredRace = z.infer<typeof race>;
export type StoredLockQuery = StoredAtomicity | StoredRace;

const RESULT = {
  code: "bad-result",
  name: "a result of atomicity or races",
  hint: "pass a file written by cpds atomicity --json or cpds races --json",
};

/** Throws InputError. */
export function parseLockResult(file: string, value: unknown): StoredLockQuery[] {
  const anyResult = z.object({ schema: z.literal(SCHEMA), queries: z.array(z.looseObject({})) });
  const result = validated(file, value, anyResult, RESULT);
  const query: z.ZodType<StoredLockQuery> = result.queries[0]?.accesses ? race : atomicity;
  return validated(file, result, z.object({ queries: z.array(query) }), RESULT).queries;
}

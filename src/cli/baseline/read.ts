// Reads an earlier result as a baseline. It asks for no more than the identity and the title of a finding need.

import { z } from "zod";
import { PATTERN_NOTATION } from "../../../cpds/locks/patterns.js";
import { refusal } from "../../../cpds/refusal.js";
import { type LockResult, SCHEMA } from "../../api/results/result.js";
import { parseStored, validated } from "../../api/results/stored.js";

const place = z.object({ file: z.string().optional(), line: z.int() });
const access = place.extend({ process: z.string(), op: z.string(), function: z.string() });
const quoted = { text: z.string() };
const wait = place.extend({ process: z.string(), procedure: z.string(), waitsFor: z.string() });

const lockWitness = z
  .object({
    stackOf: z.undefined().optional(),
    steps: z.array(access.extend({ arg: z.string().nullable(), marked: z.boolean() })),
    source: z.array(place.extend(quoted)),
    waits: z
      .array(wait.extend({ ...quoted, arg: z.string() }))
      .min(1)
      .optional(),
  })
  .refine(({ steps, waits }) => waits ?? steps.some(({ marked }) => marked), "no step is marked");

const threadWitness = z
  .object({
    stackOf: z.enum(["calls", "symbols"]),
    steps: z.array(z.unknown()),
    accesses: z.array(access.extend(quoted)).length(2).optional(),
    waits: z.array(wait.extend(quoted)).min(1).optional(),
  })
  .refine(({ accesses, waits }) => accesses ?? waits, "it has neither accesses nor waits");

const programWitness = z.discriminatedUnion("stackOf", [lockWitness, threadWitness]);

const modelWitness = z.object({
  initial: z.array(z.unknown()),
  steps: z.array(z.unknown()),
  waits: z.array(wait.extend(quoted)).min(1),
});

const answerWith = (witness: z.ZodType) =>
  z
    .object({
      file: z.string(),
      name: z.string(),
      object: z.string().optional(),
      verdict: z.enum(["violation", "safe", "unknown"]),
      witness: witness.optional(),
      otherWitnesses: z.array(lockWitness).optional(),
    })
    .refine(({ verdict, witness }) => (verdict === "violation") === Boolean(witness), {
      path: ["witness"],
      message: "a query has a witness exactly when it is a violation",
    });

const answer = answerWith(programWitness);

/** By command: the field that only its queries have, and their form. */
const QUERIES = {
  races: ["accesses", answer.safeExtend({ location: z.string(), accesses: z.array(access) })],
  deadlocks: [
    "waits",
    answerWith(z.union([programWitness, modelWitness])).safeExtend({ waits: z.array(wait) }),
  ],
  atomicity: [
    "pattern",
    answer
      .safeExtend({
        process: z.string(),
        pattern: z.int().min(0).max(PATTERN_NOTATION.length),
        locations: z.array(z.string()),
      })
      .refine(({ pattern, witness }) => pattern > 0 || !witness, "a violation has a pattern"),
  ],
} as const;

export type BaselineCommand = keyof typeof QUERIES;

const document = z.object({
  schema: z.literal(SCHEMA),
  command: z.string().optional(),
  queries: z.array(z.custom<Record<string, unknown>>((query) => typeof query === "object" && query !== null)),
  shard: z.unknown().optional(),
  interrupted: z.boolean().optional(),
  errors: z.array(z.unknown()).optional(),
});

/** Its files, and its queries that are not safe. Throws InputError. */
export function parseBaseline(file: string, bytes: Uint8Array, command: BaselineCommand) {
  const hint = `pass a file written by cpds ${command} --json`;
  const kind = { code: "bad-baseline", name: `a result of ${command}`, hint };
  const refuse = (message: string, advice = hint) =>
    refusal(file, kind.code, `--baseline: ${message}`, advice);
  const { queries, shard, interrupted, errors = [], ...saved } = parseStored(file, bytes, document, kind);
  const writer = Object.entries(QUERIES).find(
    ([, [field]]) => queries.length > 0 && field in queries[0],
  )?.[0];
  const other = saved.command ?? writer ?? (queries.length > 0 ? "another command" : command);
  if (other !== command) throw refuse(`this is a result of ${other}, not of ${command}`);
  if (shard !== undefined) throw refuse("this is only a shard", "join the shards with cpds merge --json");
  if (interrupted) throw refuse("this run was interrupted", "run it again");
  if (errors.length > 0 && queries.length === 0) throw refuse("this run had errors, and no results");

  // Most of a large result is safe, and none of that is used.
  const open = queries.map((query) => (query.verdict === "safe" ? undefined : query));
  validated(file, { queries: open }, z.object({ queries: z.array(QUERIES[command][1].optional()) }), kind);
  return {
    files: [...new Set(queries.flatMap(({ file }) => (typeof file === "string" ? file : [])))],
    results: open.filter((query) => query) as unknown as LockResult[],
  };
}

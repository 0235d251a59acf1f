// Reads a saved result of any command with witnesses. It asks for no more than a replay needs, and the replay judges what it says.

import { z } from "zod";
import type { Property } from "../../../cpds/problem.js";
import { DECISION_KINDS, THREAD_ACTIONS } from "../../../cpds/thread-witness.js";
import { FRONT_ENDS } from "../../frontends/table.js";
import { formatOf, type ModelSource } from "../sources.js";
import { SCHEMA } from "./result.js";
import { aim, defines, parseStored, validated } from "./stored.js";

const value = z.union([z.boolean(), z.number(), z.string()]);
const binding = z.object({ name: z.string(), value, meaning: z.string().optional() });
const symbols = z.array(z.string()).optional();
const frame = z.object({ process: z.string(), procedure: z.string() });
const entry = frame.extend({ locals: z.array(binding).optional(), stack: symbols });
const position = frame.extend({
  line: z.int().default(0),
  text: z.string().default(""),
  column: z.int().optional(),
  file: z.string().optional(),
});

const threadMove = position.extend({
  choice: z.int(),
  changes: z.array(binding.extend({ shared: z.boolean() })),
  enters: entry.optional(),
  returns: z.array(value).optional(),
  pop: z.string().optional(),
  push: symbols,
  reads: z.array(binding).optional(),
  chosen: z.array(value).optional(),
  decisions: z
    .array(z.object({ kind: z.enum(DECISION_KINDS), of: z.string(), value: z.string() }))
    .optional(),
  inputs: symbols,
});

const access = position
  .omit({ procedure: true })
  .extend({ op: z.enum(["read", "write"]), function: z.string() });

const threadWitness = z.object({
  stackOf: z.enum(["calls", "symbols"]),
  query: z.object({ name: z.string(), index: z.int() }),
  values: z.array(binding),
  threads: z.array(entry),
  steps: z.array(z.object({ action: z.enum(THREAD_ACTIONS), moves: z.tuple([threadMove]) })),
  end: position.optional(),
  outcome: z.string(),
  location: z.string().optional(),
  accesses: z.tuple([access, access]).optional(),
  waits: z.array(position.extend({ waitsFor: z.string() })).optional(),
  addresses: z.array(z.object({ name: z.string(), value: z.string() })).optional(),
  threadsPerSite: z.int().optional(),
});

const move = z.object({
  process: z.string(),
  state: z.string().nullable().default(null),
  pop: z.string().optional(),
  push: z.array(z.string()),
  line: z.int().optional(),
  rule: z.int().optional(),
});

const change = z.object({
  name: z.string(),
  process: z.string().nullable().default(null),
  value: z.union([z.boolean(), z.number()]),
});

const modelWitness = z.object({
  stackOf: z.undefined().optional(),
  steps: z.array(
    z.object({ action: z.string().nullable(), moves: z.array(move), changes: z.array(change).optional() }),
  ),
});

/** One with the verdicts of `check`, or with those of `races` and `deadlocks`. */
const queryWith = (violated: string, holds: string) =>
  z
    .object({
      file: z.string().optional(),
      name: z.string(),
      verdict: z.enum([violated, holds, "unknown"]),
      defines: defines.optional(),
      files: z.array(z.string()).optional(),
      ...aim,
      witness: z.discriminatedUnion("stackOf", [modelWitness, threadWitness]).nullish(),
    })
    .refine(({ verdict, witness }) => (verdict === violated) === Boolean(witness), {
      path: ["witness"],
      message: `a query has a witness exactly when it is ${violated === "violation" ? "a violation" : violated}`,
    });

const query = queryWith("reachable", "unreachable");

export type StoredQuery = z.infer<typeof query>;

const RESULT = {
  code: "bad-result",
  name: "a result of check",
  hint: "pass a file written by cpds check --json",
};

const lockStep = z.object({
  process: z.string(),
  op: z.string(),
  arg: z.string().nullable().default(null),
  function: z.string().optional(),
  line: z.int().optional(),
  marked: z.boolean().default(false),
});

const lockAnswer = z
  .object({
    file: z.string().optional(),
    name: z.string().optional(),
    object: z.string().optional(),
    verdict: z.enum(["violation", "safe", "unknown"]),
    witness: z.object({ revision: z.int().optional(), steps: z.array(lockStep) }).nullish(),
  })
  .refine(({ verdict, witness }) => (verdict === "violation") === Boolean(witness), {
    path: ["witness"],
    message: "a query has a witness exactly when it is a violation",
  });

const atomicity = lockAnswer.safeExtend({
  process: z.string(),
  pattern: z.int(),
  locations: z.array(z.string()),
  otherUnit: z.enum(["same", "any"]).default("same"),
});

const race = lockAnswer
  .safeExtend({
    location: z.string(),
    accesses: z.array(z.object({ process: z.string(), op: z.enum(["read", "write"]) })),
  })
  .refine(
    ({ accesses, verdict }) => accesses.length === 2 || (accesses.length === 0 && verdict === "unknown"),
    { path: ["accesses"], message: "a race has two accesses" },
  );

const lockWait = lockStep.extend({
  blockedBy: z.array(z.object({ process: z.string(), ended: z.boolean().default(false) })).default([]),
});

const deadlock = lockAnswer.safeExtend({
  name: z.string(),
  waits: z.array(z.unknown()),
  witness: z.object({ steps: z.array(lockStep), waits: z.array(lockWait) }).nullish(),
});

export type StoredDeadlock = z.infer<typeof deadlock>;
export type StoredAtomicity = z.infer<typeof atomicity>;
export type StoredRace = z.infer<typeof race>;
export type StoredLockQuery = StoredAtomicity | StoredRace | StoredDeadlock;

/** What a saved result says of one query. */
export type SavedQuery = StoredQuery | StoredLockQuery;

const LOCK_RESULT = {
  code: "bad-result",
  name: "a result of atomicity or races",
  hint: "pass a file written by cpds atomicity --json or cpds races --json",
};

const THREAD_RESULT = {
  code: "bad-result",
  name: "a result of races or deadlocks",
  hint: "pass a file written by cpds races --json or cpds deadlocks --json",
};

const resultOf = <Query>(one: z.ZodType<Query>) =>
  z.object({ schema: z.literal(SCHEMA), queries: z.array(one) });

/** The settings that chose what runs a Java program. */
const entryOptions = z.object({
  main: z.string().optional(),
  library: z.boolean().optional(),
  class: z.array(z.string()).min(1).optional(),
});
const withEntry = z.object({ coverage: z.object({ options: entryOptions.optional() }).optional() });

/** A folder may mix lock programs with others, whose witnesses have another form. Those of the other side are dropped. */
function withoutForeignWitnesses(queries: readonly Record<string, unknown>[], isOfLocks: boolean) {
  const isForeign = ({ file }: Record<string, unknown>) => {
    const format =
      typeof file === "string" && formatOf(file, undefined, isOfLocks ? "atomicity" : "reachability");
    return format && (FRONT_ENDS[format].model === "locks") !== isOfLocks;
  };
  if (queries.every(isForeign)) return queries;
  return queries.map((query) => (isForeign(query) ? { ...query, verdict: "unknown", witness: null } : query));
}

/** Which kind of result is expected depends on the source. Throws InputError. */
export function parseClaims({ format }: ModelSource, file: string, saved: Uint8Array | object) {
  const value = saved instanceof Uint8Array ? parseStored(file, saved, z.unknown(), RESULT) : saved;
  const { model, properties } = FRONT_ENDS[format];
  const kind = model === "locks" ? LOCK_RESULT : RESULT;
  const { schema, queries: all } = validated(file, value, resultOf(z.looseObject({})), kind);
  const queries = withoutForeignWitnesses(all, model === "locks");
  const read = (property: Property, one: z.ZodType<SavedQuery>, kind = LOCK_RESULT) => ({
    property,
    claims: validated(file, { schema, queries }, resultOf(one), kind).queries,
    entry: validated(file, value, withEntry, kind).coverage?.options ?? {},
  });
  const [first] = queries;
  if (model === "locks" && first?.waits) return read("deadlock", deadlock, THREAD_RESULT);
  if (model === "locks") return first?.accesses ? read("data-race", race) : read("atomicity", atomicity);
  const property = first?.accesses ? "data-race" : first?.waits ? "deadlock" : "reachability";
  return property === "reachability" || !properties.includes(property)
    ? read("reachability", query, RESULT)
    : read(property, queryWith("violation", "safe"), THREAD_RESULT);
}

/** The linked C program of a result, if it has one: its main file and all its files. Throws InputError. */
export function linkedProgramOf(file: string, saved: Uint8Array) {
  const linked = z.object({ file: z.string().optional(), files: z.array(z.string()).min(1).optional() });
  const { queries } = parseStored(file, saved, resultOf(linked), RESULT);
  return queries.flatMap(({ file, files }) => (files ? { main: file ?? files[0], files } : [])).at(0);
}

// Reads a saved result of `check`. It asks for no more than a replay needs.

import { z } from "zod";
import { InputError } from "../../../cpds/diagnostics.js";
import { problem, refusal } from "../../../cpds/refusal.js";
import { decodeText } from "../files/decode.js";
import { SCHEMA } from "./query-result.js";
import { aim, threadWitness } from "./stored-threads.js";

const move = z.object({
  process: z.string(),
  state: z.string().nullable().default(null),
  pop: z.string().optional(),
  push: z.array(z.string()),
  line: z.int().optional(),
});

// Not z.record, which drops a key named __proto__.
export const defines = z.preprocess(
  (value) => (typeof value === "object" && value !== null ? new Map(Object.entries(value)) : value),
  z.map(z.string(), z.union([z.int(), z.string()])),
);

const modelWitness = z.object({
  stackOf: z.undefined().optional(),
  steps: z.array(z.object({ action: z.string().nullable(), moves: z.array(move) })),
});

const query = z
  .object({
    file: z.string().optional(),
    name: z.string(),
    verdict: z.enum(["reachable", "unreachable", "unknown"]),
    defines: defines.optional(),
    ...aim,
    witness: z.discriminatedUnion("stackOf", [modelWitness, threadWitness]).nullish(),
  })
  .refine(({ verdict, witness }) => (verdict === "reachable") === Boolean(witness), {
    path: ["witness"],
    message: "a query has a witness exactly when it is reachable",
  });

const result = z.object({ schema: z.literal(SCHEMA), queries: z.array(query) });

export type StoredQuery = z.infer<typeof query>;

/** How errors speak of one kind of saved file. */
interface Kind {
  readonly code: string;
  readonly name: string;
  readonly hint: string;
}

export const RESULT = {
  code: "bad-result",
  name: "a result of check",
  hint: "pass a file written by cpds check --json",
};

/** Throws InputError. */
export function parseResult(file: string, value: unknown): StoredQuery[] {
  return validated(file, value, result, RESULT).queries;
}

export function parseStored<T>(file: string, bytes: Uint8Array, schema: z.ZodType<T>, kind: Kind): T {
  return validated(file, parseJson(file, decodeText(bytes), kind), schema, kind);
}

export function validated<T>(
  file: string,
  value: unknown,
  schema: z.ZodType<T>,
  { code, name, hint }: Kind,
): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const place = z.core.toDotPath(path) || "the top";
  throw refusal(file, code, `not ${name}: at ${place}: ${message}`, hint);
}

function parseJson(file: string, text: string, { code, hint }: Kind): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const diagnostic = problem(
      file,
      code,
      `not JSON: ${message.replace(/( in JSON)? at position.*/, "")}`,
      hint,
    );
    const position = /at position (\d+)/.exec(message)?.[1];
    if (position === undefined) throw new InputError([diagnostic]);
    const before = text.slice(0, Number(position)).split("\n");
    const [line, column] = [before.length, [...before[before.length - 1]].length + 1];
    const sourceLine = text.split("\n", line)[line - 1].trimEnd();
    throw new InputError([{ ...diagnostic, line, column, sourceLine }]);
  }
}

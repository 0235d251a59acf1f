// Reads a saved result of `check`. It asks for no more than a replay needs.
import { z } from "zod";
import { InputError } from "../../cpds/diagnostics.js";
import { decodeText } from "../input/decode.js";
import { problem, refusal } from "../input/refusal.js";
import { SCHEMA } from "./query-result.js";

const move = z.object({
  process: z.string(),
  state: z.string().nullable().default(null),
  pop: z.string().optional(),
  push: z.array(z.string()),
  line: z.int().optional(),
});

// Not z.record, which drops a key named __proto__.
const defines = z.preprocess(
  (value) => (typeof value === "object" && value !== null ? new Map(Object.entries(value)) : value),
  z.map(z.string(), z.int()),
);

const query = z
  .object({
    file: z.string().optional(),
    name: z.string(),
    verdict: z.enum(["reachable", "unreachable", "unknown"]),
    defines: defines.optional(),
    witness: z
      .object({ steps: z.array(z.object({ action: z.string().nullable(), moves: z.array(move) })) })
      .nullish(),
  })
  .refine(({ verdict, witness }) => (verdict === "reachable") === Boolean(witness), {
    path: ["witness"],
    message: "a query has a witness exactly when it is reachable",
  });

const result = z.object({ schema: z.literal(SCHEMA), queries: z.array(query) });

export type StoredQuery = z.infer<typeof query>;

const CODE = "bad-result";
const HINT = "pass a file written by cpds check --json";

/** Throws InputError. */
export function parseResult(file: string, bytes: Uint8Array): StoredQuery[] {
  const parsed = result.safeParse(parseJson(file, decodeText(bytes)));
  if (parsed.success) return parsed.data.queries;
  const [{ path, message }] = parsed.error.issues;
  const place = z.core.toDotPath(path) || "the top";
  throw refusal(file, CODE, `not a result of check: at ${place}: ${message}`, HINT);
}

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const diagnostic = problem(
      file,
      CODE,
      `not JSON: ${message.replace(/( in JSON)? at position.*/, "")}`,
      HINT,
    );
    const position = /at position (\d+)/.exec(message)?.[1];
    if (position === undefined) throw new InputError([diagnostic]);
    const before = text.slice(0, Number(position)).split("\n");
    const [line, column] = [before.length, [...before[before.length - 1]].length + 1];
    const sourceLine = text.split("\n", line)[line - 1].trimEnd();
    throw new InputError([{ ...diagnostic, line, column, sourceLine }]);
  }
}

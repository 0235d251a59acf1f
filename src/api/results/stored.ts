// What the readers of saved results, certificates and shards share.

import { z } from "zod";
import { InputError } from "../../../cpds/diagnostics.js";
import { CHECK_KINDS } from "../../../cpds/program/program.js";
import { problem, refusal } from "../../../cpds/refusal.js";
import { DATA_MODELS } from "../../frontends/front-end.js";
import { decodeText } from "../files/decode.js";

// Not z.record, which drops a key named __proto__.
export const defines = z.preprocess(
  (value) => (typeof value === "object" && value !== null ? new Map(Object.entries(value)) : value),
  z.map(z.string(), z.union([z.int(), z.string()])),
);

export const aim = {
  label: z.string().optional(),
  init: z.string().optional(),
  target: z.string().optional(),
  dataModel: z.enum(DATA_MODELS).optional(),
  includeDir: z.array(z.string()).optional(),
  check: z.array(z.enum(CHECK_KINDS)).min(1).optional(),
};

/** How errors speak of one kind of saved file. */
interface Kind {
  readonly code: string;
  readonly name: string;
  readonly hint: string;
}

export function parseStored<T>(file: string, bytes: Uint8Array, schema: z.ZodType<T>, kind: Kind): T {
  return validated(file, parseJson(file, decodeText(bytes), kind), schema, kind);
}

export function validated<T>(file: string, value: unknown, schema: z.ZodType<T>, kind: Kind): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  const place = z.core.toDotPath(path) || "the top";
  throw refusal(file, kind.code, `not ${kind.name}: at ${place}: ${message}`, kind.hint);
}

function parseJson(file: string, text: string, { code, hint }: Kind): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const fault = message.replace(/( in JSON)? at position.*/, "");
    const diagnostic = problem(file, code, `not JSON: ${fault}`, hint);
    const position = /at position (\d+)/.exec(message)?.[1];
    if (position === undefined) throw new InputError([diagnostic]);
    const before = text.slice(0, Number(position)).split("\n");
    const [line, column] = [before.length, [...before[before.length - 1]].length + 1];
    const sourceLine = text.split("\n", line)[line - 1].trimEnd();
    throw new InputError([{ ...diagnostic, line, column, sourceLine }]);
  }
}

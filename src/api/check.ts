import type { Decision } from "../../cpds/pushdown/model.js";
import { decide } from "../../refinement/decide.js";
import type { Outcome, ProgressEvent } from "../../refinement/events.js";
import { ABSTRACTIONS, POLICIES, type SearchOptions } from "../../refinement/options.js";
import { budgetFor, type LimitOptions } from "./limits.js";
import { inputError, type Model, tablesOf, unknownName } from "./model.js";

export interface CheckOptions extends SearchOptions, LimitOptions {
  /** Check this query alone. */
  readonly query?: string;
  readonly onProgress?: (event: ProgressEvent, query: string) => void;
}

export interface QueryResult extends Outcome {
  readonly name: string;
  readonly expected: Decision | null;
}

export function demand(holds: boolean, message: string): void {
  if (!holds) throw new RangeError(message);
}

/** Callers in JavaScript have no type checker to catch these. */
export function validate({
  policy,
  abstraction,
  maxBound,
  timeout,
  maxMemory,
}: SearchOptions & LimitOptions): void {
  demand(policy === undefined || POLICIES.includes(policy), `policy must be one of ${POLICIES.join(", ")}`);
  demand(
    abstraction === undefined || ABSTRACTIONS.includes(abstraction),
    `abstraction must be one of ${ABSTRACTIONS.join(", ")}`,
  );
  demand(
    maxBound === undefined || (maxBound >= 1 && maxBound === Math.floor(maxBound)),
    "maxBound must be a whole number from 1",
  );
  demand(timeout === undefined || timeout >= 0, "timeout must not be negative");
  demand(maxMemory === undefined || maxMemory > 0, "maxMemory must be positive");
}

/** Answers the model's queries in order, on the calling thread, pausing for the event loop as it goes. */
export async function check(model: Model, options: CheckOptions = {}): Promise<QueryResult[]> {
  validate(options);
  const tables = tablesOf(model);
  const queries = tables.queries.filter(({ name }) => name === (options.query?.normalize("NFC") ?? name));
  if (queries.length === 0) {
    throw options.query === undefined
      ? inputError("no-query", "the model has no query")
      : unknownName("query", options.query, model.queries);
  }
  const results: QueryResult[] = [];
  for (const query of queries) {
    const { name, expected } = query;
    const outcome = await decide(tables, query, options, budgetFor(options), (event) =>
      options.onProgress?.(event, name),
    );
    results.push({ name, expected, ...outcome });
  }
  return results;
}

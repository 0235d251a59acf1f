// A result is a query's heading and its answer, whatever the property.

import { InputError, quote } from "../../../cpds/diagnostics.js";
import type { OtherUnit } from "../../../cpds/locks/patterns.js";
import type { Property } from "../../../cpds/problem.js";
import type { Reason } from "../../../cpds/reason.js";
import { NO_FILE, problem, refusal, suggest } from "../../../cpds/refusal.js";
import type { Options } from "../../../refinement/options.js";
import type { Statistics } from "../../../refinement/verify.js";
import type { Heading } from "../adapters/adapter.js";
import type { Outline } from "../input.js";
import { reasonText } from "../reasons.js";
import type { ModelSource, ReadOptions } from "../sources.js";
import type { LockAnswer, LockResult } from "./lock-result.js";
import type { CheckAnswer, QueryResult } from "./query-result.js";

export interface AskOptions extends Options {
  /** For atomicity. Default "same". */
  readonly otherUnit?: OtherUnit;
}

export type Answer = CheckAnswer | LockAnswer;
export type Result = QueryResult | LockResult;

export function resultOf(heading: Heading, { otherUnit = "same" }: AskOptions, answer: Answer): Result {
  return { ...heading, ...("pattern" in heading && { otherUnit }), ...answer } as Result;
}

export function unanswered(
  property: Property,
  why: Reason,
  statistics: Statistics = { seconds: 0, rounds: [], states: 0, peakNodes: 0 },
): Answer {
  const reason = reasonText(why);
  if (property !== "reachability") return { verdict: "unknown", reason, seconds: statistics.seconds };
  return { verdict: "unknown", ...(why.limit === "exhausted" && { exhausted: true }), reason, ...statistics };
}

/** Leaves out the queries that do not fit. A field that a query lacks leaves it in. */
export interface Selection {
  readonly query?: readonly string[];
  readonly process?: readonly string[];
  readonly pattern?: readonly number[];
  readonly locations?: readonly string[];
  readonly object?: string;
}

export function selects(
  { query, process, pattern, locations, object }: Selection,
  heading: Heading,
): boolean {
  if (query?.includes(heading.name) === false) return false;
  if ("accesses" in heading)
    return (
      heading.accesses.length === 0 || heading.accesses.some((one) => process?.includes(one.process) ?? true)
    );
  return (
    !("pattern" in heading) ||
    ((process?.includes(heading.process) ?? true) &&
      (object === undefined || object === heading.object) &&
      (pattern?.includes(heading.pattern) ?? true) &&
      (locations === undefined || locations.join() === heading.locations.join()))
  );
}

export function emptySelection(hint: string): Error {
  return refusal(NO_FILE, "no-query", "the selection has no query, so there is nothing to check", hint);
}

/** A misspelt name must not pass as a check of something else. Throws InputError. */
export function refuseUnknownNames(
  inputs: readonly (Pick<Outline, "constants" | "processes" | "queries"> & {
    readonly source: ModelSource;
  })[],
  { define, query = [], process = [] }: Pick<ReadOptions, "define"> & Selection,
): void {
  const file = inputs.length === 1 ? inputs[0].source.file : NO_FILE;
  const subject = inputs.length === 1 ? "the model has no" : "no file has a";
  const unknown = (
    flag: string,
    kind: string,
    names: readonly string[],
    knownIn: (input: (typeof inputs)[number]) => readonly string[],
  ) => {
    const known = names.length > 0 ? inputs.flatMap(knownIn) : [];
    return names
      .filter((name) => !known.includes(name))
      .map((name) =>
        problem(file, `unknown-${kind}`, `${flag}: ${subject} ${kind} ${quote(name)}`, suggest(name, known)),
      );
  };
  const problems = [
    ...unknown("-D", "constant", [...(define?.keys() ?? [])], ({ constants }) => constants),
    ...unknown("--query", "query", query, ({ queries }) => queries.map(({ heading }) => heading.name)),
    ...unknown("--process", "process", process, ({ processes }) => processes),
  ];
  if (problems.length > 0) throw new InputError(problems);
}

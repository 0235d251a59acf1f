// One query of an input: from its problem, through the verifier, to the fields of its result.

import type { IntegerProgram } from "../../cpds/program/program.js";
import type { Term } from "../../cpds/program/terms.js";
import type { ProgressEvent } from "../../refinement/events.js";
import { verify } from "../../refinement/verify.js";
import type { Input, QueryId } from "./input.js";
import { noEngine } from "./input.js";
import type { LimitOptions } from "./limits.js";
import { budgetFor } from "./limits.js";
import type { Answer, AskOptions } from "./results/result.js";
import { unanswered } from "./results/result.js";

const WORDS = {
  reachability: { violated: "reachable", holds: "unreachable" },
  other: { violated: "violation", holds: "safe" },
} as const;

/** The source's own settings apply unless the options name them. */
export async function answer(
  input: Input,
  id: QueryId | undefined,
  options: AskOptions & LimitOptions,
  onProgress?: (event: ProgressEvent) => void,
): Promise<Answer> {
  const { property, settings } = input.source;
  if (!id) return unanswered(property, noEngine(input.source));
  const adapter = await input.adapter(id.model);
  const problem = adapter.problem(id.query, options.otherUnit ?? "same");
  const budget = budgetFor(options);
  const { verdict, ...statistics } = await verify(problem, { ...settings, ...options }, budget, onProgress);
  if (verdict.kind === "unknown") return unanswered(property, verdict.reason, statistics);
  const shown = verdict.kind === "violated" && adapter.witnessOf(id.query, verdict.run);
  if (property !== "reachability")
    return { verdict: WORDS.other[verdict.kind], seconds: statistics.seconds, ...shown };
  return {
    verdict: WORDS.reachability[verdict.kind],
    method: verdict.method,
    ...statistics,
    ...shown,
    ...(verdict.kind === "holds" && options.proof && verdict.proof && { proof: verdict.proof() }),
    ...(verdict.kind === "holds" && verdict.predicates && (await predicatesOf(verdict.predicates))),
  };
}

async function predicatesOf({ terms, of }: { terms: readonly Term[]; of: IntegerProgram }) {
  const { showTerm } = await import("../../cpds/program/show.js");
  const predicates = [...new Set(terms.map((term) => showTerm(of, term)))];
  const note =
    predicates.length > 0
      ? `The proof uses these predicates: ${predicates.join("; ")}`
      : "The proof needs no predicate.";
  return { predicates, notes: [note] };
}

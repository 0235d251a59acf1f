// Asks `verify` about each kind of model, and words the outcome as a result does.

import { Budget } from "../../cpds/budget.js";
import { stepsOf } from "../../cpds/locks/replay.js";
import { reachability } from "../../cpds/problem.js";
import { Verifier, verify } from "../../refinement/verify.js";
import { reasonText } from "../../src/api/reasons.js";

async function outcomeOf(problem, options, budget, onProgress) {
  const { verdict, ...statistics } = await verify(problem, options, budget, onProgress);
  const { kind, reason, proof, ...rest } = verdict;
  const [violated, holds] =
    problem.property === "reachability" ? ["reachable", "unreachable"] : ["violation", "safe"];
  return {
    ...rest,
    ...statistics,
    verdict: { violated, holds }[kind] ?? kind,
    ...(reason && { reason: reasonText(reason), limit: reason.limit }),
    ...(reason?.limit === "exhausted" && { exhausted: true }),
    ...(proof && options.proof && { proof: proof() }),
  };
}

export async function decide(model, query, ...rest) {
  const { run, ...outcome } = await outcomeOf(reachability("pushdown", model, query), ...rest);
  return run ? { ...outcome, witness: run } : outcome;
}

export const decideBoolean = (program, query, ...rest) =>
  outcomeOf(reachability("boolean", program, query), ...rest);

/** One engine alone, on the program as it is: without simplification or cutoffs. */
export function* runAlone(engine, program, targets, options = {}, budget = new Budget()) {
  const problem = reachability("integers", program, new Set(targets));
  const { kind, precision, ...rest } = yield* engine(problem, options, new Verifier(budget, () => {}));
  const verdict = precision?.under
    ? "exhausted"
    : ({ violated: "reachable", holds: "unreachable" }[kind] ?? kind);
  return { ...rest, verdict };
}

export const decideIntegers = (program, targets, ...rest) =>
  outcomeOf(reachability("integers", program, new Set(targets)), ...rest);

export const atomicityProblem = (model, query, otherUnit = "same") => ({
  kind: "locks",
  model,
  property: "atomicity",
  query: { ...query, otherUnit },
});

async function decideLocks(problem, ...rest) {
  const { run, ...outcome } = await outcomeOf(problem, ...rest);
  return run ? { ...outcome, witness: { steps: stepsOf(problem.model, run) } } : outcome;
}

export const decideAtomicity = (program, query, options, ...rest) =>
  decideLocks(atomicityProblem(program, query, options.otherUnit), options, ...rest);

export const decideRace = (model, query, budget) =>
  decideLocks({ kind: "locks", model, property: "data-race", query }, {}, budget);

// A search over the states of a program, exact to the bit, with inputs as symbols. Running out of states is a proof.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { Program } from "../../../cpds/program/program.js";
import type { ProgramQuery } from "../../../cpds/program/violation.js";
import type { Context } from "../../context.js";
import type { Options } from "../../options.js";
import { UNFIT } from "../../turns.js";
import type { EngineVerdict } from "../../verdict.js";
import { Findings } from "./findings.js";
import { hasArraysToForget } from "./forgetting.js";
import { Search } from "./search.js";

const method = "bit-precise";

/** Only the task holds the states, so they are gone when it has ended. */
interface Shared {
  readonly findings: Findings;
  readonly task: Task<void>;
  isDone: boolean;
  failure?: unknown;
}

/** Queries that share a budget are about one program and one property, and share the search. */
const searches = { exact: new WeakMap<Budget, Shared>(), forgetting: new WeakMap<Budget, Shared>() };

export function* explicitSearch(
  problem: ProgramQuery & { readonly model: Program },
  options: Options,
  context: Context,
  forgetsArrays = false,
): Task<EngineVerdict<"program">> {
  if (forgetsArrays && !hasArraysToForget(problem.model)) return { kind: "unknown", reason: UNFIT };
  const shared = getOrAdd(searches[forgetsArrays ? "forgetting" : "exact"], context.budget, (): Shared => {
    const findings = new Findings(problem.model, problem, options);
    return {
      findings,
      task: new Search(findings, options, context.budget, forgetsArrays).run(),
      isDone: false,
    };
  });
  const { findings, task } = shared;

  function* answer(): Task<EngineVerdict<"program">> {
    findings.onDecided(problem, context.hurry);
    // So that all the queries listen before the search begins.
    yield;
    for (;;) {
      if (forgetsArrays && findings.obstacleTo(problem)) return { kind: "unknown", reason: UNFIT };
      if (!forgetsArrays || shared.isDone) context.states = findings.states;
      const run = findings.runFor(problem);
      if (run) return { kind: "violated", method, run };
      if (shared.failure) throw shared.failure;
      if (shared.isDone) return { kind: "holds", method, precision: { under: findings.obstacleTo(problem) } };
      try {
        const next = task.next();
        shared.isDone = next.done === true;
        if (next.done) findings.noteEnd();
        else yield next.value;
      } catch (error) {
        shared.failure = error;
      }
    }
  }
  return yield* context.attempt(method, "intersecting", answer());
}

export const forgettingSearch: typeof explicitSearch = (problem, options, context) =>
  explicitSearch(problem, options, context, true);

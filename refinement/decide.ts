import { type Budget, drive, limitOf, type Task } from "../cpds/budget.js";
import type { Model, Query } from "../cpds/pushdown/model.js";
import { compileNetwork } from "../cpds/pushdown/network.js";
import { Context } from "./context.js";
import type { Outcome, ProgressEvent } from "./events.js";
import type { SearchOptions } from "./options.js";
import { pursue } from "./plan.js";
import { statusReporter } from "./status.js";

type Costs = Pick<Outcome, "seconds" | "rounds" | "states" | "peakNodes">;

/** Runs a search to its end, with progress. A limit gives the verdict unknown. */
export async function conclude<Result>(
  task: Task<Result>,
  context: Context,
): Promise<(Result | { verdict: "unknown"; reason: string }) & Costs> {
  const { budget } = context;
  const reportStatus = statusReporter(budget, (seconds) =>
    context.emit({
      type: "status",
      seconds,
      states: context.states,
      nodes: context.nodes,
      bytes: budget.bytes,
      phases: [...context.phases].map(([attempt, phase]) => ({ attempt, phase })),
    }),
  );
  const costs = () => ({
    seconds: budget.seconds,
    rounds: context.rounds,
    states: context.states,
    peakNodes: context.peakNodes,
  });
  try {
    budget.reserve(0);
    return { ...(await drive(task, reportStatus)), ...costs() };
  } catch (error) {
    const reached = limitOf(error);
    if (!reached) throw error;
    return { verdict: "unknown", reason: reached.message, ...costs() };
  }
}

function* find(
  model: Model,
  query: Query,
  options: SearchOptions,
  context: Context,
): Task<Omit<Outcome, keyof Costs>> {
  const finding = yield* pursue(yield* compileNetwork(model, query, context.budget), options, context);
  if (finding.verdict === "reachable") return finding;
  const { proof, ...rest } = finding;
  return options.proof ? { ...rest, proof: proof() } : rest;
}

/** Answers one query. A limit gives the verdict unknown; an exception is a fault in cpds. */
export function decide(
  model: Model,
  query: Query,
  options: SearchOptions,
  budget: Budget,
  onProgress: (event: ProgressEvent) => void = () => {},
): Promise<Outcome> {
  const context = new Context(budget, onProgress);
  return conclude(find(model, query, options, context), context);
}

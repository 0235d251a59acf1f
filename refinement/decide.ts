import { type Budget, drive, limitOf, type Task } from "../cpds/budget.js";
import type { Model, Query } from "../cpds/pushdown/model.js";
import { compileNetwork } from "../cpds/pushdown/network.js";
import { Search } from "./context.js";
import type { Outcome, ProgressEvent } from "./events.js";
import type { SearchOptions } from "./options.js";
import { pursue } from "./plan.js";
import { statusReporter } from "./status.js";

type Costs = Pick<Outcome, "seconds" | "rounds" | "states" | "peakNodes">;

/** Runs a search to its end, with progress. A limit gives the verdict unknown. */
export async function conclude<Result>(
  task: Task<Result>,
  search: Search,
): Promise<(Result | { verdict: "unknown"; reason: string }) & Costs> {
  const { budget } = search;
  const reportStatus = statusReporter(budget, (seconds) =>
    search.emit({
      type: "status",
      seconds,
      states: search.states,
      nodes: search.nodes,
      bytes: budget.bytes,
      phases: [...search.phases].map(([attempt, phase]) => ({ attempt, phase })),
    }),
  );
  const costs = () => ({
    seconds: budget.seconds,
    rounds: search.rounds,
    states: search.states,
    peakNodes: search.peakNodes,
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
  search: Search,
): Task<Omit<Outcome, keyof Costs>> {
  const finding = yield* pursue(yield* compileNetwork(model, query, search.budget), options, search);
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
  const search = new Search(budget, onProgress);
  return conclude(find(model, query, options, search), search);
}

import { type Budget, drive, limitOf, type Task } from "../cpds/budget.js";
import type { Model, Query } from "../cpds/model.js";
import { compileNetwork } from "../cpds/network.js";
import type { Outcome, ProgressEvent } from "./events.js";
import type { Finding } from "./method.js";
import type { SearchOptions } from "./options.js";
import { pursue } from "./plan.js";
import { Search } from "./search.js";
import { statusReporter } from "./status.js";

function* find(model: Model, query: Query, options: SearchOptions, search: Search): Task<Finding> {
  return yield* pursue(yield* compileNetwork(model, query, search.budget), options, search);
}

/** Answers one query. A limit gives the verdict unknown; an exception is a fault in cpds. */
export async function decide(
  model: Model,
  query: Query,
  options: SearchOptions,
  budget: Budget,
  onProgress: (event: ProgressEvent) => void = () => {},
): Promise<Outcome> {
  const search = new Search(budget, onProgress);
  const reportStatus = statusReporter(budget, (seconds) =>
    onProgress({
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
    const finding = await drive(find(model, query, options, search), reportStatus);
    if (finding.verdict === "reachable") return { ...finding, ...costs() };
    const { proof, ...rest } = finding;
    return { ...rest, ...costs(), ...(options.proof ? { proof: proof() } : {}) };
  } catch (error) {
    const reached = limitOf(error);
    if (!reached) throw error;
    return { verdict: "unknown", reason: reached.message, ...costs() };
  }
}

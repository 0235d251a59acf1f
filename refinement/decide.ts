import { AffixAbstraction, type AffixName } from "../abstractions/affix.js";
import { type Budget, drive, LimitReached, type Task } from "../cpds/budget.js";
import type { Model, Query } from "../cpds/model.js";
import { compileNetwork } from "../cpds/network.js";
import type { Outcome, ProgressEvent } from "./events.js";
import { type Finding, RefinementLoop } from "./loop.js";
import type { SearchOptions } from "./options.js";
import { policies } from "./policies.js";
import { race } from "./portfolio.js";
import { Search } from "./search.js";

const SECONDS_BETWEEN_STATUS = 0.1;

function* find(model: Model, query: Query, options: SearchOptions, search: Search): Task<Finding> {
  const { policy = "auto", abstraction = "auto", maxBound = Infinity } = options;
  const { budget } = search;
  const network = yield* compileNetwork(model, query, budget);
  const published = policy !== "auto";
  const names: AffixName[] =
    abstraction !== "auto" ? [abstraction] : published ? ["prefix"] : ["prefix", "suffix"];
  const contenders = names.map((name) => {
    const method = {
      abstraction: new AffixAbstraction(name, search.newKernel(), budget),
      policy: policies[policy],
      published,
      maxBound,
    };
    return { task: new RefinementLoop(network, method, search).run(), share: 1 };
  });
  return yield* race(contenders, budget);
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
  let reported = 0;
  const reportStatus = () => {
    if (budget.seconds - reported < SECONDS_BETWEEN_STATUS) return;
    reported = budget.seconds;
    onProgress({ type: "status", seconds: reported, states: search.states, nodes: search.nodes });
  };
  const costs = () => ({
    seconds: budget.seconds,
    rounds: search.rounds,
    states: search.states,
    peakNodes: search.peakNodes,
  });
  try {
    budget.reserve(0);
    return { ...(await drive(find(model, query, options, search), reportStatus)), ...costs() };
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    return { verdict: "unknown", reason: error.message, ...costs() };
  }
}

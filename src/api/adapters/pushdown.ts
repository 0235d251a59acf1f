import { reachability } from "../../../cpds/problem.js";
import type { Query } from "../../../cpds/pushdown/model.js";
import { replay } from "../../../cpds/pushdown/replay.js";
import type { PushdownModel } from "../../frontends/front-end.js";
import type { StoredQuery } from "../results/stored-result.js";
import { type Adapter, notReplayed } from "./adapter.js";

export function pushdownAdapter({ model, asksForWord }: PushdownModel): Adapter<"pushdown"> {
  const processes = model.processes.map(({ name }) => name);
  const namedBy = ({ targets }: Query) => [
    ...new Set(targets.flatMap(({ anyOf }) => anyOf.map(({ process }) => processes[process]))),
  ];
  return {
    processes,
    headings: () => model.queries,
    problem: (query) => reachability("pushdown", model, model.queries[query]),
    witnessOf: (query, witness) => ({
      witness,
      targetProcesses: namedBy(model.queries[query]),
      ...(asksForWord && { word: witness.steps.flatMap(({ action }) => action ?? []) }),
    }),
    replay({ name, witness }: StoredQuery) {
      if (!witness || witness.stackOf) return notReplayed("it is a run of a shared-memory program");
      const query = model.queries.find((candidate) => candidate.name === name);
      if (!query) return notReplayed(`the model has no query ${name}`);
      const replayed = replay(model, query, witness.steps);
      return replayed.ok ? { ...replayed, targetProcesses: namedBy(query) } : replayed;
    },
    toPushdown: async (queries) => ({
      value: { ...model, queries: queries.map((index) => model.queries[index]) },
      notes: [],
    }),
  };
}

import { Narrator } from "../../../cpds/boolean/narration.js";
import { shapeOf } from "../../../cpds/boolean/shape.js";
import { reachability } from "../../../cpds/problem.js";
import { refusal } from "../../../cpds/refusal.js";
import type { BooleanModel } from "../../frontends/front-end.js";
import type { StoredQuery } from "../results/stored.js";
import type { ModelSource } from "../sources.js";
import type { Adapter } from "./adapter.js";
import { checkHeading } from "./adapter.js";
import { booleanAsPushdown, replayThreads } from "./threads.js";

export function booleanAdapter({ program, dialect }: BooleanModel, source: ModelSource): Adapter<"boolean"> {
  const { queries } = program;
  if (source.settings.method === "sequential" && shapeOf(program).threads > 1) {
    const message = "--method sequential takes one thread, but the program has more";
    throw refusal(source.file, "usage", message, "choose another method, or leave it out");
  }
  const narrator = new Narrator(program, dialect);
  return {
    processes: [],
    headings: () => queries.map((query) => checkHeading(source, [], query)),
    problem: (query) => reachability("boolean", program, queries[query]),
    witnessOf: (query, run) => ({ witness: narrator.witnessOf(query, run) }),
    replay: (claim: StoredQuery) =>
      replayThreads(claim, queries, (query, witness) => narrator.replay(query, witness)),
    toPushdown: (chosen, _, budget) =>
      booleanAsPushdown(
        source,
        program,
        chosen.map((index) => queries[index]),
        budget,
      ),
  };
}

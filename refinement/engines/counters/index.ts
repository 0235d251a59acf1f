import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { shapeOf, threadsWithin } from "../../../cpds/boolean/shape.js";
import { boundReached, change, exhausted, LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { CounterSearch } from "./counters.js";

const METHOD = "counters";

/** Allows more and more threads, until the bound stops no spawn. */
export const counters: Engine<"boolean"> = function* ({ model, query }, options, context) {
  if (shapeOf(model).recursive)
    throw new LimitReached(
      "method",
      "counter abstraction needs threads that do not recurse",
      change("method"),
    );
  const { budget } = context;
  const allowed = threadsWithin(model, options.threads);
  const kernel = context.track(new Kernel(budget));
  const isFixed = !allowed.isCut && allowed.threads < Infinity;
  for (let threads = isFixed ? allowed.threads : model.threads.length; ; threads++) {
    const search = new CounterSearch(model, query.target, threads, kernel, budget);
    const { run, isCut } = yield* search.search(() => context.states++);
    context.record({ method: METHOD, bounds: { threads }, candidate: null });
    if (run) return { kind: "violated", method: METHOD, run };
    if (!isCut || threads >= allowed.threads)
      return {
        kind: "holds",
        method: METHOD,
        precision: { under: isCut ? exhausted({ threads }) : undefined },
      };
    if (threads >= (options.maxBound ?? Infinity)) throw boundReached(options.maxBound ?? threads);
  }
};

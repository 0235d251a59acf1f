import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { threadsWithin } from "../../../cpds/boolean/shape.js";
import { boundReached, exhausted } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { searchContexts } from "./contexts.js";

/** Allows more and more context switches, so it finds every bug in the end. With one thread it decides. */
export const contextBounded: Engine<"boolean"> = function* ({ model, query }, options, context) {
  const { contextBound = Infinity, maxBound = Infinity } = options;
  const { threads, isCut } = threadsWithin(model, options.threads);
  const method = threads === 1 ? "sequential" : "context-bounded";
  const kernel = context.track(new Kernel(context.budget));
  for (let switches = 0; ; switches++) {
    const run = yield* searchContexts(model, query.target, { switches, threads }, kernel, context.budget);
    context.record({
      method,
      bounds: threads === 1 ? {} : { "context switches": switches },
      candidate: null,
    });
    if (run) return { kind: "violated", method, run };
    if (threads === 1 || switches >= contextBound) {
      const under = exhausted({ ...(threads > 1 && { switches }), ...(isCut && { threads }) });
      return { kind: "holds", method, precision: { under } };
    }
    if (switches >= maxBound) throw boundReached(maxBound);
  }
};

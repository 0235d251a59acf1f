import { shapeOf } from "../../../cpds/boolean/shape.js";
import { change, LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { KarpMiller } from "./karp-miller.js";

const METHOD = "coverability";

export const coverability: Engine<"boolean"> = function* (problem, options, context) {
  const { model, query } = problem;
  if (shapeOf(model).recursive || query.target.kind !== "some") {
    const message = "coverability needs an assertion or label, and threads that do not recurse";
    throw new LimitReached("method", message, change("method"));
  }
  const search = new KarpMiller(model, query.target, context.budget);
  const coverable = yield* search.isCoverable(() => context.states++);
  context.record({ method: METHOD, bounds: {}, candidate: null });
  if (!coverable) return { kind: "holds", method: METHOD };
  // This procedure gives no run. Counter abstraction finds one, and takes turns unless a method was chosen.
  if (options.method) return yield* context.solve(problem, { ...options, method: "counters" });
  const message = "the target is reachable with enough threads, but no run was found";
  throw new LimitReached("method", message, "raise the limits");
};

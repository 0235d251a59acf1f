import { shapeOf } from "../../../cpds/boolean/shape.js";
import { change, LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { isCoverable } from "./karp-miller.js";

const METHOD = "coverability";

export const coverability: Engine<"boolean"> = function* (problem, options, context) {
  const { model, query } = problem;
  if (shapeOf(model).recursive || query.target.kind !== "some") {
    const message = "coverability needs an assertion or label, and threads that do not recurse";
    throw new LimitReached("method", message, change("method"));
  }
  const coverable = yield* isCoverable(model, query.target, context.budget, () => context.states++);
  context.record({ method: METHOD, bounds: {}, candidate: null });
  if (!coverable) return { kind: "holds", method: METHOD };
  // It has no run to show. Counter abstraction finds one, and by default is already looking.
  if (options.method) return yield* context.solve(problem, { ...options, method: "counters" });
  const message = "the target is reachable with enough threads, but no run was found";
  throw new LimitReached("method", message, "raise the limits");
};

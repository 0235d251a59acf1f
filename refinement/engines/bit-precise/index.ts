// Breadth-first search over the states of an instance, exact to the bit. Running out of states is a proof.
// Its states are a few words and its steps are compiled, so it gets much further than the search of a program's memory.
import type { Task } from "../../../cpds/budget.js";
import { exhausted, LimitReached, raise } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { shortestPath } from "../../search/breadth-first.js";
import type { EngineVerdict } from "../../verdict.js";
import { Executor } from "./executor.js";
import { ProgramSystem } from "./system.js";

const method = "bit-precise";

export const bitPrecise: Engine<"integers"> = function* ({ model, query }, { contextBound }, context) {
  const { budget } = context;
  const executor = new Executor(model, budget);
  const system = new ProgramSystem(model, executor, contextBound, budget);
  const isAtTarget = (thread: number) => query.has(executor.locationOf(thread));
  const isNextTarget = () => isAtTarget(system.thread);
  // Giving up early leaves the other engine room to go on.
  const onPause = () => {
    if (!budget.hasRoomFor(budget.bytes / 4))
      throw new LimitReached("memory", "too many states for the memory limit", raise("maxMemory"));
  };

  function* search(): Task<EngineVerdict<"integers">> {
    if (system.groups.some(isAtTarget)) return { kind: "violated", method, run: [] };
    const path = yield* shortestPath(system, { isNextTarget, onPause }, context);
    if (path) return { kind: "violated", method, run: yield* executor.runOf(path) };
    if (system.loss) throw system.loss;
    const under = system.wasCut ? exhausted({ switches: contextBound }) : undefined;
    return { kind: "holds", method, precision: { under } };
  }
  return yield* context.attempt("scalar search", "intersecting", search());
};

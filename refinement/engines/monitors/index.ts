// Races and deadlocks of Boolean programs, for the engines that decide reachability.

import { counting, lastWriters } from "../../../abstractions/monitors/censuses.js";
import { monitorDeadlock } from "../../../abstractions/monitors/deadlocks.js";
import { monitorRace } from "../../../abstractions/monitors/races.js";
import { type Waiting, waitingIn } from "../../../abstractions/monitors/waiting.js";
import { Kernel } from "../../../abstractions/solvers/bdd/kernel.js";
import { deadlockAfter } from "../../../cpds/boolean/deadlocks.js";
import type { BooleanRun } from "../../../cpds/boolean/program.js";
import { FaultyRun } from "../../../cpds/boolean/replay.js";
import { threadsWithin } from "../../../cpds/boolean/shape.js";
import { type Precision, type Problem, Spurious } from "../../../cpds/problem.js";
import { change, LimitReached, setOption } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";

/** Where nothing bounds the threads, this many that are not at rest are counted exactly. */
const MOST_COUNTED = 14;

export const races: Engine<"boolean", "data-race"> = function* (problem, options, context) {
  return yield* context.solveTransformed<"boolean", "boolean">(monitorRace(problem), options);
};

const waitingOf = (problem: Problem<"boolean", "deadlock">, context: Context) =>
  context.prepare(problem, () => waitingIn(problem.model, context.track(new Kernel(context.budget))));

function precisionOf({ unsure }: Waiting): Precision {
  if (unsure === undefined) return {};
  const message = `a thread may wait at the atomic section of line ${unsure}, which recurses or outlasts its procedure`;
  return {
    under: { limit: "model", message, advice: ["end the section before the recursion or the return"] },
  };
}

export const deadlocksByCounting: Engine<"boolean", "deadlock"> = function* (problem, options, context) {
  const { model } = problem;
  const waiting = yield* waitingOf(problem, context);
  const { threads } = threadsWithin(model, options.threads);
  const most = threads === Infinity ? MOST_COUNTED : threads;
  const monitored = monitorDeadlock(model, waiting, counting(model, waiting.awaited, most));
  const lift = (run: BooleanRun) => {
    const lifted = monitored.lift(run);
    const spawns = lifted.moves.filter(({ rule }) => rule.kind === "spawn");
    if (model.threads.length + spawns.length <= most) return lifted;
    try {
      deadlockAfter(model, lifted);
      return lifted;
    } catch (error) {
      if (!(error instanceof FaultyRun)) throw error;
      const message = `no deadlock was found, but only ${most} threads at a time are counted`;
      return new Spurious({ limit: "bound", message, advice: [setOption("threads")] });
    }
  };
  const verdict = yield* context.solveTransformed<"boolean", "boolean">({ ...monitored, lift }, options);
  return { ...verdict, precision: precisionOf(waiting) };
};

export const deadlocksByLastWriters: Engine<"boolean", "deadlock"> = function* (problem, options, context) {
  const waiting = yield* waitingOf(problem, context);
  const monitored = monitorDeadlock(problem.model, waiting, lastWriters(problem.model, waiting.awaited));
  const verdict = yield* context.solve(monitored.problem, options);
  if (verdict.kind !== "violated") return { ...verdict, precision: precisionOf(waiting) };
  throw new LimitReached(
    "method",
    "this method cannot prove that some thread always moves",
    change("method"),
  );
};

import type { LockMove } from "../../../cpds/locks/program.js";
import { replayDeadlock, replayRace, replayViolation } from "../../../cpds/locks/replay.js";
import { LimitReached } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";
import { withinWork } from "../../turns.js";
import type { Verdict } from "../../verdict.js";
import type { LockAnalysis } from "./analysis.js";
import { findRun } from "./chains.js";
import { deadlock } from "./deadlocks.js";

const METHOD = "lock-history";

/** For all the cycles of one program. */
const WORK_IF_GENERATED = 2e7;
const TOO_MANY_CYCLES = new LimitReached("size", "the order of the locks has too many cycles to decide");

const verdictOf = (run: LockMove[] | null): Verdict<"locks"> =>
  run ? { kind: "violated", method: METHOD, run } : { kind: "holds", method: METHOD };

export const atomicity: Engine<"locks", "atomicity"> = function* ({ model, query }, _, { budget }) {
  const ask = (analysis: LockAnalysis) => analysis.violation(query, query.otherUnit, budget);
  const replay = (run: readonly LockMove[]) => replayViolation(model, query, query.otherUnit, run);
  return verdictOf(yield* findRun(model, { ask, replay }, budget));
};

export const races: Engine<"locks", "data-race"> = function* ({ model, query }, _, { budget }) {
  if (query.length === 0) return verdictOf(null);
  const ask = (analysis: LockAnalysis) => analysis.race(...query, budget);
  const replay = (run: readonly LockMove[]) => replayRace(model, run);
  return verdictOf(yield* findRun(model, { ask, replay }, budget));
};

export const deadlocks: Engine<"locks", "deadlock"> = function* ({ model, query }, _, { budget }) {
  const replay = (run: readonly LockMove[]) => replayDeadlock(model, run, query);
  const ask = (analysis: LockAnalysis) => deadlock(analysis, query, budget);
  const search = findRun(model, { ask, replay, needsLocks: true }, budget);
  return verdictOf(
    yield* model.generated ? withinWork(search, WORK_IF_GENERATED, budget, TOO_MANY_CYCLES) : search,
  );
};

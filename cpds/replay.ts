// Every run that an engine finds passes through here, to interpreters that share no code with the engines.
import { deadlockAfter } from "./boolean/deadlocks.js";
import { racesAfter } from "./boolean/races.js";
import { replayBoolean } from "./boolean/replay.js";
import { replayIntegers } from "./integers/interpreter.js";
import { replayDeadlock, replayRace, replayViolation } from "./locks/replay.js";
import type { AnyProblem, ModelKind, RunOf } from "./problem.js";
import { replay } from "./pushdown/replay.js";

/** Rejects unless the run is one of the problem's model and violates its property. */
export async function confirmRun(problem: AnyProblem, claimed: RunOf<ModelKind>): Promise<void> {
  const runOf = <K extends ModelKind>(_: { kind: K }) => claimed as RunOf<K>;
  if (problem.kind === "program") {
    // This interpreter is large, and only C needs it.
    const { confirmViolation } = await import("./program/violation.js");
    const violation = confirmViolation(problem, runOf(problem));
    if (violation.kind === "none")
      throw new Error(`the run that was found does not replay: ${violation.message}`);
  } else if (problem.kind === "boolean") {
    if (problem.property === "data-race") racesAfter(problem.model, problem.query, runOf(problem));
    else if (problem.property === "deadlock") deadlockAfter(problem.model, runOf(problem));
    else replayBoolean(problem.model, problem.query.target, runOf(problem));
  } else if (problem.kind === "pushdown") {
    const replayed = replay(problem.model, problem.query, runOf(problem).steps);
    if (!replayed.ok) throw new Error(`the run that was found does not replay: ${replayed.message}`);
  } else if (problem.property === "data-race") replayRace(problem.model, runOf(problem));
  else if (problem.property === "deadlock") replayDeadlock(problem.model, runOf(problem));
  else if (problem.property === "atomicity")
    replayViolation(problem.model, problem.query, problem.query.otherUnit, runOf(problem));
  else replayIntegers(problem.model, problem.query, runOf(problem));
}

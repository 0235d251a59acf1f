// Searches the interpreter for a run that does what a witness claims.
import type { Budget, Task } from "../../budget.js";
import type { ThreadReplay, ThreadWitness } from "../../thread-witness.js";
import type { Locate, ProgramProblem } from "./subject.js";

/** If it succeeds, the witness is that of the run which was found, in the program's present lines. Throws LimitReached. */
export function replayWitness(
  _problem: ProgramProblem,
  _witness: ThreadWitness,
  _query: ThreadWitness["query"],
  _locate: Locate,
  _budget?: Budget,
): Task<ThreadReplay> {
  throw new Error("this kind of model has no replay");
}

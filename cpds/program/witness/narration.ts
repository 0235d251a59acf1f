// From a run of threads over memory to a witness in the user's lines and names.
import type { ThreadWitness } from "../../thread-witness.js";
import type { ProgramRun } from "../program.js";
import type { Locate, ProgramProblem } from "./subject.js";

/** The run must violate the problem's property. */
export function witnessOf(
  _problem: ProgramProblem,
  _run: ProgramRun,
  _query: ThreadWitness["query"],
  _locate: Locate,
): ThreadWitness {
  throw new Error("this kind of model has no narration");
}

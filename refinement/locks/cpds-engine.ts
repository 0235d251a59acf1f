// Answers an atomicity query by running the refinement loop on its translation.

import { translate } from "../../abstractions/locks/translate.js";
import { type Budget, drive, LimitReached } from "../../cpds/budget.js";
import type { AtomicityQuery, OtherUnit } from "../../cpds/locks/patterns.js";
import type { LockMove, LockProgram } from "../../cpds/locks/program.js";
import { decide } from "../decide.js";
import type { ProgressEvent } from "../events.js";
import type { SearchOptions } from "../options.js";

/** A run that shows the violation, or null if there is none. Throws LimitReached. */
export async function violationByRefinement(
  program: LockProgram,
  query: AtomicityQuery,
  otherUnit: OtherUnit,
  options: SearchOptions,
  budget: Budget,
  onProgress?: (event: ProgressEvent) => void,
): Promise<LockMove[] | null> {
  const translation = await drive(translate(program, query, otherUnit, budget));
  const { model } = translation;
  const { verdict, witness, reason } = await decide(model, model.queries[0], options, budget, onProgress);
  if (verdict === "unreachable") return null;
  if (!witness) throw new LimitReached("method", reason as string);
  return translation.movesOf(witness);
}

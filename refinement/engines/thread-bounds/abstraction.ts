import type { Program } from "../../../cpds/program/program.js";
import type { Check } from "../../../cpds/program/queries.js";
import type { Context } from "../../context.js";
import { currentAbstraction } from "../predicates/index.js";
import { prepare } from "./instances.js";

/** A Boolean program whose one query stands for all the checks. The cutoffs count as failures in it, so its proofs hold for the program. */
export function* booleanAbstraction(program: Program, checks: readonly Check[], context: Context) {
  const { simplified, failures, cutoffs } = yield* prepare(program, checks, checks, 1, context.budget);
  const model = yield* currentAbstraction(
    simplified.program,
    new Set([...failures, ...cutoffs]),
    {},
    context,
  );
  return { ...model, hasCutoffs: cutoffs.length > 0 };
}

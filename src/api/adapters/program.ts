import { type Budget, drive } from "../../../cpds/budget.js";
import { IntegerNarrator, replayWithEnoughThreads } from "../../../cpds/integers/narration.js";
import { simplify } from "../../../cpds/integers/simplify.js";
import { reachability } from "../../../cpds/problem.js";
import { Verifier } from "../../../refinement/verify.js";
import type { ProgramModel } from "../../frontends/front-end.js";
import type { StoredQuery } from "../results/stored-result.js";
import type { ModelSource } from "../sources.js";
import type { Adapter } from "./adapter.js";
import { booleanAsPushdown, replayThreads } from "./boolean.js";

const CUTOFFS = "undefined behaviour, and a second thread from one call of pthread_create, count as failures";

export function programAdapter(model: ProgramModel, source: ModelSource): Adapter<"instances"> {
  const { program, assertions, locate } = model;
  const named = (index: number) => ({ name: assertions[index].name, index });

  /** The cutoffs count as failures in it, so that its proofs hold for the program. */
  async function abstraction(queries: readonly number[], budget: Budget) {
    const instance = await program.instance(program.threadBounds[0]);
    const cutoffs = instance.cutoffs.map(({ location }) => location);
    const targets = new Set([...queries.flatMap((index) => instance.queries[index].locations), ...cutoffs]);
    const notes = ["this is an abstraction: unreachable here holds for the program, but reachable may not"];
    if (cutoffs.length > 0) notes.push(CUTOFFS);
    const { currentAbstraction } = await import("../../../refinement/engines/predicates/index.js");
    const task = currentAbstraction(simplify(instance, budget).program, targets, {}, new Verifier(budget));
    return { ...(await drive(task)), notes };
  }

  return {
    headings: () => assertions,
    problem: (query) => reachability("instances", program, query),
    witnessOf: (query, { threadsPerSite, instance, moves }) => ({
      witness: { ...new IntegerNarrator(instance, locate).witnessOf(named(query), moves), threadsPerSite },
    }),
    replay: (claim: StoredQuery, budget) =>
      replayThreads(claim, assertions, (query, witness) =>
        replayWithEnoughThreads(witness, program.threadBounds, async (threadsPerSite) => {
          const narrator = new IntegerNarrator(await program.instance(threadsPerSite), locate);
          return drive(narrator.replay(named(query), witness, budget));
        }),
      ),
    async toPushdown(queries, _, budget) {
      const { program: abstracted, query, notes } = await abstraction(queries, budget);
      return { ...(await booleanAsPushdown(source, abstracted, [query], budget)), notes };
    },
    async toBoolean(queries, budget) {
      const { program: abstracted, query, notes } = await abstraction(queries, budget);
      const { printBooleanProgram } = await import("../../frontends/bp/print.js");
      return { value: printBooleanProgram(abstracted, query), notes };
    },
  };
}

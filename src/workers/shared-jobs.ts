// What lets the jobs for models take a shared-memory program too.
import type { Model } from "../../cpds/pushdown/model.js";
import { NO_FILE, refusal } from "../../cpds/refusal.js";
import type { ThreadReplay, ThreadWitness } from "../../cpds/thread-witness.js";
import { budgetFor } from "../api/limits.js";
import type { LoadedShared } from "../frontends/shared.js";
import type { LoadedModel } from "../frontends/table.js";
import type { JobContext, JobLimits } from "./jobs.js";

export type Checkable = LoadedModel | LoadedShared;

/** The model with these queries only; for a shared-memory program, its lowering. Throws InputError. */
export async function modelFor(
  loaded: Checkable,
  queries: readonly number[],
  limits: JobLimits,
): Promise<{ model: Model; notes: string[] }> {
  if ("model" in loaded)
    return {
      model: { ...loaded.model, queries: queries.map((index) => loaded.model.queries[index]) },
      notes: [],
    };
  if (!loaded.lower)
    throw refusal(NO_FILE, "wrong-command", "this language has no form as a CPDS", "use cpds check");
  return loaded.lower(queries, budgetFor(limits));
}

export const SHARED_JOBS = {
  printBoolean(input: { queries: readonly number[]; limits: JobLimits }, { loaded }: JobContext<Checkable>) {
    if ("model" in loaded || !loaded.printBoolean)
      throw refusal(NO_FILE, "usage", "--to bp applies to C programs only", "choose another language");
    return loaded.printBoolean(input.queries, budgetFor(input.limits));
  },

  /** An assertion is named after its line, so one that has moved is found by its place among the others. */
  async replayThreads(
    { name, witness }: { name: string; witness: ThreadWitness },
    { loaded }: JobContext<Checkable>,
  ): Promise<ThreadReplay> {
    if ("model" in loaded)
      return { ok: false, step: null, message: "it is a run of a shared-memory program" };
    const { queries } = loaded;
    const namesakes = [...queries.keys()].filter((index) => queries[index].name === name);
    const moved = witness.query.name === name && queries[witness.query.index] ? [witness.query.index] : [];
    const replays = await Promise.all(
      [...new Set([...moved, ...namesakes])].map((index) => loaded.replay(index, witness)),
    );
    return (
      replays.find(({ ok }) => ok) ??
      replays[0] ?? { ok: false, step: null, message: `the program has no query ${name}` }
    );
  },
};

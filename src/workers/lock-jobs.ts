// Everything that a worker can do with a lock program.
import { printModel } from "../../cpds/format/print.js";
import type { AtomicityQuery, OtherUnit } from "../../cpds/locks/patterns.js";
import type { AtomicityOptions } from "../../refinement/locks/options.js";
import type { LoadedLocks } from "../frontends/table.js";
import { budgetFor } from "../limits.js";
import type { StoredLockQuery } from "../results/stored-locks.js";
import type { JobContext, JobLimits } from "./jobs.js";
import type { LockDesk } from "./lock-desk.js";

type Context = JobContext<LoadedLocks>;

const desks = new WeakMap<LoadedLocks, LockDesk>();

/** One for each loaded program, because its queries share their work. */
async function deskOf(loaded: LoadedLocks): Promise<LockDesk> {
  const desk = desks.get(loaded) ?? new (await import("./lock-desk.js")).LockDesk(loaded);
  desks.set(loaded, desk);
  return desk;
}

function outlineOf({ program, warnings }: LoadedLocks) {
  return { warnings, processes: program.processes.map(({ name }) => name), variables: program.variables };
}

export const LOCK_JOBS = {
  lockOutline: (_: null, { loaded }: Context) => outlineOf(loaded),

  atomicityOutline: async (_: null, { loaded }: Context) => ({
    ...outlineOf(loaded),
    queries: (await deskOf(loaded)).atomicityQueries(),
  }),

  raceOutline: async (_: null, { loaded }: Context) => ({
    ...outlineOf(loaded),
    queries: (await deskOf(loaded)).raceQueries(),
  }),

  atomicity: async (
    input: { query: AtomicityQuery; options: AtomicityOptions; limits: JobLimits },
    { loaded, report }: Context,
  ) => (await deskOf(loaded)).atomicity(input.query, input.options, budgetFor(input.limits), report),

  race: async (input: { query: number; limits: JobLimits }, { loaded, report }: Context) =>
    (await deskOf(loaded)).race(input.query, budgetFor(input.limits), report),

  lockReplay: async (input: { claim: StoredLockQuery; limits: JobLimits }, { loaded }: Context) =>
    (await deskOf(loaded)).replay(input.claim, budgetFor(input.limits)),

  translate: async (input: { query: AtomicityQuery; otherUnit: OtherUnit }, { loaded }: Context) => {
    const { modelOfQuery } = await import("../../refinement/locks/translate.js");
    return printModel(modelOfQuery(loaded.program, input.query, input.otherUnit));
  },
};

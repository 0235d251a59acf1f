// Everything that a worker can do with a lock program.

import type { AtomicityQuery, OtherUnit } from "../../cpds/locks/patterns.js";
import { printModel } from "../../cpds/pushdown/format/print.js";
import type { AtomicityOptions } from "../../refinement/locks/options.js";
import { budgetFor } from "../api/limits.js";
import type { LockReplay } from "../api/results/lock-result.js";
import type { StoredLockQuery } from "../api/results/stored-locks.js";
import type { LoadedLocks, LockPart } from "../frontends/table.js";
import type { JobContext, JobLimits } from "./jobs.js";
import type { LockDesk } from "./lock-desk.js";

type Context = JobContext<LoadedLocks>;

/** A query of one of the program's parts. */
export interface Asked<Query> {
  readonly part: number;
  readonly query: Query;
}

const desks = new WeakMap<LoadedLocks, LockDesk>();

/** The queries of a part share their work. They come together, so only the latest part's is kept. */
async function deskOf(loaded: LoadedLocks, part: LockPart): Promise<LockDesk> {
  const kept = desks.get(loaded);
  const desk = kept?.part === part ? kept : new (await import("./lock-desk.js")).LockDesk(part);
  desks.set(loaded, desk);
  return desk;
}

async function outlineOf<Query>(loaded: LoadedLocks, queriesOf: (desk: LockDesk) => Query[]) {
  const [processes, variables] = [new Set<string>(), new Set<string>()];
  const queries: (Query & { readonly part: number; readonly file: string })[] = [];
  for (const [index, part] of loaded.parts.entries()) {
    const desk = await deskOf(loaded, part);
    for (const { name } of desk.program.processes) processes.add(name);
    for (const name of desk.program.variables) variables.add(name);
    for (const query of queriesOf(desk)) queries.push({ ...query, part: index, file: part.file });
  }
  return { warnings: loaded.warnings, processes: [...processes], variables: [...variables], queries };
}

export const LOCK_JOBS = {
  lockOutline: (_: null, { loaded: { warnings, parts } }: Context) => ({
    warnings,
    objects: parts.flatMap(({ object }) => object ?? []),
  }),

  atomicityOutline: (_: null, { loaded }: Context) => outlineOf(loaded, (desk) => desk.atomicityQueries()),

  raceOutline: (_: null, { loaded }: Context) => outlineOf(loaded, (desk) => desk.raceQueries()),

  async atomicity(
    {
      part,
      query,
      options,
      limits,
    }: Asked<AtomicityQuery> & { options: AtomicityOptions; limits: JobLimits },
    { loaded, report }: Context,
  ) {
    return (await deskOf(loaded, loaded.parts[part])).atomicity(query, options, budgetFor(limits), report);
  },

  async race(
    { part, query, limits }: Asked<number | null> & { limits: JobLimits },
    { loaded, report }: Context,
  ) {
    return (await deskOf(loaded, loaded.parts[part])).race(query, budgetFor(limits), report);
  },

  async lockReplay(
    { claim, limits }: { claim: StoredLockQuery; limits: JobLimits },
    { loaded }: Context,
  ): Promise<LockReplay> {
    // An EML file has no objects, and may be the export of the claim's.
    const part = loaded.parts.find(({ object }) => object === undefined || object === claim.object);
    if (part) return (await deskOf(loaded, part)).replay(claim, budgetFor(limits));
    return { ok: false, step: null, message: "the program shares no such object" };
  },

  eml: ({ part }: { part: number }, { loaded }: Context) => {
    const { eml, mayHide, mayInvent } = loaded.parts[part];
    return { eml: eml(), mayHide, mayInvent };
  },

  async translate(
    { part, query, otherUnit }: Asked<AtomicityQuery> & { otherUnit: OtherUnit },
    { loaded }: Context,
  ) {
    const { modelOfQuery } = await import("../../abstractions/locks/translate.js");
    return printModel(modelOfQuery(loaded.parts[part].program(), query, otherUnit));
  },
};

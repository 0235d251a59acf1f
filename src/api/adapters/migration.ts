// A witness from a release that modelled Java in another way need not be a run of today's model. It still stands if its
// steps agree with each other, and today's model has a run with the same marked accesses.

import { type AtomicityQuery, atomicityQueries } from "../../../cpds/locks/patterns.js";
import { type Edge, edgesOf, type LockMove, type LockProgram } from "../../../cpds/locks/program.js";
import { conflictsOf, namedAtomicity } from "../../../cpds/locks/queries.js";
import { argumentName, demand, NotARun, replayRace, replayViolation } from "../../../cpds/locks/replay.js";
import { straightProgram } from "../../../cpds/locks/straight.js";
import { withAccesses } from "../../../cpds/locks/variants.js";
import { LimitReached } from "../../../cpds/reason.js";
import type { LockModel } from "../../frontends/front-end.js";
import { atomicityName } from "../results/result.js";
import type { StoredAtomicity, StoredRace } from "../results/stored-result.js";
import type { Ask } from "./adapter.js";

type Claim = StoredAtomicity | StoredRace;
type Step = NonNullable<Claim["witness"]>["steps"][number];

function queryOf(program: LockProgram, claim: StoredAtomicity): AtomicityQuery {
  const all = atomicityQueries({
    ...program,
    sets: [{ name: "", variables: [...program.variables.keys()] }],
  });
  const query = all.find((one) => atomicityName(namedAtomicity(program, one)) === atomicityName(claim));
  demand(query !== undefined, "it lacks the process or a variable of its query");
  return query;
}

/** Throws NotARun. */
function confirm(program: LockProgram, claim: Claim, run: readonly LockMove[]): void {
  if ("pattern" in claim) replayViolation(program, queryOf(program, claim), claim.otherUnit, run);
  else replayRace(program, run);
}

/** The edges for a saved access: those in its method, and on its line unless the text has moved. */
function edgesFor(program: LockProgram, step: Step, originOf: LockModel["origin"]): Edge[] {
  const process = program.processes.findIndex(({ name }) => name === step.process);
  const alike = (process < 0 ? [] : edgesOf(program, process)).filter(
    (edge) =>
      edge.op === step.op &&
      argumentName(program, edge) === step.arg &&
      originOf(edge.line).method === step.function,
  );
  const onLine = alike.filter(({ line }) => originOf(line).line === step.line);
  return onLine.length > 0 ? onLine : alike;
}

/** Today's run, replayed, or undefined if the witness does not stand. Throws LimitReached. */
export async function migratedRun(
  program: LockProgram,
  claim: Claim,
  originOf: LockModel["origin"],
  ask: Ask,
) {
  const steps = claim.witness?.steps ?? [];
  const marked = steps.filter(({ marked }) => marked);
  try {
    const saved = straightProgram(steps, "main");
    confirm(saved.program, claim, saved.moves);
    const edges = marked.map((step) => edgesFor(program, step, originOf));
    demand(
      edges.every(({ length }) => length > 0),
      "the program lacks a marked access",
    );
    const { program: model, lift } = withAccesses(program, new Set(edges.flat()));
    const numbers = marked.map((step) => program.processes.findIndex(({ name }) => name === step.process));
    const isClaimed = (access: { process: number; edge: Edge }) =>
      edges.some((own, at) => numbers[at] === access.process && own.includes(access.edge));
    const problems =
      "pattern" in claim
        ? [
            {
              property: "atomicity",
              query: { ...queryOf(program, claim), otherUnit: claim.otherUnit },
            } as const,
          ]
        : conflictsOf(model)
            .filter((pair) => pair.every(isClaimed))
            .map((query) => ({ property: "data-race", query }) as const);
    for (const problem of problems) {
      const verdict = await ask({ kind: "locks", model, ...problem });
      if (verdict.kind === "unknown")
        throw new LimitReached(verdict.reason.limit, verdict.reason.message, ...verdict.reason.advice);
      if (verdict.kind === "holds") continue;
      const run = lift(verdict.run);
      confirm(program, claim, run);
      return run;
    }
  } catch (error) {
    if (!(error instanceof NotARun)) throw error;
  }
  return undefined;
}

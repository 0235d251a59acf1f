// A witness from a release that modelled Java in another way need not be a run of today's model. It still stands if its
// steps agree with each other, and today's model has a run with the same marked accesses.

import { accessesOf } from "../../../cpds/locks/patterns.js";
import { type Access, edgesOf, type LockMove, type LockProgram } from "../../../cpds/locks/program.js";
import { NotARun, replayRace, replayViolation } from "../../../cpds/locks/replay.js";
import { straightProgram } from "../../../cpds/locks/straight.js";
import { withAccesses } from "../../../cpds/locks/variants.js";
import { LimitReached } from "../../../cpds/reason.js";
import type { LockModel } from "../../frontends/front-end.js";
import type { StoredAtomicity, StoredRace } from "../results/stored-result.js";
import type { Ask } from "./adapter.js";

type Claim = StoredAtomicity | StoredRace;
type Step = NonNullable<Claim["witness"]>["steps"][number];

/** Whether the steps, taken by themselves, are a run that shows what is claimed. */
export function isConsistent(claim: Claim): boolean {
  try {
    const { program, moves } = straightProgram(claim.witness?.steps ?? [], "main");
    if ("pattern" in claim) {
      const process = program.processes.findIndex(({ name }) => name === claim.process);
      const variables = claim.locations.map((name) => program.variables.indexOf(name));
      if (!accessesOf(claim.pattern)) return false;
      replayViolation(program, { process, pattern: claim.pattern, variables }, claim.otherUnit, moves);
    } else replayRace(program, moves);
    return true;
  } catch (error) {
    if (error instanceof NotARun) return false;
    throw error;
  }
}

/** The process of that name, and then its copies. If the thread has no copy today, those that run code of its class. */
function processesFor({ processes }: LockProgram, wanted: string): number[] {
  const alike = (numbers: RegExp) =>
    [...processes.keys()].filter(
      (at) => processes[at].name.replace(numbers, "") === wanted.replace(numbers, ""),
    );
  const copies = alike(/#\d+$/);
  const isWanted = (at: number) => Number(processes[at].name === wanted);
  return copies.length > 0 ? copies.sort((a, b) => isWanted(b) - isWanted(a)) : alike(/[:/#]\d+/g);
}

/**
 * The accesses that a saved step may be, those of its own process first. They are in its method, and on its line unless the
 * text has moved. On its line, the variable may have another name, as the elements of arrays have.
 */
function accessesFor(
  program: LockProgram,
  step: Step,
  originOf: LockModel["origin"],
  mayBeRenamed: boolean,
): Access[] {
  const inMethod = processesFor(program, step.process)
    .flatMap((process) => edgesOf(program, process).map((edge) => ({ process, edge })))
    .filter(({ edge }) => edge.op === step.op && originOf(edge.line).method === step.function);
  const isOnLine = ({ edge }: Access) => originOf(edge.line).line === step.line;
  const named = inMethod.filter(
    ({ edge }) => program.variables[edge.arg].replace(/\[.*\]$/, "") === step.arg,
  );
  if (named.length > 0) return named.some(isOnLine) ? named.filter(isOnLine) : named;
  return mayBeRenamed ? inMethod.filter(isOnLine) : [];
}

/** What today's program could violate with these accesses, of which there is a list for each marked step. */
function questionsOf(claim: Claim, accesses: readonly Access[][]) {
  if (!("pattern" in claim)) {
    return accesses[0].flatMap((one) =>
      accesses[1]
        .filter(({ process, edge }) => process !== one.process && edge.arg === one.edge.arg)
        .map((other) => ({ property: "data-race", query: [one, other] }) as const),
    );
  }
  const { pattern, otherUnit } = claim;
  const variablesAt = (location: number) =>
    new Set(
      accesses[accessesOf(pattern).findIndex((one) => one.location === location)].map(({ edge }) => edge.arg),
    );
  const choices = [...variablesAt(0)].flatMap((first) =>
    claim.locations.length === 1
      ? [[first]]
      : [...variablesAt(1)].flatMap((second) => (second === first ? [] : [[first, second]])),
  );
  return [...new Set(accesses[0].map(({ process }) => process))].flatMap((process) =>
    choices.map(
      (variables) => ({ property: "atomicity", query: { process, pattern, variables, otherUnit } }) as const,
    ),
  );
}

/** For a consistent claim: today's run, replayed, if this program has one. Throws LimitReached. */
export async function migratedRun(
  program: LockProgram,
  { object, origin }: Pick<LockModel, "object" | "origin">,
  claim: Claim,
  ask: Ask,
): Promise<LockMove[] | undefined> {
  const marked = claim.witness?.steps.filter((step) => step.marked) ?? [];
  const accesses = marked.map((step) =>
    accessesFor(program, step, origin, object?.startsWith("array") ?? false),
  );
  if (accesses.some(({ length }) => length === 0)) return undefined;
  const { program: model, lift } = withAccesses(program, new Set(accesses.flat().map(({ edge }) => edge)));
  for (const question of questionsOf(claim, accesses)) {
    const verdict = await ask({ kind: "locks", model, ...question });
    if (verdict.kind === "holds") continue;
    if (verdict.kind === "unknown") {
      const { limit, message, advice } = verdict.reason;
      throw new LimitReached(limit, message, ...advice);
    }
    const run = lift(verdict.run);
    if (question.property === "data-race") replayRace(program, run);
    else replayViolation(program, question.query, question.query.otherUnit, run);
    return run;
  }
  return undefined;
}

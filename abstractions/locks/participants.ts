// Which processes an atomicity query needs, and what each has to do.
import type { Budget, Task } from "../../cpds/budget.js";
import { reachableFrom, sortedSet } from "../../cpds/collections.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "../../cpds/locks/patterns.js";
import type { LockProgram } from "../../cpds/locks/program.js";
import { Dependencies } from "./dependencies.js";
import {
  type AccessSequence,
  canMakeAccesses,
  canRelease,
  NO_ACCESSES,
  type Thread,
  threadOf,
} from "./threads.js";

export interface Participants {
  /** By process, in order. A violation is still one without the steps of all other processes. */
  readonly threads: ReadonlyMap<number, Thread>;
  /** For each process that can make the primed accesses, the processes that a violation with it may need. */
  readonly needed: ReadonlyMap<number, ReadonlySet<number>>;
}

export function* participantsOf(
  program: LockProgram,
  query: AtomicityQuery,
  otherUnit: OtherUnit,
  reduced: boolean,
  budget: Budget,
): Task<Participants> {
  const sequenceOf = (primed: boolean): AccessSequence => {
    const accesses = accessesOf(query.pattern)
      .filter((access) => access.primed === primed)
      .map(({ op, location }) => ({ op, variable: query.variables[location] }));
    return { accesses, inOneUnit: accesses.length > 1 && (!primed || otherUnit === "same") };
  };
  const target = yield* threadOf(program, query.process, sequenceOf(false), reduced, budget);
  const threads = new Map([[query.process, target]]);
  const needed = new Map<number, Set<number>>();
  if (!(yield* canMakeAccesses(target, budget))) return { threads, needed };

  // In every pattern, the other process's first access lies between the target's two. A lock that both must hold
  // there rules the pattern out. If the processes loop, no bound on prefixes would show that.
  const kept = new Set<number>();
  for (const lock of target.guards) if (!(yield* canRelease(target, lock, budget))) kept.add(lock);
  const dependencies = new Dependencies(program);
  const dependenciesOf = (process: number) => sortedSet(dependencies.of(process));
  for (const other of program.processes.keys()) {
    if (other === query.process) continue;
    const thread = yield* threadOf(program, other, sequenceOf(true), reduced, budget);
    if (thread.guards.some((lock) => kept.has(lock)) || !(yield* canMakeAccesses(thread, budget))) continue;
    threads.set(other, thread);
    needed.set(other, reachableFrom([query.process, other], dependenciesOf));
  }
  for (const members of needed.values())
    for (const member of members)
      if (!threads.has(member))
        threads.set(member, yield* threadOf(program, member, NO_ACCESSES, reduced, budget));
  return { threads: new Map([...threads].sort(([a], [b]) => a - b)), needed };
}

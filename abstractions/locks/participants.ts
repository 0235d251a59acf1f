// Which processes an atomicity query needs, and what each has to do.
import type { Budget, Task } from "../../cpds/budget.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "../../cpds/locks/patterns.js";
import { type LockProgram, type Operation, pointsOf } from "../../cpds/locks/program.js";
import {
  type AccessSequence,
  canMakeAccesses,
  canRelease,
  NO_ACCESSES,
  type Thread,
  threadOf,
} from "./threads.js";

export interface Participants {
  /** By process, in order. Leaving the others' steps out of a violation leaves a violation. */
  readonly threads: ReadonlyMap<number, Thread>;
  /** For each process that can make the primed accesses, the processes that a violation with it may need. */
  readonly needed: ReadonlyMap<number, ReadonlySet<number>>;
}

/** The pair, and whoever starts one of the members, allocates a lock that one takes, or is joined by one. */
function dependencyFinder(program: LockProgram): (pair: number[]) => Set<number> {
  const operations = program.processes.map((_, process) => {
    const edges = [...pointsOf(program, process)].flatMap((point) => program.points[point].edges);
    return new Set(edges.map(({ op, arg }) => `${op} ${arg}`));
  });
  const does = (process: number, op: Operation, arg: number) => operations[process].has(`${op} ${arg}`);
  const needs = (member: number, other: number) =>
    does(other, "start", member) ||
    does(member, "join", other) ||
    [...program.allocated].some((lock) => does(member, "lock", lock) && does(other, "alloc", lock));
  return (pair) => {
    const members = new Set(pair);
    for (const member of members)
      for (const other of operations.keys())
        if (!members.has(other) && needs(member, other)) members.add(other);
    return members;
  };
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

  // In every pattern, the other's first access lies between the target's two. So a lock that both hold
  // there rules it out, which no bound on prefixes could show of processes that loop.
  const kept = new Set<number>();
  for (const lock of target.guards) if (!(yield* canRelease(target, lock, budget))) kept.add(lock);
  const withDependencies = dependencyFinder(program);
  for (const other of program.processes.keys()) {
    if (other === query.process) continue;
    const thread = yield* threadOf(program, other, sequenceOf(true), reduced, budget);
    if (thread.guards.some((lock) => kept.has(lock)) || !(yield* canMakeAccesses(thread, budget))) continue;
    threads.set(other, thread);
    needed.set(other, withDependencies([query.process, other]));
  }
  for (const members of needed.values())
    for (const member of members)
      if (!threads.has(member))
        threads.set(member, yield* threadOf(program, member, NO_ACCESSES, reduced, budget));
  return { threads: new Map([...threads].sort(([a], [b]) => a - b)), needed };
}

// Which processes a query needs, and what each has to do.
import type { Budget, Task } from "../../cpds/budget.js";
import { reachableFrom, sortedSet } from "../../cpds/collections.js";
import { accessesOf } from "../../cpds/locks/patterns.js";
import type { Access, LockProgram } from "../../cpds/locks/program.js";
import type { Problem } from "../../cpds/problem.js";
import { Dependencies } from "./dependencies.js";
import {
  type AccessSequence,
  canMakeAccesses,
  canRelease,
  NO_ACCESSES,
  type Thread,
  threadOf,
} from "./threads.js";

/** A query as accesses by its target process, and primed ones by one other. */
export interface Goal {
  readonly name: string;
  readonly process: number;
  readonly own: AccessSequence;
  /** By each process that may be the other. */
  readonly primed: ReadonlyMap<number, AccessSequence>;
  /** For all the accesses in order, whether they are primed. */
  readonly order: readonly boolean[];
}

export function atomicityGoal({ model, query }: Problem<"locks", "atomicity">): Goal {
  const { process, pattern, variables, otherUnit } = query;
  const sequenceOf = (primed: boolean): AccessSequence => {
    const accesses = accessesOf(pattern)
      .filter((access) => access.primed === primed)
      .map(({ op, location }) => ({ op, variable: variables[location] }));
    return { accesses, inOneUnit: accesses.length > 1 && (!primed || otherUnit === "same") };
  };
  const others = [...model.processes.keys()].filter((other) => other !== process);
  const names = variables.map((variable) => model.variables[variable]);
  return {
    name: `${model.processes[process].name} pattern ${pattern} on ${names.join(", ")}`,
    process,
    own: sequenceOf(false),
    primed: new Map(others.map((other) => [other, sequenceOf(true)])),
    order: accessesOf(pattern).map(({ primed }) => primed),
  };
}

export function raceGoal({ variables }: LockProgram, first: Access, second: Access): Goal {
  const sequenceOf = ({ edge }: Access): AccessSequence => {
    return { accesses: [{ op: edge.op, variable: edge.arg }], inOneUnit: false, racing: edge };
  };
  return {
    name: `race on ${variables[first.edge.arg]}`,
    process: first.process,
    own: sequenceOf(first),
    primed: new Map([[second.process, sequenceOf(second)]]),
    order: [false, true],
  };
}

export interface Participants {
  /** By process, in order. A violation is still one without the steps of all other processes. */
  readonly threads: ReadonlyMap<number, Thread>;
  /** For each process that can make the primed accesses, the processes that a violation with it may need. */
  readonly needed: ReadonlyMap<number, ReadonlySet<number>>;
}

export function* participantsOf(
  program: LockProgram,
  { process, own, primed }: Goal,
  reduced: boolean,
  budget: Budget,
): Task<Participants> {
  const target = yield* threadOf(program, process, own, reduced, budget);
  const threads = new Map([[process, target]]);
  const needed = new Map<number, Set<number>>();
  if (!(yield* canMakeAccesses(target, budget))) return { threads, needed };

  // In every pattern, the other process's first access lies between the target's two. A lock that both must hold
  // there rules the pattern out, as it does a race. If the processes loop, no bound on prefixes would show that.
  const kept = new Set<number>();
  for (const lock of target.guards)
    if (own.racing || !(yield* canRelease(target, lock, budget))) kept.add(lock);
  const dependencies = new Dependencies(program);
  const dependenciesOf = (each: number) => sortedSet(dependencies.of(each));
  for (const [other, sequence] of primed) {
    const thread = yield* threadOf(program, other, sequence, reduced, budget);
    if (thread.guards.some((lock) => kept.has(lock)) || !(yield* canMakeAccesses(thread, budget))) continue;
    threads.set(other, thread);
    needed.set(other, reachableFrom([process, other], dependenciesOf));
  }
  for (const members of needed.values())
    for (const member of members)
      if (!threads.has(member))
        threads.set(member, yield* threadOf(program, member, NO_ACCESSES, reduced, budget));
  return { threads: new Map([...threads].sort(([a], [b]) => a - b)), needed };
}

// The edges of the lock-order graph: what each process may wait for, and which lock it may hold meanwhile.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { Dataflow } from "../../../cpds/dataflow.js";
import {
  canWait,
  type Edge,
  endsOf,
  keptAcross,
  type LockProgram,
  pointsOf,
} from "../../../cpds/locks/program.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";

/** In place of a lock that is held. */
export const ANY = -1;

/** A way for a process to stand still. The flow graph allows it; whether a run does is for the histories to say. */
export interface Standstill {
  readonly process: number;
  /** It waits at one of these, which have the same operation and argument. With none, it has ended. */
  readonly edges: Edge[];
  /** A lock that it holds, or ANY. */
  readonly holds: number;
  /** What it is then sure to hold, as a set. */
  guards: number;
  /** The locks that it may hold there. */
  readonly around: Set<number>;
}

/** For ANY and for each lock that may be held: the set that is held whenever that one is. */
type Holdings = ReadonlyMap<number, number>;

export function* standstillsOf(
  program: LockProgram,
  process: number,
  locks: LockSets,
  budget: Budget,
): Task<Standstill[]> {
  const { points, processes } = program;
  const { main } = processes[process];
  const reached = [...pointsOf(program, process)];
  const common = (a: number, b: number) => locks.without(a, locks.without(a, b));

  const withOwn = (outer: Holdings, own: readonly number[]): Holdings => {
    const set = own.reduce((all, lock) => locks.union(all, locks.taken(process, lock)), NO_LOCKS);
    const holdings = new Map([...outer].map(([lock, guards]) => [lock, locks.union(guards, set)]));
    for (const lock of own) holdings.set(lock, holdings.get(ANY) as number);
    return holdings;
  };
  const callers = new Dataflow<Edge, Holdings>((known = new Map(), more) => {
    const merged = [...more].map(
      ([lock, guards]) => [lock, common(guards, known.get(lock) ?? guards)] as const,
    );
    return merged.some(([lock, guards]) => known.get(lock) !== guards)
      ? new Map([...known, ...merged])
      : undefined;
  });
  const holdingsAt = ({ from }: Edge, own = points[from].locks) =>
    withOwn(callers.values.get(points[from].procedure) as Holdings, own);
  const edges = reached.flatMap((point) => points[point].edges);
  for (const edge of edges) if (edge.op === "call") callers.watch(points[edge.from].procedure, edge);
  callers.add(main, new Map([[ANY, NO_LOCKS]]));
  const call = (edge: Edge) => {
    const holdings = holdingsAt(edge, keptAcross(program, edge));
    callers.add(edge.arg, holdings);
    return 8 * holdings.size;
  };
  yield* callers.solveAsTask([], call, budget);

  const standstills = new Map<string, Standstill>();
  const add = (holdings: Holdings, edge?: Edge) => {
    const own = edge?.op === "lock" ? locks.taken(process, edge.arg) : undefined;
    for (const [holds, guards] of holdings) {
      if (own !== undefined && locks.isSubset(own, guards)) continue;
      const fresh = () => ({ process, edges: [], holds, guards, around: new Set<number>() });
      const standstill: Standstill = getOrAdd(standstills, `${edge?.op} ${edge?.arg} ${holds}`, fresh);
      if (edge) standstill.edges.push(edge);
      standstill.guards = common(standstill.guards, guards);
      for (const lock of holdings.keys()) if (lock !== ANY) standstill.around.add(lock);
    }
  };
  for (const edge of edges.filter(canWait).sort((a, b) => a.line - b.line)) {
    const holdings = holdingsAt(edge);
    add(holdings, edge);
    if (budget.spend(holdings.size ** 2)) yield;
  }
  for (const end of endsOf(program, process)) add(withOwn(new Map([[ANY, NO_LOCKS]]), points[end].locks));
  return [...standstills.values()];
}

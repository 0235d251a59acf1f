// The processes that can matter to a question about two of them. Any other could only be in the way, so it never runs.
import type { Dependencies } from "../../../abstractions/locks/dependencies.js";
import { reachableFrom } from "../../../cpds/collections.js";
import { END, type Signal, signalEvent } from "./histories.js";

export interface Participants {
  /** The two processes first, then those that they may have to wait for. */
  readonly processes: readonly number[];
  /** For each of them, the events that matter here: its starts, allocs and joins, and its end. */
  readonly events: readonly ReadonlySet<number>[];
  /** The locks that they take and that wait for an alloc. */
  readonly unallocated: readonly number[];
}

export function participantsOf(dependencies: Dependencies, pair: readonly number[]): Participants {
  const processes = [...reachableFrom(pair, (process) => dependencies.of(process))];
  const unallocated = [...new Set(processes.flatMap((process) => dependencies.awaitedLocks(process)))];
  const joined = new Set(processes.flatMap((process) => dependencies.argumentsOf(process, "join")));
  const eventsOf = (process: number) => {
    const signals = (signal: Signal, among: readonly number[]) =>
      dependencies
        .argumentsOf(process, signal)
        .flatMap((arg) => (among.includes(arg) ? signalEvent(signal, arg) : []));
    const own = [
      ...signals("start", processes),
      ...signals("alloc", unallocated),
      ...signals("join", processes),
    ];
    return new Set(joined.has(process) ? [...own, END] : own);
  };
  return { processes, events: processes.map(eventsOf), unallocated };
}

// The processes that can matter to a question about some of them. Any other could only be in the way, so it never runs.
import type { Dependencies } from "../../../abstractions/locks/dependencies.js";
import { getOrAdd, reachableFrom } from "../../../cpds/collections.js";
import type { LockProgram, Operation } from "../../../cpds/locks/program.js";
import { END, type Signal, signalEvent } from "./histories.js";
import type { Rules } from "./schedule.js";

export class Participants {
  /** Those of the question first, then those that they may have to wait for. */
  readonly processes: readonly number[];
  /** For each of them, the events that matter here: its signals and waits, and its end. */
  readonly events: readonly ReadonlySet<number>[];
  /** The locks that they take and that wait for an alloc. */
  readonly unallocated: readonly number[];
  /** None of them waits for an event. */
  readonly areIndependent: boolean;
  private readonly waiting = new Map<number, Omit<Rules, "accesses">>();

  constructor(
    private readonly program: LockProgram,
    private readonly dependencies: Dependencies,
    asked: readonly number[],
  ) {
    const processes = [...reachableFrom(asked, (process) => dependencies.of(process))];
    const unallocated = [...new Set(processes.flatMap((process) => dependencies.awaitedLocks(process)))];
    const joined = new Set(processes.flatMap((process) => dependencies.argumentsOf(process, "join")));
    const awaited = processes.flatMap((process) => dependencies.argumentsOf(process, "await"));
    const eventsOf = (process: number) => {
      const signals = (signal: Signal, among: readonly number[]) =>
        dependencies
          .argumentsOf(process, signal)
          .flatMap((arg) => (among.includes(arg) ? signalEvent(signal, arg) : []));
      const own = [
        ...signals("start", processes),
        ...signals("alloc", unallocated),
        ...signals("join", processes),
        ...signals("signal", awaited),
        ...signals("await", awaited),
      ];
      return new Set(joined.has(process) ? [...own, END] : own);
    };
    this.processes = processes;
    this.unallocated = unallocated;
    this.events = processes.map(eventsOf);
    this.areIndependent = unallocated.length === 0 && this.events.every(({ size }) => size === 0);
  }

  /** The rules for the first `count` of them alone. They wait for nothing that another could do for them. */
  rules(count: number, accesses: readonly number[]): Rules {
    const waiting = getOrAdd(this.waiting, count, () => {
      const { started, events } = this.program;
      const present = this.processes.slice(0, count);
      const leftToThem = (op: Operation, args: Iterable<number>) =>
        [...args].filter((arg) => this.dependencies.whoMay(op, arg).every((each) => present.includes(each)));
      return {
        unstarted: new Set(leftToThem("start", started)),
        unended: new Set(present),
        unsignalled: new Set(leftToThem("signal", events.keys())),
        unallocated: leftToThem("alloc", this.unallocated),
      };
    });
    return { ...waiting, accesses: accesses.filter((timeline) => timeline < count) };
  }
}

// The summaries of a program's processes. Each is made once, and only as far as some query needs it.
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type LockProgram, pointsOf } from "../../../cpds/locks/program.js";
import { limitOf } from "../../../cpds/reason.js";
import type { LockSets } from "./lock-sets.js";
import { type Focus, ProcessSummary } from "./summary.js";

export class Summaries {
  /** A saturation that ran into a limit would do so again for every query that needs it. */
  private readonly known = new Map<string, ProcessSummary | Error>();
  private readonly points = new Map<number, ReadonlySet<number>>();

  constructor(
    private readonly program: LockProgram,
    private readonly locks: LockSets,
    private readonly limited: <T>(task: Task<T>, budget: Budget) => Task<T>,
  ) {}

  /** Saturated backwards, and `forwards` too if asked. */
  *of(process: number, focus: Focus, forwards: boolean, budget: Budget): Task<ProcessSummary> {
    const { merging, runsFirst, events, labels, visible, useful, unwanted } = focus;
    const sets = [events, labels, visible].map((set) => set && [...set].sort());
    const key = JSON.stringify([process, merging, runsFirst, sets, useful, unwanted, forwards]);
    try {
      const summary = this.known.get(key) ?? (yield* this.saturated(process, focus, forwards, budget));
      if (summary instanceof Error) throw summary;
      this.known.set(key, summary);
      summary.budget = budget;
      return summary;
    } catch (error) {
      const reached = limitOf(error);
      if (reached && reached.limit !== "cancelled") this.known.set(key, reached);
      throw error;
    }
  }

  /** The first earlier process that runs most of this one's code, and not far more. */
  private lenderOf(process: number): number | undefined {
    const reach = (each: number) => getOrAdd(this.points, each, () => pointsOf(this.program, each));
    const own = [...reach(process)];
    return [...this.program.processes.keys()].slice(0, process).find((earlier) => {
      const other = reach(earlier);
      if (other.size > 4 * own.length) return false;
      return 2 * own.filter((point) => other.has(point)).length > own.length;
    });
  }

  private *saturated(process: number, focus: Focus, forwards: boolean, budget: Budget): Task<ProcessSummary> {
    if (forwards) {
      const summary = yield* this.of(process, focus, false, budget);
      return yield* this.limited(summary.saturateForwards(), budget);
    }
    const { merging, events, runsFirst, useful } = focus;
    const isExact = merging !== "merged" && "phases" in merging;
    const hasBase = !isExact && (events.size > 0 || !runsFirst || useful !== undefined);
    const plain = { ...focus, events: new Set<number>(), runsFirst: true, useful: undefined };
    const lender = hasBase ? process : isExact ? undefined : this.lenderOf(process);
    const base = lender === undefined ? undefined : yield* this.of(lender, plain, false, budget);
    const summary = new ProcessSummary(this.program, process, focus, this.locks, budget, base);
    return yield* this.limited(summary.saturateBackwards(), budget);
  }
}

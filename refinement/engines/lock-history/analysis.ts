// The decision procedure for lock programs (Kidd 2009, chapter 7). Each process is analysed on its own,
// once for all queries, and a query only compares histories.

import { Dependencies } from "../../../abstractions/locks/dependencies.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, reachableFrom } from "../../../cpds/collections.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "../../../cpds/locks/patterns.js";
import type { Access, Edge, LockMove, LockProgram } from "../../../cpds/locks/program.js";
import { LimitReached, limitOf } from "../../../cpds/reason.js";
import { withinWork } from "../../turns.js";
import { END, type History, type Signal, signalEvent } from "./histories.js";
import { interleave } from "./interleave.js";
import { LockSets } from "./lock-sets.js";
import { type Rules, Scheduler, type Timeline, timelineOf } from "./schedule.js";
import { accessLabel, type Behaviour, type Focus, ProcessSummary } from "./summary.js";

/** The processes that can matter to a question about two of them. Any other could only be in the way, so it never runs. */
interface Participants {
  /** The two processes first, then those that they may have to wait for. */
  readonly processes: readonly number[];
  /** For each of them, the events that matter here: its signals and waits, and its end. */
  readonly events: readonly ReadonlySet<number>[];
  /** The locks that they take and that wait for an alloc. */
  readonly unallocated: readonly number[];
  /** Those of the two that only the two can start. */
  readonly waitsForPair: ReadonlySet<number>;
}

function participantsOf(
  { started }: LockProgram,
  dependencies: Dependencies,
  pair: readonly number[],
): Participants {
  const processes = [...reachableFrom(pair, (process) => dependencies.of(process))];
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
  const onlyPairStarts = (process: number) =>
    started.has(process) && dependencies.whoMay("start", process).every((starter) => pair.includes(starter));
  const waitsForPair = new Set(pair.filter(onlyPairStarts));
  return { processes, events: processes.map(eventsOf), unallocated, waitsForPair };
}

/** What one of the two processes of a question has to do. */
interface Requirement {
  readonly process: number;
  readonly labels: readonly number[];
  behavioursIn(summary: ProcessSummary): Task<readonly Behaviour[]>;
}

const NO_ACCESSES = { labels: [], behavioursIn: (summary: ProcessSummary) => summary.behaviours([], false) };

const TOO_MANY_HISTORIES = new LimitReached("size", "the chains of locks have too many histories");

export class LockAnalysis {
  private readonly locks: LockSets;
  private readonly dependencies: Dependencies;
  private readonly byPair = new Map<string, Participants>();
  private readonly labels: readonly ReadonlySet<number>[];
  /** A summary that ran into a limit would do so again for every query that needs it. */
  private readonly summaries = new Map<string, ProcessSummary | Error>();
  private readonly timelines = new Map<History, Timeline>();

  /** A specialised program needs `relaxation`. Its runs may then fail to interleave, which throws NotARun. */
  constructor(
    private readonly program: LockProgram,
    private readonly relaxation?: { readonly ends: number; readonly maxWork: number },
  ) {
    this.locks = new LockSets(program);
    this.dependencies = new Dependencies(program);
    const labelOf = ({ op, arg }: Edge) => (op === "read" || op === "write" ? accessLabel(op, arg) : []);
    this.labels = this.dependencies.edges.map((edges) => new Set(edges.flatMap(labelOf)));
  }

  /** A run with the pattern's accesses marked, or null if there is none. */
  *violation(query: AtomicityQuery, otherUnit: OtherUnit, budget: Budget): Task<LockMove[] | null> {
    const accesses = accessesOf(query.pattern);
    const requirementOf = (process: number, primed: boolean): Requirement => {
      const labels = accesses
        .filter((access) => access.primed === primed)
        .map(({ op, location }) => accessLabel(op, query.variables[location]));
      const inOneUnit = !primed || otherUnit === "same";
      return { process, labels, behavioursIn: (summary) => summary.behaviours(labels, inOneUnit) };
    };
    const order = accesses.map(({ primed }) => (primed ? 1 : 0));
    for (const other of this.program.processes.keys()) {
      if (other === query.process) continue;
      const run = yield* this.meet(
        requirementOf(query.process, false),
        requirementOf(other, true),
        order,
        budget,
      );
      if (run) return run;
    }
    return null;
  }

  /** A run that ends with two accesses, both of which could go first, or null if there is none. */
  *race(first: Access, second: Access, budget: Budget): Task<LockMove[] | null> {
    const requirementOf = ({ process, edge }: Access): Requirement => ({
      process,
      labels: [],
      *behavioursIn(summary) {
        if (budget.spend(16)) yield;
        return summary.arrivals(edge);
      },
    });
    const run = yield* this.meet(requirementOf(first), requirementOf(second), [0, 1], budget);
    return run && [...run.filter(({ marked }) => !marked), ...run.filter(({ marked }) => marked)];
  }

  /**
   * Merged histories are few, and they decide every question between two processes. So they are tried first, for
   * the pair alone and then for all participants. Exact histories are needed only if those two answers differ.
   */
  private *meet(
    first: Requirement,
    second: Requirement,
    accesses: readonly number[],
    budget: Budget,
  ): Task<LockMove[] | null> {
    const isImpossible = ({ process, labels }: Requirement) =>
      labels.some((label) => !this.labels[process].has(label));
    if (isImpossible(first) || isImpossible(second)) return null;
    const pair = [first.process, second.process];
    const involved = getOrAdd(this.byPair, pair.join(), () =>
      participantsOf(this.program, this.dependencies, pair),
    );
    const { processes, unallocated } = involved;
    const requirements = [
      first,
      second,
      ...processes.slice(2).map((process) => ({ ...NO_ACCESSES, process })),
    ];
    const rules: Rules = {
      accesses,
      unallocated,
      waitsForStart: (process) => this.program.started.has(process),
      waitsForEnd: () => true,
      waitsForSignal: () => true,
    };

    const isPairOnly = processes.length === 2 && unallocated.length === 0;
    if (!isPairOnly) {
      const withHelp: Rules = {
        accesses,
        unallocated: [],
        waitsForStart: (process) => involved.waitsForPair.has(process),
        waitsForEnd: (process) => pair.includes(process),
        waitsForSignal: (event) =>
          this.dependencies.whoMay("signal", event).every((each) => pair.includes(each)),
      };
      if (!(yield* this.choose([first, second], involved, "merged", withHelp, budget))) return null;
    }
    const used: ProcessSummary[] = [];
    let chosen = yield* this.choose(requirements, involved, "merged", rules, budget, used);
    if (!chosen && !isPairOnly && used.some(({ segments }) => !segments.lossless)) {
      const phases = involved.events.reduce((count, events) => count + events.size, accesses.length) + 1;
      chosen = yield* this.choose(requirements, involved, { phases }, rules, budget);
    }
    return chosen && (yield* interleave(this.program, processes, chosen, rules, this.locks, budget));
  }

  /** One behaviour for each requirement such that they can be interleaved. `used` receives the summaries. */
  private *choose(
    requirements: readonly Requirement[],
    involved: Participants,
    merging: Focus["merging"],
    rules: Rules,
    budget: Budget,
    used: ProcessSummary[] = [],
  ): Task<Behaviour[] | null> {
    const options: (readonly Behaviour[])[] = [];
    for (const [index, { process, labels, behavioursIn }] of requirements.entries()) {
      const focus = {
        merging: this.relaxation ?? merging,
        runsFirst: involved.events.every(({ size }) => size === 0) && involved.unallocated.length === 0,
        events: involved.events[index],
        labels: merging === "merged" ? undefined : new Set(labels),
      };
      used[index] = yield* this.summaryOf(process, focus, budget);
      options.push(yield* behavioursIn(used[index]));
      if (options[index].length === 0) return null;
    }
    const picks = options.map(() => 0);
    for (let at = 0; at < picks.length; ) {
      const chosen = picks.map((pick, index) => options[index][pick]);
      const timelines = chosen.map(({ history }, index) =>
        getOrAdd(this.timelines, history, () => timelineOf(requirements[index].process, history)),
      );
      if (yield* new Scheduler(timelines, rules, this.locks, budget).search()) return chosen;
      for (at = 0; at < picks.length && ++picks[at] === options[at].length; at++) picks[at] = 0;
    }
    return null;
  }

  private *summaryOf(process: number, focus: Focus, budget: Budget): Task<ProcessSummary> {
    const { merging, runsFirst, events, labels } = focus;
    const key = JSON.stringify([process, merging, runsFirst, [...events].sort(), labels && [...labels]]);
    try {
      const saturation = () =>
        new ProcessSummary(this.program, process, focus, this.locks, budget).saturate();
      const summary =
        this.summaries.get(key) ??
        (yield* withinWork(saturation(), this.relaxation?.maxWork ?? Infinity, budget, TOO_MANY_HISTORIES));
      if (summary instanceof Error) throw summary;
      this.summaries.set(key, summary);
      summary.budget = budget;
      return summary;
    } catch (error) {
      const reached = limitOf(error);
      if (reached && reached.limit !== "cancelled") this.summaries.set(key, reached);
      throw error;
    }
  }
}

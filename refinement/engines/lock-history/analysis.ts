// The decision procedure for lock programs (Kidd 2009, chapter 7). Each process is analysed on its own,
// once for all queries, and a query only compares histories.

import { Dependencies } from "../../../abstractions/locks/dependencies.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { type AtomicityQuery, accessesOf, type OtherUnit } from "../../../cpds/locks/patterns.js";
import type { Access, Edge, LockMove, LockProgram } from "../../../cpds/locks/program.js";
import { NotARun } from "../../../cpds/locks/replay.js";
import { LimitReached, limitOf } from "../../../cpds/reason.js";
import { withinWork } from "../../turns.js";
import { interleave } from "./interleave.js";
import { LockSets } from "./lock-sets.js";
import { Participants } from "./participants.js";
import { type Rules, Scheduler } from "./schedule.js";
import type { Merging } from "./segments.js";
import { Summaries } from "./summaries.js";
import { accessLabel, type Behaviour, type Focus, type ProcessSummary } from "./summary.js";

/** What one of the processes of a question has to do. */
export interface Requirement extends Pick<Focus, "useful" | "unwanted"> {
  readonly process: number;
  readonly labels: readonly number[];
  /** The backward saturation is enough for it. */
  readonly isPlain?: boolean;
  behavioursIn(summary: ProcessSummary): Task<readonly Behaviour[]>;
}

/** A behaviour for each participant, such that their histories can be interleaved. */
export interface Meeting {
  readonly processes: readonly number[];
  readonly behaviours: readonly Behaviour[];
  readonly rules: Rules;
}

interface Question extends Pick<Focus, "visible"> {
  readonly involved: Pick<Participants, "processes" | "events" | "areIndependent">;
  readonly budget: Budget;
  /** Receives those that were used. */
  readonly summaries: ProcessSummary[];
}

/** The rules for the first `count` participants. */
type RulesFor = (count: number) => Rules;

const NO_ACCESSES = {
  labels: [],
  isPlain: true,
  behavioursIn: (summary: ProcessSummary) => summary.behaviours([], false),
};

const withHelpers = (asked: readonly Requirement[], { processes }: Participants): Requirement[] => [
  ...asked,
  ...processes.slice(asked.length).map((process) => ({ ...NO_ACCESSES, process })),
];

const NO_EVENTS: ReadonlySet<number> = new Set();
const NO_WAITS = { unstarted: NO_EVENTS, unended: NO_EVENTS, unsignalled: NO_EVENTS, unallocated: [] };

/** For the schedule of a run that is only a guess. */
const WORK_FOR_GUESS = 300_000;

/** For one saturation, and for each step of a query. It takes a few seconds. */
const WORK_IF_GENERATED = 1e7;

const TOO_MANY_HISTORIES = new LimitReached("size", "the locks are taken in too many orders to decide");

export class LockAnalysis {
  readonly locks: LockSets;
  private readonly dependencies: Dependencies;
  private readonly participants = new Map<string, Participants>();
  private readonly labels: readonly ReadonlySet<number>[];
  private readonly summaries: Summaries;

  /** A specialised program needs `relaxation`. Its runs may then fail to interleave, which throws NotARun. */
  constructor(
    readonly program: LockProgram,
    private readonly relaxation?: { readonly ends: number; readonly maxWork: number },
  ) {
    this.locks = new LockSets(program);
    this.summaries = new Summaries(program, this.locks, (task, budget) => this.limited(task, budget));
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
      return {
        process,
        labels,
        isPlain: labels.length < 2,
        behavioursIn: (summary) => summary.behaviours(labels, inOneUnit),
      };
    };
    const order = accesses.map(({ primed }) => (primed ? 1 : 0));
    for (const other of this.program.processes.keys()) {
      if (other === query.process) continue;
      const run = yield* this.runWith(
        [requirementOf(query.process, false), requirementOf(other, true)],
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
    const run = yield* this.runWith([first, second].map(requirementOf), [0, 1], budget);
    return run && [...run.filter(({ marked }) => !marked), ...run.filter(({ marked }) => marked)];
  }

  /**
   * Merged histories are few, and they decide every question between two processes. So they are tried first, for
   * the pair alone and then for all participants. Exact histories are needed only if those two answers differ.
   * `accesses` gives the requirement that makes each access, in order.
   */
  *meet(
    asked: readonly Requirement[],
    accesses: readonly number[],
    budget: Budget,
    visible?: ReadonlySet<number>,
  ): Task<Meeting | null> {
    const involved = this.participantsOf(asked);
    const { processes, events, unallocated, areIndependent } = involved;
    const all = withHelpers(asked, involved);
    const question: Question = { involved, visible, budget, summaries: [] };
    const rulesFor = (count: number) => involved.rules(count, accesses);

    const mergesExactly = areIndependent || (processes.length <= 2 && unallocated.length === 0);
    if (!mergesExactly && asked.length <= 2) {
      const withHelp = (count: number) => ({ ...rulesFor(count), unallocated: [] });
      if (!(yield* this.choose(asked, "merged", withHelp, question))) return null;
    }
    let behaviours = yield* this.choose(all, "merged", rulesFor, question);
    if (!behaviours && !mergesExactly && question.summaries.some(({ segments }) => !segments.lossless)) {
      const phases = events.reduce((count, { size }) => count + size, accesses.length) + 1;
      behaviours = yield* this.choose(all, { phases }, rulesFor, question);
    }
    return behaviours && { processes, behaviours, rules: rulesFor(processes.length) };
  }

  /** One behaviour for each requirement such that they can be interleaved. The first ones may be `given`. */
  private *choose(
    requirements: readonly Requirement[],
    merging: Merging,
    rulesFor: RulesFor,
    { involved, visible, budget, summaries }: Question,
    given: readonly Behaviour[] = [],
  ): Task<readonly Behaviour[] | null> {
    const options: (readonly Behaviour[])[] = given.map((behaviour) => [behaviour]);
    for (const [index, requirement] of requirements.entries()) {
      if (index < given.length) continue;
      const { process, labels, isPlain, useful, unwanted, behavioursIn } = requirement;
      const shown =
        visible && this.dependencies.argumentsOf(process, "lock").filter((lock) => visible.has(lock));
      const focus = {
        merging: this.relaxation ?? merging,
        runsFirst: involved.areIndependent,
        events: involved.events[index],
        labels: merging === "merged" && labels.length > 0 ? undefined : new Set(labels),
        visible: shown && new Set(shown),
        useful,
        unwanted,
      };
      summaries[index] = yield* this.summaries.of(process, focus, !isPlain, budget);
      options.push(yield* this.limited(behavioursIn(summaries[index]), budget));
      if (options[index].length === 0) return null;
    }
    return yield* this.limited(this.pick(involved.processes, options, rulesFor, budget), budget);
  }

  participantsOf(asked: readonly { readonly process: number }[]): Participants {
    const own = asked.map(({ process }) => process);
    return getOrAdd(
      this.participants,
      own.join(),
      () => new Participants(this.program, this.dependencies, own),
    );
  }

  /** null only if the histories did not show every lock. */
  runOf({ processes, behaviours, rules }: Meeting, budget: Budget): Task<LockMove[] | null> {
    return interleave(this.program, processes, behaviours, rules, this.locks, budget);
  }

  private *runWith(
    pair: readonly Requirement[],
    accesses: readonly number[],
    budget: Budget,
  ): Task<LockMove[] | null> {
    if (pair.some(({ process, labels }) => labels.some((label) => !this.labels[process].has(label))))
      return null;
    const involved = this.participantsOf(pair);
    if (!involved.areIndependent) {
      // Without events, one summary of a process serves for all its partners.
      const alone = { processes: involved.processes, events: [NO_EVENTS, NO_EVENTS], areIndependent: true };
      const rules = () => ({ ...NO_WAITS, accesses });
      const found = yield* this.choose(pair, "merged", rules, { involved: alone, budget, summaries: [] });
      const run = found && (yield* this.guess(pair, found, accesses, budget));
      if (!found || run) return run;
    }
    const meeting = yield* this.meet(pair, accesses, budget);
    const run = meeting && (yield* this.runOf(meeting, budget));
    if (meeting && !run) throw new NotARun("compatible lock histories have no schedule");
    return run;
  }

  /** A run in which the pair keeps the behaviours that it has alone, and the other participants give the signals. null proves nothing. */
  private *guess(
    pair: readonly Requirement[],
    alone: readonly Behaviour[],
    accesses: readonly number[],
    budget: Budget,
  ): Task<LockMove[] | null> {
    const involved = this.participantsOf(pair);
    const { processes } = involved;
    const rulesFor = (count: number) => involved.rules(count, accesses);
    try {
      const question = { involved, budget, summaries: [] };
      const behaviours = yield* this.choose(withHelpers(pair, involved), "merged", rulesFor, question, alone);
      if (!behaviours) return null;
      const run = this.runOf({ processes, behaviours, rules: rulesFor(processes.length) }, budget);
      return yield* withinWork(run, WORK_FOR_GUESS, budget, TOO_MANY_HISTORIES);
    } catch (error) {
      if (limitOf(error)?.limit === "size") return null;
      throw error;
    }
  }

  /** One of the options of each process such that they can be interleaved. A choice is dropped as soon as its beginning cannot. */
  private *pick(
    processes: readonly number[],
    options: readonly (readonly Behaviour[])[],
    rulesFor: RulesFor,
    budget: Budget,
    chosen: readonly Behaviour[] = [],
  ): Task<readonly Behaviour[] | null> {
    const count = chosen.length;
    if (count === options.length || (count > 1 && options[count].length > 1)) {
      const timelines = chosen.map(({ history }, index) => ({ process: processes[index], ...history.ticks }));
      if (!(yield* new Scheduler(timelines, rulesFor(count), this.locks, budget).search())) return null;
      if (count === options.length) return chosen;
    }
    for (const option of options[count]) {
      const picked = yield* this.pick(processes, options, rulesFor, budget, [...chosen, option]);
      if (picked) return picked;
    }
    return null;
  }

  private limited<T>(task: Task<T>, budget: Budget): Task<T> {
    const work = Math.min(
      this.relaxation?.maxWork ?? Infinity,
      this.program.generated ? WORK_IF_GENERATED : Infinity,
    );
    return work < Infinity ? withinWork(task, work, budget, TOO_MANY_HISTORIES) : task;
  }
}

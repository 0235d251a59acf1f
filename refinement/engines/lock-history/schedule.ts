// Whether the processes' histories can be interleaved. A search takes the place of the published conditions,
// so it holds for any number of processes, for lock cycles of any length, and with start, alloc, join and await.
import type { Budget, Task } from "../../../cpds/budget.js";
import { ACCESS, END, signalEvent, signalOf, type Ticks } from "./histories.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";

export interface Timeline extends Ticks {
  readonly process: number;
}

export interface Rules {
  /** The timeline that makes each access, in order. The schedule ends with the last. */
  readonly accesses: readonly number[];
  /** The processes that wait for their start, those whose end a join waits for, and the events that an await waits for. */
  readonly unstarted: ReadonlySet<number>;
  readonly unended: ReadonlySet<number>;
  readonly unsignalled: ReadonlySet<number>;
  /** The locks that wait for their alloc. */
  readonly unallocated: readonly number[];
}

/** Where each event first occurs. */
export function firstPositions(events: readonly (number | undefined)[]): Map<number, number> {
  const positions = new Map<number, number>();
  for (const [at, event] of events.entries())
    if (event !== undefined && !positions.has(event)) positions.set(event, at);
  return positions;
}

/** A run of ticks by one timeline, up to but not including tick `until`. */
export interface Turn {
  readonly timeline: number;
  readonly until: number;
}

interface Position {
  readonly next: readonly number[];
  readonly accesses: number;
  readonly turn: Turn | null;
  readonly previous: Position | null;
}

export class Scheduler {
  /** For each timeline, the tick of each signal that it gives, and of its end. */
  private readonly ticks: Map<number, number>[];

  constructor(
    private readonly timelines: readonly Timeline[],
    private readonly rules: Rules,
    private readonly locks: LockSets,
    private readonly budget: Budget,
  ) {
    this.ticks = timelines.map(({ events }) => firstPositions(events));
  }

  /** The turns that lead to the last access, or null if there are none. A timeline need not run to its end. */
  *search(): Task<Turn[] | null> {
    const seen = new Set<string>();
    const pending: Position[] = [
      { next: this.timelines.map(() => 0), accesses: 0, turn: null, previous: null },
    ];
    for (let position = pending.pop(); position; position = pending.pop()) {
      if (position.accesses === this.rules.accesses.length) return turnsTo(position);
      const key = position.next.join();
      if (seen.has(key)) continue;
      seen.add(key);
      pending.push(...this.successors(position).reverse());
      if (this.budget.spend(16)) yield;
    }
    return null;
  }

  /**
   * A turn that ends with no lock that it did not hold before blocks nobody, so no alternative to it is tried. It must
   * hold those locks all the way, since another process may need the moment at which a chain lets go of one.
   */
  private successors(position: Position): Position[] {
    const due = this.rules.accesses[position.accesses];
    const choices: Position[] = [];
    for (const timeline of new Set([due, ...this.timelines.keys()])) {
      const { held } = this.timelines[timeline];
      const from = position.next[timeline];
      const holding = held[from - 1] ?? NO_LOCKS;
      const endsLowest = (until: number) =>
        this.locks.isSubset(held[until - 1], holding) &&
        held.slice(from, until).every((passed) => this.locks.isSubset(held[until - 1], passed));
      const steps = this.advancesOf(timeline, position);
      const harmless = steps.find(
        ({ until, accesses }) => accesses === this.rules.accesses.length || endsLowest(until),
      );
      const step = harmless ?? steps[0];
      if (!step) continue;
      const successor = {
        next: position.next.with(timeline, step.until),
        accesses: step.accesses,
        turn: { timeline, until: step.until },
        previous: position,
      };
      if (harmless) return [successor];
      choices.push(successor);
    }
    return choices;
  }

  /** How far a timeline can run alone, up to its first return to the locks that it holds now. */
  private advancesOf(timeline: number, { next, accesses: made }: Position) {
    const { locks, rules, timelines } = this;
    const { process, held, events } = timelines[timeline];
    const hasHappened = (event: number, until: number, by?: number) =>
      timelines.some(
        (other, index) =>
          (by ?? other.process) === other.process &&
          (this.ticks[index].get(event) ?? Infinity) < (index === timeline ? until : next[index]),
      );
    if (rules.unstarted.has(process) && !hasHappened(signalEvent("start", process), next[timeline]))
      return [];

    const taken = timelines.reduce(
      (all, other, index) =>
        index === timeline ? all : locks.union(all, other.held[next[index] - 1] ?? NO_LOCKS),
      locks.upgrades,
    );
    const missing = (tick: number) =>
      rules.unallocated
        .filter((lock) => !hasHappened(signalEvent("alloc", lock), tick))
        .reduce((all, lock) => locks.union(all, locks.bothSides(lock)), NO_LOCKS);
    const holding = held[next[timeline] - 1] ?? NO_LOCKS;
    const steps: { until: number; accesses: number }[] = [];
    let accesses = made;
    for (let tick = next[timeline]; tick < held.length && accesses < rules.accesses.length; tick++) {
      const event = events[tick];
      if (!locks.areDisjoint(held[tick], taken)) break;
      if (rules.unallocated.length > 0 && !locks.areDisjoint(held[tick], missing(tick))) break;
      if (event === ACCESS && rules.accesses[accesses++] !== timeline) break;
      if (event !== undefined && event > END) {
        const { signal, arg } = signalOf(event);
        if (signal === "join" && rules.unended.has(arg) && !hasHappened(END, tick, arg)) break;
        if (
          signal === "await" &&
          rules.unsignalled.has(arg) &&
          !hasHappened(signalEvent("signal", arg), tick)
        )
          break;
      }
      steps.push({ until: tick + 1, accesses });
      if (locks.isSubset(held[tick], holding)) break;
    }
    this.budget.charge(4 + steps.length);
    return steps;
  }
}

function turnsTo(end: Position): Turn[] {
  const turns: Turn[] = [];
  for (let position: Position | null = end; position?.turn; position = position.previous)
    turns.push(position.turn);
  return turns.reverse();
}

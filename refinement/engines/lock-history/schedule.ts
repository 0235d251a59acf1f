// Whether the processes' histories can be interleaved. A search takes the place of the published conditions,
// so it holds for any number of processes, for lock cycles of any length, and with start, alloc and join.
import type { Budget, Task } from "../../../cpds/budget.js";
import { ACCESS, END, type History, signalEvent, signalOf } from "./histories.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";

/** What one process is to do: it holds `held[i]` after beat i, which may also be an event. */
export interface Part {
  readonly process: number;
  readonly held: readonly number[];
  readonly events: readonly (number | undefined)[];
}

export interface Rules {
  /** The part that makes each access, in order. The schedule ends with the last. */
  readonly accesses: readonly number[];
  readonly waitsForStart: (process: number) => boolean;
  readonly waitsForEnd: (process: number) => boolean;
  /** The locks that wait for their alloc. */
  readonly unallocated: readonly number[];
}

export function partOf(process: number, { segments, events }: History): Part {
  return {
    process,
    held: segments.flatMap(({ states }) => states),
    events: segments.flatMap(({ states }, index) =>
      states.map((_, at) => (at === 0 ? events[index - 1] : undefined)),
    ),
  };
}

/** A run of beats by one part, up to but not including beat `until`. */
export interface Turn {
  readonly part: number;
  readonly until: number;
}

interface Position {
  readonly next: readonly number[];
  readonly accesses: number;
  readonly turn: Turn | null;
  readonly previous: Position | null;
}

class Scheduler {
  /** For each part, the beat of each signal that it gives, and of its end. */
  private readonly beats: Map<number, number>[];

  constructor(
    private readonly parts: readonly Part[],
    private readonly rules: Rules,
    private readonly locks: LockSets,
    private readonly budget: Budget,
  ) {
    this.beats = parts.map(({ events }) => {
      const beats = new Map<number, number>();
      for (const [beat, event] of events.entries())
        if (event !== undefined && !beats.has(event)) beats.set(event, beat);
      return beats;
    });
  }

  *search(): Task<Turn[] | null> {
    const seen = new Set<string>();
    const pending: Position[] = [{ next: this.parts.map(() => 0), accesses: 0, turn: null, previous: null }];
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

  /** A move that ends with no more locks than it began with hinders nobody, so nothing else need be tried beside it. */
  private successors(position: Position): Position[] {
    const due = this.rules.accesses[position.accesses];
    const choices: Position[] = [];
    for (const part of new Set([due, ...this.parts.keys()])) {
      const { held } = this.parts[part];
      const from = position.next[part];
      const holding = held[from - 1] ?? NO_LOCKS;
      const steps = this.stepsOf(part, position);
      const harmless = steps.find(
        ({ until, accesses }) =>
          accesses === this.rules.accesses.length || this.locks.isSubset(held[until - 1], holding),
      );
      const step = harmless ?? steps[0];
      if (!step) continue;
      const successor = {
        next: position.next.with(part, step.until),
        accesses: step.accesses,
        turn: { part, until: step.until },
        previous: position,
      };
      if (harmless) return [successor];
      choices.push(successor);
    }
    return choices;
  }

  /** How far a part can run alone, up to its first return to the locks that it holds now. */
  private stepsOf(part: number, { next, accesses: made }: Position): { until: number; accesses: number }[] {
    const { locks, rules, parts } = this;
    const { process, held, events } = parts[part];
    const hasHappened = (event: number, until: number, by?: number) =>
      parts.some(
        (other, index) =>
          (by ?? other.process) === other.process &&
          (this.beats[index].get(event) ?? Infinity) < (index === part ? until : next[index]),
      );
    if (rules.waitsForStart(process) && !hasHappened(signalEvent("start", process), next[part])) return [];

    const taken = parts.reduce(
      (all, other, index) =>
        index === part ? all : locks.union(all, other.held[next[index] - 1] ?? NO_LOCKS),
      NO_LOCKS,
    );
    const missing = (beat: number) =>
      locks.of(rules.unallocated.filter((lock) => !hasHappened(signalEvent("alloc", lock), beat)));
    const holding = held[next[part] - 1] ?? NO_LOCKS;
    const steps: { until: number; accesses: number }[] = [];
    let accesses = made;
    for (let beat = next[part]; beat < held.length && accesses < rules.accesses.length; beat++) {
      const event = events[beat];
      if (!locks.areDisjoint(held[beat], taken)) break;
      if (rules.unallocated.length > 0 && !locks.areDisjoint(held[beat], missing(beat))) break;
      if (event === ACCESS && rules.accesses[accesses++] !== part) break;
      if (event !== undefined && event > END) {
        const { signal, arg } = signalOf(event);
        if (signal === "join" && rules.waitsForEnd(arg) && !hasHappened(END, beat, arg)) break;
      }
      steps.push({ until: beat + 1, accesses });
      if (locks.isSubset(held[beat], holding)) break;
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

/** Turns that lead to the last access, or null if there are none. A part need not run to its end. */
export function schedule(
  parts: readonly Part[],
  rules: Rules,
  locks: LockSets,
  budget: Budget,
): Task<Turn[] | null> {
  return new Scheduler(parts, rules, locks, budget).search();
}

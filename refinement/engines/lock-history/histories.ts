// A history is a run of one process, reduced to the events that other processes must agree on and the
// segments between them. Keeping the segments together keeps their correlation (Kidd 2009, section 7.5).
import { getOrAdd } from "../../../cpds/collections.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";
import type { Segment, Segments } from "./segments.js";

/** One of the accesses that a query is about. Which variable it touches is kept beside the history. */
export const ACCESS = 0;
/** The process's main has returned. */
export const END = 1;

export const SIGNALS = ["start", "alloc", "join", "signal", "await"] as const;
export type Signal = (typeof SIGNALS)[number];

export function signalEvent(signal: Signal, arg: number): number {
  return 2 + arg * SIGNALS.length + SIGNALS.indexOf(signal);
}

export function signalOf(event: number): { signal: Signal; arg: number } {
  return { signal: SIGNALS[(event - 2) % SIGNALS.length], arg: Math.floor((event - 2) / SIGNALS.length) };
}

const isWait = (event: number) => event > END && ["join", "await"].includes(signalOf(event).signal);

/** A run as a series of ticks. After tick i the process holds the locks `held[i]`, and it has made `events[i]`, if any. */
export interface Ticks {
  readonly held: number[];
  readonly events: (number | undefined)[];
}

export class History {
  private flat: Ticks | undefined;
  followedBy: Map<History, History> | undefined;
  liftedBy: Map<number, History> | undefined;

  /** There is one more segment than there are events. */
  constructor(
    readonly id: number,
    readonly events: readonly number[],
    readonly segments: readonly Segment[],
  ) {}

  get ticks(): Ticks {
    this.flat ??= {
      held: this.segments.flatMap(({ states }) => states),
      events: this.segments.flatMap(({ states }, index) =>
        states.map((_, at) => (at === 0 ? this.events[index - 1] : undefined)),
      ),
    };
    return this.flat;
  }
}

/** For each tick of `leader`, the first tick at which `follower` has made all the chosen events that it has made. */
function leastTicks(leader: Ticks, follower: Ticks, isChosen: (event: number) => boolean): number[] {
  let [least, access] = [0, -1];
  return leader.events.map((event) => {
    if (event === undefined || !isChosen(event)) return least;
    const at = follower.events.indexOf(event, event === ACCESS ? access + 1 : 0);
    if (event === ACCESS) access = at;
    least = Math.max(least, at < 0 ? Infinity : at);
    return least;
  });
}

export class Histories {
  private readonly known = new Map<string, History>();
  private readonly steps = new Map<number, Map<number, History>>();
  readonly empty: History;

  constructor(
    private readonly segments: Segments,
    private readonly locks: LockSets,
    /** Signals that the question is about, so that it does not help to give them sooner. */
    private readonly unwanted: readonly number[] = [],
  ) {
    this.empty = this.of([], [segments.empty]);
  }

  /** One step, between these sets of locks. */
  through(before: number, after: number): History {
    const byAfter = getOrAdd(this.steps, before, () => new Map<number, History>());
    return getOrAdd(byAfter, after, () => this.of([], [this.segments.of([before, after])]));
  }

  event(event: number, held: number): History {
    const segment = this.segments.of([held]);
    return this.of([event], [segment, segment]);
  }

  concat(first: History, second: History): History {
    first.followedBy ??= new Map();
    return getOrAdd(first.followedBy, second, () => this.join(first, second));
  }

  lift(history: History, held: number): History {
    if (held === NO_LOCKS) return history;
    history.liftedBy ??= new Map();
    const lifted = () => history.segments.map((segment) => this.segments.lift(segment, held));
    return getOrAdd(history.liftedBy, held, () => this.of(history.events, lifted()));
  }

  /** Cuts the first segment so that it starts at the last moment at which no lock is held. */
  trimStart(history: History): History {
    const [{ states }] = history.segments;
    const start = states.lastIndexOf(NO_LOCKS);
    return start <= 0 || this.segments.upgrades(history.segments[0])
      ? history
      : this.of(history.events, history.segments.with(0, this.segments.of(states.slice(start))));
  }

  /** Cuts the last segment so that it ends at the first moment at which no lock is held. */
  trimEnd(history: History): History {
    const { states } = history.segments.at(-1) as Segment;
    const end = states.indexOf(NO_LOCKS) + 1;
    if (end === 0 || end === states.length) return history;
    return this.of(history.events, history.segments.with(-1, this.segments.of(states.slice(0, end))));
  }

  /** Whether every schedule for `hard` gives one for `easy`, or for a prefix of it if it `mayStop`. */
  isEasier(easy: History, hard: History, mayStop: boolean): boolean {
    if (easy === hard) return true;
    const last = hard.events.length;
    const isAlike =
      (mayStop || easy.events.length === last) && hard.events.every((event, at) => event === easy.events[at]);
    if (!isAlike) return this.keepsStep(easy, hard, mayStop);
    for (let index = 0; index <= last; index++) {
      if (!this.segments.isEasier(easy.segments[index], hard.segments[index], mayStop && index === last))
        return false;
    }
    return true;
  }

  /**
   * With different events: whether `easy` can run beside `hard`, never holding more, giving each signal no later and
   * passing each wait no sooner. Without this, a loop that starts n processes would have n! histories.
   */
  private keepsStep(easy: History, hard: History, mayStop: boolean): boolean {
    const isFixed = (event: number) => event === ACCESS || this.unwanted.includes(event);
    const mustGive = (event: number) => !isWait(event);
    const mustFollow = (event: number) => isWait(event) || isFixed(event);
    if (hard.events.some((event) => mustGive(event) && !easy.events.includes(event))) return false;
    if (!mayStop && easy.events.some((event) => mustFollow(event) && !hard.events.includes(event)))
      return false;

    const [own, other] = [easy.ticks, hard.ticks];
    const [leastOwn, leastOther] = [leastTicks(other, own, mustGive), leastTicks(own, other, mustFollow)];
    const aligned = own.held.map(() => false);
    for (const [step, held] of other.held.entries()) {
      let arrives = step === 0;
      for (const [at, state] of own.held.entries()) {
        const stays = aligned[at];
        const isInTime = at >= leastOwn[step] && step >= leastOther[at];
        aligned[at] = (arrives || stays) && isInTime && this.locks.isSubset(state, held);
        arrives = stays || aligned[at];
      }
    }
    return mayStop ? aligned.includes(true) : aligned.at(-1) === true;
  }

  /** A repeated signal has no effect and is dropped, which also keeps the histories of a loop finite. */
  private join(first: History, second: History): History {
    const [events, segments] = [[...first.events], [...first.segments]];
    second.segments.forEach((segment, index) => {
      const event = second.events[index - 1];
      if (index > 0 && (event === ACCESS || !events.includes(event))) {
        events.push(event);
        segments.push(segment);
      } else segments.push(this.segments.concat(segments.pop() as Segment, segment));
    });
    return this.of(events, segments);
  }

  private of(events: readonly number[], segments: readonly Segment[]): History {
    const key = `${events};${segments.map(({ id }) => id)}`;
    return getOrAdd(this.known, key, () => new History(this.known.size, events, segments));
  }
}

// A segment is the lock history of a stretch of one process's run: the sets of locks that it holds, in order.
//
// In normal form it alternates between valleys and peaks. When nested locks' neighbouring peaks are merged, the valleys
// descend and then ascend, and the peaks are Kahlon and Gupta's release and acquisition histories.
import { getOrAdd } from "../../../cpds/collections.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";

/**
 * Merging peaks loses nothing between two processes. With more, or with `alloc`, it can rule out a real
 * schedule. Then only a stretch that repeats more often than a run has `phases` is merged.
 *
 * Against locks that do not nest, any merge can rule out a schedule. Then a long segment is relaxed instead: it keeps
 * so many states at both `ends`, and between them only the locks that it holds throughout. That can only add schedules.
 */
export type Merging = "merged" | { readonly phases: number } | { readonly ends: number };

export class Segment {
  followedBy: Map<Segment, Segment> | undefined;

  constructor(
    readonly id: number,
    readonly states: readonly number[],
    /** Every lock that it holds at some time. */
    readonly locks: number,
  ) {}
}

export class Segments {
  private readonly known = new Map<string, Segment>();
  private readonly aligned: boolean[] = [];
  /** No merge so far could have ruled out a schedule. */
  lossless = true;
  readonly empty: Segment;

  constructor(
    private readonly locks: LockSets,
    private readonly merging: Merging,
  ) {
    this.empty = this.of([]);
  }

  of(states: readonly number[]): Segment {
    const normal = this.relax(this.normalise(states));
    const all = () => normal.reduce((union, state) => this.locks.union(union, state), NO_LOCKS);
    return getOrAdd(this.known, normal.join(), () => new Segment(this.known.size, normal, all()));
  }

  concat(first: Segment, second: Segment): Segment {
    first.followedBy ??= new Map();
    return getOrAdd(first.followedBy, second, () => this.of(first.states.concat(second.states)));
  }

  /** The same stretch while callers hold more locks. Taking one of those again changes nothing. */
  lift(segment: Segment, held: number): Segment {
    return this.of(segment.states.map((state) => this.locks.under(state, held)));
  }

  upgrades({ locks }: Segment): boolean {
    return !this.locks.areDisjoint(locks, this.locks.upgrades);
  }

  /** Whether `easy` can be run in step with `hard`, never holding more. If it `mayStop`, only a prefix has to. */
  isEasier(easy: Segment, hard: Segment, mayStop: boolean): boolean {
    if (easy === hard) return true;
    const { locks, aligned } = this;
    const { states } = easy;
    if (states.length === 0 || !(mayStop || locks.isSubset(easy.locks, hard.locks))) return false;
    for (let at = 0; at < states.length; at++) aligned[at] = false;
    let goesOn = false;
    for (let step = 0; step < hard.states.length; step++) {
      let arrives = step === 0;
      goesOn = false;
      for (let at = 0; at < states.length; at++) {
        const stays = aligned[at];
        aligned[at] = (arrives || stays) && locks.isSubset(states[at], hard.states[step]);
        arrives = stays || aligned[at];
        goesOn ||= aligned[at];
      }
      if (!goesOn) return false;
    }
    return mayStop ? goesOn : aligned[states.length - 1];
  }

  private relax(states: number[]): number[] {
    const { merging, locks } = this;
    if (merging === "merged" || !("ends" in merging) || states.length <= 2 * merging.ends) return states;
    const { ends } = merging;
    const middle = states.slice(ends - 1, states.length - ends + 1);
    const throughout = middle.reduce((common, state) => locks.without(common, locks.without(common, state)));
    return this.normalise([...states.slice(0, ends), throughout, ...states.slice(-ends)]);
  }

  private normalise(states: readonly number[]): number[] {
    const normal: number[] = [];
    for (const state of states) {
      if (state === normal.at(-1)) continue;
      normal.push(state);
      while (this.shortenEnd(normal));
    }
    return normal;
  }

  private shortenEnd(states: number[]): boolean {
    const { locks, merging } = this;
    if (states.length < 3) return false;
    const [valley, peak, after] = states.slice(-3);
    const [rises, keepsRising] = [locks.isSubset(valley, peak), locks.isSubset(peak, after)];
    // Taking a lock later, or releasing it sooner, hinders nobody.
    if (rises === keepsRising) {
      states.splice(-2, 1);
      return true;
    }
    if (!rises || states.length < 5) return false;

    const [before, earlierPeak] = states.slice(-5);
    const [enclosesBefore, enclosesAfter] = [locks.isSubset(before, valley), locks.isSubset(after, valley)];
    const oneHidesOther =
      (enclosesAfter && locks.isSubset(peak, earlierPeak)) ||
      (enclosesBefore && locks.isSubset(earlierPeak, peak));
    if (!oneHidesOther) {
      if (merging !== "merged") return "phases" in merging && this.mergeRepetition(states, merging.phases);
      if (!enclosesBefore || !enclosesAfter) return false;
      this.lossless = false;
    }
    states.splice(-4, 3, locks.union(earlierPeak, peak));
    return true;
  }

  /** Of more than `phases` rounds over the same locks, one lies within a single phase. All could run there, so they merge. */
  private mergeRepetition(states: number[], phases: number): boolean {
    const { locks } = this;
    const end = states.length - 1;
    const base = states[end];
    let [all, sinceRound, rounds] = [base, base, 0];
    for (let at = end - 1; at >= 0 && locks.isSubset(base, states[at]); at--) {
      if (!locks.isSubset(states[at], all))
        [all, sinceRound, rounds] = [locks.union(all, states[at]), locks.union(all, states[at]), 0];
      sinceRound = locks.union(sinceRound, states[at]);
      if (states[at] !== base || sinceRound !== all) continue;
      sinceRound = base;
      if (++rounds <= phases) continue;
      states.splice(at + 1, end - at - 1, all);
      return true;
    }
    return false;
  }
}

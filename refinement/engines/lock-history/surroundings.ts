// The weights of the forward saturation: what a process can do before it gets to a point, together with
// what it can do once that point's procedure has returned.
import type { Semiring } from "../../../cpds/saturation/semiring.js";
import { EMPTY_TRACE, joinTraces } from "../../../cpds/saturation/trace.js";
import type { Histories } from "./histories.js";
import { type LockSets, NO_LOCKS } from "./lock-sets.js";
import { bestOf, type Stretch } from "./paths.js";

export interface Surrounding {
  readonly before: Stretch;
  readonly after: Stretch & { readonly stopped: boolean };
  /** The locks that the callers hold, and whether one of them is in a unit. */
  readonly held: number;
  readonly inUnit: boolean;
}

export class SurroundingSemiring implements Semiring<readonly Surrounding[]> {
  readonly zero = [];
  readonly one: readonly Surrounding[];

  constructor(
    private readonly histories: Histories,
    private readonly locks: LockSets,
    /** To hold one of these can be of use, so a surrounding without it is no better than one with it. */
    private readonly useful: number,
    private readonly charge: (work: number) => void,
  ) {
    const nothing = { history: histories.empty, steps: EMPTY_TRACE, stopped: false };
    this.one = [{ before: nothing, after: nothing, held: NO_LOCKS, inUnit: false }];
  }

  private readonly covers = (better: Surrounding, worse: Surrounding): boolean =>
    (better.inUnit || !worse.inUnit) &&
    (worse.after.stopped || !better.after.stopped) &&
    this.locks.isSubset(better.held, worse.held) &&
    this.locks.areDisjoint(this.locks.without(worse.held, better.held), this.useful) &&
    this.histories.isEasier(better.before.history, worse.before.history, false) &&
    this.histories.isEasier(better.after.history, worse.after.history, worse.after.stopped);

  combine(a: readonly Surrounding[], b: readonly Surrounding[]): readonly Surrounding[] {
    this.charge(1 + a.length * b.length);
    return bestOf(b, this.covers, a);
  }

  equals(a: readonly Surrounding[], b: readonly Surrounding[]): boolean {
    return a === b || a.length + b.length === 0;
  }

  extend(outers: readonly Surrounding[], inners: readonly Surrounding[]): readonly Surrounding[] {
    const nested = outers.flatMap((outer) => inners.map((inner) => this.nest(outer, inner)));
    return this.combine([], nested);
  }

  private nest(outer: Surrounding, inner: Surrounding): Surrounding {
    const { histories } = this;
    const lifted = ({ history, steps }: Stretch) => ({ history: histories.lift(history, outer.held), steps });
    const join = (first: Stretch, second: Stretch) => ({
      history: histories.concat(first.history, second.history),
      steps: joinTraces(first.steps, second.steps),
    });
    this.charge(16);
    return {
      before: join(outer.before, lifted(inner.before)),
      after: inner.after.stopped
        ? { ...lifted(inner.after), stopped: true }
        : { ...join(lifted(inner.after), outer.after), stopped: outer.after.stopped },
      held: this.locks.under(inner.held, outer.held),
      inUnit: outer.inUnit || inner.inUnit,
    };
  }
}

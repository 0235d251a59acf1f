import type { FlowStep } from "../../../abstractions/predicates/flow.js";
import { difference, equation } from "../../../abstractions/predicates/linear.js";
import type { Atom } from "../../../abstractions/predicates/logic.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { isComparison } from "../../../cpds/program/operators.js";
import { type Term, type Terms, variablesIn } from "../../../cpds/program/terms.js";
import type { Need, Visit } from "./path.js";

/** Guesses loop invariants: if a loop moves two comparisons by constants, it leaves some combination of them alone. */
export class Combinations {
  /** What the core adds to a variable, where it takes the same step several times. */
  private readonly strides = new Map<number, bigint>();
  private readonly tried = new Set<string>();

  constructor(
    private readonly terms: Terms,
    visits: readonly Visit[],
    core: readonly Need[],
  ) {
    const firstVisits = new Map<FlowStep, number>();
    let loops = false;
    for (const { at, variable, term } of core.filter((need) => need.at >= 0)) {
      loops ||= getOrAdd(firstVisits, visits[at].transition.step, () => at) < at;
      if (variable === undefined) continue;
      const { summands, offset } = difference(term, terms.variable(variable, term.width));
      if (summands.length === 0) this.strides.set(variable, offset);
    }
    if (!loops) this.strides.clear();
  }

  /** Only the first pair over the same variables is used. The run is read backwards, so that pair is at the loop's exit. */
  of(atoms: readonly Atom[]): Term[] {
    const { terms, strides } = this;
    const moving = atoms.flatMap(({ term, variables }) => {
      if (strides.size === 0 || !isComparison(term.kind)) return [];
      const [a, b] = term.operands;
      const drift = difference(a, b).summands.reduce(
        (sum, [each, factor]) =>
          sum + factor * ((each.kind === "variable" && strides.get(each.variable)) || 0n),
        0n,
      );
      const key = variables.toSorted().join();
      return BigInt.asUintN(a.width, drift) === 0n
        ? []
        : [{ distance: terms.apply("sub", a, b), drift, key, isEquation: term.kind === "eq" }];
    });
    const found: Term[] = [];
    for (const one of moving.filter(({ isEquation }) => isEquation)) {
      for (const other of moving) {
        const { width } = one.distance;
        const pair = [one.key, other.key].sort().join(" ");
        if (one.key === other.key || width !== other.distance.width || this.tried.has(pair)) continue;
        this.tried.add(pair);
        const times = (distance: Term, factor: bigint) =>
          terms.apply("mul", distance, terms.constant(factor, width));
        const guess = equation(terms, times(one.distance, other.drift), times(other.distance, one.drift));
        if (variablesIn(guess).size > 1) found.push(guess);
      }
    }
    return found;
  }
}

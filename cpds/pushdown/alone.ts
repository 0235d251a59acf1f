// What a process can do on its own: others agree to every action, and a variable has any value that it is ever given.
import { type Budget, finish } from "../budget.js";
import { type ConfigurationSet, singleton, startsFor } from "../saturation/configuration-set.js";
import { PostStar } from "../saturation/post-star.js";
import { reachability } from "../saturation/semiring.js";
import { itemsOf } from "../saturation/trace.js";
import { attempt, evaluate, valuationsOf } from "./data/evaluate.js";
import type { Expression, Interval, Variable } from "./data/expression.js";
import { hull, includes, intervalOf, isZero, mayBeZero } from "./data/intervals.js";
import { Machine, machineRuleOf, SILENT } from "./machine.js";
import { type Configuration, type Model, type Process, stateCount } from "./model.js";
import { oneWord, runsOn } from "./runs.js";

const FEW_VALUATIONS = 1024;

/** Tells whether a condition is false for all the values that the model's rules can give to its variables. */
export function neverHolds(
  { variables = [], processes }: Pick<Model, "variables" | "processes">,
  budget: Budget,
) {
  const given = new Map<Variable, Interval>();
  const give = (variable: Variable, values: Interval) => {
    const { low, high } = given.get(variable) ?? values;
    const all = hull(low, high, values.low, values.high);
    given.set(variable, includes(variable, all) ? all : variable);
  };
  for (const variable of variables) for (const value of variable.initial) give(variable, hull(value));
  for (const { rules } of variables.length > 0 ? processes : []) {
    for (const { data } of rules) {
      for (const { variable } of data?.receives ?? []) give(variable, variable);
      for (const { place, value } of data?.assignments ?? []) give(place.variable, intervalOf(value));
    }
  }
  const valuesOf = (variable: Variable) => given.get(variable) as Interval;
  return (condition: Expression) => {
    const possible = intervalOf(condition, valuesOf);
    if (!mayBeZero(possible) || isZero(possible)) return isZero(possible);
    const { count, all } = valuationsOf([condition], valuesOf);
    if (count > FEW_VALUATIONS) return false;
    for (const values of all) {
      budget.charge(4);
      if (attempt(() => evaluate(condition, values)) !== 0) return false;
    }
    return true;
  };
}

/** Its methods throw LimitReached when the budget ends. */
export class Alone {
  /** The rules that it can take, by index. */
  readonly fired = new Set<number>();
  readonly states = new Set<number>();
  /** The symbols that come to the top. */
  readonly tops = new Set<number>();
  private readonly machine: Machine;
  private readonly reached: PostStar<boolean>;

  constructor(
    private readonly process: Process,
    isFalse: (guard: Expression) => boolean,
    private readonly budget: Budget,
  ) {
    const rules = process.rules.flatMap((rule, index) =>
      rule.data && isFalse(rule.data.guard) ? [] : machineRuleOf(process, rule, index, SILENT),
    );
    const symbolCount = process.symbols.length;
    this.machine = new Machine(stateCount(process), symbolCount, 0, process.initial, rules, []);
    const rulesAt = (state: number, top: number) => {
      this.states.add(state);
      this.tops.add(top);
      return this.machine.rulesAt(state, top).map(({ index, to, push }) => {
        this.fired.add(index);
        return { to, push, weight: true };
      });
    };
    const saturation = new PostStar(
      { symbolCount, rulesAt },
      singleton(process.initial),
      reachability,
      budget,
    );
    this.reached = finish(saturation.saturate());
  }

  reaches(set: ConfigurationSet): boolean {
    return finish(this.reached.weightOf(set, (state) => startsFor(set, state)));
  }

  /** The end of a shortest run into a set that it reaches, unless that run is very long. */
  nearestIn(set: ConfigurationSet): Configuration | undefined {
    const { stateCount: states, symbolCount, initial, rules } = this.machine;
    const [run] = finish(
      runsOn(new Machine(states, symbolCount, 0, initial, rules, [set]), oneWord([]), this.budget),
    );
    if (!run || run.length > this.process.rules.length * 100) return undefined;
    const stack = initial.stack.toReversed();
    let { state } = initial;
    for (const { to, push } of itemsOf(run)) {
      state = to;
      stack.pop();
      for (const symbol of push.toReversed()) stack.push(symbol);
    }
    return { state, stack: stack.reverse() };
  }
}

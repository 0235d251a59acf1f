import type { Automaton } from "../../../abstractions/languages/automaton.js";
import { type Exclusion, generalise, PERIODS, subtract } from "../../../abstractions/languages/exclusion.js";
import { MAX_EAGER_STATES, reduce } from "../../../abstractions/languages/reduce.js";
import { reversed } from "../../../abstractions/languages/reverse.js";
import type { Task } from "../../../cpds/budget.js";
import type { Machine } from "../../../cpds/pushdown/machine.js";
import type { Context } from "../../context.js";
import type { Method } from "./method.js";

/** One method's automaton for a machine. Processes that are refined together share one. */
export class Approximation {
  private readonly exclusions: Exclusion[] = [];

  private constructor(
    private readonly machine: Machine,
    /** null when the automaton is exact. */
    public bound: number | null,
    public automaton: Automaton,
    private readonly method: Method,
    /** Whether the automaton reads words from the end. */
    private readonly backwards: boolean,
    private readonly context: Context,
  ) {}

  static *first(machine: Machine, method: Method, backwards: boolean, context: Context): Task<Approximation> {
    const { regular, abstraction } = method;
    const isExact = machine.stepsOnly || (method.exactIfSmall && (yield* regular.isSmall(machine)));
    const automaton = yield* isExact ? regular.exact(machine) : abstraction.build(machine, 1);
    const first = new Approximation(machine, isExact ? null : 1, automaton, method, backwards, context);
    yield* first.turn(!isExact && abstraction.readsBackwards);
    return first;
  }

  /** One that starts out the same, and is refined on its own. */
  copy(): Approximation {
    return new Approximation(
      this.machine,
      this.bound,
      this.automaton,
      this.method,
      this.backwards,
      this.context,
    );
  }

  /** Makes an automaton that has just been built read in the right direction. */
  private *turn(isBackwards: boolean): Task<void> {
    const { budget } = this.context;
    if (isBackwards !== this.backwards)
      this.automaton = yield* reduce(yield* reversed(this.automaton, budget), MAX_EAGER_STATES, budget);
  }

  *raiseTo(bound: number): Task<void> {
    const { abstraction } = this.method;
    this.bound = bound;
    this.automaton = yield* abstraction.build(this.machine, bound);
    yield* this.turn(abstraction.readsBackwards);
    for (const exclusion of this.exclusions) yield* this.subtract(exclusion);
  }

  /** Stops accepting a word, and many like it, for the goals other than those that it really leads to. */
  *exclude(letters: readonly number[], reached: number): Task<void> {
    const wrong = (yield* this.automaton.goalsAfter(letters)) & ~reached;
    if (wrong === 0) return;
    for (const period of PERIODS.filter((each) => each === 1 || 2 * each <= letters.length)) {
      const exclusion = yield* generalise(this.machine, letters, wrong, period, this.context.budget);
      this.exclusions.push(exclusion);
      yield* this.subtract(exclusion);
    }
  }

  private *subtract(exclusion: Exclusion): Task<void> {
    const { budget } = this.context;
    this.automaton = yield* reduce(subtract(this.automaton, exclusion, budget), MAX_EAGER_STATES, budget);
  }
}

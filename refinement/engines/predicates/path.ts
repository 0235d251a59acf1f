// An abstract run as conditions on machine integers: each assignment makes a new version of its variable.

import type { Abstraction } from "../../../abstractions/predicates/abstraction.js";
import { conjunctsOf, type Formula } from "../../../abstractions/predicates/logic.js";
import { solveBits, unsatisfiableCore } from "../../../abstractions/predicates/smt.js";
import type { Transition } from "../../../abstractions/predicates/transition.js";
import type { BooleanProgram, BooleanRun } from "../../../cpds/boolean/program.js";
import { Stacks } from "../../../cpds/boolean/stacks.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import type { IntegerMove } from "../../../cpds/integers/program.js";
import { type Term, variablesIn } from "../../../cpds/program/terms.js";
import { LimitReached } from "../../../cpds/reason.js";

/** A step of the run, with the bits before and after it. */
export interface Visit {
  readonly transition: Transition;
  readonly before: (symbol: Formula) => boolean;
  readonly after: (symbol: Formula) => boolean;
}

export function visitsOf(
  abstraction: Abstraction,
  program: BooleanProgram,
  run: BooleanRun,
  targets: ReadonlySet<number>,
): Visit[] {
  const stacks = new Stacks(program, run.locals);
  const visits: Visit[] = [];
  let { globals } = run;
  const first = globals.length;
  for (const move of run.moves) {
    const { thread, rule, data, globals: next } = move;
    const locals = stacks.top(thread)?.locals ?? [];
    const reader = (shared: readonly boolean[], own: readonly boolean[]) => (symbol: Formula) => {
      const index = abstraction.variableOf(rule.from, symbol) ?? -1;
      return (index < first ? shared[index] : own[index - first]) === true;
    };
    const transition = abstraction.transitions.get(rule);
    if (transition) visits.push({ transition, before: reader(globals, locals), after: reader(next, data) });
    if (transition && targets.has(transition.step.to)) break;
    globals = next;
    stacks.take(move);
  }
  return visits;
}

/** A condition that the run must meet. Variables with few values are fixed to their values in the abstract run. */
export interface Need {
  /** The number of its visit; -1 for an initial value. */
  readonly at: number;
  /** Over the versions. */
  readonly condition: Term;
  /** Over the variables before the step: the value of `variable` if there is one, and else a condition. */
  readonly term: Term;
  readonly variable?: number;
}

export class Path {
  private readonly needs: Need[] = [];
  private readonly inputs: Term[][] = [];
  /** What each version equals, in terms of the inputs. */
  private readonly definitions = new Map<number, Term>();
  private readonly current = new Map<number, Term>();
  private readonly stacks = new Map<number, Map<number, Term>[]>();
  private readonly solved = new Map<Term, Term>();
  private versions: number;

  constructor(
    private readonly abstraction: Abstraction,
    readonly visits: readonly Visit[],
  ) {
    this.versions = 2 * abstraction.tracking.flow.program.variables.length;
    for (const [at, visit] of visits.entries()) this.take(at, visit);
  }

  private get terms() {
    return this.abstraction.tracking.flow.program.terms;
  }

  private overInputs(term: Term): Term {
    return this.terms.substitute(term, (version) => this.definitions.get(version), this.solved);
  }

  private define(at: number, variable: number, term: Term, value: Term): Term {
    this.definitions.set(this.versions, this.overInputs(value));
    const version = this.terms.variable(this.versions++, term.width);
    this.needs.push({ at, variable, term, condition: this.terms.apply("eq", version, value) });
    return version;
  }

  private valueOf(variable: number): Term {
    const { flow, logic } = this.abstraction.tracking;
    return getOrAdd(this.current, variable, () => {
      const { initial, width } = flow.program.variables[variable];
      const value = this.terms.constant(initial, width);
      return logic.domains.has(variable) ? value : this.define(-1, variable, value, value);
    });
  }

  private take(at: number, { transition: { step }, after }: Visit): void {
    const { terms, current } = this;
    const { flow, logic } = this.abstraction.tracking;
    const { variables } = flow.program;
    const stack = getOrAdd(this.stacks, step.thread, () => []);
    const primed =
      (step.restores && stack.pop()) ??
      new Map(
        step.edge?.inputs.map((input) => [input, terms.variable(this.versions++, variables[input].width)]),
      );
    this.inputs.push(step.edge ? [...primed.values()] : []);
    if (step.enters)
      stack.push(
        new Map([...step.enters.saves].map((each) => [each, primed.get(each) ?? this.valueOf(each)])),
      );

    const specialised = (term: Term) =>
      terms.substitute(term, (each) => (logic.domains.has(each) ? this.valueOf(each) : undefined));
    const versioned = (term: Term) =>
      terms.substitute(term, (each) =>
        flow.isPrimed(each) ? primed.get(each - variables.length) : this.valueOf(each),
      );
    const demand = (condition: Term) => {
      for (const term of conjunctsOf(condition)) this.needs.push({ at, term, condition: versioned(term) });
    };
    if (step.edge) demand(specialised(step.guard));
    const assigned = [...step.updates].map(([variable, update]) => {
      const term = specialised(update);
      if (!logic.domains.has(variable))
        return [variable, this.define(at, variable, term, versioned(term))] as const;
      const known = versioned(term);
      if (known.kind === "constant") return [variable, known] as const;
      const decoded = logic.decode(variable, (fact) => after(logic.symbol(fact)));
      const value = terms.constant(decoded, term.width);
      demand(terms.apply("eq", term, value));
      return [variable, value] as const;
    });
    for (const [variable, value] of assigned) current.set(variable, value);
  }

  /** The run with its inputs, if it is real. */
  *realise(budget: Budget): Task<IntegerMove[] | undefined> {
    const conditions = this.demands().map(({ condition }) => this.overInputs(condition));
    if (conditions.includes(this.terms.false)) return undefined;
    const open = [...new Set(conditions)].filter((condition) => condition !== this.terms.true);
    const wanted = this.inputs.flat();
    const values = open.length > 0 ? yield* solveBits(open, wanted, budget) : wanted.map(() => 0n);
    if (values === "unknown") throw tooHard();
    if (values === "unsat") return undefined;
    const chosen = new Map(wanted.map((input, index) => [input, values[index]]));
    return this.visits.flatMap(({ transition }, at) => {
      const { thread, edge } = transition.step;
      return edge ? [{ thread, edge, inputs: this.inputs[at].map((input) => chosen.get(input) ?? 0n) }] : [];
    });
  }

  private demands(): Need[] {
    return this.needs.filter(({ variable }) => variable === undefined);
  }

  /** The needs that contradict each other. Early ones are dropped first, since a core without initial values covers more runs. */
  *core(budget: Budget): Task<Need[]> {
    const demands = this.demands();
    const read = variablesIn(...demands.map(({ condition }) => condition));
    const used = new Set(demands);
    const defined = [...this.definitions.keys()];
    for (const need of this.needs.toReversed()) {
      if (need.variable === undefined) continue;
      const version = defined.pop() as number;
      if (!read.has(version)) continue;
      used.add(need);
      for (const each of variablesIn(need.condition)) read.add(each);
    }
    const needs = this.needs.filter((need) => used.has(need)).sort((a, b) => a.at - b.at);
    const conditions = needs.map(({ condition }) => condition);
    const core = yield* unsatisfiableCore(conditions, budget);
    if (!core) throw tooHard();
    return core.map((index) => needs[index]);
  }
}

function tooHard(): LimitReached {
  const advice = "try narrower integers or simpler arithmetic";
  return new LimitReached("method", "z3 could not decide whether an abstract run is real", advice);
}

// The Boolean program that tracks some predicates of an integer program. It has every run that the original has.

import { and, CHOICE, constant, not, variable } from "../../cpds/boolean/expressions.js";
import {
  ALWAYS,
  type BooleanProgram,
  type BooleanQuery,
  type BooleanRule,
  type Expression,
  NO_UPDATE,
  type Update,
} from "../../cpds/boolean/program.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { showTerm } from "../../cpds/integers/show.js";
import { LimitReached } from "../../cpds/reason.js";
import type { Call, FlowStep } from "./flow.js";
import type { Fact, Formula, Version } from "./logic.js";
import type { Tracking } from "./tracking.js";
import { Transition } from "./transition.js";
import type { Valuations } from "./valuations.js";

/** The engines walk an expression as a tree, so a shared subformula counts each time that it occurs. */
const LARGEST_EXPRESSION = 500_000;
const BLANK = { update: NO_UPDATE, line: 0 };

export class Abstraction {
  readonly transitions = new Map<BooleanRule, Transition>();
  private readonly points: { procedure: number; rules: BooleanRule[] }[];
  /** From symbols to the numbers of variables. */
  private readonly globals: ReadonlyMap<Formula, number>;
  private readonly locals: readonly Map<Formula, number>[];

  constructor(
    readonly tracking: Tracking,
    private readonly budget: Budget,
  ) {
    const { flow, logic } = tracking;
    this.points = flow.procedureAt.map((procedure) => ({ procedure, rules: [] }));
    this.globals = new Map([...tracking.globals].map((fact, index) => [logic.symbol(fact), index]));
    this.locals = flow.program.procedures.map(() => new Map());
  }

  /** The variable that holds a symbol for the code at a point. */
  variableOf(point: number, symbol: Formula): number | undefined {
    return this.globals.get(symbol) ?? this.locals[this.points[point].procedure].get(symbol);
  }

  /** `lemmas` are further constraints that hold of single steps. */
  *build(
    steps: readonly FlowStep[],
    targets: ReadonlySet<number>,
    lemmas: ReadonlyMap<FlowStep, ReadonlySet<Formula>>,
    valuations: Valuations,
  ): Task<{ program: BooleanProgram; query: BooleanQuery }> {
    const { tracking, budget } = this;
    const { flow, logic } = tracking;
    const declare = (point: number, facts: readonly Fact[], version?: Version) => {
      const locals = this.locals[flow.procedureAt[point]];
      for (const fact of facts)
        getOrAdd(locals, logic.symbol(fact, version), () => this.globals.size + locals.size);
    };
    for (const point of flow.procedureAt.keys()) {
      declare(point, tracking.localsAt(point));
      if (budget.spend(10 + 10 * flow.live[point].size)) yield;
    }
    for (const call of flow.calls) declare(call.before, tracking.savedBy(call), "saved");
    for (const step of steps) {
      const transition = new Transition(tracking, step);
      const constraints = [...(yield* transition.constraints(valuations)), ...(lemmas.get(step) ?? [])];
      this.addStep(transition, this.updateOf(transition, constraints));
      if (budget.spend(200 + 100 * transition.values.size)) yield;
    }
    for (const call of flow.calls) this.addCall(call);
    for (const exit of new Set(flow.calls.map(({ callee }) => flow.exits[callee]))) {
      const values = tracking.localsAt(exit).map((fact) => this.express(exit, logic.symbol(fact)));
      this.add({ ...BLANK, kind: "return", from: exit, values });
    }

    const places = [...targets].map((point) => ({ point, condition: ALWAYS }));
    const target = { kind: "some", places } as const;
    const query: BooleanQuery = { name: "assertion", line: 0, target, expected: null };
    const names = (symbols: ReadonlyMap<Formula, number>) =>
      [...symbols.keys()].map((symbol) => this.nameOf(symbol));
    const initial = (fact: Fact, index: number) =>
      tracking.holdsInitially(fact) ? variable(index) : not(variable(index));
    const { procedures, threads } = flow.program;
    const program: BooleanProgram = {
      globals: names(this.globals),
      initially: and(...[...tracking.globals].map(initial)),
      procedures: procedures.map(({ name }, index) => ({ name, locals: names(this.locals[index]) })),
      threads: threads.map(({ name, start }) => ({ name, start: this.addStart(start) })),
      points: this.points,
      queries: [query],
    };
    return { program, query };
  }

  private nameOf(symbol: Formula): string {
    const { flow, logic } = this.tracking;
    const [fact, version] = logic.meaningOf(symbol.kind === "variable" ? symbol.variable : 0);
    const term = fact.kind === "atom" ? fact.term : flow.variable(fact.variables[0]);
    const aspect = fact.kind === "digit" ? ` bit ${fact.digit}` : fact.kind === "alive" ? " is live" : "";
    return `${version === "saved" ? "saved " : ""}${showTerm(flow.program, term)}${aspect}`;
  }

  private add(rule: BooleanRule): BooleanRule {
    this.points[rule.from].rules.push(rule);
    return rule;
  }

  private pointBeside(point: number): number {
    return this.points.push({ procedure: this.points[point].procedure, rules: [] }) - 1;
  }

  /** The step lies inside its atomic section. A thread that enters and then fails the guard only adds a run that is stuck. */
  private addStep(transition: Transition, update: Update): void {
    let { from, to, edge } = transition.step;
    if (edge?.effect.kind === "atomic") {
      const { enters } = edge.effect;
      const middle = this.pointBeside(from);
      this.add({ ...BLANK, kind: "atomic", enters, from: enters ? from : middle, to: enters ? middle : to });
      if (enters) from = middle;
      else to = middle;
    }
    this.transitions.set(this.add({ kind: "step", from, to, update, line: 0 }), transition);
  }

  private addCall({ callee, before, after }: Call): void {
    const { tracking } = this;
    const { flow, logic } = tracking;
    const { start } = flow.program.procedures[callee];
    const passed = new Set(tracking.localsAt(start).map((fact) => logic.symbol(fact)));
    const args = [...this.locals[callee].keys()].map((symbol) =>
      passed.has(symbol) ? this.express(before, symbol) : constant(false),
    );
    const results = tracking
      .localsAt(flow.exits[callee])
      .map((fact) => this.variableOf(after, logic.symbol(fact)) ?? null);
    this.add({ ...BLANK, kind: "call", from: before, to: after, start, args, results });
  }

  private addStart(start: number): number {
    const { tracking } = this;
    const locals = this.locals[this.points[start].procedure];
    if (locals.size === 0) return start;
    const holding = tracking.localsAt(start).filter((fact) => tracking.holdsInitially(fact));
    const set = new Set(holding.map((fact) => tracking.logic.symbol(fact)));
    const values = [...locals.keys()].map((symbol) => constant(set.has(symbol)));
    const update = { targets: [...locals.values()], values, constraint: ALWAYS };
    return this.add({ kind: "step", from: this.pointBeside(start), to: start, update, line: 0 }).from;
  }

  private updateOf({ step, guard, values, saved }: Transition, constraints: readonly Formula[]): Update {
    const { tracking } = this;
    const { logic } = tracking;
    const copy = (fact: Fact, value: Formula) => [logic.symbol(fact, "saved"), value] as const;
    const assignments = [
      ...[...values].map(([fact, value]) => [logic.symbol(fact), value] as const),
      ...(step.enters ? tracking.savedBy(step.enters) : []).map((fact) => copy(fact, logic.symbol(fact))),
      ...saved.map((fact) => copy(fact, logic.formulas.false)),
    ];
    return {
      targets: assignments.map(([symbol]) => this.variableOf(step.from, symbol) as number),
      values: assignments.map(([, value]) => this.express(step.from, value)),
      constraint: this.express(step.from, logic.formulas.and(guard, ...constraints)),
    };
  }

  /** What is not tracked at the point becomes a free choice. */
  private express(point: number, root: Formula): Expression {
    const { tracking } = this;
    const { logic } = tracking;
    let size = 0;
    const convert = (formula: Formula): Expression => {
      if (++size > LARGEST_EXPRESSION) {
        const advice = "try smaller arrays or simpler expressions";
        throw new LimitReached("size", "the abstraction of a statement is too large", advice);
      }
      const { kind, operands } = formula;
      if (kind === "constant") return constant(formula.value === 1n);
      if (kind === "variable") {
        const [fact, version] = logic.meaningOf(formula.variable);
        if (version === "now" && !tracking.isKnownAt(point, fact)) return CHOICE;
        const index = this.variableOf(point, version === "next" ? logic.symbol(fact) : formula);
        return index === undefined ? CHOICE : variable(index, version === "next");
      }
      const [a, b, c] = operands.map(convert);
      if (kind === "if") return { kind, condition: a, ifTrue: b, ifFalse: c };
      if (kind === "xor") return operands[1] === logic.formulas.true ? not(a) : { kind, operands: [a, b] };
      if (kind !== "and" && kind !== "or") throw new Error(`${kind} in a formula`);
      return { kind, operands: [a, b].flatMap((each) => (each.kind === kind ? each.operands : [each])) };
    };
    const expression = convert(root);
    this.budget.charge(2 * size);
    return expression;
  }
}

// A copy of a Boolean program under construction, to which a monitor adds variables and rules of its own.
import { evaluate } from "../../cpds/boolean/evaluate.js";
import { and } from "../../cpds/boolean/expressions.js";
import type {
  BooleanMove,
  BooleanProgram,
  BooleanRule,
  BooleanRun,
  BooleanTarget,
  Expression,
  OpenPoint,
} from "../../cpds/boolean/program.js";
import { type Problem, reachability, type Transformed } from "../../cpds/problem.js";

export interface Monitor extends Transformed<"boolean", "boolean"> {
  lift(run: BooleanRun): BooleanRun;
}

type Places = (BooleanTarget & { kind: "some" })["places"];

/** The monitor's variables come after the program's globals and before its locals: first the globals, then the locals. */
export class Monitored {
  readonly points: OpenPoint[] = [];
  private readonly originals = new Map<BooleanRule, BooleanRule>();

  constructor(
    private readonly program: BooleanProgram,
    private readonly globals: readonly string[],
    private readonly locals: readonly string[] = [],
  ) {}

  point(procedure: number): number {
    return this.points.push({ procedure, rules: [] }) - 1;
  }

  /** A rule without an original is the monitor's, and leaves no trace in a lifted run. */
  add(rule: BooleanRule, original?: BooleanRule): void {
    this.points[rule.from].rules.push(rule);
    if (original) this.originals.set(rule, original);
  }

  /** The number that a variable of the program has in the copy. */
  variable = (variable: number): number =>
    variable < this.program.globals.length ? variable : variable + this.globals.length + this.locals.length;

  /** The rule over the variables of the copy. Its points are still the program's. */
  renumbered(rule: BooleanRule): BooleanRule {
    const { targets, values, constraint } = rule.update;
    const update = {
      targets: targets.map(this.variable),
      values: values.map(this.expression),
      constraint: this.expression(constraint),
    };
    if (rule.kind === "return") return { ...rule, update, values: rule.values.map(this.expression) };
    if (!("args" in rule)) return { ...rule, update };
    const args = rule.args.map(this.expression);
    if (rule.kind === "spawn") return { ...rule, update, args };
    const results = rule.results.map((result) => (result === null ? null : this.variable(result)));
    return { ...rule, update, args, results };
  }

  problem(initially: Expression, threads: BooleanProgram["threads"], places: Places): Problem<"boolean"> {
    const { program, points } = this;
    const query = { name: "monitor", line: 0, expected: null, target: { kind: "some", places } } as const;
    const model = {
      globals: [...program.globals, ...this.globals],
      initially: and(program.initially, initially),
      procedures: program.procedures.map(({ name, locals }) => ({
        name,
        locals: [...this.locals, ...locals],
      })),
      points,
      threads,
      queries: [query],
    };
    return reachability("boolean", model, query);
  }

  /** Only for a monitor without locals. A plain rule may stand for one that ends its thread. */
  lift = (run: BooleanRun): BooleanRun => {
    const own = (globals: readonly boolean[]) => globals.slice(0, this.program.globals.length);
    const moves = run.moves.flatMap((move): BooleanMove[] => {
      const rule = this.originals.get(move.rule);
      if (!rule) return [];
      const lifted = { ...move, rule, globals: own(move.globals) };
      if ("to" in rule || rule.kind === move.rule.kind) return [lifted];
      const values = rule.kind === "return" ? rule.values : [];
      return [
        {
          ...lifted,
          data: values.map((value) => evaluate(value, [...lifted.globals, ...move.data]) ?? false),
        },
      ];
    });
    return { globals: own(run.globals), locals: run.locals, moves };
  };

  private expression = (expression: Expression): Expression => {
    if (expression.kind === "variable")
      return { ...expression, variable: this.variable(expression.variable) };
    if (expression.kind === "not") return { ...expression, operand: this.expression(expression.operand) };
    if ("operands" in expression)
      return { ...expression, operands: expression.operands.map(this.expression) };
    if (expression.kind !== "if") return expression;
    const [condition, ifTrue, ifFalse] = [expression.condition, expression.ifTrue, expression.ifFalse].map(
      this.expression,
    );
    return { kind: "if", condition, ifTrue, ifFalse };
  };
}

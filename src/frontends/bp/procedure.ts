// One procedure of a Boolean program to points and rules.

import { and, assume, CHOICE, constant, not, variable } from "../../../cpds/boolean/expressions.js";
import {
  ALWAYS,
  type BooleanRule,
  type Expression,
  NO_UPDATE,
  type OpenPoint,
  operandsOf,
  type Update,
} from "../../../cpds/boolean/program.js";
import { Declared } from "../../../cpds/declared.js";
import { type Name, quote, type Reporter, type Source } from "../../../cpds/diagnostics.js";
import { Guards } from "./guards.js";
import type { Arm, CallSyntax, ExpressionSyntax, ProcedureSyntax, Statement } from "./syntax.js";

/** What the procedures of one program share. Point i is the entry of procedure i. */
export interface ProgramContext {
  readonly source: Source;
  readonly reporter: Reporter;
  readonly globals: Declared;
  readonly procedures: Declared;
  readonly syntaxes: readonly ProcedureSyntax[];
  readonly points: OpenPoint[];
  readonly assertions: { readonly at: number; readonly point: number; readonly fails: Expression }[];
}

type Effect<Rule = BooleanRule> = Rule extends BooleanRule ? Omit<Rule, "from" | "line" | "update"> : never;

/** Which variables stand for their value after the update: none, those written with a prime, or all. */
type Primes = "none" | "some" | "all";

const CONSTANTS = new Map(Object.entries({ T: true, true: true, F: false, false: false }));
const DISCARD = "_";

function flattened(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => {
    if (statement.kind === "while") return [statement, ...flattened(statement.body)];
    if (statement.kind !== "if") return [statement];
    return [statement, ...flattened([...statement.arms.flatMap((arm) => arm.body), ...statement.otherwise])];
  });
}

/** Generated programs repeat a label on one statement. */
const labelsOf = ({ labels }: Statement) => [...new Map(labels.map((label) => [label.text, label])).values()];

const hasChoice = (expression: Expression): boolean =>
  expression.kind === "choice" || operandsOf(expression).some(hasChoice);

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class ProcedureBuilder {
  /** The point of each label. */
  readonly labels: Declared;
  /** The declared ones, and then those that carry a call's results to globals. */
  readonly locals: string[];
  private readonly variables: Declared;
  private readonly syntax: ProcedureSyntax;
  private readonly invariants: readonly ExpressionSyntax[];
  private readonly guards: Guards;

  /** Adds the procedure's points and rules to the program. */
  constructor(
    private readonly procedure: number,
    private readonly program: ProgramContext,
  ) {
    const { reporter, globals, points, syntaxes } = program;
    this.syntax = syntaxes[procedure];
    const { name, parameters, body, end } = this.syntax;
    const statements = flattened(body);
    const declared = statements.flatMap((each) => (each.kind === "decl" ? each.names : []));
    const afterGlobals = { first: globals.numbers.size, outer: globals };
    this.variables = new Declared("variable", [...parameters, ...declared], reporter, afterGlobals);
    this.locals = [...this.variables.numbers.keys()];
    this.invariants = statements.flatMap((each) => (each.kind === "enforce" ? [each.condition] : []));
    this.labels = new Declared("label", statements.flatMap(labelsOf), reporter, { first: points.length });
    for (const _ of this.labels.numbers) this.point();

    this.guards = new Guards(points);
    const first = this.step(procedure, name.at, assume(this.invariant("none")));
    this.add(this.block(first, body), end, { kind: "return", values: this.returned([], end) });
    this.guards.endRunAt(procedure);
    if (name.text === "main") this.guards.restrictStart(first);
    this.guards.mark();
  }

  private point(): number {
    return this.program.points.push({ procedure: this.procedure, rules: [] }) - 1;
  }

  private add(from: number, at: number, effect: Effect, update = NO_UPDATE): void {
    this.program.points[from].rules.push({ ...effect, from, update, line: this.program.source.lineAt(at) });
  }

  private step(from: number, at: number, update = NO_UPDATE, to = this.point()): number {
    this.add(from, at, { kind: "step", to }, update);
    return to;
  }

  private fail(at: number, code: string, message: string): never {
    return this.program.reporter.fail(at, code, message);
  }

  private checkCount(at: number, { text }: Name, verb: "takes" | "returns", wanted: number, given: number) {
    const what = counted(wanted, verb === "takes" ? "argument" : "value");
    if (given !== wanted) this.fail(at, "arity", `${quote(text)} ${verb} ${what}, not ${given}`);
  }

  private expression(syntax: ExpressionSyntax, primes: Primes = "none"): Expression {
    if (syntax.kind === "constant" || syntax.kind === "choice") return syntax;
    if (syntax.kind === "name") {
      const { name, primed } = syntax;
      if (primed && primes !== "some")
        this.fail(name.at, "misplaced-prime", "a primed variable can only follow constrain");
      const value = this.variables.find(name) === undefined ? CONSTANTS.get(name.text) : undefined;
      if (value !== undefined) return constant(value);
      return variable(this.variables.numberOf(name), primed || primes === "all");
    }
    const operands = syntax.operands.map((operand) => this.expression(operand, primes));
    if (syntax.kind === "not") return not(operands[0]);
    if (syntax.kind === "if")
      return { kind: "if", condition: operands[0], ifTrue: operands[1], ifFalse: operands[2] };
    return { kind: syntax.kind, operands };
  }

  private invariant(primes: Primes): Expression {
    return this.invariants.reduce((all, each) => and(all, this.expression(each, primes)), ALWAYS);
  }

  /** A discarded one is null. */
  private targetsOf(names: readonly Name[]): (number | null)[] {
    const seen = new Set<string>();
    return names.map((name) => {
      if (name.text === DISCARD && this.variables.find(name) === undefined) return null;
      if (seen.has(name.text))
        this.fail(name.at, "duplicate-name", `${quote(name.text)} is assigned twice at once`);
      seen.add(name.text);
      return this.variables.numberOf(name);
    });
  }

  private assignment(targets: (number | null)[], values: Expression[], constraint = ALWAYS): Update {
    return {
      targets: targets.filter((target) => target !== null),
      values: values.filter((_, index) => targets[index] !== null),
      constraint: and(constraint, this.invariant("all")),
    };
  }

  /** Returns the point after it. */
  private block(from: number, body: readonly Statement[]): number {
    let here = from;
    for (const statement of body) {
      for (const label of labelsOf(statement))
        here = this.step(here, label.at, NO_UPDATE, this.labels.numberOf(label));
      here = this.statement(here, statement);
    }
    return here;
  }

  /** Returns the point after it. */
  private statement(from: number, statement: Statement): number {
    const { at } = statement;
    const to = this.point();
    const step = (update: Update) => this.step(from, at, update, to);
    const add = (effect: Effect) => {
      this.add(from, at, effect);
      return to;
    };
    const asynchronous = statement.labels.find(({ text }) => /^ASYNC_/.test(text));
    if (asynchronous && !(statement.kind === "call" && statement.targets.length === 0)) {
      const message = "an ASYNC label must stand before a call without results";
      this.fail(asynchronous.at, "misplaced-async", message);
    }
    switch (statement.kind) {
      case "skip":
      case "decl":
      case "enforce":
        return step(NO_UPDATE);
      case "goto":
        for (const label of statement.names) add({ kind: "step", to: this.labels.numberOf(label) });
        if (statement.names.length > 1) this.guards.branch(from);
        return to;
      case "assert":
      case "assume": {
        const condition = this.expression(statement.condition);
        if (statement.kind === "assume") this.guards.conditions.add(from);
        else {
          this.program.assertions.push({ at, point: from, fails: not(condition) });
          this.guards.endRunAt(from);
        }
        return step(assume(condition));
      }
      case "dead": {
        const targets = [...new Set(statement.names.map((name) => this.variables.numberOf(name)))];
        return step(this.assignment(targets, Array(targets.length).fill(CHOICE)));
      }
      case "assign": {
        const { targets, values, constraint } = statement;
        if (targets.length !== values.length) {
          const counts = `${counted(values.length, "value")} to ${counted(targets.length, "variable")}`;
          this.fail(at, "arity", `this assigns ${counts}`);
        }
        const update = this.assignment(
          this.targetsOf(targets),
          values.map((value) => this.expression(value)),
          constraint ? this.expression(constraint, "some") : ALWAYS,
        );
        if (constraint) this.guards.conditions.add(from);
        return step(update);
      }
      case "if": {
        let undecided = from;
        for (const arm of statement.arms) {
          const isLast = arm === statement.arms.at(-1) && statement.otherwise.length === 0;
          undecided = this.step(undecided, arm.at, this.arm(undecided, arm, to, isLast ? to : undefined));
        }
        return this.close(this.block(undecided, statement.otherwise), at, to);
      }
      case "while":
        return step(this.arm(from, statement, from, to));
      case "call":
      case "start_call":
        if (statement.kind === "call" && !asynchronous) return this.call(from, statement, to);
        return add({ kind: "spawn", to, ...this.invocation(statement.call) });
      case "start_goto": {
        const args = [...this.variables.numbers.values()].map((local) => variable(local));
        return add({ kind: "spawn", to, args, start: this.labels.numberOf(statement.label) });
      }
      case "return":
        return add({ kind: "return", values: this.returned(statement.values, at) });
      case "end_thread":
        return add({ kind: "end" });
      default:
        return add({ kind: "atomic", to, enters: statement.kind === "atomic_begin" });
    }
  }

  /**
   * Runs the body if the condition holds, and goes on at `to`. Returns the update that skips it, which leads
   * to `after` if no other arm follows.
   */
  private arm(from: number, { at, condition, body }: Arm, to: number, after?: number): Update {
    const holds = this.expression(condition);
    this.close(this.block(this.step(from, at, assume(holds)), body), at, to);
    if (hasChoice(holds)) this.guards.branch(from, after);
    return assume(not(holds));
  }

  private close(end: number, at: number, to: number): number {
    this.guards.ends.add(end);
    return this.step(end, at, NO_UPDATE, to);
  }

  private returned(values: readonly ExpressionSyntax[], at: number): Expression[] {
    const { width, name } = this.syntax;
    if (values.length === 0) return Array(width).fill(CHOICE);
    this.checkCount(at, name, "returns", width, values.length);
    return values.map((value) => this.expression(value));
  }

  private invocation({ name, args }: CallSyntax): { start: number; args: Expression[] } {
    const start = this.program.procedures.numberOf(name);
    this.checkCount(name.at, name, "takes", this.program.syntaxes[start].parameters.length, args.length);
    return { start, args: args.map((arg) => this.expression(arg)) };
  }

  /** Results go straight into locals where they can. A global takes its result in a step of its own. */
  private call(from: number, { at, call, targets }: Statement & { kind: "call" }, to: number): number {
    const invocation = this.invocation(call);
    const { width } = this.program.syntaxes[invocation.start];
    if (targets.length > 0) this.checkCount(at, call.name, "returns", width, targets.length);
    const assigned = this.targetsOf(targets);
    const [globalCount, localCount] = [this.program.globals.numbers.size, this.variables.numbers.size];
    const globals = assigned.filter((target) => target !== null && target < globalCount);
    const carriers = globals.map((_, index) => {
      this.locals[localCount + index] = `(result ${index + 1})`;
      return globalCount + localCount + index;
    });
    const results = assigned.map((target) => carriers[globals.indexOf(target)] ?? target);
    const returned = this.point();
    this.add(from, at, { kind: "call", to: returned, ...invocation, results });
    const values = carriers.map((carrier) => variable(carrier));
    return this.step(returned, at, this.assignment(globals, values), to);
  }
}

// One procedure of a Boolean program to points and rules.

import { and, assume, CHOICE, constant, not, variable } from "../../../cpds/boolean/expressions.js";
import {
  ALWAYS,
  type BooleanPoint,
  type BooleanRule,
  type Expression,
  NO_UPDATE,
  type Update,
} from "../../../cpds/boolean/program.js";
import { didYouMean, quote, type Reporter } from "../../../cpds/diagnostics.js";
import type { CallSyntax, ExpressionSyntax, Name, ProcedureSyntax, Statement } from "./syntax.js";

export interface Callee {
  readonly syntax: ProcedureSyntax;
  readonly entry: number;
}

export interface Surroundings {
  readonly reporter: Reporter;
  readonly globals: ReadonlyMap<string, number>;
  readonly callees: ReadonlyMap<string, Callee>;
  readonly points: (BooleanPoint & { readonly rules: BooleanRule[] })[];
  readonly assertions: { readonly at: number; readonly point: number; readonly fails: Expression }[];
  lineAt(offset: number): number;
}

type Effect<Rule = BooleanRule> = Rule extends BooleanRule ? Omit<Rule, "from" | "line" | "update"> : never;

const CONSTANTS = new Map([
  ["T", true],
  ["true", true],
  ["F", false],
  ["false", false],
]);
const DISCARD = "_";

export function numbered(
  names: readonly Name[],
  kind: string,
  reporter: Reporter,
  first = 0,
): Map<string, number> {
  const numbers = new Map<string, number>();
  for (const { text, at } of names) {
    if (numbers.has(text)) reporter.fail(at, "duplicate-name", `there is already a ${kind} ${quote(text)}`);
    numbers.set(text, first + numbers.size);
  }
  return numbers;
}

function flattened(body: readonly Statement[]): Statement[] {
  return body.flatMap((statement) => {
    if (statement.kind === "while") return [statement, ...flattened(statement.body)];
    return statement.kind === "if"
      ? [
          statement,
          ...statement.arms.flatMap((arm) => flattened(arm.body)),
          ...flattened(statement.otherwise),
        ]
      : [statement];
  });
}

/** Generated programs repeat a label on one statement. */
const labelsOf = ({ labels }: Statement) => [...new Map(labels.map((label) => [label.text, label])).values()];

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export class ProcedureBuilder {
  readonly labels = new Map<string, number>();
  /** The declared ones, and then those that carry a call's results to globals. */
  readonly locals: string[];
  private readonly numbers: ReadonlyMap<string, number>;
  private readonly invariants: readonly ExpressionSyntax[];

  constructor(
    private readonly procedure: number,
    private readonly syntax: ProcedureSyntax,
    private readonly around: Surroundings,
  ) {
    const statements = flattened(syntax.body);
    const declared = statements.flatMap((statement) => (statement.kind === "decl" ? statement.names : []));
    this.numbers = numbered(
      [...syntax.parameters, ...declared],
      "variable",
      around.reporter,
      around.globals.size,
    );
    this.locals = [...this.numbers.keys()];
    this.invariants = statements.flatMap((statement) =>
      statement.kind === "enforce" ? [statement.condition] : [],
    );
    for (const label of numbered(statements.flatMap(labelsOf), "label", around.reporter).keys())
      this.labels.set(label, this.point());
  }

  build(entry: number): void {
    const { name, body, end, width } = this.syntax;
    const last = this.block(this.step(entry, name.at, assume(this.invariant(false))), body);
    this.add(last, end, { kind: "return", values: Array(width).fill(CHOICE) });
  }

  private point(): number {
    return this.around.points.push({ procedure: this.procedure, rules: [] }) - 1;
  }

  private add(from: number, at: number, effect: Effect, update = NO_UPDATE): void {
    this.around.points[from].rules.push({ ...effect, from, update, line: this.around.lineAt(at) });
  }

  private step(from: number, at: number, update = NO_UPDATE, to = this.point()): number {
    this.add(from, at, { kind: "step", to }, update);
    return to;
  }

  private fail(at: number, code: string, message: string, hint?: string): never {
    return this.around.reporter.fail(at, code, message, hint);
  }

  private lookUp<T>(kind: string, { text, at }: Name, ...scopes: ReadonlyMap<string, T>[]): T {
    const found = scopes.find((scope) => scope.has(text))?.get(text);
    if (found !== undefined) return found;
    const hint = didYouMean(
      text,
      scopes.flatMap((scope) => [...scope.keys()]),
    );
    return this.fail(at, `unknown-${kind}`, `there is no ${kind} ${quote(text)}`, hint);
  }

  private variableOf(name: Name): number {
    return this.lookUp("variable", name, this.numbers, this.around.globals);
  }

  private expression(syntax: ExpressionSyntax, primes: "none" | "some" | "all" = "none"): Expression {
    if (syntax.kind === "constant" || syntax.kind === "choice") return syntax;
    if (syntax.kind === "name") {
      const { name, primed } = syntax;
      const value =
        this.numbers.has(name.text) || this.around.globals.has(name.text)
          ? undefined
          : CONSTANTS.get(name.text);
      if (primed && primes !== "some")
        this.fail(name.at, "misplaced-prime", "a primed variable can only follow constrain");
      return value === undefined
        ? variable(this.variableOf(name), primed || primes === "all")
        : constant(value);
    }
    const operands = syntax.operands.map((operand) => this.expression(operand, primes));
    if (syntax.kind === "not") return not(operands[0]);
    if (syntax.kind === "if")
      return { kind: "if", condition: operands[0], ifTrue: operands[1], ifFalse: operands[2] };
    return { kind: syntax.kind, operands };
  }

  private invariant(afterUpdate: boolean): Expression {
    return this.invariants
      .map((each) => this.expression(each, afterUpdate ? "all" : "none"))
      .reduce((a, b) => and(a, b), ALWAYS);
  }

  /** Discarded places are null. */
  private targetsOf(names: readonly Name[]): (number | null)[] {
    const isDiscarded = ({ text }: Name) =>
      text === DISCARD && !this.numbers.has(text) && !this.around.globals.has(text);
    const seen = new Set<string>();
    return names.map((name) => {
      if (isDiscarded(name)) return null;
      if (seen.has(name.text))
        this.fail(name.at, "duplicate-name", `${quote(name.text)} is assigned twice at once`);
      seen.add(name.text);
      return this.variableOf(name);
    });
  }

  private assignment(
    places: readonly (number | null)[],
    values: readonly Expression[],
    constraint = ALWAYS,
  ): Update {
    return {
      targets: places.filter((place) => place !== null),
      values: values.filter((_, index) => places[index] !== null),
      constraint: and(constraint, this.invariant(true)),
    };
  }

  private block(from: number, body: readonly Statement[]): number {
    return body.reduce((before, statement) => {
      const labelled = labelsOf(statement).reduce(
        (point, label) => this.step(point, label.at, NO_UPDATE, this.labels.get(label.text)),
        before,
      );
      return this.statement(labelled, statement);
    }, from);
  }

  /** Returns the point after it. */
  private statement(from: number, statement: Statement): number {
    const { at } = statement;
    const to = this.point();
    const asynchronous = statement.labels.find(({ text }) => /^ASYNC_/.test(text));
    if (asynchronous && !(statement.kind === "call" && statement.targets.length === 0)) {
      this.fail(
        asynchronous.at,
        "misplaced-async",
        "an ASYNC label must stand before a call without results",
      );
    }
    switch (statement.kind) {
      case "skip":
      case "decl":
      case "enforce":
        return this.step(from, at, NO_UPDATE, to);
      case "goto":
        for (const label of statement.names)
          this.step(from, at, NO_UPDATE, this.lookUp("label", label, this.labels));
        return to;
      case "assert":
      case "assume": {
        const condition = this.expression(statement.condition);
        if (statement.kind === "assert")
          this.around.assertions.push({ at, point: from, fails: not(condition) });
        return this.step(from, at, assume(condition), to);
      }
      case "dead": {
        const targets = [...new Set(statement.names.map((name) => this.variableOf(name)))];
        return this.step(
          from,
          at,
          this.assignment(
            targets,
            targets.map(() => CHOICE),
          ),
          to,
        );
      }
      case "assign": {
        const { targets, values, constraint } = statement;
        if (targets.length !== values.length)
          this.fail(
            at,
            "arity",
            `this assigns ${counted(values.length, "value")} to ${counted(targets.length, "variable")}`,
          );
        const update = this.assignment(
          this.targetsOf(targets),
          values.map((value) => this.expression(value)),
          constraint ? this.expression(constraint, "some") : ALWAYS,
        );
        return this.step(from, at, update, to);
      }
      case "if": {
        let undecided = from;
        for (const arm of statement.arms) {
          const condition = this.expression(arm.condition);
          this.step(
            this.block(this.step(undecided, arm.at, assume(condition)), arm.body),
            arm.at,
            NO_UPDATE,
            to,
          );
          undecided = this.step(undecided, arm.at, assume(not(condition)));
        }
        return this.step(this.block(undecided, statement.otherwise), at, NO_UPDATE, to);
      }
      case "while": {
        const condition = this.expression(statement.condition);
        this.step(this.block(this.step(from, at, assume(condition)), statement.body), at, NO_UPDATE, from);
        return this.step(from, at, assume(not(condition)), to);
      }
      case "call":
        if (!asynchronous) return this.call(from, statement, to);
        this.add(from, at, { kind: "spawn", to, ...this.invocation(statement.call) });
        return to;
      case "start_call":
        this.add(from, at, { kind: "spawn", to, ...this.invocation(statement.call) });
        return to;
      case "start_goto": {
        const args = [...this.numbers.values()].map((local) => variable(local));
        this.add(from, at, {
          kind: "spawn",
          to,
          args,
          start: this.lookUp("label", statement.label, this.labels),
        });
        return to;
      }
      case "return":
        this.add(from, at, { kind: "return", values: this.returned(statement.values, at) });
        return to;
      case "end_thread":
        this.add(from, at, { kind: "end" });
        return to;
      default:
        this.add(from, at, { kind: "atomic", to, enters: statement.kind === "atomic_begin" });
        return to;
    }
  }

  private returned(values: readonly ExpressionSyntax[], at: number): Expression[] {
    const { width, name } = this.syntax;
    if (values.length === 0) return Array(width).fill(CHOICE);
    if (values.length !== width)
      this.fail(at, "arity", `${quote(name.text)} returns ${counted(width, "value")}, not ${values.length}`);
    return values.map((value) => this.expression(value));
  }

  private invocation({ name, args }: CallSyntax): { start: number; args: Expression[] } {
    const { syntax, entry } = this.lookUp("procedure", name, this.around.callees);
    const { length } = syntax.parameters;
    if (args.length !== length)
      this.fail(
        name.at,
        "arity",
        `${quote(name.text)} takes ${counted(length, "argument")}, not ${args.length}`,
      );
    return { start: entry, args: args.map((arg) => this.expression(arg)) };
  }

  /** Results go straight into locals where they can. A global takes its result in a step of its own. */
  private call(from: number, { at, call, targets }: Statement & { kind: "call" }, to: number): number {
    const invocation = this.invocation(call);
    const { width } = this.lookUp("procedure", call.name, this.around.callees).syntax;
    if (targets.length > 0 && targets.length !== width) {
      this.fail(
        at,
        "arity",
        `${quote(call.name.text)} returns ${counted(width, "value")}, not ${targets.length}`,
      );
    }
    const places = this.targetsOf(targets);
    const globalCount = this.around.globals.size;
    const globals = places.filter((place) => place !== null && place < globalCount);
    const carriers = globals.map((_, index) => {
      this.locals[this.numbers.size + index] = `(result ${index + 1})`;
      return globalCount + this.numbers.size + index;
    });
    const returned = this.point();
    this.add(from, at, {
      kind: "call",
      to: returned,
      ...invocation,
      results: places.map((place) => carriers[globals.indexOf(place)] ?? place),
    });
    return this.step(
      returned,
      at,
      this.assignment(
        globals,
        carriers.map((carrier) => variable(carrier)),
      ),
      to,
    );
  }
}

// DVE's variables, constants and states, and its expressions over them.
import { didYouMean, type Name, quote, type Reporter } from "../../../cpds/diagnostics.js";
import {
  binary,
  type Expression,
  type Interval,
  modulo,
  type Reference,
  reference,
  sizeOf,
  type Variable,
} from "../../../cpds/pushdown/data/expression.js";
import { includes, intervalOf, WORD } from "../../../cpds/pushdown/data/intervals.js";
import type { VariableAssembler } from "../../../cpds/pushdown/format/assemble-variables.js";
import { Scope } from "../../../cpds/pushdown/format/scope.js";
import type { Operation } from "../../../cpds/pushdown/format/syntax.js";
import type * as Syntax from "./syntax.js";

const TYPES: Record<Syntax.Type, Interval> = {
  byte: { low: 0, high: 255 },
  int: { low: -32768, high: 32767 },
};

/** The value as one of that type. */
export function cast(value: Expression, type: Syntax.Type): Expression {
  const range = TYPES[type];
  if (includes(range, intervalOf(value))) return value;
  return binary("+", binary("%", binary("-", value, range.low), sizeOf(range)), range.low);
}

/** C computes with 32 bits. */
function overflowing(expression: Expression): Expression {
  if (typeof expression === "number") return expression | 0;
  if (expression.kind === "variable")
    return reference(expression.variable, expression.indices.map(overflowing));
  if (expression.kind !== "binary") return expression;
  const result = binary(expression.operator, overflowing(expression.left), overflowing(expression.right));
  return includes(WORD, intervalOf(result)) ? result : binary("|", result, 0);
}

/** The names of the file, or of one process. */
export interface Namespace {
  readonly values: Map<string, { readonly meaning: number | Variable; readonly isConstant: boolean }>;
}

export interface ProcessNames extends Namespace {
  readonly states: ReadonlyMap<string, number>;
  /** Expressions can read the state, so it is a variable too. That also makes every transition a step of the search. */
  readonly state: Variable;
}

export class Names {
  readonly shared: Namespace = { values: new Map() };
  readonly processes = new Map<string, ProcessNames>();

  /** Makes a lowering of expressions that reports its errors there. */
  in(namespace: Namespace, reporter: Reporter, scope = new Scope(reporter)): Lowering {
    return new Lowering(this, namespace, reporter, scope);
  }
}

export class Lowering {
  constructor(
    private readonly names: Names,
    private readonly own: Namespace,
    private readonly reporter: Reporter,
    private readonly scope: Scope,
  ) {}

  /** `override` replaces the value of a constant. */
  declare(
    syntax: Syntax.VariableSyntax,
    owner: number | null,
    variables: VariableAssembler,
    override?: number,
  ): void {
    const { name, isConstant, type } = syntax;
    const { own, reporter } = this;
    if (own.values.has(name.text))
      reporter.fail(name.at, "duplicate-name", `there is already a variable ${quote(name.text)}`);
    const range = TYPES[type];
    const given = (override === undefined ? syntax.initial : [override]).map((one) =>
      this.constant(one, name),
    );
    const values = given.map((value) => range.low + modulo(value - range.low, sizeOf(range)));
    const wrapped = given.findIndex((value, at) => value !== values[at]);
    if (wrapped >= 0)
      reporter.warn(
        name.at,
        "wrapped-value",
        `${given[wrapped]} is no ${type}, so ${quote(name.text)} starts at ${values[wrapped]}`,
      );
    if (syntax.length === null && values.length > 1)
      reporter.fail(name.at, "bad-initial-value", `${quote(name.text)} is not an array`);
    if (syntax.length === null && isConstant) {
      own.values.set(name.text, { meaning: values[0] ?? 0, isConstant });
      return;
    }
    const dimensions =
      syntax.length === null ? [] : [{ low: 0, high: this.constant(syntax.length, name) - 1 }];
    const variable = variables.add(name, owner, {
      dimensions,
      type: range,
      wraps: true,
      initial: (at) => values[at] ?? 0,
    });
    own.values.set(name.text, { meaning: variable, isConstant });
  }

  constant(expression: Syntax.Expression, of: Name): number {
    const value = this.value(expression, true);
    if (typeof value === "number") return value;
    return this.reporter.fail(
      of.at,
      "not-a-constant",
      `the declaration of ${quote(of.text)} can use constants only`,
    );
  }

  value(expression: Syntax.Expression, isStrict = false): Expression {
    return overflowing(this.scope.lower(this.resolved(expression), isStrict));
  }

  place(place: Syntax.Reference): Reference {
    if (place.isState || this.lookUp(place).isConstant)
      this.reporter.fail(place.at, "not-a-variable", `${quote(place.text)} is not a variable`);
    return this.value(place) as Reference;
  }

  stateOf({ states, values }: ProcessNames, { text, at }: Name): number {
    const hint = () =>
      values.has(text) ? "it is a variable, so write -> before it" : didYouMean(text, states.keys());
    return (
      states.get(text) ??
      this.reporter.fail(at, "unknown-state", `the process has no state ${quote(text)}`, hint)
    );
  }

  private processOf({ text, at }: Name): ProcessNames {
    const { processes } = this.names;
    const hint = () => didYouMean(text, processes.keys());
    return (
      processes.get(text) ??
      this.reporter.fail(at, "unknown-process", `there is no process ${quote(text)}`, hint)
    );
  }

  private lookUp({ text, at, process: owner }: Syntax.Reference) {
    const { shared, processes } = this.names;
    const visible = owner ? [this.processOf(owner)] : [this.own, shared];
    const found = visible.map(({ values }) => values.get(text)).find(Boolean);
    if (found) return found;
    const [holder] = [...processes].find(([, { values }]) => !owner && values.has(text)) ?? [];
    if (holder !== undefined)
      this.reporter.fail(
        at,
        "private-variable",
        `the variable ${quote(text)} is private to ${quote(holder)}`,
        `write ${holder}->${text}`,
      );
    const hint = () =>
      didYouMean(
        text,
        visible.flatMap(({ values }) => [...values.keys()]),
      );
    return this.reporter.fail(at, "unknown-variable", `there is no variable ${quote(text)} here`, hint);
  }

  /** DiVinE gives "and" and "or" one precedence, and groups to the left. */
  private warnOfGrouping(rest: readonly Operation[]): void {
    for (const { operator, operand } of rest) {
      const [inner] = typeof operand !== "number" && operand.kind === "chain" ? operand.rest : [];
      if (operator === "||" && inner?.operator === "&&")
        this.reporter.warn(
          inner.at,
          "mixed-operators",
          'this "and" binds tighter than the "or" before it, as in C',
          "DiVinE groups them to the left, so add parentheses",
        );
    }
  }

  /** Constants become numbers, and variables get names that the scope knows. */
  private resolved(expression: Syntax.Expression): Syntax.Expression {
    if (typeof expression === "number") return expression;
    if (expression.kind === "unary") return { ...expression, operand: this.resolved(expression.operand) };
    if (expression.kind === "chain") {
      this.warnOfGrouping(expression.rest);
      const rest = expression.rest.map((operation) => ({
        ...operation,
        operand: this.resolved(operation.operand),
      }));
      return { kind: "chain", first: this.resolved(expression.first), rest };
    }
    const use = expression as Syntax.Reference;
    const { text, at } = use;
    let { indices } = use;
    const named = (variable: Variable): Syntax.Expression => {
      this.scope.values.set(`@${variable.slot}`, variable);
      return {
        kind: "variable",
        text: `@${variable.slot}`,
        at,
        indices: indices.map((index) => this.resolved(index)),
      };
    };
    const owner = use.isState ? this.processOf(use.process as Name) : undefined;
    const meaning = owner?.state ?? this.lookUp(use).meaning;
    const isArray = typeof meaning !== "number" && meaning.dimensions.length > 0;
    if (indices.length > 0 && !isArray)
      this.reporter.fail(at, "wrong-indices", `${quote(text)} is not an array`);
    if (indices.length === 0 && isArray) {
      this.reporter.warn(at, "missing-index", `${quote(text)} is an array, so this means ${text}[0]`);
      indices = [0];
    }
    if (typeof meaning === "number") return meaning;
    if (!owner) return named(meaning);
    return {
      kind: "chain",
      first: named(meaning),
      rest: [{ operator: "==", at, operand: this.stateOf(owner, use) }],
    };
  }
}

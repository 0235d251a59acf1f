// Variables and expressions as .cpds text.
import { getOrAdd } from "../../collections.js";
import {
  type Expression,
  type Interval,
  isAssociative,
  PRECEDENCE,
  referencesIn,
  type Variable,
} from "../data/expression.js";
import { expressionsOf, type Model, type RuleData } from "../model.js";

const TIGHTEST = PRECEDENCE.length;
const CONDITIONAL = -1;
/** Words that could be read as something else where a variable stands. */
const RESERVED = ["true", "false", "when", "do", "bool", "wrapping", "quot", "rem"];

const range = ({ low, high }: Interval) => `${low}..${high}`;

/** Text cannot name another process's variable, so one that others use is declared as shared, under a new name. */
export class DataPrinter {
  private readonly names = new Map<Variable, string>();
  private readonly declared = new Map<number | null, Variable[]>();

  constructor({ variables = [], processes, queries }: Model) {
    const shared = new Set(variables.filter(({ owner }) => owner === null));
    const noteUses = (user: number | null, expressions: readonly Expression[]) => {
      for (const { variable } of expressions.flatMap((one) => referencesIn(one)))
        if (variable.owner !== user) shared.add(variable);
    };
    for (const [user, { rules }] of processes.entries())
      for (const { data } of rules) if (data) noteUses(user, expressionsOf(data));
    for (const { when = 1 } of queries) noteUses(null, [when]);

    const taken = new Map<number | null, Set<string>>([[null, new Set(RESERVED)]]);
    for (const variable of [...shared, ...variables.filter((one) => !shared.has(one))]) {
      const scope = shared.has(variable) ? null : variable.owner;
      const own = getOrAdd(taken, scope, () => new Set());
      const prefix = scope === variable.owner ? "" : `${processes[variable.owner as number].name}_`;
      let name = (prefix + variable.name)
        .replace(/[^\p{L}\p{M}\p{Nd}_]/gu, "_")
        .replace(/^(?![\p{L}_])/u, "_");
      while (own.has(name) || taken.get(null)?.has(name)) name += "_";
      own.add(name);
      this.names.set(variable, name);
      getOrAdd(this.declared, scope, () => []).push(variable);
    }
  }

  /** Those of a process, or the shared ones. */
  declarations(scope: number | null): string[] {
    return (this.declared.get(scope) ?? []).map((variable) => {
      const { dimensions, initial, isBoolean, wraps } = variable;
      const values = initial.map((value) => String(isBoolean ? value !== 0 : value));
      const first = new Set(values).size === 1 ? values[0] : `{ ${values.join(", ")} }`;
      const indices = dimensions.map((dimension) => `[${range(dimension)}]`).join("");
      const type = (isBoolean ? "bool" : range(variable)) + (wraps ? " wrapping" : "");
      return `var ${this.names.get(variable)}${indices}: ${type} = ${first}`;
    });
  }

  /** What follows the mark of a rule's action. */
  tail({ guard, sends, receives, assignments }: RuleData): string {
    // After the mark "!", another would make a broadcast.
    const message = [...sends, ...receives]
      .map((one) => this.expression(one))
      .join(", ")
      .replace(/^!/, " !");
    const effects = assignments.map(({ place, value }) => {
      const isTruth = place.variable.isBoolean && (value === 0 || value === 1);
      return `${this.expression(place)} = ${isTruth ? value === 1 : this.expression(value)}`;
    });
    const when = guard === 1 ? "" : ` when ${this.expression(guard)}`;
    return message + when + (effects.length > 0 ? ` do ${effects.join(", ")}` : "");
  }

  /** It is put in parentheses if its operator is looser than `least`. */
  expression(expression: Expression, least = CONDITIONAL): string {
    if (typeof expression === "number") return String(expression);
    const grouped = (level: number, text: string) => (level < least ? `(${text})` : text);
    if (expression.kind === "variable")
      return (
        this.names.get(expression.variable) +
        expression.indices.map((one) => `[${this.expression(one)}]`).join("")
      );
    if (expression.kind === "conditional") {
      const [test, ifTrue] = [expression.test, expression.ifTrue].map((one) => this.expression(one, 0));
      return grouped(CONDITIONAL, `${test} ? ${ifTrue} : ${this.expression(expression.ifFalse)}`);
    }
    const { operator, left, right } = expression;
    const isFlag = typeof left !== "number" && left.kind === "variable" && left.variable.isBoolean;
    if (operator === "==" && right === 0 && isFlag) return `!${this.expression(left, TIGHTEST)}`;
    const level = PRECEDENCE.findIndex((operators) => operators.includes(operator));
    const goesOn =
      isAssociative(operator) &&
      typeof right !== "number" &&
      right.kind === "binary" &&
      right.operator === operator;
    return grouped(
      level,
      `${this.expression(left, level)} ${operator} ${this.expression(right, goesOn ? level : level + 1)}`,
    );
  }
}

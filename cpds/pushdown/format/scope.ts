// What the names in expressions stand for: constants, loop variables and variables.
import { type Name, quote, type Reporter } from "../../diagnostics.js";
import {
  binary,
  conditional,
  connects,
  divides,
  type Expression,
  type Interval,
  isAssociative,
  joined,
  not,
  operate,
  type Reference,
  reference,
  type Variable,
} from "../data/expression.js";
import type { RuleData } from "../model.js";
import { ExpressionLimits } from "./expressions.js";
import { LIMITS, tooMany } from "./limits.js";
import type * as Syntax from "./syntax.js";

/** Unless a file declares these names itself. */
export const TRUTH_VALUES: ReadonlyMap<string, number> = new Map([
  ["false", 0],
  ["true", 1],
]);

const QUANTIFIERS = { all: "&&", any: "||", sum: "+" } as const;

/** Every name has passed the check of variables. */
export class Scope {
  /** An inner name hides an outer one. */
  readonly values = new Map<string, number | Variable>(TRUTH_VALUES);
  private readonly limits: ExpressionLimits;
  private quantified = 0;

  constructor(private readonly reporter: Reporter) {
    this.limits = new ExpressionLimits(reporter);
  }

  /** Runs `body` for each value of the range, after telling `admit` how many there are. */
  forEach(range: Syntax.Range, admit: (count: number) => void, body: (value: number) => void): void {
    const { low, high } = this.interval(range);
    admit(Math.max(0, high - low + 1));
    const { text } = range.variable;
    this.declaring([text], () => {
      for (let value = low; value <= high; value++) {
        this.values.set(text, value);
        body(value);
      }
    });
  }

  /** After `body`, the names mean what they meant before. */
  declaring(names: readonly string[], body: () => void): void {
    const hidden = names.map((name) => this.values.get(name));
    body();
    for (const [at, value] of hidden.entries()) if (value !== undefined) this.values.set(names[at], value);
  }

  interval({ low, high }: Syntax.Bounds): Interval {
    return { low: this.evaluate(low), high: this.evaluate(high) };
  }

  /** Its indices use no variable. */
  readonly resolve = (name: Syntax.NameSyntax): Name => {
    if (name.indices.length === 0) return name;
    let { text } = name;
    for (const index of name.indices) text += `[${this.evaluate(index)}]`;
    return { text, at: name.at };
  };

  /** It uses no variable. */
  evaluate(expression: Syntax.Expression): number {
    return this.lower(expression, true) as number;
  }

  data({ guard, sends, receives, assignments }: Syntax.DataSyntax): RuleData {
    return {
      guard: this.lower(guard),
      sends: sends.map((value) => this.lower(value)),
      receives: receives.map((place) => this.lower(place) as Reference),
      assignments: assignments.map(({ place, value }) => ({
        place: this.lower(place) as Reference,
        value: this.lower(value),
      })),
    };
  }

  /** If it `isStrict`, a division of constants by zero is an error. Otherwise a guard may keep runs from it. */
  lower(expression: Syntax.Expression, isStrict = false): Expression {
    if (typeof expression === "number") return expression;
    const lower = (part: Syntax.Expression) => this.lower(part, isStrict);
    switch (expression.kind) {
      case "variable": {
        const { text, at, indices } = expression;
        const meaning = this.values.get(text);
        if (meaning === undefined) throw new Error(`${quote(text)} escaped the check of variables`);
        if (typeof meaning === "number") return meaning;
        return this.limits.admit(at, reference(meaning, indices.map(lower)));
      }
      case "unary":
        return expression.signs.reduce((operand, sign) => {
          if (sign === "+") return operand;
          const negated = sign === "-" ? binary("-", 0, operand) : binary("^", operand, -1);
          return this.limits.admit(expression.at, sign === "!" ? not(operand) : negated);
        }, lower(expression.operand));
      case "conditional": {
        const { test, ifTrue, ifFalse, at } = expression;
        const tested = lower(test);
        if (typeof tested === "number") return lower(tested === 0 ? ifFalse : ifTrue);
        return this.limits.admit(at, conditional(tested, lower(ifTrue), lower(ifFalse)));
      }
      case "quantifier":
        return this.quantify(expression, isStrict);
      default:
        return this.chain(expression.first, expression.rest, isStrict);
    }
  }

  private quantify({ at, word, range, body }: Syntax.Quantifier, isStrict: boolean): Expression {
    const operands: Expression[] = [];
    const admit = (count: number) => {
      this.quantified += count;
      if (this.quantified > LIMITS.iterations.most) this.reporter.fail(at, "limit", tooMany("iterations"));
    };
    this.forEach(range, admit, () => operands.push(this.lower(body, isStrict)));
    return this.limits.admit(at, joined(QUANTIFIERS[word], operands));
  }

  private chain(first: Syntax.Expression, rest: readonly Syntax.Operation[], isStrict: boolean): Expression {
    let left = this.lower(first, isStrict);
    for (let next = 0; next < rest.length; ) {
      const { operator, at } = rest[next];
      if (typeof left === "number" && connects(operator) && (left !== 0) === (operator === "||"))
        return Number(left !== 0);
      const right = this.lower(rest[next++].operand, isStrict);
      if (typeof left === "number" && typeof right === "number")
        left = this.fold(left, rest[next - 1], right, isStrict);
      else if (isAssociative(operator)) {
        const operands = [left, right];
        while (rest[next]?.operator === operator) operands.push(this.lower(rest[next++].operand, isStrict));
        left = this.limits.admit(at, joined(operator, operands));
      } else left = this.limits.admit(at, binary(operator, left, right));
    }
    return left;
  }

  private fold(left: number, { operator, at }: Syntax.Operation, right: number, isStrict: boolean) {
    const result = operate(operator, left, right);
    if (Number.isSafeInteger(result)) return result as number;
    const text = `${left} ${operator} ${right}`;
    if (result !== undefined)
      this.reporter.fail(
        at,
        "overflow",
        `${text} is too large`,
        `numbers stay within ±${Number.MAX_SAFE_INTEGER}`,
      );
    if (!isStrict) return binary(operator, left, right);
    return divides(operator)
      ? this.reporter.fail(at, "division-by-zero", `${text} divides by zero`)
      : this.reporter.fail(at, "overflow", `${text} shifts too far`, "shift by 0 to 31 bits");
  }
}

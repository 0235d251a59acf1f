import type { Expression } from "./program.js";

/** By variable; undefined stands for either value. */
type Values = readonly (boolean | undefined)[];

/** The value, or undefined if it can be either. */
export function evaluate(expression: Expression, now: Values, next: Values = now): boolean | undefined {
  const of = (operand: Expression) => evaluate(operand, now, next);
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "choice":
      return undefined;
    case "variable":
      return (expression.next ? next : now)[expression.variable];
    case "not": {
      const value = of(expression.operand);
      return value === undefined ? undefined : !value;
    }
    case "if": {
      const [condition, ifTrue, ifFalse] = [expression.condition, expression.ifTrue, expression.ifFalse].map(
        of,
      );
      if (condition === undefined) return ifTrue === ifFalse ? ifTrue : undefined;
      return condition ? ifTrue : ifFalse;
    }
    default: {
      const values = expression.operands.map(of);
      const deciding = expression.kind === "or";
      if (expression.kind !== "xor" && values.includes(deciding)) return deciding;
      if (values.includes(undefined)) return undefined;
      return expression.kind === "xor" ? values.filter(Boolean).length % 2 === 1 : !deciding;
    }
  }
}

export function canBe(wanted: boolean, expression: Expression, now: Values, next: Values = now): boolean {
  return (evaluate(expression, now, next) ?? wanted) === wanted;
}

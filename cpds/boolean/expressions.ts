// Ways for front ends to write expressions and updates.
import { ALWAYS, type Expression, type Update } from "./program.js";

export const CHOICE: Expression = { kind: "choice" };

export const constant = (value: boolean): Expression => ({ kind: "constant", value });
export const variable = (index: number, next = false): Expression => ({
  kind: "variable",
  variable: index,
  next,
});
export const not = (operand: Expression): Expression =>
  operand.kind === "not" ? operand.operand : { kind: "not", operand };

export function and(...conjuncts: Expression[]): Expression {
  const operands = conjuncts.filter((operand) => !(operand.kind === "constant" && operand.value));
  return operands.length > 1 ? { kind: "and", operands } : (operands[0] ?? ALWAYS);
}

export const or = (...disjuncts: Expression[]): Expression => not(and(...disjuncts.map(not)));
export const xor = (...operands: Expression[]): Expression => ({ kind: "xor", operands });
export const equal = (one: Expression, other: Expression): Expression => not(xor(one, other));

export const assume = (constraint: Expression): Update => ({ targets: [], values: [], constraint });

export const assign = (target: number, value: Expression): Update => ({
  targets: [target],
  values: [value],
  constraint: ALWAYS,
});

/** All in one step. Their targets must differ. */
export const together = (...updates: Update[]): Update => ({
  targets: updates.flatMap(({ targets }) => targets),
  values: updates.flatMap(({ values }) => values),
  constraint: and(...updates.map(({ constraint }) => constraint)),
});

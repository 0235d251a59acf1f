// Expressions as Promela, which computes as C does: on 32 bits, and with a division that truncates.
import { LimitReached } from "../../reason.js";
import {
  type Binary,
  binary,
  compares,
  connects,
  divides,
  type Expression,
  type Interval,
  joined,
  not,
  type Operator,
  type Reference,
  sizeOf,
  truth,
  type Variable,
} from "../data/expression.js";
import { includes, intervalOf, isDefined, WORD } from "../data/intervals.js";

/** A division that rounds down repeats its operands, so nested ones double the text. */
const LONGEST_EXPRESSION = 1_000_000;
const SPELLING: Partial<Record<Operator, string>> = { quot: "/", rem: "%" };

const either = (tests: readonly Expression[]) =>
  joined(
    "||",
    tests.filter((test) => test !== 0),
  );

export const plus = (value: Expression, amount: number) =>
  amount === 0 ? value : binary(amount < 0 ? "-" : "+", value, Math.abs(amount));

/** It tests only the ends that the value may pass. */
export function isOutside(value: Expression, { low, high }: Interval): Expression {
  const possible = intervalOf(value);
  return either([
    possible.low < low ? binary("<", value, low) : 0,
    possible.high > high ? binary(">", value, high) : 0,
  ]);
}

/** Whether one of them would fail. The test itself never does: it goes in their order, and stops at the first failure. */
export const fails = (...expressions: readonly Expression[]): Expression =>
  either(expressions.map((expression) => not(isDefined(expression))));

/** Only a guard that is false keeps a rule out of a step. */
export const isEnabled = (guard: Expression) => either([fails(guard), guard]);

/** Promela's arrays have one index, which starts at 0. */
export const offsetOf = ({ variable: { dimensions }, indices }: Reference): Expression =>
  indices
    .map((index, at) => plus(index, -dimensions[at].low))
    .reduce((outer, inner, at) => binary("+", binary("*", outer, sizeOf(dimensions[at])), inner));

/** The same value, by operators that C has. */
function truncating(expression: Binary): Expression {
  const { operator, left, right } = expression;
  if (operator !== "/" && operator !== "%") return expression;
  if (intervalOf(left).low >= 0 && intervalOf(right).low >= 0)
    return binary(operator === "/" ? "quot" : "rem", left, right);
  const remainder = binary("rem", binary("+", binary("rem", left, right), right), right);
  return operator === "%" ? remainder : binary("quot", binary("-", left, remainder), right);
}

/** Higher binds tighter. The bit operators have none, so they always stand in parentheses. */
function tierOf(operator: Operator): number {
  if (connects(operator)) return 0;
  if (compares(operator)) return 1;
  if (operator === "+" || operator === "-") return 2;
  return operator === "*" || divides(operator) ? 3 : Number.NaN;
}

/** The text may be evaluated only where the expression does not fail. Throws LimitReached. */
export function printExpression(
  whole: Expression,
  nameOf: (variable: Variable) => string,
  line: number,
): string {
  const refuse = (problem: string): never => {
    throw new LimitReached("size", `an expression on line ${line} ${problem}`);
  };
  const demandWord = (expression: Expression) =>
    includes(WORD, intervalOf(expression)) || refuse("may need more than the 32 bits that Promela has");

  function print(expression: Expression, isBare: (operator: Operator) => boolean = () => true): string {
    demandWord(expression);
    if (expression === WORD.low) return `(${WORD.low + 1} - 1)`;
    if (typeof expression === "number") return expression < 0 ? `(${expression})` : `${expression}`;
    if (expression.kind === "conditional")
      return `(${print(expression.test)} -> ${print(expression.ifTrue)} : ${print(expression.ifFalse)})`;
    if (expression.kind === "variable") {
      const { variable, indices } = expression;
      if (indices.length === 0) return nameOf(variable);
      const offset = offsetOf(expression);
      // Spin refuses a constant that is past an array, even where it is never read.
      const isPast = typeof offset === "number" && !(offset in variable.initial);
      return `${nameOf(variable)}[${isPast ? 0 : print(offset)}]`;
    }
    const inC = truncating(expression);
    if (inC !== expression) return print(inC, isBare);
    const { operator, left, right } = expression;
    if (divides(operator) && right === 0) return "0";
    if (operator === "==" && right === 0 && truth(left) === left) return `!(${print(left)})`;
    // The processor works out the quotient too, and traps if that overflows.
    if (operator === "rem") demandWord(binary("quot", left, right));
    const isTighter = (inner: Operator) => tierOf(inner) > tierOf(operator);
    const text = [
      print(left, (inner) => isTighter(inner) || (inner === operator && !compares(inner))),
      SPELLING[operator] ?? operator,
      print(right, (inner) => isTighter(inner) || (inner === operator && connects(inner))),
    ].join(" ");
    if (text.length > LONGEST_EXPRESSION) refuse("is too long for Promela");
    return isBare(operator) ? text : `(${text})`;
  }
  return print(whole, (operator) => operator !== "||");
}

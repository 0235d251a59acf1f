// Texts that are equal only for expressions, or rules, that do the same.
import type { Model, RuleData } from "../model.js";
import {
  connects,
  type Expression,
  elementName,
  fixedSlotOf,
  isAssociative,
  type Operator,
  operandsOf,
  partsOf,
  slotsOf,
  variablesBySlot,
} from "./expression.js";
import { mayFail } from "./intervals.js";

/** Distinct slots need distinct names. */
export type SlotNames = (slot: number) => string;

export const BY_NUMBER: SlotNames = (slot) => `@${slot}`;
const COMMUTES: readonly Operator[] = ["==", "!=", "*"];

/** As in "turn" and "P[1].tries". A name that is not plain is quoted. */
export function slotNamesOf({ variables = [], processes }: Model): string[] {
  const plain = (name: string) => (/^[\w[\]]+$/.test(name) ? name : JSON.stringify(name));
  return variablesBySlot(variables).map((variable, slot) => {
    const owner = variable.owner === null ? "" : `${plain(processes[variable.owner].name)}.`;
    return owner + plain(elementName(variable, slot));
  });
}

/** Operands whose order does not matter are sorted, so that exchanging two variables can leave the key as it is. */
export function expressionKey(expression: Expression, nameOf = BY_NUMBER): string {
  if (typeof expression === "number") return String(expression);
  const keyOf = (part: Expression) => expressionKey(part, nameOf);
  if (expression.kind === "conditional") return `?(${partsOf(expression).map(keyOf)})`;
  if (expression.kind === "variable") {
    const elements = slotsOf(expression).map(nameOf);
    if (fixedSlotOf(expression) !== undefined) return elements[0];
    const bounds = expression.variable.dimensions.map(({ low, high }) => `${low}..${high}`);
    return `{${elements};${bounds}}[${expression.indices.map(keyOf)}]`;
  }
  const { operator } = expression;
  const operands = isAssociative(operator) ? operandsOf(operator, expression) : partsOf(expression);
  const commutes = connects(operator)
    ? !operands.some(mayFail)
    : isAssociative(operator) || COMMUTES.includes(operator);
  const keys = operands.map(keyOf);
  return `(${(commutes ? keys.sort() : keys).join(` ${operator} `)})`;
}

export function dataKey({ guard, sends, receives, assignments }: RuleData, nameOf = BY_NUMBER): string {
  const keyOf = (expression: Expression) => expressionKey(expression, nameOf);
  const effects = assignments.map(({ place, value }) => `${keyOf(place)} = ${keyOf(value)}`);
  return [sends.map(keyOf), receives.map(keyOf), keyOf(guard), effects].join("; ");
}

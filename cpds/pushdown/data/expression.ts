// Variables, and the expressions over them. Arithmetic is exact, and zero is false.

/** Both ends are included. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** A scalar or an array. Each element is one slot of the state; the interval has its values. */
export interface Variable extends Interval {
  readonly name: string;
  /** The process that declares it; null if it is shared. */
  readonly owner: number | null;
  /** Its first slot. In the others, the last index runs fastest. */
  readonly slot: number;
  readonly dimensions: readonly Interval[];
  /** By element. */
  readonly initial: readonly number[];
  readonly isBoolean: boolean;
  /** A value outside the interval is reduced into it, and is no failure. */
  readonly wraps: boolean;
  /** A front end added it, so witnesses leave it out. */
  readonly isHidden?: true;
}

/** Takes the sign of the divisor, to agree with a division that rounds down. */
export function modulo(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder + 0;
}

/** Adding 0 turns -0 into 0. The bit operators work on 32 bits, in two's complement. */
const OPERATIONS = {
  "||": (a, b) => Number(a !== 0 || b !== 0),
  "&&": (a, b) => Number(a !== 0 && b !== 0),
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => Number(a === b),
  "!=": (a, b) => Number(a !== b),
  "<": (a, b) => Number(a < b),
  "<=": (a, b) => Number(a <= b),
  ">": (a, b) => Number(a > b),
  ">=": (a, b) => Number(a >= b),
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b + 0,
  "/": (a, b) => (a - (a % b)) / b - (a % b === modulo(a, b) ? 0 : 1) + 0,
  "%": modulo,
  quot: (a, b) => (a - (a % b)) / b + 0,
  rem: (a, b) => (a % b) + 0,
} satisfies Record<string, (a: number, b: number) => number>;

export type Operator = keyof typeof OPERATIONS;

/** Loosest first, as in C. */
export const PRECEDENCE: readonly (readonly Operator[])[] = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%", "quot", "rem"],
];

const among =
  (...operators: Operator[]) =>
  (operator: Operator) =>
    operators.includes(operator);

export const divides = among("/", "%", "quot", "rem");
export const shifts = among("<<", ">>");
export const compares = among("==", "!=", "<", "<=", ">", ">=");
export const connects = among("&&", "||");
export const isAssociative = among("&&", "||", "+", "|", "^", "&");

/** Undefined for a division by zero, or a shift by less than 0 or more than 31. */
export function operate(operator: Operator, a: number, b: number): number | undefined {
  if ((b === 0 && divides(operator)) || ((b < 0 || b > 31) && shifts(operator))) return undefined;
  return OPERATIONS[operator](a, b);
}

/** A scalar, or one element of an array. */
export interface Reference {
  readonly kind: "variable";
  readonly variable: Variable;
  readonly indices: readonly Expression[];
}

export interface Binary {
  readonly kind: "binary";
  readonly operator: Operator;
  readonly left: Expression;
  readonly right: Expression;
}

interface Conditional {
  readonly kind: "conditional";
  readonly test: Expression;
  readonly ifTrue: Expression;
  readonly ifFalse: Expression;
}

/** `&&`, `||` and the conditional evaluate only what they need. */
export type Expression = number | Reference | Binary | Conditional;

export const reference = (variable: Variable, indices: readonly Expression[] = []): Reference => ({
  kind: "variable",
  variable,
  indices,
});

/** Works out what constants alone decide. An operation that fails is left for the run to meet. */
export function binary(operator: Operator, left: Expression, right: Expression): Expression {
  if (typeof left === "number" && typeof right === "number") {
    const value = operate(operator, left, right);
    if (value !== undefined) return value;
  }
  if (connects(operator)) {
    const decisive = operator === "||";
    if (typeof left === "number") return (left !== 0) === decisive ? Number(decisive) : truth(right);
    if (typeof right === "number" && (right !== 0) !== decisive) return truth(left);
  }
  return { kind: "binary", operator, left, right };
}

export const not = (operand: Expression) => binary("==", operand, 0);

/** 1 or 0. */
export function truth(operand: Expression): Expression {
  if (typeof operand === "number") return Number(operand !== 0);
  const isTruth =
    operand.kind === "binary"
      ? compares(operand.operator) || connects(operand.operator)
      : operand.kind === "variable" && operand.variable.isBoolean;
  return isTruth ? operand : binary("!=", operand, 0);
}

export function conditional(test: Expression, ifTrue: Expression, ifFalse: Expression): Expression {
  if (typeof test === "number") return test === 0 ? ifFalse : ifTrue;
  return { kind: "conditional", test, ifTrue, ifFalse };
}

/** Joins operands by an associative operator into a balanced tree, so that a long chain is not deep. */
export function joined(operator: Operator, operands: readonly Expression[]): Expression {
  if (operands.length === 0) return Number(operator === "&&");
  if (operands.length === 1) return connects(operator) ? truth(operands[0]) : operands[0];
  const half = (operands.length + 1) >> 1;
  return binary(operator, joined(operator, operands.slice(0, half)), joined(operator, operands.slice(half)));
}

/** The operands of a chain of one operator, from left to right. */
export function operandsOf(operator: Operator, expression: Expression): Expression[] {
  if (typeof expression === "number" || expression.kind !== "binary" || expression.operator !== operator)
    return [expression];
  return operandsOf(operator, expression.left).concat(operandsOf(operator, expression.right));
}

export function partsOf(expression: Expression): readonly Expression[] {
  if (typeof expression === "number") return [];
  if (expression.kind === "variable") return expression.indices;
  if (expression.kind === "binary") return [expression.left, expression.right];
  return [expression.test, expression.ifTrue, expression.ifFalse];
}

/** In the order of the text. */
export function referencesIn(expression: Expression, found: Reference[] = []): Reference[] {
  if (typeof expression !== "number" && expression.kind === "variable") found.push(expression);
  for (const part of partsOf(expression)) referencesIn(part, found);
  return found;
}

export const sizeOf = ({ low, high }: Interval) => high - low + 1;
export const membersOf = (interval: Interval) =>
  Array.from({ length: sizeOf(interval) }, (_, at) => interval.low + at);
/** The ways to choose one value from each. */
export const countOf = (intervals: readonly Interval[]) =>
  intervals.reduce((count, one) => count * sizeOf(one), 1);

/** Undefined if an index is outside the array. */
export function slotAt({ slot, dimensions }: Variable, indices: readonly number[]): number | undefined {
  let offset = 0;
  for (const [at, dimension] of dimensions.entries()) {
    if (indices[at] < dimension.low || indices[at] > dimension.high) return undefined;
    offset = offset * sizeOf(dimension) + indices[at] - dimension.low;
  }
  return slot + offset;
}

/** The slot of a reference whose indices are constants within the array. */
export function fixedSlotOf({ variable, indices }: Reference): number | undefined {
  return indices.every((index) => typeof index === "number") ? slotAt(variable, indices) : undefined;
}

/** Those that a reference may stand for. */
export function slotsOf(place: Reference): number[] {
  const fixed = fixedSlotOf(place);
  return fixed === undefined ? place.variable.initial.map((_, at) => place.variable.slot + at) : [fixed];
}

/** As in "flag[1]". */
export function elementName({ name, slot: first, dimensions }: Variable, slot: number): string {
  let [offset, indices] = [slot - first, ""];
  for (const dimension of dimensions.toReversed()) {
    indices = `[${dimension.low + (offset % sizeOf(dimension))}]${indices}`;
    offset = Math.floor(offset / sizeOf(dimension));
  }
  return name + indices;
}

/** By slot. */
export const variablesBySlot = (variables: readonly Variable[]): Variable[] =>
  variables.flatMap((variable) => variable.initial.map(() => variable));

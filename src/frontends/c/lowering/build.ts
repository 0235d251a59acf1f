// Makes typed expressions from operands that are known to fit, and folds what is constant.
import { computeFloat } from "../../../../cpds/program/floats.js";
import { compute, type Operator } from "../../../../cpds/program/operators.js";
import type { BinaryOperator, Expr, Global, Local } from "./typed.js";
import {
  BOOL,
  INT,
  isBool,
  isLongDouble,
  isScalar,
  isSigned,
  type Type,
  unqualified,
  VOID,
  widthOf,
} from "./types.js";

export type Constant = Expr & { kind: "constant" };
type Emit = (Expr & { kind: "intrinsic" })["emit"];

export function constant(
  value: bigint | number | boolean,
  type: Type,
  at: number,
  overflowsAt?: number,
): Constant {
  return { kind: "constant", type, at, value: BigInt.asUintN(widthOf(type), BigInt(value)), overflowsAt };
}

export const numberIn = ({ value, type }: Constant) =>
  isSigned(type) ? BigInt.asIntN(widthOf(type), value) : value;

export const nothing = (at: number): Expr => constant(0, VOID, at);

export const cutoff = (reason: string, type: Type, at: number): Expr => ({
  kind: "cutoff",
  type,
  at,
  reason,
});

export const notModelled = (what: string) => `cpds does not model ${what}`;

export function variable(of: Local | Global, at: number): Expr {
  const { name, type } = of;
  return { kind: "variable", type, at, variable: of, text: name === undefined ? undefined : () => name };
}

export function intrinsic(type: Type, at: number, args: readonly Expr[], emit: Emit, isPure = false): Expr {
  return { kind: "intrinsic", type, at, args, emit, isPure };
}

export function sequence(effects: readonly Expr[], value: Expr): Expr {
  if (effects.length === 0) return value;
  return { kind: "sequence", type: unqualified(value.type), at: value.at, effects, value };
}

/** Evaluates the value once, for a body that may use it often. */
export function bind(value: Expr, bodyOf: (bound: Expr) => Expr): Expr {
  if (value.kind === "constant") return bodyOf(value);
  const bound: Expr = { kind: "bound", type: unqualified(value.type), at: value.at, text: value.text };
  const body = bodyOf(bound);
  return { kind: "bind", type: unqualified(body.type), at: body.at, bound, value, body };
}

export function bindAll(values: readonly Expr[], bodyOf: (bound: Expr[]) => Expr, done: Expr[] = []): Expr {
  if (done.length === values.length) return bodyOf(done);
  return bind(values[done.length], (bound) => bindAll(values, bodyOf, [...done, bound]));
}

export function assign(target: Expr, value: Expr): Expr {
  const type = unqualified(target.type);
  return { kind: "assign", type, at: target.at, target, value: convert(value, type) };
}

function converted(operand: Constant, type: Type): bigint | undefined {
  const [from, to] = [widthOf(operand.type), widthOf(type)];
  if (operand.isInexact) return type.kind === "float" && type.size === 8 ? operand.value : undefined;
  if (operand.type.kind === "float") {
    if (isBool(type)) return BigInt(BigInt.asUintN(from - 1, operand.value) !== 0n);
    const operation = type.kind === "float" ? "convert" : isSigned(type) ? "toSigned" : "toUnsigned";
    return computeFloat(operation, [operand.value], from, to);
  }
  const number = numberIn(operand);
  if (type.kind !== "float") return isBool(type) ? BigInt(number !== 0n) : number;
  if (isLongDouble(type) && BigInt(Number(number)) !== number) return undefined;
  return computeFloat(isSigned(operand.type) ? "fromSigned" : "fromUnsigned", [operand.value], from, to);
}

export function convert(operand: Expr, type: Type, at = operand.at): Expr {
  if (operand.type === type) return operand;
  if (operand.kind === "cutoff") return { ...operand, type };
  if (type.kind === "unmodelled") return cutoff(notModelled(type.name), type, at);
  const value = operand.kind === "constant" && isScalar(type) ? converted(operand, type) : undefined;
  if (operand.kind !== "constant" || value === undefined)
    return { kind: "convert", type, at, operand, text: operand.text };
  return constant(value, type, operand.at, operand.overflowsAt);
}

const OPERATORS: Partial<Record<BinaryOperator, readonly [unsigned: Operator, signed?: Operator]>> = {
  "+": ["add"],
  "-": ["sub"],
  "*": ["mul"],
  "/": ["udiv", "sdiv"],
  "%": ["urem", "srem"],
  "&": ["and"],
  "|": ["or"],
  "^": ["xor"],
  "<<": ["shl"],
  ">>": ["lshr", "ashr"],
  "==": ["eq"],
};

/** For an order, the operator that tests `<`. */
export function operatorOf(operator: BinaryOperator, signed: boolean): Operator {
  const [unsigned, other = unsigned] = OPERATORS[operator] ?? ["ult", "slt"];
  return signed ? other : unsigned;
}

export const isComparison = (operator: string) => operator === "==" || /^[<>]=?$/.test(operator);

export const FLOAT_OPERATIONS = new Map([
  ["+", "add"],
  ["-", "sub"],
  ["*", "mul"],
  ["/", "div"],
  ["==", "eq"],
  ["<", "lt"],
  [">", "lt"],
  ["<=", "le"],
  [">=", "le"],
] as const satisfies readonly [BinaryOperator, string][]) as ReadonlyMap<
  BinaryOperator,
  "add" | "sub" | "mul" | "div" | "eq" | "lt" | "le"
>;

/** The mathematical result. It is undefined where the operation is a fault that ends the thread. */
function folded(operator: BinaryOperator, left: Constant, right: Constant): bigint | undefined {
  const width = widthOf(left.type);
  const [a, b] = [numberIn(left), numberIn(right)];
  const operation = left.type.kind === "float" && FLOAT_OPERATIONS.get(operator);
  if (isLongDouble(left.type)) return undefined;
  if (operation) return computeFloat(operation, operator[0] === ">" ? [b, a] : [a, b], width, width);
  if (isComparison(operator)) return BigInt(operator.includes(a === b ? "=" : a < b ? "<" : ">"));
  if ((operator === "<<" || operator === ">>") && (b < 0n || b >= width)) return undefined;
  const isDivision = operator === "/" || operator === "%";
  if (isDivision && (b === 0n || (b === -1n && a === -(1n << BigInt(width - 1))))) return undefined;
  const wide = 2 * width + 1;
  const exact = compute(operatorOf(operator, true), BigInt.asUintN(wide, a), BigInt.asUintN(wide, b), wide);
  return BigInt.asIntN(wide, exact);
}

export function binary(operator: BinaryOperator, left: Expr, right: Expr, at: number): Expr {
  const type = isComparison(operator) ? INT : unqualified(left.type);
  if (left.kind === "constant" && right.kind === "constant") {
    const exact = folded(operator, left, right);
    if (exact !== undefined) {
      const overflows = isSigned(type) && BigInt.asIntN(widthOf(type), exact) !== exact;
      return constant(
        exact,
        type,
        left.at,
        left.overflowsAt ?? right.overflowsAt ?? (overflows ? at : undefined),
      );
    }
  }
  return { kind: "binary", type, at, operator, left, right };
}

export const truthOf = (operand: Expr) => convert(convert(operand, BOOL), INT);

export const not = (operand: Expr, at = operand.at) =>
  binary("==", truthOf(operand), constant(0, INT, at), at);

export function conditional(condition: Expr, ifTrue: Expr, ifFalse: Expr, at = condition.at): Expr {
  const test = convert(condition, BOOL);
  const type = unqualified(ifTrue.type);
  if (test.kind === "constant") return convert(test.value ? ifTrue : ifFalse, type);
  return { kind: "conditional", type, at, condition, ifTrue, ifFalse };
}

export const and = (a: Expr, b: Expr, at = a.at) => conditional(a, truthOf(b), constant(0, INT, at), at);
export const or = (a: Expr, b: Expr, at = a.at) => conditional(a, constant(1, INT, at), truthOf(b), at);

// Operators and conversions on terms, with the checks that C's rules ask for.
import { computeFloat, type FloatOperation } from "../../../../../cpds/program/floats.js";
import type { Fault } from "../../../../../cpds/program/program.js";
import type { Term, Terms } from "../../../../../cpds/program/terms.js";
import { FLOAT_OPERATIONS, isComparison, operatorOf } from "../build.js";
import type { BinaryOperator } from "../typed.js";
import { isBool, isLongDouble, isSigned, type Type, widthOf } from "../types.js";
import type { Code } from "./code.js";

export const OVERFLOW: Fault = {
  kind: "overflow",
  message: "the signed result overflows",
  effect: "defined",
};
const ZERO_DIVISOR: Fault = { kind: "division", message: "the divisor is zero", effect: "ends" };
const LARGE_QUOTIENT: Fault = { kind: "division", message: "the quotient overflows", effect: "ends" };
const BAD_DISTANCE: Fault = {
  kind: "shifts",
  message: "the shift distance is negative or too large",
  effect: "ends",
};
export const INEXACT = "cpds computes a long double only where a double holds it exactly";

export function truth(terms: Terms, value: Term, type: Type): Term {
  const bits = type.kind === "float" ? terms.apply("shl", value, terms.constant(1, value.width)) : value;
  return terms.not(terms.equals(bits, 0));
}

export function float(
  code: Code,
  operation: FloatOperation,
  operands: readonly Term[],
  width: number,
  at: number,
): Term {
  const values = operands.flatMap((each) => (each.kind === "constant" ? each.value : []));
  const known =
    values.length === operands.length ? computeFloat(operation, values, operands[0].width, width) : undefined;
  if (known !== undefined) return code.terms.constant(known, width);
  return code.compute(width, at, (to) => ({ op: "float", to, operation, operands }));
}

/** The result as a long double: the double if that is exact, and otherwise a guess. */
function exactly(code: Code, isExact: Term, result: Term, at: number): Term {
  if (isExact === code.terms.true) return result;
  const to = code.temporary(64);
  code.emit({ op: "assign", to, value: result }, at, true);
  code.when(code.terms.not(isExact), at, () =>
    code.emit({ op: "input", to, source: "guess", reason: INEXACT }, at),
  );
  return code.read(to);
}

/** Zero, or of moderate size with so few digits that the product of two such is exact. */
function isShort(terms: Terms, value: Term): Term {
  const masked = (mask: bigint) => terms.apply("and", value, terms.constant(mask, 64));
  const exponent = terms.apply("sub", masked(0x7ffn << 52n), terms.constant(523n << 52n, 64));
  const isModerate = terms.apply("ult", exponent, terms.constant(1000n << 52n, 64));
  return terms.or(
    terms.equals(masked((1n << 63n) - 1n), 0),
    terms.and(isModerate, terms.equals(masked((1n << 27n) - 1n), 0)),
  );
}

function floatOperation(
  code: Code,
  operator: BinaryOperator,
  type: Type,
  a: Term,
  b: Term,
  at: number,
): Term {
  const { terms } = code;
  const operation = FLOAT_OPERATIONS.get(operator) ?? "add";
  if (isComparison(operator)) return float(code, operation, operator[0] === ">" ? [b, a] : [a, b], 1, at);
  const result = float(code, operation, [a, b], a.width, at);
  if (!isLongDouble(type)) return result;
  const gives = (undo: FloatOperation, x: Term, y: Term, expected: Term) =>
    float(code, "eq", [float(code, undo, [x, y], 64, at), expected], 1, at);
  const conditions =
    operation === "mul"
      ? [isShort(terms, a), isShort(terms, b)]
      : operation === "div"
        ? [isShort(terms, result), isShort(terms, b), gives("mul", result, b, a)]
        : operation === "add"
          ? [gives("sub", result, a, b), gives("sub", result, b, a)]
          : [gives("sub", a, result, b), gives("add", result, b, a)];
  return exactly(code, terms.and(...conditions), result, at);
}

/** How many bits a signed value needs at most. */
function significantBits(term: Term): number {
  if (term.kind === "signExtend" || term.kind === "zeroExtend")
    return term.operands[0].width + Number(term.kind === "zeroExtend");
  if (term.kind !== "constant") return term.width;
  const value = BigInt.asIntN(term.width, term.value);
  return (value < 0n ? ~value : value).toString(2).length + 1;
}

function overflows(terms: Terms, operator: BinaryOperator, a: Term, b: Term, result: Term): Term {
  const { width } = a;
  const [x, y] = [significantBits(a), significantBits(b)];
  if ((operator === "*" ? x + y : Math.max(x, y) + 1) <= width) return terms.false;
  const constant = (value: bigint) => terms.constant(value, width);
  const less = (left: Term, right: Term) => terms.apply("slt", left, right);
  const max = (1n << BigInt(width - 1)) - 1n;
  const min = -max - 1n;
  const outside = (term: Term, low: bigint, high: bigint) =>
    terms.or(
      low > min ? less(term, constant(low)) : terms.false,
      high < max ? less(constant(high), term) : terms.false,
    );
  const [known, other] = b.kind === "constant" ? [b, a] : [a, b];
  if (known.kind === "constant") {
    const k = BigInt.asIntN(width, known.value);
    if (operator === "+") return outside(other, min - k, max - k);
    if (operator === "-") return known === b ? outside(a, min + k, max + k) : outside(b, k - max, k - min);
    return k === 0n
      ? terms.false
      : k > 0n
        ? outside(other, min / k, max / k)
        : outside(other, max / k, min / k);
  }
  const widened = (term: Term) => terms.resize(term, 2 * width, true);
  if (operator === "*")
    return terms.not(terms.apply("eq", terms.apply("mul", widened(a), widened(b)), widened(result)));
  const signs = terms.apply(
    "and",
    terms.apply("xor", a, result),
    terms.apply("xor", b, operator === "+" ? result : a),
  );
  return less(signs, constant(0n));
}

/** `type` is that of the left operand. A comparison gives one bit. */
export function operate(
  code: Code,
  operator: BinaryOperator,
  type: Type,
  a: Term,
  right: Term,
  at: number,
): Term {
  if (type.kind === "float") return floatOperation(code, operator, type, a, right, at);
  const { terms } = code;
  const signed = isSigned(type);
  const operation = operatorOf(operator, signed);
  const b = terms.resize(right, a.width, false);
  if (operator === ">" || operator === "<=" || operator === ">=") {
    const isLess = operator === ">=" ? terms.apply(operation, a, b) : terms.apply(operation, b, a);
    return operator === ">" ? isLess : terms.not(isLess);
  }
  const result = terms.apply(operation, a, b);
  if (operator === "/" || operator === "%") {
    code.check(terms.equals(b, 0), ZERO_DIVISOR, at);
    if (signed)
      code.check(
        terms.and(terms.equals(a, 1n << BigInt(a.width - 1)), terms.equals(b, -1)),
        LARGE_QUOTIENT,
        at,
      );
  } else if (operator === "<<" || operator === ">>") {
    code.check(terms.apply("ult", terms.constant(a.width - 1, right.width), right), BAD_DISTANCE, at);
    const fits = b.kind === "constant" && BigInt(significantBits(a)) + b.value <= a.width;
    if (signed && !code.isLibrary && operator === "<<" && !fits)
      code.check(terms.not(terms.apply("eq", terms.apply("ashr", result, b), a)), OVERFLOW, at);
  } else if (signed && !code.isLibrary && "+-*".includes(operator))
    code.check(overflows(terms, operator, a, b, result), OVERFLOW, at);
  return result;
}

export function convertScalar(code: Code, value: Term, from: Type, to: Type, at: number): Term {
  const { terms } = code;
  const width = widthOf(to);
  if (isBool(to)) return isBool(from) ? value : terms.resize(truth(terms, value, from), width, false);
  if (from.kind !== "float" && to.kind !== "float") {
    // GCC extends a pointer with its sign.
    return terms.resize(value, width, isSigned(from) || from.kind === "pointer");
  }
  if (to.kind !== "float") return float(code, isSigned(to) ? "toSigned" : "toUnsigned", [value], width, at);
  if (from.kind === "float")
    return value.width === width ? value : float(code, "convert", [value], width, at);
  const result = float(code, isSigned(from) ? "fromSigned" : "fromUnsigned", [value], width, at);
  if (!isLongDouble(to) || value.width <= 32) return result;
  const fits = terms.apply(
    "eq",
    terms.resize(terms.resize(value, 53, isSigned(from)), value.width, isSigned(from)),
    value,
  );
  return exactly(code, fits, result, at);
}

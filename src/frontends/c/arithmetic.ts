// C's conversions and operators on values. Signed overflow wraps.
import type { Operator } from "../../../cpds/program/operators.js";
import type { Term } from "../../../cpds/program/terms.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { isAddress } from "./lvalues.js";
import type { Procedure } from "./procedure.js";
import { aliasKey, commonType, INT, type IntegerType, promoted, type Type, VOID } from "./types.js";
import { NOTHING, type Value } from "./values.js";

const isNumeric = (type: Type) => type.kind === "integer" || type.kind === "pointer";

export function number({ terms }: Procedure, value: bigint | number, type: IntegerType = INT): Value {
  return { type, terms: [terms.constant(value, type.width)] };
}

export function fromTruth({ terms }: Procedure, condition: Term): Value {
  return { type: INT, terms: [terms.resize(condition, INT.width, false)] };
}

export function truthOf({ terms, unit }: Procedure, value: Value, node: SyntaxNode): Term {
  if (!isNumeric(value.type)) unit.fail(node, "type", "expected an integer or a pointer");
  return terms.not(terms.equals(value.terms[0], 0));
}

export function integerTypeOf({ unit }: Procedure, { type }: Value, node: SyntaxNode): IntegerType {
  if (type.kind === "pointer") unit.refuse(node, "pointer arithmetic", "use an array with an index");
  return type.kind === "integer" ? type : unit.fail(node, "type", "expected an integer");
}

export function convert(code: Procedure, value: Value, type: Type, node: SyntaxNode): Value {
  const { unit, terms } = code;
  if (type.kind === "void") return NOTHING;
  unit.cellCount(type, node);
  const from = value.type;
  if (aliasKey(from) === aliasKey(type)) return { type, terms: value.terms };
  if (!isNumeric(type) || !isNumeric(from))
    return unit.fail(node, "type", "this value cannot be converted to the type that is needed here");
  if (type.width === 1) return { type, terms: [truthOf(code, value, node)] };
  const term = terms.resize(value.terms[0], type.width, from.kind === "pointer" || from.isSigned);
  if (from.kind !== type.kind) {
    const isForged = isAddress(code, from.kind === "pointer" ? value.terms[0] : term);
    code.ruleOut(node, isForged, "an object's address can be converted to or from an integer");
  }
  return { type, terms: [term] };
}

export function unary(code: Procedure, operator: string, operand: Value, node: SyntaxNode): Value {
  const { terms } = code;
  if (operator === "!") return fromTruth(code, terms.not(truthOf(code, operand, node)));
  const type = promoted(integerTypeOf(code, operand, node));
  const [term] = convert(code, operand, type, node).terms;
  const negated = () => terms.apply("sub", terms.constant(0, type.width), term);
  return { type, terms: [operator === "-" ? negated() : operator === "~" ? terms.not(term) : term] };
}

function shift(code: Procedure, isLeft: boolean, left: Value, right: Value, node: SyntaxNode): Value {
  const { terms } = code;
  const [value, by] = [left, right].map((operand) => unary(code, "+", operand, node));
  const type = integerTypeOf(code, value, node);
  const [distance] = by.terms;
  const fits = terms.apply("ult", distance, terms.constant(type.width, distance.width));
  code.ruleOut(node, terms.not(fits), "the shift can be negative or as large as the type's width");
  const operator = isLeft ? "shl" : type.isSigned ? "ashr" : "lshr";
  return { type, terms: [terms.apply(operator, value.terms[0], terms.resize(distance, type.width, false))] };
}

/** The type to which == and ?: convert both operands. */
export function sharedType(code: Procedure, left: Value, right: Value, node: SyntaxNode): Type {
  const types = [left.type, right.type];
  const pointers = types.filter((type) => type.kind === "pointer");
  if (pointers.length > 0) return pointers.find(({ to }) => to.kind !== "void") ?? pointers[0];
  if (types.some((type) => type.kind === "void")) return VOID;
  if (left.type.kind === "struct") return left.type;
  return commonType(integerTypeOf(code, left, node), integerTypeOf(code, right, node));
}

/** The operators that are the same for signed and unsigned operands. */
const PLAIN = new Map<string, Operator>([
  ["+", "add"],
  ["-", "sub"],
  ["*", "mul"],
  ["&", "and"],
  ["|", "or"],
  ["^", "xor"],
]);

export function binary(code: Procedure, symbol: string, left: Value, right: Value, node: SyntaxNode): Value {
  const { terms } = code;
  if (symbol === "<<" || symbol === ">>") return shift(code, symbol === "<<", left, right, node);
  if (symbol === "==" || symbol === "!=") {
    for (const operand of [left, right]) truthOf(code, operand, node);
    const type = sharedType(code, left, right, node);
    const [a, b] = [left, right].map((operand) => convert(code, operand, type, node).terms[0]);
    const equal = terms.apply("eq", a, b);
    return fromTruth(code, symbol === "==" ? equal : terms.not(equal));
  }
  const type = commonType(integerTypeOf(code, left, node), integerTypeOf(code, right, node));
  const [a, b] = [left, right].map((operand) => convert(code, operand, type, node).terms[0]);
  const plain = PLAIN.get(symbol);
  if (plain) return { type, terms: [terms.apply(plain, a, b)] };
  const prefix = type.isSigned ? "s" : "u";
  if (symbol === "/" || symbol === "%") {
    code.ruleOut(node, terms.equals(b, 0), "the divisor can be zero");
    const overflows = terms.and(terms.equals(a, 1n << BigInt(type.width - 1)), terms.equals(b, -1));
    if (type.isSigned) code.ruleOut(node, overflows, "the division can overflow");
    return { type, terms: [terms.apply(symbol === "/" ? `${prefix}div` : `${prefix}rem`, a, b)] };
  }
  const less =
    symbol === "<" || symbol === ">=" ? terms.apply(`${prefix}lt`, a, b) : terms.apply(`${prefix}lt`, b, a);
  return fromTruth(code, symbol.endsWith("=") ? terms.not(less) : less);
}

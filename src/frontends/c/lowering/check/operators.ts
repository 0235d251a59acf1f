// The typing rules of C's operators and conversions.
import { quote } from "../../../../../cpds/diagnostics.js";
import {
  binary,
  constant,
  convert,
  cutoff,
  intrinsic,
  isComparison,
  not,
  notModelled,
  numberIn,
  variable,
} from "../build.js";
import type { BinaryOperator, Expr } from "../typed.js";
import {
  areCompatible,
  type Bits,
  INT,
  isArithmetic,
  isScalar,
  membersOf,
  nameOf,
  sizeOf,
  type Type,
  unqualified,
  VOID,
  widthOf,
} from "../types.js";
import type { Checker } from "./checker.js";
import { requireComplete } from "./declarators.js";

export const isUnmodelled = ({ type }: Expr) => type.kind === "unmodelled";

export function isLvalue(value: Expr): boolean {
  if (value.kind === "member" || value.kind === "element") return isLvalue(value.base);
  return ["variable", "dereference", "literal", "cutoff"].includes(value.kind);
}

/** As in `&((struct s *)0)->member`. */
function constantAddressOf(value: Expr): bigint | undefined {
  if (value.kind === "dereference")
    return value.pointer.kind === "constant" ? value.pointer.value : undefined;
  if (value.kind !== "member" && value.kind !== "element") return undefined;
  const base = constantAddressOf(value.base);
  if (base === undefined || value.kind === "member")
    return base === undefined ? base : base + BigInt(value.kind === "member" ? value.member.offset : 0);
  return value.index.kind === "constant"
    ? base + numberIn(value.index) * BigInt(sizeOf(value.type))
    : undefined;
}

export function addressOf(c: Checker, operand: Expr, to = operand.type, at = operand.at): Expr {
  const type = c.platform.pointerTo(to);
  if (operand.kind === "variable" && operand.variable.kind === "local") operand.variable.addressUses++;
  const address = constantAddressOf(operand);
  return address === undefined
    ? { kind: "address", type, at, operand, text: operand.text }
    : constant(address, type, at);
}

/** The expression where its value is needed. */
export function rvalue(c: Checker, operand: Expr): Expr {
  const { type, at } = operand;
  if (type.kind === "array") return addressOf(c, operand, type.of);
  if (type.kind === "function") return addressOf(c, operand);
  if (type.kind === "record") requireComplete(c, type, at);
  if (type.kind === "unmodelled" && operand.kind !== "cutoff")
    return cutoff(notModelled(type.name), type, at);
  if (operand.kind !== "variable" || operand.variable.kind !== "global" || !type.isConst || type.isVolatile)
    return operand;
  const { definition, isWeak } = operand.variable;
  const known = definition?.initial?.value;
  return known?.kind === "constant" && !isWeak ? { ...known, at, overflowsAt: undefined } : operand;
}

export function scalar(c: Checker, value: Expr): Expr {
  if (isUnmodelled(value)) return convert(value, INT);
  return isScalar(value.type) ? value : c.mistyped(value, "a number or a pointer");
}

function bitsOf(value: Expr): Bits | undefined {
  if (value.kind === "assign" || value.kind === "modify") return bitsOf(value.target);
  return value.kind === "sequence"
    ? bitsOf(value.value)
    : value.kind === "member"
      ? value.member.bits
      : undefined;
}

function promotedType(c: Checker, value: Expr): Type {
  const { type } = value;
  if (type.kind !== "integer") return unqualified(type);
  const count = bitsOf(value)?.count ?? widthOf(type);
  return count < 32 ? INT : c.platform.ranked(count === 32 && type.size > 4 ? 3 : type.rank, type.isSigned);
}

export const promote = (c: Checker, value: Expr) => convert(value, promotedType(c, value));

/** For an argument without a parameter. */
export function promoteArgument(c: Checker, value: Expr): Expr {
  if (value.type.kind === "void") c.mistyped(value, "a value");
  return value.type.kind === "float" && value.type.size === 4
    ? convert(value, c.platform.double)
    : promote(c, value);
}

/** The usual arithmetic conversions. */
function commonType(c: Checker, left: Expr, right: Expr): Type {
  const [a, b] = [promotedType(c, left), promotedType(c, right)];
  if (a.kind !== "integer" || b.kind !== "integer")
    return a.kind === "float" && (b.kind !== "float" || a.size >= b.size) ? a : b;
  const [low, high] = a.rank < b.rank ? [a, b] : [b, a];
  return c.platform.ranked(high.rank, high.isSigned && (low.isSigned || high.size > low.size));
}

/** As by assignment. Like older compilers, this lets integers and pointers of all types mix. */
export function coerce(c: Checker, value: Expr, to: Type): Expr {
  const [from, type] = [value.type, unqualified(to)];
  if (from.kind === "record" && type.kind === "record" && from.record === type.record) return value;
  const kinds = [from.kind, type.kind];
  const fits = isScalar(from) && isScalar(type) && !(kinds.includes("float") && kinds.includes("pointer"));
  if (!fits && !kinds.includes("unmodelled") && type.kind !== "void") c.mistyped(value, quote(nameOf(type)));
  return convert(value, type);
}

/** The type in which an argument is passed. */
export function passedType(type: Type): Type {
  const isTransparent = type.kind === "record" && (type.isTransparent || type.record.isTransparent);
  const first = isTransparent ? membersOf(type)[0]?.type : undefined;
  return unqualified(first && isScalar(first) ? first : type);
}

export function sizeExpression(c: Checker, type: Type, at: number): Expr {
  const { size } = c.platform;
  if (type.kind !== "void" && type.kind !== "function") requireComplete(c, type, at);
  if (!Number.isNaN(sizeOf(type))) return constant(sizeOf(type), size, at);
  if (type.kind !== "array") return cutoff(notModelled(nameOf(type)), size, at);
  const length = type.variable ? variable(type.variable, at) : constant(type.length ?? 0, size, at);
  return binary("*", length, sizeExpression(c, type.of, at), at);
}

function pointerOperation(c: Checker, operator: BinaryOperator, left: Expr, right: Expr, at: number): Expr {
  const { size, difference, voidPointer } = c.platform;
  if (isComparison(operator))
    return binary(operator, coerce(c, left, voidPointer), coerce(c, right, voidPointer), at);
  const [pointer, other] = left.type.kind === "pointer" ? [left, right] : [right, left];
  if (pointer.type.kind !== "pointer" || (operator !== "+" && (operator !== "-" || pointer !== left)))
    return c.mistyped(pointer, "a number", "cast it to uintptr_t");
  const stride = sizeExpression(c, pointer.type.to, at);
  if (operator === "-" && right.type.kind === "pointer") {
    const bytes = convert(binary("-", left, right, at), difference);
    return sizeOf(pointer.type.to) === 1 ? bytes : binary("/", bytes, convert(stride, difference), at);
  }
  if (other.type.kind !== "integer") c.mistyped(other, "an integer");
  const bytes = binary("*", convert(other, size), stride, at);
  const type = unqualified(pointer.type);
  return pointer === left ? binary(operator, left, bytes, at) : binary("+", convert(bytes, type), right, at);
}

export function operate(c: Checker, symbol: string, left: Expr, right: Expr, at: number): Expr {
  if (symbol === "!=") return not(operate(c, "==", left, right, at), at);
  const operator = symbol as BinaryOperator;
  const unmodelled = [left, right].find(isUnmodelled);
  if (unmodelled) return unmodelled;
  if (scalar(c, left).type.kind === "pointer" || scalar(c, right).type.kind === "pointer")
    return pointerOperation(c, operator, left, right, at);
  const float = [left, right].find(({ type }) => type.kind === "float");
  if (float && !isComparison(operator) && !"+-*/".includes(operator)) c.mistyped(float, "an integer");
  if (operator === "<<" || operator === ">>")
    return binary(operator, promote(c, left), promote(c, right), at);
  const type = commonType(c, left, right);
  return binary(operator, convert(left, type), convert(right, type), at);
}

export function unary(c: Checker, operator: string, operand: Expr, at: number): Expr {
  if (isUnmodelled(operand)) return operand;
  if (operator === "!") return not(scalar(c, operand), at);
  if (operator === "~" ? operand.type.kind !== "integer" : !isArithmetic(operand.type))
    c.mistyped(operand, operator === "~" ? "an integer" : "a number");
  const value = promote(c, operand);
  const { type } = value;
  if (operator === "~") return binary("^", value, constant(-1, type, at), at);
  if (operator !== "-") return operator === "__imag__" ? constant(0, type, at) : value;
  if (type.kind === "integer") return binary("-", constant(0, type, at), value, at);
  const sign = 1n << BigInt(widthOf(type) - 1);
  if (value.kind === "constant") return { ...value, at, value: value.value ^ sign };
  return intrinsic(
    type,
    at,
    [value],
    ({ terms }, [bits]) => terms.apply("xor", bits, terms.constant(sign, bits.width)),
    true,
  );
}

const isNull = (value: Expr) =>
  value.kind === "constant" &&
  value.value === 0n &&
  (value.type.kind !== "pointer" || value.type.to.kind === "void");

/** The type of `?:`. */
export function mergedType(c: Checker, left: Expr, right: Expr): Type {
  const [a, b] = [unqualified(left.type), unqualified(right.type)];
  if (a.kind === "void" || b.kind === "void") return VOID;
  if (isArithmetic(a) && isArithmetic(b)) return commonType(c, left, right);
  if (a.kind !== "pointer" || b.kind !== "pointer")
    return b.kind === "pointer" || a.kind === "unmodelled" ? b : a;
  if (isNull(left) || isNull(right)) return isNull(right) ? a : b;
  const to = areCompatible(unqualified(a.to), unqualified(b.to)) ? a.to : VOID;
  return c.platform.pointerTo({
    ...to,
    isConst: a.to.isConst ?? b.to.isConst,
    isVolatile: a.to.isVolatile ?? b.to.isVolatile,
  });
}

/** What a pointer points to. For `&x` this is x, which then needs no address, so it may be asked only once. */
export function dereference(c: Checker, pointer: Expr, at: number, text?: () => string): Expr {
  if (isUnmodelled(pointer)) return pointer;
  if (pointer.type.kind !== "pointer") return c.mistyped(pointer, "a pointer");
  const { to: type } = pointer.type;
  if (pointer.kind !== "address" || pointer.operand.type !== type)
    return { kind: "dereference", type, at, pointer, text };
  const { operand } = pointer;
  if (operand.kind === "variable" && operand.variable.kind === "local") operand.variable.addressUses--;
  return operand;
}

export function requireModifiable(c: Checker, target: Expr): void {
  const { type, at } = target;
  if (!isLvalue(target) || type.kind === "array" || type.kind === "function" || type.kind === "void")
    c.fail(
      at,
      "type",
      "this cannot be assigned to",
      type.kind === "array" ? "copy an array with memcpy" : undefined,
    );
  if (type.isConst) c.fail(at, "type", "this is const, so it cannot be assigned to");
}

/** `target op= operand`, and the increments. */
export function modify(
  c: Checker,
  operator: string,
  target: Expr,
  operand: Expr,
  at: number,
  yieldsOld = false,
): Expr {
  const type = unqualified(target.type);
  const old: Expr = { kind: "bound", type, at: target.at };
  const right: Expr =
    operand.kind === "constant" ? operand : { kind: "bound", type: promotedType(c, operand), at: operand.at };
  const unmodelled = [rvalue(c, target), operand].find(isUnmodelled);
  if (unmodelled) return unmodelled;
  const value = coerce(c, operate(c, operator, convert(old, promotedType(c, target)), right, at), type);
  return {
    kind: "modify",
    type,
    at,
    target,
    operand: convert(operand, right.type),
    old,
    right,
    value,
    yieldsOld,
  };
}

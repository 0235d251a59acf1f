// Gives expressions their types.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { didYouMean, quote } from "../../../../../cpds/diagnostics.js";
import type * as Syntax from "../../syntax/tree.js";
import {
  and,
  assign,
  bind,
  conditional,
  constant,
  convert,
  cutoff,
  nothing,
  notModelled,
  or,
  sequence,
  variable,
} from "../build.js";
import { nextArgument } from "../builtins/arguments.js";
import type { Expr } from "../typed.js";
import {
  alignmentOf,
  areCompatible,
  hasVariableSize,
  INT,
  membersOf,
  nameOf,
  preferredAlignmentOf,
  qualified,
  type Type,
  unqualified,
} from "../types.js";
import { call } from "./calls.js";
import type { Checker, NamedLabel } from "./checker.js";
import { namedType } from "./declarators.js";
import { compoundLiteral, initialOf, noSuchMember } from "./initializers.js";
import { characterLiteral, numberLiteral, stringLiteral } from "./literals.js";
import {
  addressOf,
  coerce,
  dereference,
  isLvalue,
  isUnmodelled,
  mergedType,
  modify,
  operate,
  requireModifiable,
  rvalue,
  scalar,
  sizeExpression,
  unary,
} from "./operators.js";

type Node<Kind> = Syntax.Expression & { kind: Kind };

function name(c: Checker, text: string, at: number): Expr {
  const meaning = c.meaningOf(text);
  if (meaning?.kind === "enumerator") return { ...meaning.value, at };
  if (meaning?.kind === "local") meaning.isMentioned = true;
  if (meaning && meaning.kind !== "type") return variable(meaning, at);
  if (/^__(func|FUNCTION|PRETTY_FUNCTION)__$/.test(text))
    return stringLiteral(c, [`"${c.routine?.name ?? ""}"`], at);
  // A program without headers may print to these.
  const stream = /^std(out|err)$/.test(text) && c.linkage.library(text);
  if (stream) return variable(stream, at);
  const hint =
    c.scope.find(({ names }) => didYouMean(text, names.keys())) ?? "include its header, or define it with -D";
  return c.fail(at, "undefined", `${quote(text)} is not declared`, hint);
}

export function labelNamed(c: Checker, text: string, at: number): NamedLabel {
  const label =
    c.scope.find(({ labels }) => labels.get(text)) ??
    getOrAdd(c.routineAt(at).scope.labels, text, (): NamedLabel => ({}));
  label.usedAt ??= at;
  return label;
}

function labelAddress(c: Checker, text: string, at: number): Expr {
  const label = labelNamed(c, text, at);
  const { addressed } = c.routineAt(at);
  if (!label.address) {
    label.address = BigInt(addressed.length + 1);
    label.isOpen = true;
    addressed.push({ low: label.address, high: label.address, label });
  }
  return constant(label.address, c.platform.voidPointer, at);
}

function memberOf(c: Checker, base: Expr, wanted: string, at: number, text?: () => string): Expr {
  const { type } = base;
  if (isUnmodelled(base)) return rvalue(c, base);
  if (type.kind !== "record")
    return c.mistyped(base, "a struct or union", type.kind === "pointer" ? 'use "->"' : undefined);
  const member =
    membersOf(type)[type.record.layout?.indices.get(wanted) ?? noSuchMember(c, type, wanted, at)];
  const { isConst, isVolatile } = type;
  const found: Expr = {
    kind: "member",
    type: qualified(member.type, { isConst, isVolatile }),
    at,
    base,
    member,
    text,
  };
  return member.name ? found : memberOf(c, found, wanted, at, text);
}

function subscript(c: Checker, base: Expr, index: Expr, at: number, text?: () => string): Expr {
  const { type } = base;
  if (
    type.kind === "array" &&
    type.length !== undefined &&
    !hasVariableSize(type) &&
    index.type.kind === "integer"
  )
    return { kind: "element", type: type.of, at, base, index, text };
  const pointer = rvalue(c, base);
  if (![pointer, index].some((each) => each.type.kind === "pointer" || isUnmodelled(each)))
    c.mistyped(base, "an array or a pointer");
  return dereference(c, operate(c, "+", pointer, index, at), at, text);
}

function cast(c: Checker, type: Type, syntax: Syntax.Expression, at: number): Expr {
  // `(void)argv` only says that the variable is not used.
  if (type.kind === "void" && syntax.kind === "name" && c.meaningOf(syntax.name)?.kind === "local")
    return nothing(at);
  const operand = c.value(syntax);
  const isUnion = type.kind === "record" && type.record.isUnion;
  const index = isUnion
    ? membersOf(type).findIndex((each) => areCompatible(unqualified(each.type), unqualified(operand.type)))
    : -1;
  if (index >= 0) {
    const part = { type: operand.type, value: operand, parts: new Map() };
    return compoundLiteral(c, { type, parts: new Map([[index, part]]) }, at);
  }
  const value = coerce(c, operand, type);
  // The result is no lvalue, and no bit-field.
  return value === operand && value.kind !== "constant"
    ? { kind: "convert", type: unqualified(type), at, operand }
    : value;
}

function prefix(c: Checker, { operator, operand, at, text, kind }: Node<"prefix" | "postfix">): Expr {
  if (operator === "*") {
    const isErrno =
      operand.kind === "call" && operand.callee.kind === "name" && operand.callee.name === "__errno_location";
    return dereference(c, c.value(operand), at, isErrno ? () => "errno" : text);
  }
  if (operator !== "&" && operator !== "++" && operator !== "--")
    return unary(c, operator, c.value(operand), at);
  const target = c.expression(operand);
  if (operator !== "&") {
    requireModifiable(c, target);
    return modify(c, operator[0], target, constant(1, INT, at), at, kind === "postfix");
  }
  if (!isLvalue(target) || (target.kind === "member" && target.member.bits))
    c.fail(at, "type", "this has no address", "store it in a variable first");
  return addressOf(c, target, target.type, at);
}

function assignment(c: Checker, { operator, left, right, at }: Node<"assignment">): Expr {
  const [target, value] = [c.expression(left), c.value(right)];
  requireModifiable(c, target);
  return operator === "="
    ? assign(target, coerce(c, value, target.type))
    : modify(c, operator.slice(0, -1), target, value, at);
}

function choice(c: Checker, syntax: Node<"conditional">): Expr {
  const between = (condition: Expr, ifTrue: Expr) => {
    const ifFalse = c.value(syntax.ifFalse);
    const type = mergedType(c, ifTrue, ifFalse);
    return conditional(condition, coerce(c, ifTrue, type), coerce(c, ifFalse, type), syntax.at);
  };
  const condition = scalar(c, c.value(syntax.condition));
  return syntax.ifTrue
    ? between(condition, c.value(syntax.ifTrue))
    : bind(condition, (bound) => between(bound, bound));
}

function measure(c: Checker, { kind, operand, at }: Node<"sizeof" | "_Alignof" | "__alignof__">): Expr {
  const value = operand.kind === "type" ? undefined : c.expression(operand);
  const type = operand.kind === "type" ? namedType(c, operand) : (value?.type ?? INT);
  if (kind === "sizeof") {
    const size = sizeExpression(c, type, at);
    return value && hasVariableSize(type) ? sequence([rvalue(c, value)], size) : size;
  }
  const declared =
    value?.kind === "member"
      ? value.member.alignment
      : value?.kind === "variable"
        ? value.variable.alignment
        : undefined;
  if (type.kind === "unmodelled" && Number.isNaN(type.size))
    return cutoff(notModelled(type.name), c.platform.size, at);
  return constant(
    declared ?? (kind === "_Alignof" && !value ? alignmentOf(type) : preferredAlignmentOf(type)),
    c.platform.size,
    at,
  );
}

function offsetOf(c: Checker, { type, path, at }: Node<"offsetof">): Expr {
  let found = dereference(c, constant(0, c.platform.pointerTo(namedType(c, type)), at), at);
  for (const step of path)
    found =
      "member" in step
        ? memberOf(c, found, step.member, step.at)
        : dereference(c, operate(c, "+", rvalue(c, found), c.value(step.index), step.at), step.at);
  return convert(addressOf(c, found), c.platform.size);
}

function generic(c: Checker, { operand, choices, at }: Node<"generic">): Expr {
  const type = unqualified(c.value(operand).type);
  const chosen =
    choices.find((each) => each.type && areCompatible(type, namedType(c, each.type))) ??
    choices.find((each) => !each.type);
  return chosen
    ? c.expression(chosen.value)
    : c.fail(at, "type", `this _Generic has no choice for ${quote(nameOf(type))}`);
}

/** Evaluates the variable lengths in the expression's type first. */
function withLengths(c: Checker, check: () => Expr): Expr {
  const before = c.lengths.length;
  const value = check();
  return sequence(c.lengths.splice(before), value);
}

export function expression(c: Checker, syntax: Syntax.Expression): Expr {
  const { at, text } = syntax;
  switch (syntax.kind) {
    case "name":
      return name(c, syntax.name, at);
    case "labelAddress":
      return labelAddress(c, syntax.name, at);
    case "number":
      return numberLiteral(c, syntax.spelling, at);
    case "character":
      return characterLiteral(c, syntax.spelling, at);
    case "string":
      return stringLiteral(c, syntax.pieces, at);
    case "prefix":
    case "postfix":
      return prefix(c, syntax);
    case "assignment":
      return assignment(c, syntax as Node<"assignment">);
    case "binary": {
      const [left, right] = [c.value(syntax.left), c.value(syntax.right)];
      const logical = syntax.operator === "&&" ? and : syntax.operator === "||" ? or : undefined;
      return logical
        ? logical(scalar(c, left), scalar(c, right), at)
        : operate(c, syntax.operator, left, right, at);
    }
    case "comma": {
      const values = syntax.operands.map((operand) => c.value(operand));
      return sequence(values.slice(0, -1), values[values.length - 1]);
    }
    case "conditional":
      return choice(c, syntax);
    case "call":
      return call(c, syntax);
    case "subscript":
      return subscript(c, c.expression(syntax.base), c.value(syntax.index), at, text);
    case "member": {
      const base = syntax.isArrow ? c.value(syntax.base) : c.expression(syntax.base);
      if (syntax.isArrow && base.type.kind === "record") c.mistyped(base, "a pointer", 'use "."');
      return memberOf(c, syntax.isArrow ? dereference(c, base, at) : base, syntax.name, at, text);
    }
    case "cast":
      return withLengths(c, () => cast(c, namedType(c, syntax.type), syntax.operand, at));
    case "vaArg":
      return nextArgument(c, c.expression(syntax.operand), namedType(c, syntax.type), at);
    case "literal":
      return compoundLiteral(c, initialOf(c, namedType(c, syntax.type), syntax.braces), at);
    case "sizeof":
    case "_Alignof":
    case "__alignof__":
      return withLengths(c, () => measure(c, syntax));
    case "offsetof":
      return offsetOf(c, syntax);
    case "compatible": {
      const [a, b] = syntax.types.map((each) => unqualified(namedType(c, each)));
      return constant(areCompatible(a, b), INT, at);
    }
    case "generic":
      return generic(c, syntax);
    case "statements":
      return c.rules.statements(c, syntax.block);
  }
}

export const value = (c: Checker, syntax: Syntax.Expression) => rvalue(c, c.expression(syntax));

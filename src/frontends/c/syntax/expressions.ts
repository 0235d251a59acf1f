// Expressions and initialisers.
import type { Parser } from "./parser.js";
import type { Braces, Designator, Expression, Initializer, TypeName } from "./tree.js";
import { typeName, unknownType } from "./types.js";
import { wordsOf } from "./words.js";

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, i) =>
    level.split(" ").map((operator) => [operator, i + 1] as const),
  ),
);
const ASSIGNMENTS = wordsOf("= += -= *= /= %= &= |= ^= <<= >>=");
const PREFIXES = wordsOf("++ -- & * + - ~ ! __real__ __imag__");
const PREDECLARED_INITIALIZER = /^PTHREAD_(MUTEX|COND|RWLOCK)_INITIALIZER$/;

function designators(p: Parser): Designator[] {
  const found: Designator[] = [];
  for (let { at } = p; ; { at } = p) {
    if (p.accept(".")) found.push({ at, member: p.name().text });
    else if (p.accept("[")) {
      found.push({ at, index: conditional(p), last: p.accept("...") ? conditional(p) : undefined });
      p.expect("]");
    } else return found;
    p.limitNesting(found.length);
  }
}

function braces(p: Parser): Braces {
  const { at } = p.next();
  const items = p.list("}", () => {
    const path = designators(p);
    if (path.length > 0) p.accept("=");
    else if (p.isName() && p.is(":", 1)) {
      path.push({ at: p.at, member: p.next().text });
      p.next();
    }
    return { designators: path, value: initializer(p) };
  });
  return { kind: "braces", at, items };
}

export function initializer(p: Parser): Initializer {
  const { text } = p.peek();
  if (text === "{") return p.nested(braces);
  const isPredeclared = PREDECLARED_INITIALIZER.test(text) && !p.meaningOf(text);
  return isPredeclared ? { kind: "braces", at: p.next().at, items: [] } : assignment(p);
}

function afterComma<T>(p: Parser, parse: (parser: Parser) => T): T {
  p.expect(",");
  return parse(p);
}

/** What looks like a call, but has a type among its arguments. */
const SPECIAL_FORMS = new Map<string, (p: Parser, at: number) => Expression>([
  [
    "_Generic",
    (p, at) => {
      const operand = p.unevaluated(() => assignment(p));
      const choices = [];
      while (p.accept(",")) {
        const type = p.accept("default") ? undefined : typeName(p);
        p.expect(":");
        choices.push({ type, value: assignment(p) });
      }
      return { kind: "generic", at, operand, choices };
    },
  ],
  [
    "__builtin_va_arg",
    (p, at) => {
      const operand = assignment(p);
      const type = afterComma(p, () => (p.startsType() ? typeName(p) : unary(p)));
      if (type.kind === "type") return { kind: "vaArg", at, operand, type };
      // CIL writes __builtin_va_arg(list, sizeof(T), &result).
      if (type.kind !== "sizeof" || type.operand.kind !== "type") return p.expected("a type");
      const left: Expression = { kind: "prefix", at, operator: "*", operand: afterComma(p, assignment) };
      const right: Expression = { kind: "vaArg", at, operand, type: type.operand };
      return { kind: "assignment", at, operator: "=", left, right };
    },
  ],
  [
    "__builtin_offsetof",
    (p, at) => {
      const type = typeName(p);
      const first = afterComma(p, () => p.name());
      return { kind: "offsetof", at, type, path: [{ at: first.at, member: first.text }, ...designators(p)] };
    },
  ],
  [
    "__builtin_types_compatible_p",
    (p, at) => ({ kind: "compatible", at, types: [typeName(p), afterComma(p, typeName)] }),
  ],
]);

function primary(p: Parser): Expression {
  const { kind, text, at } = p.peek();
  if (kind === "number" || kind === "character") return { kind, at, spelling: p.next().text };
  if (kind === "string") {
    const pieces = [];
    while (p.peek().kind === "string") pieces.push(p.next().text);
    return { kind, at, pieces };
  }
  if (p.accept("(")) {
    const inner: Expression = p.is("{")
      ? { kind: "statements", at, block: p.nested(p.rules.block) }
      : expression(p);
    p.expect(")");
    return inner;
  }
  const special = SPECIAL_FORMS.get(text);
  if (special && p.next()) return p.parenthesized(() => special(p, at));
  if (!p.isName() || p.meaningOf(text) === "type") p.expected("an expression");
  const isCast = p.is("(", -1) && p.is("*", 1) && p.is(")", 2);
  if (!p.meaningOf(text) && (p.isName(1) || isCast)) unknownType(p);
  return { kind: "name", at, name: p.next().text };
}

function postfix(p: Parser, from: number, first: Expression): Expression {
  for (let base = first; ; p.spanning(from, base)) {
    const { text, at } = p.peek();
    if (p.accept("[")) {
      base = { kind: "subscript", at, base, index: expression(p) };
      p.expect("]");
    } else if (p.accept("(")) {
      const isNamed = base.kind === "name";
      if (base.kind === "name" && p.meaningOf(base.name) !== "object")
        p.calls?.push({ text: base.name, at: base.at });
      base = {
        kind: "call",
        at: isNamed ? base.at : at,
        callee: base,
        args: p.list(")", () => assignment(p)),
      };
    } else if (p.accept(".") || p.accept("->"))
      base = { kind: "member", at, base, name: p.name().text, isArrow: text === "->" };
    else if (p.accept("++") || p.accept("--")) base = { kind: "postfix", at, operator: text, operand: base };
    else return base;
  }
}

const literal = (p: Parser, from: number, at: number, type: TypeName) =>
  postfix(p, from, { kind: "literal", at, type, braces: p.nested(braces) });

function unary(p: Parser): Expression {
  while (p.accept("__extension__"));
  const word = p.word();
  const { at, position: from } = p;
  if (word === "(" && p.startsType(1)) {
    const type = p.parenthesized(() => typeName(p));
    return p.is("{")
      ? literal(p, from, at, type)
      : p.spanning(from, { kind: "cast", at, type, operand: p.nested(unary) });
  }
  if (PREFIXES.has(word) && p.next())
    return p.spanning(from, { kind: "prefix", at, operator: word, operand: p.nested(unary) });
  if (p.accept("&&")) return { kind: "labelAddress", at, name: p.name().text };
  if (word !== "sizeof" && word !== "_Alignof" && word !== "__alignof__") return postfix(p, from, primary(p));
  p.next();
  const operand = p.unevaluated(() => {
    if (!p.is("(") || !p.startsType(1)) return p.nested(unary);
    const type = p.parenthesized(() => typeName(p));
    return p.is("{") ? literal(p, from, at, type) : type;
  });
  return { kind: word, at, operand };
}

function binary(p: Parser, lowest: number): Expression {
  for (let left = unary(p); ; ) {
    const { text: operator, at } = p.peek();
    const precedence = PRECEDENCE.get(operator) ?? 0;
    if (precedence < lowest) return left;
    p.next();
    p.enter();
    left = p.leave({ kind: "binary", at, operator, left, right: binary(p, precedence + 1) });
  }
}

export function conditional(p: Parser): Expression {
  p.enter();
  const condition = binary(p, 1);
  const { at } = p;
  if (!p.accept("?")) return p.leave(condition);
  const ifTrue = p.is(":") ? undefined : expression(p);
  p.expect(":");
  return p.leave({ kind: "conditional", at, condition, ifTrue, ifFalse: conditional(p) });
}

export function assignment(p: Parser): Expression {
  const left = conditional(p);
  if (!ASSIGNMENTS.has(p.peek().text)) return left;
  const { text: operator, at } = p.next();
  return { kind: "assignment", at, operator, left, right: p.nested(assignment) };
}

export function expression(p: Parser): Expression {
  const operands = [assignment(p)];
  while (p.accept(",")) operands.push(assignment(p));
  return operands.length === 1 ? operands[0] : { kind: "comma", at: operands[0].at, operands };
}

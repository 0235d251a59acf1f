// Expressions become steps and a value. Operands are evaluated from left to right.
import { quote } from "../../../cpds/diagnostics.js";
import { chainOf, type SyntaxNode } from "../syntax-tree.js";
import { binary, convert, fromTruth, number, sharedType, truthOf, unary } from "./arithmetic.js";
import { call } from "./calls.js";
import { compoundLiteral, staticLvalue, stringLvalue } from "./declarations.js";
import { describedType } from "./declarators.js";
import { characterOf, isString, numberOf } from "./literals.js";
import { addressOf, displaced, firstElement, load, objectAt, partOf, store } from "./lvalues.js";
import { conditionOf, dereference, requiredLvalue, typeOf } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import { copyTo, type Procedure } from "./procedure.js";
import { block } from "./statements.js";
import { BOOL, layoutOf, partsOf, pathToMember } from "./types.js";
import { type Lvalue, NOTHING, type Value } from "./values.js";

/** Engines recurse over terms, so a long sum is stored on the way. */
const OPERANDS_PER_STEP = 32;

function member(code: Procedure, node: SyntaxNode): Lvalue {
  const operand = node.child("argument");
  const temporary = (value: Value) => {
    const lvalue = objectAt(code, code.temporary(value.type, node), value.type, false);
    store(code, lvalue, value, node);
    return lvalue;
  };
  const whole = node.tokens.includes("->")
    ? dereference(code, evaluate(code, operand), node)
    : (lvalueOf(code, operand) ?? temporary(evaluate(code, operand)));
  const { text } = node.child("field");
  const path =
    pathToMember(whole.type, text) ?? code.unit.fail(node, "type", `there is no member ${quote(text)}`);
  return path.reduce((outer, index) => {
    const { offset, type } = partsOf(outer.type)[index];
    return partOf(outer, offset, type);
  }, whole);
}

function element(code: Procedure, node: SyntaxNode): Lvalue {
  const operand = node.child("argument");
  const lvalue = lvalueOf(code, operand);
  const first =
    lvalue?.type.kind === "array"
      ? firstElement(lvalue, lvalue.type)
      : dereference(code, lvalue ? load(code, lvalue, operand) : evaluate(code, operand), node);
  return displaced(code, first, evaluate(code, node.child("index")), node);
}

/** Undefined, with no step taken, unless the expression names an object. */
export function lvalueOf(code: Procedure, outer: SyntaxNode): Lvalue | undefined {
  const node = withoutParentheses(outer);
  if (node.type === "field_expression") return member(code, node);
  if (isString(node)) return stringLvalue(code, node);
  if (node.type === "compound_literal_expression") return compoundLiteral(code, node);
  if (node.type === "subscript_expression") return element(code, node);
  if (node.type === "pointer_expression" && node.tokens[0] === "*")
    return dereference(code, evaluate(code, node.child("argument")), node);
  const meaning = node.children.length === 0 ? code.scope.find(node.text) : undefined;
  if (meaning?.kind === "static") return staticLvalue(code, meaning, node);
  if (meaning?.kind !== "local") return undefined;
  code.unit.cellCount(meaning.type, node);
  return objectAt(code, meaning.cell, meaning.type, meaning.isShared);
}

function name(code: Procedure, node: SyntaxNode): Value {
  const { unit } = code;
  const meaning = code.scope.find(node.text);
  if (meaning?.kind === "enumerator") return number(code, meaning.value);
  if (meaning?.kind === "type") unit.fail(node, "type", `${quote(node.text)} is a type here`);
  if (meaning) unit.refuse(node, "function pointers");
  if (node.type === "null") return convert(code, number(code, 0), unit.voidPointer, node);
  if (node.type === "identifier") unit.fail(node, "undefined", `${quote(node.text)} is not declared`);
  return number(code, node.type === "true" ? 1 : 0);
}

function literal(code: Procedure, node: SyntaxNode): Value {
  const [, sign, digits] = /^([-+]?)(.*)$/s.exec(node.text) ?? [];
  const found = numberOf(digits, code.unit.word);
  if (found) return unary(code, sign || "+", number(code, found.value, found.type), node);
  if (/^(?!0x).*[.e]|^0x.*p/i.test(digits)) code.unit.refuse(node, "floating point");
  return code.unit.fail(node, "literal", `no integer type holds ${quote(node.text)}`);
}

function logical(code: Procedure, isAnd: boolean, left: Value, operand: SyntaxNode): Value {
  const { terms } = code;
  const first = truthOf(code, left, operand);
  const goesOn = isAnd ? first : terms.not(first);
  const { result: second, from, to } = code.aside(() => conditionOf(code, operand));
  if (goesOn === terms.false) return fromTruth(code, first);
  if (from === to) return fromTruth(code, isAnd ? terms.and(first, second) : terms.or(first, second));
  const [result, end] = [code.temporary(BOOL, operand), code.location()];
  code.edge(operand, from, { guard: goesOn });
  code.edge(operand, end, { guard: terms.not(goesOn), assignments: [code.set(result, isAnd ? 0 : 1)] });
  code.here = to;
  code.edge(operand, end, { assignments: copyTo(result, [second]) });
  code.here = end;
  return fromTruth(code, code.unit.read(result));
}

function chain(code: Procedure, node: SyntaxNode): Value {
  const { first, rest } = chainOf(node);
  let value = evaluate(code, first);
  for (const [i, { operator, operand }] of rest.entries()) {
    if ((i + 1) % OPERANDS_PER_STEP === 0) value = code.snapshot(operand, value);
    if (operator === "&&" || operator === "||") value = logical(code, operator === "&&", value, operand);
    else value = binary(code, operator, value, evaluate(code, operand), operand);
  }
  return value;
}

function conditional(code: Procedure, node: SyntaxNode): Value {
  const { terms } = code;
  const condition = conditionOf(code, node.child("condition"));
  const middle = node.optional("consequence") ?? code.unit.refuse(node, "?: without a middle");
  const operands = [middle, node.child("alternative")];
  const evaluated = operands.map((operand) => code.aside(() => evaluate(code, operand)));
  const type = sharedType(code, evaluated[0].result, evaluated[1].result, node);
  const before = code.here;
  const arms = evaluated.map(({ result, from, to }, i) => {
    code.here = to;
    const value = convert(code, result, type, operands[i]);
    return { value, from, to: code.here, guard: i === 0 ? condition : terms.not(condition) };
  });
  code.here = before;
  const [ifTrue, ifFalse] = arms.map(({ value }) => value.terms);
  if (arms.every(({ from, to, guard }) => from === to || guard === terms.false))
    return { type, terms: ifTrue.map((term, i) => terms.if(condition, term, ifFalse[i])) };
  const [result, end] = [type.kind === "void" ? -1 : code.temporary(type, node), code.location()];
  for (const { value, from, to, guard } of arms) {
    code.here = before;
    code.edge(node, from, { guard });
    code.here = to;
    code.edge(node, end, { assignments: copyTo(result, value.terms) });
  }
  code.here = end;
  return code.contents(result, type);
}

function assignment(code: Procedure, node: SyntaxNode): Value {
  const operator = node.tokens[0].slice(0, -1);
  const lvalue = requiredLvalue(code, node.child("left"));
  const right = evaluate(code, node.child("right"));
  const value = operator ? binary(code, operator, load(code, lvalue, node), right, node) : right;
  return store(code, lvalue, convert(code, value, lvalue.type, node), node);
}

function update(code: Procedure, node: SyntaxNode, isUsed: boolean): Value {
  const operand = node.child("argument");
  const lvalue = requiredLvalue(code, operand);
  const givesOld = isUsed && operand.at === node.at;
  const loaded = load(code, lvalue, node);
  const old = givesOld && !lvalue.isShared ? code.snapshot(node, loaded) : loaded;
  const changed = binary(code, node.tokens[0][0], old, number(code, 1), node);
  const stored = store(code, lvalue, convert(code, changed, lvalue.type, node), node);
  return givesOld ? old : stored;
}

function sizeOf(code: Procedure, node: SyntaxNode): Value {
  const { unit } = code;
  const operand = node.optional("value");
  if (operand?.type === "cast_expression") unit.refuse(node, "this sizeof", "put it in parentheses");
  const type = operand ? typeOf(code, operand) : describedType(code, node.child("type"));
  const { size } = layoutOf(type, unit.word);
  if (!Number.isSafeInteger(size)) unit.refuse(node, "the size of this type");
  return number(code, size, unit.size);
}

/** If it is not used, the value may be anything. */
export function evaluate(code: Procedure, outer: SyntaxNode, isUsed = true): Value {
  const node = withoutParentheses(outer);
  const lvalue = lvalueOf(code, node);
  if (lvalue) return load(code, lvalue, node);
  switch (node.type) {
    case "identifier":
    case "null":
    case "true":
    case "false":
      return name(code, node);
    case "number_literal":
      return literal(code, node);
    case "char_literal":
      return number(code, characterOf(node.text) ?? code.unit.refuse(node, "characters of several bytes"));
    case "unary_expression":
      return unary(code, node.tokens[0], evaluate(code, node.child("argument")), node);
    case "pointer_expression":
      return addressOf(code, requiredLvalue(code, node.child("argument")), node);
    case "binary_expression":
      return chain(code, node);
    case "conditional_expression":
      return conditional(code, node);
    case "assignment_expression":
      return assignment(code, node);
    case "update_expression":
      return update(code, node, isUsed);
    case "comma_expression":
      evaluate(code, node.child("left"), false);
      return evaluate(code, node.child("right"), isUsed);
    case "cast_expression": {
      const type = describedType(code, node.child("type"));
      return convert(code, evaluate(code, node.child("value"), type.kind !== "void"), type, node);
    }
    case "sizeof_expression":
      return sizeOf(code, node);
    case "call_expression":
      return call(code, node, isUsed);
    case "extension_expression":
      return evaluate(code, node.children[0], isUsed);
    case "compound_statement":
      return block(code, node, isUsed) ?? NOTHING;
    default:
      return code.unit.refuseKind(node);
  }
}

// An expression in the role that its context gives it: an object, a condition, a constant or a type.
import type { SyntaxNode } from "../syntax-tree.js";
import { convert, integerTypeOf, truthOf } from "./arithmetic.js";
import { pointedTo } from "./lvalues.js";
import { withoutParentheses } from "./parse.js";
import type { Procedure } from "./procedure.js";
import type { Type } from "./types.js";
import type { Lvalue, Value } from "./values.js";

export function dereference(code: Procedure, pointer: Value, node: SyntaxNode): Lvalue {
  if (pointer.type.kind !== "pointer") return code.unit.fail(node, "type", "expected a pointer");
  code.unit.cellCount(pointer.type.to, node);
  return pointedTo(code, pointer.terms[0], pointer.type.to);
}

export function requiredLvalue(code: Procedure, node: SyntaxNode): Lvalue {
  const lvalue = code.lvalueOf(node);
  if (lvalue) return lvalue;
  code.evaluate(node);
  return code.unit.fail(node, "type", "expected a variable, an element or a member");
}

export function evaluateAs(code: Procedure, node: SyntaxNode, type: Type): Value {
  return convert(code, code.evaluate(node), type, node);
}

export function conditionOf(code: Procedure, node: SyntaxNode) {
  return truthOf(code, code.evaluate(node), node);
}

/** The object that an argument points to. For `&x` no pointer is made, so no other pointer can hit `x`. */
export function targetOf(code: Procedure, outer: SyntaxNode): Lvalue {
  const node = withoutParentheses(outer);
  const isDirect = node.type === "pointer_expression" && node.tokens[0] === "&";
  return isDirect
    ? requiredLvalue(code, node.child("argument"))
    : dereference(code, code.evaluate(node), node);
}

/** Converted to the type, if one is given. Undefined if it takes a step or is not known. */
export function constantOf(code: Procedure, node: SyntaxNode, type?: Type): Value | undefined {
  const { result, from, to } = code.aside(() => (type ? evaluateAs(code, node, type) : code.evaluate(node)));
  return from === to && result.terms.every((term) => term.kind === "constant") ? result : undefined;
}

export function integerConstantOf(code: Procedure, node: SyntaxNode): bigint {
  const value = constantOf(code, node);
  const term = value?.terms[0];
  if (!value || term?.kind !== "constant") return code.unit.fail(node, "not-constant", "expected a constant");
  return integerTypeOf(code, value, node).isSigned ? BigInt.asIntN(term.width, term.value) : term.value;
}

/** As sizeof sees it: an array does not become a pointer. */
export function typeOf(code: Procedure, node: SyntaxNode): Type {
  return code.aside(() => (code.lvalueOf(node) ?? code.evaluate(node)).type).result;
}

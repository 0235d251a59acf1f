// An expression in the role that its context gives it.
import type { SyntaxNode } from "../syntax-tree.js";
import { truthOf } from "./arithmetic.js";
import { pointedTo } from "./lvalues.js";
import { withoutParentheses } from "./parse.js";
import type { Procedure } from "./procedure.js";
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

export function conditionOf(code: Procedure, node: SyntaxNode) {
  return truthOf(code, code.evaluate(node), node);
}

/** The object that an argument points to. With `&x` no pointer is made, so `x` stays out of the others' reach. */
export function targetOf(code: Procedure, outer: SyntaxNode): Lvalue {
  const node = withoutParentheses(outer);
  const isDirect = node.type === "pointer_expression" && node.tokens[0] === "&";
  return isDirect
    ? requiredLvalue(code, node.child("argument"))
    : dereference(code, code.evaluate(node), node);
}

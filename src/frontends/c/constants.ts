// What can be said of an expression without running it.
import type { SyntaxNode } from "../syntax-tree.js";
import { integerTypeOf } from "./arithmetic.js";
import type { Procedure } from "./procedure.js";
import type { Type } from "./types.js";
import type { Value } from "./values.js";

export function constantOf(
  code: Procedure,
  node: SyntaxNode,
  finish = (value: Value) => value,
): Value | undefined {
  const { result, from, to } = code.aside(() => finish(code.evaluate(node)));
  return from === to && result.terms.every((term) => term.kind === "constant") ? result : undefined;
}

export function integerConstantOf(code: Procedure, node: SyntaxNode): bigint {
  const value = constantOf(code, node);
  const term = value?.terms[0];
  if (!value || term?.kind !== "constant") return code.unit.fail(node, "not-constant", "expected a constant");
  return integerTypeOf(code, value, node).isSigned ? BigInt.asIntN(term.width, term.value) : term.value;
}

/** An array stays an array. */
export function typeOf(code: Procedure, node: SyntaxNode): Type {
  return code.aside(() => (code.lvalueOf(node) ?? code.evaluate(node)).type).result;
}

// Calls of the program's own functions, and of those that are built in.
import { didYouMean, quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { convert, NOTHING } from "./arithmetic.js";
import { atomically } from "./atomic.js";
import { BUILT_INS, isAssertion } from "./builtins.js";
import { calleeFor, calls } from "./functions.js";
import { withoutParentheses } from "./parse.js";
import { copyTo, type Procedure } from "./procedure.js";
import { type Definition, isAtomic } from "./scope.js";
import type { Value } from "./values.js";

const HEAP = /^(malloc|calloc|realloc|free|alloca|aligned_alloc|strdup)$/;
const MAX_UNROLLED_DEPTH = 16;

function callDefined(code: Procedure, definition: Definition, node: SyntaxNode, isUsed: boolean): Value {
  const { unit } = code;
  const { parameters, returns } = definition.type;
  const depth = unit.unrolled.has(definition.name) ? code.depth + 1 : 0;
  const callee = calleeFor(code, definition, Math.min(depth, MAX_UNROLLED_DEPTH));
  const operands = node.child("arguments").children;
  if (operands.length !== parameters.length)
    unit.fail(
      node,
      "arguments",
      `${quote(definition.name)} takes ${parameters.length} arguments, not ${operands.length}`,
    );
  const assignments = operands.flatMap((operand, i) =>
    copyTo(callee.parameters[i], convert(code, code.evaluate(operand), parameters[i].type, operand).terms),
  );
  const enter = () => {
    code.callees.add(callee);
    unit.locations[code.here].next.push(callee.start);
    code.postpone(node, () => {
      const isRecursive = calls(callee, code);
      const saves = isRecursive
        ? unit.variables.flatMap(({ procedure }, i) => (procedure === code.index ? [i] : []))
        : [];
      code.step(node, { assignments, effect: { kind: "call", procedure: callee.index, saves } });
    });
    unit.locations[callee.exit].next.push(code.here);
  };
  if (depth > MAX_UNROLLED_DEPTH)
    code.ruleOut(
      node,
      code.terms.true,
      `recursion that takes the address of a local can go more than ${MAX_UNROLLED_DEPTH} calls deep`,
    );
  else if (isAtomic(definition)) atomically(code, node, enter);
  else enter();
  return isUsed && returns.kind !== "void"
    ? code.snapshot(node, code.contents(callee.result, returns))
    : NOTHING;
}

export function call(code: Procedure, node: SyntaxNode, isUsed: boolean): Value {
  const { unit } = code;
  const named = withoutParentheses(node.child("function"));
  const name = named.text;
  const meaning = code.scope.find(name);
  if (meaning?.kind === "function" && !isAssertion(name, true))
    return callDefined(code, meaning, node, isUsed);
  if (named.type !== "identifier" || (meaning && meaning.kind !== "prototype" && meaning.kind !== "function"))
    unit.refuse(node, "function pointers");
  if (HEAP.test(name)) unit.refuse(node, "the heap", "use a global or local object");
  const builtIn = BUILT_INS.get(name);
  if (!builtIn) {
    const hint = didYouMean(name, unit.globals.own.keys()) ?? "define it in this file";
    return unit.refuse(node, `${quote(name)}, which has no body here`, hint);
  }
  const operands = node.child("arguments").children;
  if (builtIn.arity !== undefined && operands.length !== builtIn.arity)
    unit.fail(node, "arguments", `${quote(name)} takes ${builtIn.arity} arguments, not ${operands.length}`);
  return builtIn.lower(code, operands, node, isUsed) ?? NOTHING;
}

// Calls of the program's own functions, and of those that are built in.
import { getOrAdd } from "../../../cpds/collections.js";
import { didYouMean, quote } from "../../../cpds/diagnostics.js";
import type { SyntaxNode } from "../syntax-tree.js";
import { BUILT_INS, isAssertion } from "./builtins.js";
import { calls, newProcedure } from "./functions.js";
import { evaluateAs } from "./operands.js";
import { withoutParentheses } from "./parse.js";
import { copyTo, type Procedure } from "./procedure.js";
import { type Definition, isAtomic } from "./scope.js";
import { NOTHING, type Value } from "./values.js";

const HEAP = /^(malloc|calloc|realloc|free|alloca|aligned_alloc|strdup)$/;
const MAX_UNROLLED_DEPTH = 16;
const TOO_DEEP = `recursion that takes the address of a local can go more than ${MAX_UNROLLED_DEPTH} calls deep`;

function operandsOf({ unit }: Procedure, node: SyntaxNode, name: string, arity?: number): SyntaxNode[] {
  const operands = node.child("arguments").children;
  if (arity !== undefined && operands.length !== arity)
    unit.fail(node, "arguments", `${quote(name)} takes ${arity} arguments, not ${operands.length}`);
  return operands;
}

function callDefined(code: Procedure, definition: Definition, node: SyntaxNode, isUsed: boolean): Value {
  const { unit, thread } = code;
  const { parameters, returns } = definition.type;
  const depth = unit.unrolled.has(definition.name) ? code.depth + 1 : 0;
  const copy = Math.min(depth, MAX_UNROLLED_DEPTH);
  const callee = getOrAdd(thread.procedures, `${definition.name} ${copy}`, () =>
    newProcedure(unit, thread, definition, copy),
  );
  const assignments = operandsOf(code, node, definition.name, parameters.length).flatMap((operand, i) =>
    copyTo(callee.parameters[i], evaluateAs(code, operand, parameters[i].type).terms),
  );
  if (depth > MAX_UNROLLED_DEPTH) code.ruleOut(node, code.terms.true, TOO_DEEP);
  else {
    if (isAtomic(definition)) code.changeAtomicDepth(node, 1);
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
    if (isAtomic(definition)) code.changeAtomicDepth(node, -1);
  }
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
  return builtIn.lower(code, operandsOf(code, node, name, builtIn.arity), node, isUsed) ?? NOTHING;
}

// An `if` that asks an object a question and then calls it again relies on the answer still holding.

import type { Context } from "../heap/graph.js";
import {
  type Call,
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  type Statement,
} from "../program.js";
import type { Slice } from "./slice.js";
import { doesWork } from "./units.js";
import { isReadOnly } from "./waits.js";

function calleesOf(call: Call, context: Context): Context[] {
  return (context.invocations.get(call) ?? []).map(({ callee }) => callee);
}

export function firstCallIn(node: JavaNode): Call | undefined {
  return node.kind === "call" ? node : childrenOf(node).map(firstCallIn).find(Boolean);
}

const isPure = (callee: Context) => !callee.method.body || isReadOnly(callee.method.body, callee);

function isSameVariable(a: Expression, b: JavaNode): boolean {
  if (a.kind === "local") return b.kind === "local" && a.variable === b.variable;
  if (a.kind === "field") return b.kind === "field" && a.name === b.name;
  return a.kind === "element" && b.kind === "element" && isSameVariable(a.array, b.array);
}

/** `asking` is the `if`'s test, or an assignment whose target that test reads. */
function actsOnAnswer(asking: JavaNode, branch: Statement, context: Context, slice: Slice): boolean {
  if (branch.kind !== "branch" || slice.object === null || !doesWork(context.method)) return false;
  const { blockers, starters } = slice.analysis.index;
  const isQuestion = (call: Call) =>
    calleesOf(call, context).some((callee) => callee.receiver === slice.object && isPure(callee));
  const isFollowedUp = ({ receiverText }: Call) =>
    branch.options.some((option) =>
      contains(option, (node) => node.kind === "call" && node.receiverText === receiverText),
    );
  const takesLong = (node: JavaNode) =>
    node.kind === "loop" ||
    (node.kind === "call" &&
      calleesOf(node, context).some((callee) => blockers.has(callee) || starters.has(callee)));
  return (
    contains(asking, (node) => node.kind === "call" && isFollowedUp(node) && isQuestion(node)) &&
    !contains(branch, takesLong)
  );
}

/** `if (shelf.has()) shelf.take();` */
export function checksThenActs(branch: Statement, context: Context, slice: Slice): boolean {
  return branch.kind === "branch" && actsOnAnswer(branch.test, branch, context, slice);
}

/** `slot = table.findFree(); if (slot >= 0) table.take(slot);` */
export function storesThenActs(
  first: Statement,
  next: Statement | undefined,
  context: Context,
  slice: Slice,
): boolean {
  const only = first.kind === "block" && first.statements.length === 1 ? first.statements[0] : first;
  if (only.kind !== "expression" || only.expression.kind !== "assign" || next?.kind !== "branch")
    return false;
  const { target, value } = only.expression;
  return (
    contains(next.test, (node) => isSameVariable(target, node)) && actsOnAnswer(value, next, context, slice)
  );
}

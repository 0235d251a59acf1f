// An `if` that asks an object a question and then calls it again relies on the answer still holding.
import type { Context } from "../heap/graph.js";
import { type Call, contains, type Expression, type Part, partsOf, type Statement } from "../program.js";
import type { Subject } from "./subject.js";
import { doesWork } from "./units.js";

function calleesOf(call: Call, context: Context): Context[] {
  return (context.invocations.get(call) ?? []).map(({ callee }) => callee);
}

export function firstCallIn(part: Part): Call | undefined {
  return part.kind === "call" ? part : partsOf(part).map(firstCallIn).find(Boolean);
}

function changesNothing(start: Context): boolean {
  const reached = new Set([start]);
  const stores = (part: Part) => part.kind === "assign" && part.target.kind !== "local";
  for (const { method, invocations } of reached) {
    if (method.body && contains(method.body, stores)) return false;
    for (const { callee } of [...invocations.values()].flat()) reached.add(callee);
  }
  return true;
}

function isSamePlace(a: Expression, b: Part): boolean {
  if (a.kind === "local") return b.kind === "local" && a.variable === b.variable;
  if (a.kind === "field") return b.kind === "field" && a.name === b.name;
  return a.kind === "element" && b.kind === "element" && isSamePlace(a.array, b.array);
}

/** `asking` is the `if`'s test, or an assignment whose target that test reads. */
function actsOnAnswer(asking: Part, branch: Statement, context: Context, subject: Subject): boolean {
  if (branch.kind !== "branch" || subject.object === null || !doesWork(context.method)) return false;
  const { blockers, starters } = subject.world.index;
  const isQuestion = (call: Call) =>
    calleesOf(call, context).some((callee) => callee.receiver === subject.object && changesNothing(callee));
  const isFollowedUp = ({ receiverText }: Call) =>
    branch.options.some((option) =>
      contains(option, (part) => part.kind === "call" && part.receiverText === receiverText),
    );
  const takesLong = (part: Part) =>
    part.kind === "loop" ||
    (part.kind === "call" &&
      calleesOf(part, context).some((callee) => blockers.has(callee) || starters.has(callee)));
  return (
    contains(asking, (part) => part.kind === "call" && isFollowedUp(part) && isQuestion(part)) &&
    !contains(branch, takesLong)
  );
}

/** `if (shelf.has()) shelf.take();` */
export function checksThenActs(branch: Statement, context: Context, subject: Subject): boolean {
  return branch.kind === "branch" && actsOnAnswer(branch.test, branch, context, subject);
}

/** `slot = table.findFree(); if (slot >= 0) table.take(slot);` */
export function storesThenActs(
  first: Statement,
  next: Statement | undefined,
  context: Context,
  subject: Subject,
): boolean {
  const only = first.kind === "block" && first.statements.length === 1 ? first.statements[0] : first;
  if (only.kind !== "expression" || only.expression.kind !== "assign" || next?.kind !== "branch")
    return false;
  const { target, value } = only.expression;
  return (
    contains(next.test, (part) => isSamePlace(target, part)) && actsOnAnswer(value, next, context, subject)
  );
}

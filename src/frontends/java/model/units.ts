// Which methods and statements are units of work for an atomic set.
import type { Context } from "../heap/graph.js";
import {
  type Call,
  type Creation,
  childrenOf,
  contains,
  type Expression,
  type Field,
  isMain,
  type JavaNode,
  type Loop,
  type Method,
  type Statement,
} from "../program.js";
import { locationsOf } from "./heap-index.js";
import type { Slice } from "./slice.js";
import { isReadOnly } from "./waits.js";

/** The loop that is all of a `run` method, declarations and a `try` around it aside. */
export function soleLoopOf({ name, owner, body }: Method): Loop | undefined {
  const isBusy = (node: JavaNode) =>
    node.kind === "loop" ||
    node.kind === "locked" ||
    (node.kind === "assign" && node.target.kind !== "local") ||
    (node.kind === "call" && node.name !== "iterator");
  const find = (statement: Statement): Loop | undefined => {
    if (statement.kind === "loop") return statement;
    if (statement.kind === "try") return find(statement.body);
    const [only, other] =
      statement.kind === "block" ? statement.statements.filter((each) => contains(each, isBusy)) : [];
    return only && !other ? find(only) : undefined;
  };
  return body && (name === "run" || name === "call" || owner.isLambda) ? find(body) : undefined;
}

/** Whether a node names a field of the set that is not volatile. */
function touches(node: JavaNode, context: Context, slice: Slice, looksInSections: boolean): boolean {
  if (node.kind === "locked" && !looksInSections) return false;
  const isOurs =
    node.kind === "field" &&
    slice.fieldsAmong(locationsOf(node, context)).some(({ isVolatile }) => !isVolatile);
  const isCell =
    node.kind === "element" &&
    !slice.analysis.ordering.starters.has(context) &&
    [...context.objectsOf(node.array)].some(({ site }) =>
      slice.fields.has((site as Creation | undefined)?.cell as Field),
    );
  return (
    isOurs || isCell || childrenOf(node).some((inner) => touches(inner, context, slice, looksInSections))
  );
}

/** Whether an update such as `x++` or a critical section in a method is a unit, if it is in no larger one. */
export const doesWork = (method: Method) =>
  method.isUnit ?? !(isMain(method) || (method.constructs && method.isStatic));

/** A critical section is meant to be atomic, whether or not it takes the right lock. */
export const isUnitSection = (body: Statement, context: Context, slice: Slice) =>
  doesWork(context.method) &&
  !slice.analysis.index.blockers.has(context) &&
  touches(body, context, slice, true);

/** `isReceiver` and `isArgument` say whether the isolated object may be this call's receiver or an argument. */
export function isUnitOfWork(
  context: Context,
  slice: Slice,
  isReceiver: boolean,
  isArgument: boolean,
): boolean {
  const { method } = context;
  if (method.isUnit !== undefined || !doesWork(method)) return doesWork(method);
  const { body, constructs } = method;
  const isHelper = method.isPrivate || constructs;
  if (isArgument && !constructs) return true;
  if (!isHelper && (slice.object ? isReceiver : method.owner === slice.holder)) return true;
  if (body === null || (constructs && slice.object !== null && context.receiver === slice.object))
    return false;
  // A helper that starts threads plays the part of main.
  if (isHelper && slice.analysis.ordering.starters.has(context)) return false;
  // Other code that accesses the fields outside any critical section is treated like a public method of their class.
  return method.isSynchronized ? isUnitSection(body, context, slice) : touches(body, context, slice, false);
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

/**
 * An `if` that asks an object a question and then calls it again relies on the answer still holding.
 * `asking` is the `if`'s test, or an assignment whose target that test reads.
 */
function actsOnAnswer(asking: JavaNode, branch: Statement, context: Context, slice: Slice): boolean {
  if (branch.kind !== "branch" || slice.object === null || !doesWork(context.method)) return false;
  const { blockers } = slice.analysis.index;
  const { starters } = slice.analysis.ordering;
  const isQuestion = (call: Call) =>
    context.calleesOf(call).some((callee) => callee.receiver === slice.object && isPure(callee));
  const isFollowedUp = ({ receiverText }: Call) =>
    branch.options.some((option) =>
      contains(option, (node) => node.kind === "call" && node.receiverText === receiverText),
    );
  const takesLong = (node: JavaNode) =>
    node.kind === "loop" ||
    (node.kind === "call" &&
      context.calleesOf(node).some((callee) => blockers.has(callee) || starters.has(callee)));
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

// Loops and calls that join every element of a collection.
import type { Context, HeapObject } from "../../heap/graph.js";
import { exitsOf, outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import type { Step } from "../../heap/writes.js";
import { CONSUMES_ALL, JOINS } from "../../jdk/ordering.js";
import {
  assigns,
  type Call,
  CONTENTS,
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  LONGEST,
  type Loop,
  literalOf,
  type Try,
} from "../../program.js";
import { definitionOf, type Sites } from "./sites.js";

export interface JoinLoop {
  /** A loop, or a call such as `forEach`. */
  readonly step: Step<Loop | Call>;
  readonly join: Step<Call>;
  /** Absent if it cannot be shown that the loop visits all of one collection. */
  readonly collection?: Expression;
}

/** Whether a time limit is so long that it is none. */
export const isForEver = (limit: Expression | undefined, context: Context) =>
  limit !== undefined && definitionOf(limit, context) === LONGEST;

/** Whether the call returns normally only after its thread or future has ended. A future's `get` throws at its limit. */
export const isJoin = ({ name, args, receiver }: Call, context: Context) =>
  receiver !== null &&
  JOINS.has(name) &&
  (args.length === 0 ||
    (name === "get" ? args.length === 2 : literalOf(args[0]) === "0" || isForEver(args[0], context)));

/** The loop or the call that runs this join once for each element, perhaps through helper methods. */
export function loopsOf(join: Step<Call>, sites: Sites): JoinLoop[] {
  const climb = ({ node, context }: Step, subjects: readonly Expression[], depth: number): JoinLoop[] => {
    const outline = outlineOf(context);
    const [loop] = outline.loopsAround(node);
    const path = outline.pathOf(node);
    const inside = loop ? path.slice(0, path.indexOf(loop)) : path;
    const goesOn = ({ types, body }: Try["handlers"][number]) =>
      (join.node.args.length === 2 ||
        (sites.mayBeInterrupted(join) &&
          types.some((type) => /^(Interrupted)?Exception$|^Throwable$/.test(type)))) &&
      !endsInThrow(body);
    const mayGiveUp = inside.some((each) => each.kind === "try" && each.handlers.some(goesOn));
    if (mayGiveUp || !outline.isUnconditional(node, loop)) return [];
    if (loop) {
      const subject = subjects.find((each) => variesIn(loop, each));
      if (!subject || exitsOf(loop.body).some((to) => !loop.labels.includes(to.replace("continue ", ""))))
        return [];
      const collection = collectionOf(loop, subject, context, sites);
      return collection || loop.visitsAll ? [{ step: { node: loop, context }, join, collection }] : [];
    }
    const isGiven = (each: JavaNode) =>
      each.kind === "this" || (each.kind === "local" && context.method.parameters.includes(each.variable));
    if (depth === 0 || !subjects.some((each) => contains(definitionOf(each, context), isGiven))) return [];
    return context.callers.flatMap(({ from, site, isCallback }) => {
      if (site.kind !== "call") return [];
      if (!isCallback)
        return climb({ node: site, context: from }, childrenOf(site) as Expression[], depth - 1);
      const isParameter = subjects.every((each) => definitionOf(each, context).kind === "local");
      const collection = isParameter ? (site.receiver ?? undefined) : undefined;
      return visitsAll(site, from) ? [{ step: { node: site, context: from }, join, collection }] : [];
    });
  };
  return climb(join, [join.node.receiver as Expression], 2);
}

export const endsInThrow = (node: JavaNode | undefined): boolean =>
  node?.kind === "block" ? endsInThrow(node.statements.at(-1)) : node?.kind === "jump" && node.to === "throw";

function visitsAll(call: Call, context: Context): boolean {
  if (/^forEach(Ordered)?$/.test(call.name)) return true;
  const [, user] = outlineOf(context).pathOf(call);
  if (!/^(map|peek)/.test(call.name) || user?.kind !== "call" || user.receiver !== call) return false;
  const goesOn = (each: Call): boolean => {
    const [, next] = outlineOf(context).pathOf(each);
    return (
      CONSUMES_ALL.has(each.name) ||
      (/^(map|filter|flatMap|sorted|boxed)/.test(each.name) && next?.kind === "call" && goesOn(next))
    );
  };
  return goesOn(user);
}

/** Whether it may denote another object in each round. */
function variesIn(loop: Loop, expression: Expression): boolean {
  return contains(expression, (node) =>
    node.kind === "local" ? assigns(loop, node.variable) : node.kind === "call" && node.name !== "get",
  );
}

/** The collection of which the subject is each element in turn. */
function collectionOf(
  loop: Loop,
  subject: Expression,
  context: Context,
  { facts }: Sites,
): Expression | undefined {
  const element = definitionOf(subject, context);
  if (loop.over)
    return element.kind === "choice" &&
      contains(element, (node) => node.kind === "local" && node.variable === loop.over)
      ? loop.over.initial
      : undefined;
  const isGet = element.kind === "call" && element.name === "get";
  const [collection, index] =
    element.kind === "element" || isGet ? (childrenOf(element) as Expression[]) : [];
  if (index?.kind !== "local" || outlineOf(context).counterOf(loop)?.variable !== index.variable)
    return undefined;
  const { start, limit, descends, step } = outlineOf(context).counterOf(loop) ?? {};
  if (!start || !limit?.isWholeTest || limit.isInclusive || descends || step || literalOf(start) !== "0")
    return undefined;
  const { bound } = limit;
  const measured =
    bound.kind === "field" && bound.name === "length"
      ? bound.base
      : bound.kind === "call" && bound.name === "size" && bound.receiver;
  const holder = only([...context.objectsOf(collection)]);
  if (holder && measured && only([...context.objectsOf(measured)]) === holder) return collection;
  const size = facts.values.tracer.sizeOf(collection, loop, context);
  return facts.values.valueOf(bound, context)?.equals(size) ? collection : undefined;
}

/**
 * Whether the code around a join gets at the object only through the thread that it joins, and only afterwards, as
 * `worker.join(); sum += worker.result;` does.
 */
export function usesOnlyJoined(
  { node, context }: Step<Call>,
  subject: Expression,
  object: HeapObject,
): boolean {
  const outline = outlineOf(context);
  const isSubject = (each: Expression, other = subject): boolean =>
    each.kind === "element" && other.kind === "element"
      ? isSubject(each.array, other.array) && isSubject(each.index, other.index)
      : each.kind === "local" && other.kind === "local" && each.variable === other.variable;
  const keepsToItself = (callee: Context) =>
    callee.receiver === object &&
    [...callee.values.keys()].every((each) => each.kind === "this" || !callee.objectsOf(each).has(object)) &&
    callee.invocations.size === 0;
  const isAlien = (each: JavaNode) => {
    if (!outline.isEarlier(node, each)) return false;
    if (each.kind === "field")
      return (
        !!each.base &&
        each.base.kind !== "this" &&
        context.objectsOf(each.base).has(object) &&
        !isSubject(each.base)
      );
    const callees = context.calleesOf(each);
    const isOnSubject = each.kind === "call" && each.receiver !== null && isSubject(each.receiver);
    return callees.some((callee) => !isOnSubject || (callee.receiver === object && !keepsToItself(callee)));
  };
  const scope = outline.loopsAround(node)[0] ?? context.method.body;
  const isUsedBefore = (each: JavaNode) =>
    outline.isEarlier(each, node) &&
    each.kind === "field" &&
    !!each.base &&
    context.objectsOf(each.base).has(object);
  return (
    context.objectsOf(subject).has(object) &&
    !contains(scope, isAlien) &&
    !(scope.kind === "loop" && contains(scope, isUsedBefore))
  );
}

/** The elements that a loop uses once it has joined a thread, as `threads[i].join(); sum += results[i];` does. */
export function elementsAfter({ node, context }: Step<Call>, { facts }: Sites): "own" | "some" | undefined {
  const outline = outlineOf(context);
  const [loop] = outline.loopsAround(node);
  const inLoop = [...outline.order.keys()].filter((each) => loop && outline.pathOf(each).includes(loop));
  const holdsThreads = (array: Expression) =>
    [...context.objectsOf(array)].some((each) =>
      [...each.objectsIn(CONTENTS)].some((held) => context.objectsOf(node.receiver as Expression).has(held)),
    );
  const used = inLoop.filter((each) => each.kind === "element").filter(({ array }) => !holdsThreads(array));
  const varying = used.filter(({ index }) => variesIn(loop, index));
  if (varying.length === 0) return undefined;
  const isOwn = used.every(
    (each) => outline.isEarlier(node, each) && facts.indices.indexOf(each, context, null).kind === "own",
  );
  return isOwn && !inLoop.some((each) => context.invocations.has(each)) ? "own" : "some";
}

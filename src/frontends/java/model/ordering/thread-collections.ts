// Whether a collection that a loop joins may lack some of the threads from a site.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { ADDS, DROPS } from "../../jdk/methods.js";
import {
  type Call,
  CONTENTS,
  childrenOf,
  contains,
  type Expression,
  type JavaNode,
  type Loop,
  mayLeave,
} from "../../program.js";

interface Store {
  readonly context: Context;
  readonly node: JavaNode;
  readonly into: Expression;
  readonly value: Expression;
}

/** What decides whether `wanted` runs: the loops and branches around it, and earlier statements that may jump. */
function conditionsOf(wanted: unknown, node: JavaNode): JavaNode[] | undefined {
  if (node === wanted) return [];
  const nodes = childrenOf(node);
  for (const [index, inner] of nodes.entries()) {
    const below = conditionsOf(wanted, inner);
    if (!below) continue;
    if (node.kind === "loop") return [node, ...below];
    if (node.kind === "block") return [...nodes.slice(0, index).filter(mayLeave), ...below];
    const isOptional =
      node.kind === "cases" ||
      ((node.kind === "branch" || node.kind === "choice") && index > 0) ||
      (node.kind === "try" && node.handlers.some(({ body }) => body === inner));
    return isOptional ? [inner, ...below] : below;
  }
  return undefined;
}

/** Whether the store runs for each thread that is made, or for each that is started. */
function keepsEach({ context, node, into, value }: Store, thread: ThreadKind): boolean {
  const body = context.method.body as JavaNode;
  const own = conditionsOf(node, body) ?? [];
  const isFullLoop = (each: JavaNode) => each.kind === "loop" && each.visitsAll;
  const follows = (origin: unknown) => {
    const other = conditionsOf(origin, body);
    if (!other || !own.every((each) => other.includes(each) || isFullLoop(each))) return false;
    const isCopy = own.some((each) => isFullLoop(each) && !other.includes(each));
    return isCopy || other.every((each) => each.kind !== "loop" || own.includes(each));
  };
  if (into.kind === "choice") return false;
  if (follows(thread.handle.site) || thread.starts.every(({ site }) => follows(site))) return true;
  if (thread.handle.allocators.has(context)) return false;
  // Made elsewhere: it comes from a factory, or else was handed to this method.
  const source = value.kind === "local" ? value.variable.initial : value;
  return source?.kind === "call" && !context.libraryCalls.has(source)
    ? follows(source)
    : own.every(isFullLoop);
}

export class ThreadCollections {
  private readonly stores = new Map<HeapObject, Store[]>();
  private readonly drops = new Map<HeapObject, { context: Context; call: Call }[]>();

  note(node: JavaNode, context: Context): void {
    const store = (into: Expression, value: Expression) => {
      for (const each of context.objectsOf(into))
        getOrAdd(this.stores, each, () => []).push({ context, node, into, value });
    };
    if (node.kind === "assign" && node.target.kind === "element") store(node.target.array, node.value);
    if (node.kind !== "call" || !node.receiver || !context.libraryCalls.has(node)) return;
    if (ADDS.has(node.name)) for (const value of node.args) store(node.receiver, value);
    if (DROPS.has(node.name))
      for (const each of context.objectsOf(node.receiver))
        getOrAdd(this.drops, each, () => []).push({ context, call: node });
  }

  mayMiss(loop: Loop, context: Context, thread: ThreadKind): boolean {
    const mayLack = (collection: HeapObject) => {
      if (!collection.objectsIn(CONTENTS).has(thread.handle)) return false;
      const stores = (this.stores.get(collection) ?? []).filter((store) =>
        store.context.objectsOf(store.value).has(thread.handle),
      );
      if (stores.length > 0 && !stores.some((store) => keepsEach(store, thread))) return true;
      return (this.drops.get(collection) ?? []).some(
        (drop) => drop.context !== context || !comesAfter(drop.call, loop, context),
      );
    };
    return contains(loop, (node) => [...context.objectsOf(node as Expression)].some(mayLack));
  }
}

function comesAfter(call: Call, loop: Loop, { method }: Context): boolean {
  const inOrder = (node: JavaNode): JavaNode[] => [node, ...childrenOf(node).flatMap(inOrder)];
  const nodes = inOrder(method.body as JavaNode);
  return nodes.indexOf(call) > nodes.indexOf(loop);
}

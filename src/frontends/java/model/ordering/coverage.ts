// Whether a collection whose elements are joined holds every thread from a site.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import type { Step } from "../../heap/writes.js";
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
  type Position,
} from "../../program.js";
import { loopsOf } from "./join-loops.js";
import { definitionOf, type Sites, startsOf } from "./sites.js";

/** These give the same elements in another form. */
const KEEPS_ALL =
  /^(stream|toArray|toList|collect|asList|copyOf|values|iterator|unmodifiable\w+|boxed|peek)$/;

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
function keepsEach(
  { context, node, into, value }: Store,
  future: HeapObject,
  starts: readonly Step[],
): boolean {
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
  if (follows(future.site) || (starts.length > 0 && starts.every((start) => follows(start.node))))
    return true;
  if (future.allocators.has(context)) return false;
  // Made elsewhere: it comes from a factory, or else was handed to this method.
  const source = value.kind === "local" ? value.variable.initial : value;
  return source?.kind === "call" && !context.libraryCalls.has(source)
    ? follows(source)
    : own.every(isFullLoop);
}

export class Coverage {
  /** The joins that are only assumed to wait for every thread from a site. */
  readonly assumed = new Set<Position>();
  private readonly stores = new Map<HeapObject, Store[]>();

  constructor(private readonly sites: Sites) {
    const store = (node: JavaNode, context: Context, into: Expression, value: Expression) => {
      for (const each of context.objectsOf(into))
        getOrAdd(this.stores, each, () => []).push({ context, node, into, value });
    };
    for (const context of sites.heap.contexts)
      for (const node of context.values.keys())
        if (node.kind === "assign" && node.target.kind === "element")
          store(node, context, node.target.array, node.value);
    for (const { node, context } of sites.calls)
      if (node.receiver && ADDS.has(node.name))
        for (const value of node.args) store(node, context, node.receiver, value);
  }

  /** The stores that may put the object into the collection. */
  storesOf(object: HeapObject, collection: HeapObject): Store[] {
    return (this.stores.get(collection) ?? []).filter(({ context, value }) =>
      context.objectsOf(value).has(object),
    );
  }

  /** `at` is a loop or a call that visits the elements. With `isLocal`, they were made by the same run of its method. */
  of(future: HeapObject, thread: ThreadKind | undefined, at: Step, collection?: Expression) {
    const { context, node } = at;
    const starts = thread ? startsOf(thread) : [];
    const mayLack = (each: HeapObject) => {
      if (!each.objectsIn(CONTENTS).has(future)) return false;
      const stores = this.storesOf(future, each);
      if (stores.length > 0 && !stores.some((store) => keepsEach(store, future, starts))) return true;
      const isLater = (drop: Step) =>
        drop.context === context && outlineOf(context).isEarlier(node, drop.node);
      return !this.sites.callsOn(each, DROPS).every(isLater);
    };
    const chain = collection ? chainOf(collection, context) : [];
    const drops = (each: Expression) => each.kind === "call" && DROPS.has(each.name);
    const holdsLacking = (each: JavaNode) => [...context.objectsOf(each as Expression)].some(mayLack);
    const isProved =
      this.startsFrom(chain[0], starts, at) || (!chain.some(drops) && this.isProved(future, at, chain));
    const isCovered =
      isProved || !(chain.some(drops) || [node, ...chain].some((each) => contains(each, holdsLacking)));
    if (isCovered && !isProved && thread) this.assumed.add((node as Call | Loop).place);
    const isStartedHere = ({ context: from }: Step) =>
      from.method === context.method ||
      (from.callers.length > 0 && from.callers.every((each) => each.from === context));
    const source = chain.at(-1);
    const isShared = source?.kind === "field" || source === undefined;
    return { isCovered, isLocal: !isShared && starts.every(isStartedHere) };
  }

  /** Whether the threads are started only as elements of the collection, which does not change until they are joined. */
  private startsFrom(collection: Expression | undefined, starts: readonly Step<Call>[], at: Step): boolean {
    const { context } = at;
    const outline = outlineOf(context);
    const isFrom = (start: Step<Call>) => {
      const loop =
        start.node.name === "start" && start.node.receiver ? only(loopsOf(start, this.sites)) : undefined;
      if (
        loop?.step.context !== context ||
        !loop.collection ||
        definitionOf(loop.collection, context) !== collection
      )
        return false;
      const isAside = (step: Step) =>
        step.context === context &&
        (outline.precedes(step.node, loop.step.node) || outline.isEarlier(at.node, step.node));
      const holders = [...context.objectsOf(loop.collection)];
      const changes = holders.flatMap((each) => [
        ...(this.stores.get(each) ?? []),
        ...this.sites.callsOn(each, DROPS),
      ]);
      return (
        outline.loopsAround(loop.step.node)[0] === outline.loopsAround(at.node)[0] && changes.every(isAside)
      );
    };
    return (
      (collection?.kind === "call" || collection?.kind === "new") && starts.length > 0 && starts.every(isFrom)
    );
  }

  private isProved(future: HeapObject, at: Step, chain: readonly Expression[]): boolean {
    const { context } = at;
    const { facts } = this.sites;
    const allocator = only([...future.allocators]);
    /** Whether the value is each object that the site makes, once for each time that it is evaluated. */
    const made = (value: Expression, from: Context): Expression | undefined => {
      const source = definitionOf(value, from);
      if (source === future.site && from === allocator) return source;
      const callee = source.kind === "call" ? only(from.calleesOf(source)) : undefined;
      return callee && isReturnedBy(callee) ? source : undefined;
    };
    const isReturnedBy = (callee: Context): boolean => {
      const outline = outlineOf(callee);
      const jump = only(
        [...outline.order.keys()].filter((each) => each.kind === "jump" && each.to === "return"),
      );
      const source =
        jump?.kind === "jump" && callee.callers.length === 1 ? made(jump.value, callee) : undefined;
      return source !== undefined && outline.loopsAround(source).length === 0;
    };
    const source = chain.at(-1);
    if (!source) return false;
    const isEach = (arg: Expression) =>
      facts.isSingle(future)
        ? only([...context.objectsOf(arg)]) === future
        : made(arg, context) !== undefined;
    if (source === future.site) return true;
    if (source.kind === "call" && /^(map|mapToObj)$/.test(source.name))
      return context.calleesOf(source).some(isReturnedBy);
    const isListed =
      source.kind === "new"
        ? source.type.kind === "array"
        : source.kind === "call" && /^(of|asList)$/.test(source.name);
    if (isListed && "args" in source && source.args.some(isEach))
      return [...context.objectsOf(source)].every(
        (each) => !this.stores.has(each) && this.sites.callsOn(each, DROPS).length === 0,
      );

    const holder = only([...context.objectsOf(source)].filter(({ site }) => site));
    if (!holder || this.sites.callsOn(holder, DROPS).some((drop) => !this.sites.writes.isOver(at, drop)))
      return false;
    const isKept = ({ node, context: from, into, value }: Store) => {
      const isSameHolder = facts.isSingle(holder)
        ? from.objectsOf(into).size === 1
        : from === context && source === holder.site && definitionOf(into, from) === source;
      const outline = outlineOf(from);
      const origin =
        facts.isSingle(future) && only([...from.objectsOf(value)]) === future ? node : made(value, from);
      if (!origin || !isSameHolder) return false;
      const around = outline.pathOf(origin).find((each) => outline.pathOf(node).includes(each));
      const [loop] = outline.loopsAround(node);
      const isEachTime =
        outline.loopsAround(origin)[0] === loop &&
        outline.isUnconditional(node, origin === node ? undefined : around);
      if (node.kind === "call") return isEachTime && /^(add|addElement|addLast|offer|push)$/.test(node.name);
      const index = node.kind === "assign" && node.target.kind === "element" ? node.target.index : undefined;
      const isCounter =
        loop && index?.kind === "local" && outline.counterOf(loop)?.variable === index.variable;
      const isFilledOnce =
        from === context || (facts.runsOnce(from) && outline.loopsAround(node).length === 1);
      const isInRound = from !== context || outline.loopsAround(node)[1] === outline.loopsAround(at.node)[0];
      return isEachTime && isCounter && isFilledOnce && isInRound && this.stores.get(holder)?.length === 1;
    };
    return this.storesOf(future, holder).some(isKept);
  }
}

/** A collection, and those that it is made from, as far as no element is changed on the way. */
function chainOf(collection: Expression, context: Context): Expression[] {
  const source = definitionOf(collection, context);
  if (source.kind !== "call" || !context.libraryCalls.has(source)) return [source];
  const from = source.receiver ?? only(source.args);
  const keeps = KEEPS_ALL.test(source.name) || DROPS.has(source.name);
  return from && keeps ? [source, ...chainOf(from, context)] : [source];
}

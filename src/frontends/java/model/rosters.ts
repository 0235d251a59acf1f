// Whether a collection that a loop joins may lack some of the threads from a site.
import { getOrAdd } from "../../../../cpds/collections.js";
import type { Context, HeapObject, ThreadKind } from "../heap/graph.js";
import { ADDS, DROPS } from "../jdk.js";
import { type Call, CONTENTS, contains, type Expression, type Loop, type Part, partsOf } from "../program.js";

interface Store {
  readonly context: Context;
  readonly part: Part;
  readonly into: Expression;
  readonly value: Expression;
}

const mayLeave = (part: Part) => contains(part, (each) => each.kind === "jump" && each.to !== "throw");

/** What decides whether `wanted` runs: the loops and branches around it, and earlier statements that may jump. */
function conditionsOf(wanted: unknown, part: Part): Part[] | undefined {
  if (part === wanted) return [];
  const parts = partsOf(part);
  for (const [index, inner] of parts.entries()) {
    const below = conditionsOf(wanted, inner);
    if (!below) continue;
    if (part.kind === "loop") return [part, ...below];
    if (part.kind === "block") return [...parts.slice(0, index).filter(mayLeave), ...below];
    const isOptional =
      part.kind === "cases" ||
      ((part.kind === "branch" || part.kind === "choice") && index > 0) ||
      (part.kind === "try" && part.handlers.some(({ body }) => body === inner));
    return isOptional ? [inner, ...below] : below;
  }
  return undefined;
}

/** Whether the store runs for each thread that is made, or for each that is started. */
function keepsEach({ context, part, into, value }: Store, thread: ThreadKind): boolean {
  const body = context.method.body as Part;
  const own = conditionsOf(part, body) ?? [];
  const isFullLoop = (each: Part) => each.kind === "loop" && each.visitsAll;
  const follows = (origin: unknown) => {
    const other = conditionsOf(origin, body);
    if (!other || !own.every((each) => other.includes(each) || isFullLoop(each))) return false;
    const isCopy = own.some((each) => isFullLoop(each) && !other.includes(each));
    return isCopy || other.every((each) => each.kind !== "loop" || own.includes(each));
  };
  if (into.kind === "choice") return false;
  if (follows(thread.handle.site) || thread.starts.every(({ site }) => follows(site))) return true;
  if (thread.handle.makers.has(context)) return false;
  // Made elsewhere: it comes from a factory, or else was handed to this method.
  const source = value.kind === "local" ? value.variable.initial : value;
  return source?.kind === "call" && !context.libraryCalls.has(source)
    ? follows(source)
    : own.every(isFullLoop);
}

export class Rosters {
  private readonly stores = new Map<HeapObject, Store[]>();
  private readonly drops = new Map<HeapObject, { context: Context; call: Call }[]>();

  note(part: Part, context: Context): void {
    const store = (into: Expression, value: Expression) => {
      for (const each of context.objectsOf(into))
        getOrAdd(this.stores, each, () => []).push({ context, part, into, value });
    };
    if (part.kind === "assign" && part.target.kind === "element") store(part.target.array, part.value);
    if (part.kind !== "call" || !part.receiver || !context.libraryCalls.has(part)) return;
    if (ADDS.has(part.name)) for (const value of part.args) store(part.receiver, value);
    if (DROPS.has(part.name))
      for (const each of context.objectsOf(part.receiver))
        getOrAdd(this.drops, each, () => []).push({ context, call: part });
  }

  mayMiss(loop: Loop, context: Context, thread: ThreadKind): boolean {
    const mayLack = (collection: HeapObject) => {
      if (!collection.fields.get(CONTENTS)?.objects.has(thread.handle)) return false;
      const stores = (this.stores.get(collection) ?? []).filter((store) =>
        store.context.objectsOf(store.value).has(thread.handle),
      );
      if (stores.length > 0 && !stores.some((store) => keepsEach(store, thread))) return true;
      return (this.drops.get(collection) ?? []).some(
        (drop) => drop.context !== context || !comesAfter(drop.call, loop, context),
      );
    };
    return contains(loop, (part) => [...context.objectsOf(part as Expression)].some(mayLack));
  }
}

function comesAfter(call: Call, loop: Loop, { method }: Context): boolean {
  const inOrder = (part: Part): Part[] => [part, ...partsOf(part).flatMap(inOrder)];
  const parts = inOrder(method.body as Part);
  return parts.indexOf(call) > parts.indexOf(loop);
}

// The members of an owner: what is allocated on its behalf, and what is given to one concrete owner alone.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { childrenOf, type Expression, type JavaNode } from "../../program.js";
import { creatorOf, isView, type Objects, withBacking } from "../containers.js";
import type { Context, HeapObject } from "../graph.js";
import type { Distinctness } from "./distinct.js";
import { type Goal, Search } from "./search.js";
import type { Uses } from "./uses.js";

/** The threads of a kind as an owner: their bodies run for it, and each gets its own elements of these objects. */
export interface Runners {
  readonly bodies: ReadonlySet<Context>;
  readonly elements: readonly HeapObject[];
  /** One handle stands for several threads, so what it is given is not one thread's. */
  readonly isRepeated: boolean;
}

export class Members {
  /** The objects that are given to it or to another of these, each with the node that gives it. */
  readonly adopted = new Map<HeapObject, JavaNode | null>();
  /** The adopted collections that a stream fills with new objects. */
  protected readonly collected = new Map<HeapObject, readonly HeapObject[]>();
  private readonly gifts = new Map<Context, Set<Expression>>();
  private readonly outsiders = new Search();
  private readonly owning = new Map<Objects, boolean>();

  constructor(
    readonly owner: HeapObject,
    protected readonly uses: Uses,
    distinctness: Distinctness,
    protected readonly runners?: Runners,
  ) {
    const contested = new Set<HeapObject>();
    const givers = new Map<HeapObject, Context>();
    for (const element of runners?.elements ?? []) this.adopted.set(element, null);
    const takers = new Set([...(runners?.isRepeated ? [] : [owner]), ...this.adopted.keys()]);
    const offer = (value: Expression, context: Context, at: JavaNode) => {
      if (!distinctness.isDistinct(value, context, at)) return;
      const objects = [...withBacking(context.objectsOf(value))].filter(({ site }) => site);
      if (objects.length > 0 && !objects.includes(owner)) adopt(objects, value, context, at);
    };
    const adopt = (objects: readonly HeapObject[], value: Expression, context: Context, at: JavaNode) => {
      getOrAdd(this.gifts, context, () => new Set()).add(value);
      for (const object of objects) {
        const isElsewhere = getOrAdd(givers, object, () => context) !== context && value.kind !== "new";
        if (getOrAdd(this.adopted, object, () => at) !== at || isElsewhere) contested.add(object);
        if (!isView(object)) takers.add(object);
      }
    };
    for (const taker of takers) {
      const site = creatorOf(taker);
      if (!site) continue;
      const given = (site.kind === "new" ? childrenOf(site) : site.args) as Expression[];
      for (const context of taker.allocators) {
        for (const value of given) offer(value, context, site);
        const items =
          site.kind === "call" ? distinctness.collectedBy(site, context).filter(({ site }) => site) : [];
        if (items.length === 0 || items.includes(owner) || taker.allocators.size > 1) continue;
        adopt(items, site, context, site);
        this.collected.set(taker, items);
      }
      for (const { context, expression, user } of taker.type.kind === "class" ? uses.of(taker) : []) {
        if (isBelow(context, takers) || runners?.bodies.has(context)) continue;
        if (user.kind === "assign") offer(user.value, context, user);
        else if (user.kind === "call" && user.receiver === expression)
          for (const arg of user.args) offer(arg, context, user);
      }
    }
    // Two places could give one object to two owners.
    for (const object of contested) this.adopted.delete(object);
  }

  /** Whether the operand is always an object that belongs to whoever takes it here. */
  protected isGift(value: Expression, context: Context): boolean {
    if (!this.gifts.get(context)?.has(value)) return false;
    return [...withBacking(context.objectsOf(value))].every((each) => !each.site || this.adopted.has(each));
  }

  /** Whether it is the owner or a member. */
  isOwn(object: HeapObject): boolean {
    return !this.outsiders.findsBad(this.objectGoal(object));
  }

  runsFor(context: Context): boolean {
    return !this.outsiders.findsBad(this.contextGoal(context));
  }

  protected hasOwn(objects: Objects): boolean {
    return getOrAdd(this.owning, objects, () => [...withBacking(objects)].some((each) => this.isOwn(each)));
  }

  private objectGoal(object: HeapObject): Goal | boolean {
    if (object === this.owner || this.adopted.has(object)) return false;
    const expand = () => [...object.allocators].map((each) => this.contextGoal(each));
    return object.allocators.size === 0 || { key: object, expand };
  }

  private contextGoal(context: Context): Goal | boolean {
    const { receiver, callers, threads } = context;
    if (this.runners?.bodies.has(context)) return false;
    if (receiver) return this.objectGoal(receiver);
    const expand = () => callers.map(({ from }) => this.contextGoal(from));
    return callers.length === 0 || threads.size > 0 || { key: context, expand };
  }
}

function isBelow({ heapContext }: Context, objects: Objects): boolean {
  for (let each = heapContext; each; each = each.heapContext) if (objects.has(each)) return true;
  return false;
}

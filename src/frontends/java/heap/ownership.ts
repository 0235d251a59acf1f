// Ownership: which objects belong for life to one concrete object of another abstract one, or to one concrete thread.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { CONTENTS, type Expression } from "../program.js";
import { isParallelOperation, isView, type Objects, withBacking } from "./containers.js";
import type { Escapes } from "./escape.js";
import type { Context, HeapObject, Invocation, ThreadKind } from "./graph.js";
import { Distinctness } from "./ownership/distinct.js";
import { Domain } from "./ownership/domain.js";
import { type Use, Uses } from "./ownership/uses.js";
import type { PointsTo } from "./points-to.js";
import { calleesOf } from "./writes.js";

/** How many objects are tried as the owners of one, nearest first. */
const MAX_CANDIDATES = 12;

interface Facts {
  readonly escapes: Escapes;
  /** The objects that code which is not seen is given. */
  readonly exposed: Objects;
  runsOnce(context: Context): boolean;
  isMany(thread: ThreadKind): boolean;
}

export class Owners {
  private readonly uses: Uses;
  private readonly distinctness: Distinctness;
  private readonly domains = new Map<HeapObject | ThreadKind, Domain>();
  private readonly owners = new Map<HeapObject, readonly HeapObject[]>();
  private readonly reaches = new Map<ThreadKind, ReadonlySet<Context>>();

  constructor(
    heap: PointsTo,
    private readonly facts: Facts,
  ) {
    this.uses = new Uses(heap.contexts, heap.objects);
    this.distinctness = new Distinctness(this.uses, facts);
  }

  /** The objects of which it is a part for life, innermost first. Until it is published, any code may use a part. */
  ownersOf(object: HeapObject): readonly HeapObject[] {
    return getOrAdd(this.owners, object, () => {
      const owners = this.candidatesFor(object).filter((owner) => this.isPartOf(object, owner));
      const depthOf = (inner: HeapObject) =>
        owners.filter((outer) => this.domainOf(outer).isOwn(inner)).length;
      return owners.toSorted((one, other) => depthOf(other) - depthOf(one));
    });
  }

  /** Whether it is allocated on the owner's behalf, or given to one concrete owner alone. */
  isMember(object: HeapObject, owner: HeapObject): boolean {
    return object !== owner && this.domainOf(owner).isOwn(object);
  }

  /** Whether the context's receiver is the owner or one of its members, or it is a static helper of such code. */
  runsFor(context: Context, owner: HeapObject): boolean {
    return this.domainOf(owner).runsFor(context);
  }

  /** Whether each owner or member that the expression may denote is that of the activation's own owner. */
  staysWith(expression: Expression, context: Context, owner: HeapObject): boolean {
    return this.domainOf(owner).stays(expression, context);
  }

  /** Whether the callee runs for the same concrete owner as the caller. It covers callbacks and static helpers too. */
  keepsOwner(invocation: Invocation, owner: HeapObject): boolean {
    return this.domainOf(owner).keepsOwner(invocation);
  }

  /** Whether an array holds the same one at several indices. */
  isRepeated(element: HeapObject): boolean {
    return this.distinctness.isRepeated(element);
  }

  /** Whether no two concrete threads of this kind are given the same concrete object of this abstract one. */
  owns(thread: ThreadKind, object: HeapObject): boolean {
    if (object === thread.handle) return !thread.isRepeated;
    // What a setter is given need not be the task.
    const giver = this.domainOfThread(thread).adopted.get(object);
    return giver === null || giver?.kind === "new" || (giver !== undefined && giver === thread.handle.site);
  }

  /** Whether no two concrete threads of this kind use the same concrete object, once it is published. */
  confines(thread: ThreadKind, object: HeapObject): boolean {
    const domain = this.domainOfThread(thread);
    if (this.facts.exposed.has(object) || !domain.isOwn(object)) return false;
    const reach = getOrAdd(this.reaches, thread, () => reachableFrom(thread.bodies, calleesOf));
    const uses = this.uses.of(object).filter((use) => reach.has(use.context) && !this.isPrivate(use));
    if (!uses.every(({ expression, context }) => domain.stays(expression, context))) return false;
    const callers = (context: Context) => context.callers.filter(({ from }) => reach.has(from));
    const users = reachableFrom(
      uses.map(({ context }) => context),
      (context) => callers(context).map(({ from }) => from),
    );
    const isOwnTask = ({ receiver }: Context) =>
      !receiver || !domain.isOwn(receiver) || this.owns(thread, receiver);
    return [...users].every(
      (context) =>
        (!thread.bodies.has(context) || isOwnTask(context)) &&
        callers(context).every((each) => domain.keepsOwner(each)),
    );
  }

  private domainOf(owner: HeapObject): Domain {
    return getOrAdd(this.domains, owner, () => new Domain(owner, this.uses, this.distinctness));
  }

  private domainOfThread(thread: ThreadKind): Domain {
    return getOrAdd(this.domains, thread, () => {
      const runners = {
        bodies: thread.bodies,
        elements: this.elementsOf(thread),
        isRepeated: thread.isRepeated,
      };
      return new Domain(thread.handle, this.uses, this.distinctness, runners);
    });
  }

  /** The elements of a parallel stream and the tasks of `invokeAll`, if each goes to one thread at a time. */
  private elementsOf(thread: ThreadKind): HeapObject[] {
    const [start, other] = thread.starts;
    if (!thread.isRepeated || !start || other) return [];
    const { from, site } = start;
    const source = isParallelOperation(thread)
      ? site.receiver
      : site.name === "invokeAll"
        ? site.args[0]
        : null;
    if (!source || !this.distinctness.givesDistinct(source, from) || !this.runsAlone(from)) return [];
    const elements = [...withBacking(from.objectsOf(source))].flatMap((each) => [
      ...each.objectsIn(CONTENTS),
    ]);
    // A function of two elements, such as a comparator, may get each of them on several threads.
    const takesOne = [...thread.bodies].every(
      (body) =>
        body.method.parameters.filter((each) =>
          elements.some((element) => body.variables.get(each)?.objects.has(element)),
        ).length <= 1,
    );
    return takesOne ? elements.filter((each) => each.site) : [];
  }

  /** Whether at most one thread runs it. */
  private runsAlone(context: Context): boolean {
    const callers = [...reachableFrom([context], (each) => each.callers.map(({ from }) => from))];
    const threads = new Set(callers.flatMap(({ threads }) => [...threads]));
    const roots = callers.filter((each) => each.callers.length === 0 && each.threads.size === 0);
    return threads.size === 0 || (threads.size + roots.length === 1 && !this.facts.isMany([...threads][0]));
  }

  private isPrivate({ expression, context, user }: Use): boolean {
    return this.facts.escapes.isAlwaysPrivate(expression, context, user);
  }

  /** Those on whose behalf it is allocated, and those that hold it. */
  private candidatesFor(object: HeapObject): HeapObject[] {
    const candidates: HeapObject[] = [];
    const seen = new Set([object]);
    for (const each of seen) {
      if (each !== object && each.type.kind === "class" && !each.isLambda) candidates.push(each);
      if (candidates.length === MAX_CANDIDATES) break;
      const makers = reachableFrom([...each.allocators].slice(0, 1), ({ receiver, callers }) =>
        receiver ? [] : callers.slice(0, 1).map(({ from }) => from),
      );
      for (const { receiver } of makers) if (receiver) seen.add(receiver);
      for (const holder of this.uses.holdersOf(each)) if (holder.heapContext !== each) seen.add(holder);
    }
    return candidates;
  }

  private isPartOf(object: HeapObject, owner: HeapObject): boolean {
    if (!object.site || isView(object) || this.facts.exposed.has(object)) return false;
    const domain = this.domainOf(owner);
    const { escapes } = this.facts;
    const isCalledWithin = (invocation: Invocation) => {
      if (!invocation.isCallback || domain.keepsOwner(invocation)) return true;
      const origin = escapes.originOfInput(invocation, "this");
      return origin?.root === "new" && origin.isIntact;
    };
    const uses = () => this.uses.of(object).filter((use) => !this.isPrivate(use));
    return (
      domain.isOwn(object) &&
      uses().every(({ context }) => domain.runsFor(context)) &&
      uses().every(({ expression, context }) => domain.stays(expression, context)) &&
      this.uses.contextsOf(object).every(({ callers }) => callers.every(isCalledWithin))
    );
  }
}

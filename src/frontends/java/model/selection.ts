// The threads, the calls and the statements that can affect one model.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import { callersOf } from "../heap/facts.js";
import type { Context, HeapObject, Invocation } from "../heap/graph.js";
import { childrenOf, type Expression, type JavaNode, type Method } from "../program.js";
import { callersNear } from "./call-graph.js";
import { Threads } from "./ordering/threads.js";
import type { Slice } from "./slice.js";
import type { Units } from "./units.js";

const parents = new WeakMap<Method, Map<JavaNode, JavaNode[]>>();

/** A node can stand in several places, as an argument of two overloads does. */
function parentsIn(method: Method): ReadonlyMap<JavaNode, JavaNode[]> {
  return getOrAdd(parents, method, () => {
    const found = new Map<JavaNode, JavaNode[]>();
    for (const node of reachableFrom<JavaNode>(method.body ? [method.body] : [], childrenOf))
      for (const inner of childrenOf(node)) getOrAdd(found, inner, () => []).push(node);
    return found;
  });
}

export class Selection {
  readonly threads: Threads;
  /** The contexts that are translated. */
  readonly relevant: ReadonlySet<Context>;
  /** In a library: the calls inside a unit, or under a lock of the cycle. */
  private readonly enclosed: ReadonlySet<Invocation>;
  private readonly held: ReadonlySet<HeapObject>;
  private readonly followed = new Map<readonly Invocation[], readonly Invocation[]>();
  private readonly busy = new Map<Context, ReadonlySet<JavaNode>>();

  constructor(
    private readonly slice: Slice,
    units?: Units,
  ) {
    const { analysis, subject, object, handles } = slice;
    const { calls, ordering } = analysis;
    const cycle = "cycle" in subject ? subject.cycle : undefined;
    this.enclosed = cycle && calls.isLibrary ? (cycle.sample?.calls ?? this.between()) : this.inUnits(units);
    const isNeeded = (call: Invocation) => this.isNeeded(call);
    const scope = { index: ordering, object, copies: cycle?.copies, isNeeded, handles };
    this.threads = new Threads(scope, slice.accessors);
    this.held = new Set([...this.threads.contexts].flatMap((context) => this.locksOf(context)));
    this.relevant = reachableFrom(this.threads.contexts, (context) =>
      isHarness(context.method)
        ? []
        : calls.callsOf(context).flatMap(({ callee }) => (this.blocks(callee) ? callee : [])),
    );
  }

  /** A callee that waits or changes which locks are held matters to whoever calls it, even if it makes no access. */
  private blocks(callee: Context): boolean {
    return this.slice.analysis.locks.blocks(callee, this.held);
  }

  /** The locks that it takes and the model follows, also by a fixed path from a static field or an isolated object. */
  private locksOf(context: Context): HeapObject[] {
    const { analysis, isolation } = this.slice;
    const { locks, paths } = analysis;
    const isNamed = (source: Expression): boolean =>
      source.kind === "field" &&
      (!source.base ||
        isNamed(source.base) ||
        [...context.objectsOf(source.base)].some((each) => isolation.sites.has(each)));
    const named = locks.sectionsIn(context).flatMap(({ lock, calls }) => {
      const isView = lock.kind === "call" && context.libraryCalls.has(lock);
      if (!isNamed(paths.source(isView ? (lock.receiver ?? lock) : lock))) return [];
      return calls ? locks.usesAt(calls[0], context).map((use) => use.lock) : [...context.objectsOf(lock)];
    });
    return [...locks.takenIn(context).filter((lock) => isolation.follows(lock)), ...named];
  }

  /** Whether the call may show something that a library's clients cannot by themselves. */
  private isNeeded(call: Invocation): boolean {
    const { analysis, subject, isolation, handles } = this.slice;
    const { from, site, callee } = call;
    const free = analysis.calls.freeCalls.get(callee);
    if (!free || free === call || this.enclosed.has(call)) return true;
    if ("cycle" in subject && subject.cycle.sample) return false;
    if (isHarness(from.method)) return true;
    // What a caller knows of the objects that it hands over may differ from what a client does.
    const isOnShared =
      isHarness(free.from.method) && analysis.facts.escapes.originOfInput(free, "this")?.root !== "new";
    return isOnShared
      ? site.args.some((arg) => [...from.objectsOf(arg)].some((each) => isolation.isWatched(each)))
      : handles(callee);
  }

  private isWanted(call: Invocation): boolean {
    const { callee } = call;
    return (
      this.relevant.has(callee) &&
      (this.isNeeded(call) || this.threads.relevance.waiting.has(callee) || this.blocks(callee))
    );
  }

  private inUnits(units?: Units): Set<Invocation> {
    const { nearby = new Set<Context>(), analysis } = this.slice;
    const callsOf = (context: Context) => analysis.calls.callsOf(context);
    const inside = reachableFrom(
      [...nearby].filter((each) => units?.mayBeginIn(each)),
      (context) => callsOf(context).flatMap(({ callee }) => (nearby.has(callee) ? callee : [])),
    );
    return new Set([...inside].flatMap(callsOf));
  }

  /** The calls that lead from one user of the cycle's locks to another. Of those that tell nothing, a shortest way will do. */
  private between(): Set<Invocation> {
    const { accessors: users, handles } = this.slice;
    const { calls } = this.slice.analysis;
    const above = callersOf(users, false);
    const needed = new Set<Invocation>();
    const near = callersNear(users, 1, handles);
    const own = reachableFrom(users, (context) =>
      calls.callsOf(context).flatMap(({ callee }) => (near.has(callee) && handles(callee) ? callee : [])),
    );
    for (const starts of [...own].flatMap((first) => this.callsByLocksHeld(first))) {
      const ways = new Map<Context, Invocation>();
      for (const call of starts) if (above.has(call.callee)) getOrAdd(ways, call.callee, () => call);
      for (const isOpen of [true, false]) {
        const reached = [...ways.keys()];
        for (const context of reached) {
          if (own.has(context)) continue;
          for (const call of isOpen ? calls.openCallsOf(context) : calls.callsOf(context))
            if (above.has(call.callee) && !ways.has(call.callee))
              ways.set(call.callee, call) && reached.push(call.callee);
        }
      }
      const used = reachableFrom(
        [...ways.keys()].filter((each) => own.has(each)),
        (context) => [ways.get(context) as Invocation].flatMap(({ from }) => (own.has(from) ? [] : from)),
      );
      for (const context of used) needed.add(ways.get(context) as Invocation);
      // Two calls of one method may be on different objects.
      for (const call of starts) if (used.has(call.callee)) needed.add(call);
    }
    return needed;
  }

  /** These contexts, and the translated ones that call them. */
  above(contexts: Iterable<Context>): Set<Context> {
    return reachableFrom(contexts, ({ callers }) =>
      callers.flatMap((call) => (this.relevant.has(call.from) && this.isWanted(call) ? call.from : [])),
    );
  }

  /** A call under one lock cannot stand for a call under another, or under none. */
  private callsByLocksHeld(context: Context): Invocation[][] {
    const { calls, locks } = this.slice.analysis;
    const parents = parentsIn(context.method);
    const sectionOf = (node: JavaNode | undefined): JavaNode | undefined => {
      const [parent] = (node && parents.get(node)) ?? [];
      return !parent || (parent.kind === "locked" && parent.body === node) ? parent : sectionOf(parent);
    };
    const groups = new Map<JavaNode | undefined, Invocation[]>();
    for (const call of calls.callsOf(context))
      getOrAdd(groups, locks.changesIn(context) ? call.site : sectionOf(call.site), () => []).push(call);
    return [...groups.values()];
  }

  /** Of the calls that one node may make, those whose callee is translated. */
  followedAmong(calls: readonly Invocation[]): readonly Invocation[] {
    return getOrAdd(this.followed, calls, () => calls.filter((call) => this.isWanted(call)));
  }

  /** The nodes of a context that may give a step, and those around them. */
  busyNodesOf(context: Context): ReadonlySet<JavaNode> {
    return getOrAdd(this.busy, context, () => {
      const { memory, locks } = this.slice.analysis;
      const calls = [...context.invocations].filter(([, all]) => this.followedAmong(all).length > 0);
      const steps = [
        ...calls.map(([node]) => node),
        ...[...memory.nodesIn(context)].filter((node) => this.slice.accessesAt(node, context).length > 0),
        ...locks.nodesIn(context),
        ...this.threads.mayOrder(context),
        ...("cycle" in this.slice.subject ? context.stateAccesses.keys() : []),
      ];
      const parents = parentsIn(context.method);
      return reachableFrom(steps, (node) => parents.get(node) ?? []);
    });
  }
}

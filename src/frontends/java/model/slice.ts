// The slice of a program for one atomic set, or for one cycle of locks: the threads and the code that can affect it.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import { callersOf, type HeapFacts } from "../heap/facts.js";
import type { Context, HeapObject, Invocation } from "../heap/graph.js";
import type { PointsTo } from "../heap/points-to.js";
import {
  type Call,
  childrenOf,
  type Expression,
  type JavaNode,
  type Method,
  type Position,
} from "../program.js";
import type { AccessPaths } from "./access-paths.js";
import type { AtomicSet } from "./atomic-sets.js";
import { type CallGraph, callersNear } from "./call-graph.js";
import { Isolation } from "./isolation.js";
import { type Access, type Location, type Memory, makerOf } from "./locations.js";
import type { LockIndex } from "./lock-index.js";
import type { OrderingIndex } from "./ordering/program-index.js";
import { Threads } from "./ordering/threads.js";
import type { Guard } from "./terms.js";

/** The whole program, analysed. */
export interface ProgramAnalysis {
  readonly heap: PointsTo;
  readonly facts: HeapFacts;
  readonly main: Context;
  readonly ordering: OrderingIndex;
  readonly calls: CallGraph;
  readonly paths: AccessPaths;
  readonly memory: Memory;
  readonly locks: LockIndex;
  /** The contexts that a `throw` statement may leave. */
  readonly throwers: ReadonlySet<Context>;
  /** What the models take for granted. */
  readonly assumptions: { readonly place: Position; readonly text: string }[];
}

/** Locks that threads may take in a circle. */
export interface LockCycle {
  readonly name: string;
  readonly locks: ReadonlySet<HeapObject>;
  /** The contexts that take them, or that wait for a thread while they may hold one. */
  readonly contexts: readonly Context[];
  /** How many threads of one kind may be needed to close it. */
  readonly copies: number;
  readonly place: Position;
  /** The calls that wait for its threads. */
  readonly waits: readonly Call[];
  /** Set if only these calls between the contexts are searched, so that the model proves nothing. */
  readonly sample?: { readonly calls: ReadonlySet<Invocation>; readonly leavesOut: string };
}

export type Subject =
  | { readonly property: "data-race" | "atomicity"; readonly set: AtomicSet }
  | { readonly property: "deadlock"; readonly cycle: LockCycle };

/** Different things get different names, however alike they are spelt. */
class Names<Key> {
  private readonly names = new Map<Key, string>();
  private readonly taken = new Set<string>();

  of(key: Key, wanted: string): string {
    return getOrAdd(this.names, key, () => {
      let name = wanted;
      for (let count = 2; this.taken.has(name); count++) name = `${wanted} #${count}`;
      this.taken.add(name);
      return name;
    });
  }
}

/** In a library, a unit covers the calls that lead to the object within this many levels of code that handles it. */
const UNIT_LEVELS = 3;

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

export class Slice {
  /** The isolated object; null in a model of static fields or of deadlocks. */
  readonly object: HeapObject | null;
  readonly isolation: Isolation;
  /** The contexts that are translated. */
  readonly relevant: ReadonlySet<Context>;
  readonly threads: Threads;
  /** The name of each location's variable. */
  readonly variables = new Map<Location, string>();
  /** Each lock that the translation has used, by name. */
  readonly guards = new Map<string, Guard>();
  /** In a library: the contexts whose calls can put two accesses into one unit. */
  readonly nearby?: ReadonlySet<Context>;
  private readonly isWanted: (call: Invocation) => boolean;
  private readonly followed = new Map<readonly Invocation[], readonly Invocation[]>();
  private readonly busy = new Map<Context, ReadonlySet<JavaNode>>();
  private key: string | undefined;
  private readonly lockNames = new Names<HeapObject | string>();

  constructor(
    readonly analysis: ProgramAnalysis,
    readonly subject: Subject,
    unitsOf: (slice: Slice) => { mayBeginIn(context: Context): boolean } | undefined,
  ) {
    const { facts, ordering, locks, paths } = analysis;
    const set = "set" in subject ? subject.set : undefined;
    const cycle = "cycle" in subject ? subject.cycle : undefined;
    const object = set && "id" in set.holder ? set.holder : null;
    this.object = object;
    const names = new Names<unknown>();
    for (const locations of set?.variables ?? []) {
      const name = names.of(locations, locations.map(({ name }) => name).join(" and "));
      for (const location of locations) this.variables.set(location, name);
    }

    const makersOf = (first: HeapObject) =>
      [...reachableFrom([first], (each) => [makerOf(each) ?? []].flat())].filter(
        (each) => !facts.isSingle(each),
      );
    const sites = new Map<HeapObject, number>();
    for (const lock of cycle?.locks ?? []) {
      sites.set(makersOf(lock).at(-1) ?? lock, facts.isSingle(lock) ? 1 : 2);
      if (facts.isSingle(lock)) sites.set(makerOf(lock) ?? lock, 1);
    }
    if (object) {
      const owners = facts.isSingle(object) ? [] : [...makersOf(object), ...facts.owners.ownersOf(object)];
      for (const site of [
        object,
        ...owners.filter((owner) => !facts.isSingle(owner) && locks.hasLock(owner)),
      ])
        sites.set(site, 1);
    }
    const objects = [
      ...(cycle?.locks ?? []),
      ...[...this.variables.keys()].flatMap(({ object }) => object ?? []),
    ];
    const holders = [...this.variables.keys()].flatMap(({ heldBy }) =>
      [...heldBy].flatMap((each) => ("id" in each ? each : [])),
    );
    const watched = reachableFrom([...objects, ...holders, ...sites.keys()], (each) =>
      [makerOf(each) ?? []].flat(),
    );
    this.isolation = new Isolation(object, sites, watched, facts, paths);

    const accessors =
      cycle?.contexts ??
      set?.variables.flat().flatMap(({ accesses }) => accesses.map(({ context }) => context)) ??
      [];
    const { calls } = analysis;
    const isWatched = (objects: Iterable<HeapObject> = []) =>
      [...objects].some((each) => this.isolation.isWatched(each));
    const handling = new Map<Context, boolean>();
    const handles = (context: Context) =>
      getOrAdd(
        handling,
        context,
        () =>
          isWatched(context.receiver ? [context.receiver] : []) ||
          context.method.parameters.some((each) => isWatched(context.variables.get(each)?.objects)),
      );
    this.nearby =
      calls.isLibrary && !cycle
        ? callersNear(subject.property === "atomicity" ? accessors : [], UNIT_LEVELS, handles)
        : undefined;
    const units = unitsOf(this);
    const enclosing = units ? [...(this.nearby ?? [])].filter((each) => units.mayBeginIn(each)) : [];
    const enclosed =
      cycle && calls.isLibrary
        ? (cycle.sample?.calls ?? this.between(accessors, handles))
        : new Set(
            [
              ...reachableFrom(enclosing, (context) =>
                calls.callsOf(context).flatMap(({ callee }) => (this.nearby?.has(callee) ? callee : [])),
              ),
            ].flatMap((context) => calls.callsOf(context)),
          );
    const isNeeded = (invocation: Invocation) => {
      const { from, site, callee } = invocation;
      const free = calls.freeCalls.get(callee);
      if (cycle?.sample && free) return free === invocation || enclosed.has(invocation);
      if (!free || free === invocation || isHarness(from.method) || enclosed.has(invocation)) return true;
      // What a caller knows of the objects that it hands over may differ from what a client does.
      return isHarness(free.from.method)
        ? site.args.some((arg) => isWatched(from.objectsOf(arg)))
        : handles(callee);
    };
    const scope = { index: ordering, object, mayBeConfined: true, copies: cycle?.copies, isNeeded, handles };
    this.threads = new Threads(scope, [...new Set(accessors)]);
    // A callee that waits or changes which locks are held matters to whoever calls it, even if it makes no access.
    // A lock is also modelled if a fixed path leads to it from a static field or from an object that the model follows.
    const isNamed = (source: Expression, context: Context): boolean =>
      source.kind === "field" &&
      (!source.base ||
        isNamed(source.base, context) ||
        [...context.objectsOf(source.base)].some((each) => sites.has(each)));
    const held = new Set(
      [...this.threads.contexts].flatMap((context) => [
        ...locks.takenIn(context).filter((lock) => this.isolation.follows(lock)),
        ...locks.sectionsIn(context).flatMap(({ lock, calls }) => {
          const objects = calls
            ? locks.usesAt(calls[0], context).map((use) => use.lock)
            : [...context.objectsOf(lock)];
          const source = paths.source(
            lock.kind === "call" && context.libraryCalls.has(lock) ? (lock.receiver ?? lock) : lock,
          );
          return isNamed(source, context) ? objects : [];
        }),
      ]),
    );
    const blocks = (callee: Context) => locks.blocks(callee, held);
    const callees = (context: Context) =>
      isHarness(context.method) ? [] : calls.callsOf(context).map(({ callee }) => callee);
    this.relevant = reachableFrom(this.threads.contexts, (context) => callees(context).filter(blocks));
    const { waiting } = this.threads.relevance;
    this.isWanted = (call) =>
      this.relevant.has(call.callee) && (isNeeded(call) || waiting.has(call.callee) || blocks(call.callee));
  }

  /** The calls that lead from one user of the cycle's locks to another. Of those that tell nothing, a shortest way will do. */
  private between(users: readonly Context[], handles: (context: Context) => boolean): Set<Invocation> {
    const { calls } = this.analysis;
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
    const { calls, locks } = this.analysis;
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
    return getOrAdd(this.followed, calls, () => calls.filter(this.isWanted));
  }

  /** The nodes of a context that may give a step, and those around them. */
  busyNodesOf(context: Context): ReadonlySet<JavaNode> {
    return getOrAdd(this.busy, context, () => {
      const { memory, locks } = this.analysis;
      const calls = [...context.invocations].filter(([, all]) => this.followedAmong(all).length > 0);
      const steps = [
        ...calls.map(([node]) => node),
        ...[...memory.nodesIn(context)].filter((node) => this.accessesAt(node, context).length > 0),
        ...locks.nodesIn(context),
        ...this.threads.mayOrder(context),
        ...("cycle" in this.subject ? context.stateAccesses.keys() : []),
      ];
      const parents = parentsIn(context.method);
      return reachableFrom(steps, (node) => parents.get(node) ?? []);
    });
  }

  /** The accesses that a node makes to the set by itself. */
  accessesAt(node: JavaNode, context: Context): readonly Access[] {
    const all = this.analysis.memory.accessesAt(node, context);
    return all.length === 0 ? all : all.filter(({ location }) => this.variables.has(location));
  }

  /** Whether the object is a lock of the cycle, or has made one. */
  hasLockOfCycle(object: HeapObject): boolean {
    const locks = "cycle" in this.subject ? [...this.subject.cycle.locks] : [];
    return locks.some((lock) => lock === object || makerOf(lock) === object);
  }

  /** The key by which the model orders objects: the first that the code compares. */
  orderBy(key: string, place: Position): string {
    if (this.key === undefined)
      this.analysis.assumptions.push({
        place,
        text: "objects that are locked in the order of a key have different keys",
      });
    this.key ??= key;
    return this.key;
  }

  lockName(identity: HeapObject | string, wanted: string): string {
    return this.lockNames.of(identity, wanted);
  }
}

// The slice of a program for one atomic set, or for one cycle of locks: the threads and the code that can affect it.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import { callersOf, type HeapFacts } from "../heap/facts.js";
import type { Context, HeapObject, Invocation } from "../heap/graph.js";
import type { PointsTo } from "../heap/points-to.js";
import { type Call, childrenOf, type JavaNode, type Method, type Position } from "../program.js";
import type { AccessPaths } from "./access-paths.js";
import type { AtomicSet } from "./atomic-sets.js";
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
  /** The contexts that a library's clients call. */
  readonly entries: ReadonlySet<Context>;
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
  /** It has too many locks to be searched as a whole. */
  readonly isTooLarge: boolean;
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

const calleesOf = ({ invocations }: Context) => [...invocations.values()].flat().map(({ callee }) => callee);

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
      for (const site of [object, ...owners.filter((owner) => !facts.isSingle(owner))]) sites.set(site, 1);
    }
    const objects = [
      ...(cycle?.locks ?? []),
      ...[...this.variables.keys()].flatMap(({ object }) => object ?? []),
    ];
    const watched = reachableFrom([...objects, ...sites.keys()], ({ heapContext }) =>
      heapContext ? [heapContext] : [],
    );
    this.isolation = new Isolation(object, sites, watched, facts, paths);

    const accessors =
      cycle?.contexts ??
      set?.variables.flat().flatMap(({ accesses }) => accesses.map(({ context }) => context)) ??
      [];
    // A call that a library's clients can make by themselves shows nothing new, unless it lies in a unit or under a lock of the cycle.
    const ancestors = callersOf(accessors, false);
    const units = unitsOf(this);
    const enclosing = units
      ? [...ancestors].filter((each) => units.mayBeginIn(each))
      : cycle
        ? accessors
        : [];
    const enclosed = reachableFrom(enclosing, (context) =>
      calleesOf(context).filter((callee) => ancestors.has(callee)),
    );
    const isNeeded = ({ from, site, callee }: Invocation) =>
      isHarness(from.method) ||
      enclosed.has(from) ||
      !analysis.entries.has(callee) ||
      site.args.some((arg) => [...from.objectsOf(arg)].some((each) => this.isolation.isWatched(each)));
    const scope = { index: ordering, object, mayBeConfined: true, copies: cycle?.copies, isNeeded };
    this.threads = new Threads(scope, [...new Set(accessors)]);
    // A callee that waits or changes which locks are held matters to whoever calls it, even if it makes no access.
    const held = new Set([...this.threads.contexts].flatMap((context) => locks.takenIn(context)));
    const blocks = (callee: Context) => locks.blocks(callee, held);
    this.relevant = reachableFrom(this.threads.contexts, (context) =>
      isHarness(context.method) ? [] : calleesOf(context).filter(blocks),
    );
  }

  /** The nodes of a context that may give a step, and those around them. */
  busyNodesOf(context: Context): ReadonlySet<JavaNode> {
    return getOrAdd(this.busy, context, () => {
      const { memory, locks } = this.analysis;
      const calls = [...context.invocations].filter(([, all]) =>
        all.some(({ callee }) => this.relevant.has(callee)),
      );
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

// What one model is about: an atomic set or a cycle of locks, with the objects that it singles out and their names.

import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Assumption } from "../heap/assumptions.js";
import type { HeapFacts } from "../heap/facts.js";
import type { Context, HeapObject, Invocation } from "../heap/graph.js";
import type { PointsTo } from "../heap/points-to.js";
import type { Call, JavaNode, Position } from "../program.js";
import type { AccessPaths } from "./access-paths.js";
import type { AtomicSet } from "./atomic-sets.js";
import { type CallGraph, callersNear } from "./call-graph.js";
import { Isolation } from "./isolation.js";
import { type Access, type Location, type Memory, makerOf } from "./locations.js";
import type { LockIndex } from "./lock-index.js";
import type { OrderingIndex } from "./ordering/program-index.js";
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
  readonly assumptions: Assumption[];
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

export class Slice {
  /** The isolated object; null in a model of static fields or of deadlocks. */
  readonly object: HeapObject | null;
  readonly isolation: Isolation;
  /** The name of each location's variable. */
  readonly variables = new Map<Location, string>();
  /** Each lock that the translation has used, by name. */
  readonly guards = new Map<string, Guard>();
  /** In a library: the contexts whose calls can put two accesses into one unit. */
  readonly nearby?: ReadonlySet<Context>;
  /** The contexts that make its accesses, or use its locks. */
  readonly accessors: readonly Context[];
  private readonly handling = new Map<Context, boolean>();
  private key: string | undefined;
  private readonly lockNames = new Names<HeapObject | string>();

  constructor(
    readonly analysis: ProgramAnalysis,
    readonly subject: Subject,
  ) {
    const { facts, locks, paths } = analysis;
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
    this.accessors = [...new Set(accessors)];
    const isBounded = analysis.calls.isLibrary && subject.property === "atomicity";
    this.nearby = isBounded ? callersNear(this.accessors, UNIT_LEVELS, this.handles) : undefined;
  }

  /** Whether the context is given an object of which something may be known. */
  readonly handles = (context: Context): boolean =>
    getOrAdd(this.handling, context, () => {
      const given = context.method.parameters.flatMap((each) => [
        ...(context.variables.get(each)?.objects ?? []),
      ]);
      return [context.receiver, ...given].some((each) => each !== null && this.isolation.isWatched(each));
    });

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

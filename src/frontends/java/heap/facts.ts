// What follows from the heap and the call graph: what exists only once, what is shared, and what a thread owns.
import { getOrAdd } from "../../../../cpds/collections.js";
import { CONTENTS } from "../program.js";
import { Counts } from "./counts.js";
import { Escapes } from "./escape.js";
import type { Context, HeapObject, ThreadKind } from "./graph.js";
import { Indices } from "./indices.js";
import { isMadeFor, isThreadLocal, Owners } from "./ownership.js";
import type { PointsTo } from "./points-to.js";
import { TASK } from "./threads.js";
import { Values } from "./values.js";

export function objectsFrom(roots: Iterable<HeapObject>): Set<HeapObject> {
  const reached = new Set(roots);
  for (const object of reached)
    for (const [name, { objects }] of object.fields)
      for (const next of objects) if (name !== CONTENTS || !isThreadLocal(next, object)) reached.add(next);
  return reached;
}

/** The contexts that call or start one of these, directly or not, and these themselves. */
export function callersOf(contexts: Iterable<Context>, acrossThreads: boolean): Set<Context> {
  const reached = new Set(contexts);
  for (const context of reached) {
    for (const { from } of context.callers) reached.add(from);
    for (const { starts } of acrossThreads ? context.threads : [])
      for (const { from } of starts) reached.add(from);
  }
  return reached;
}

export class HeapFacts {
  /** The objects that a thread other than the one that allocates them may reach. */
  readonly shared: ReadonlySet<HeapObject>;
  readonly fromStatics: ReadonlySet<HeapObject>;
  readonly escapes = new Escapes();
  readonly owners = new Owners();
  readonly values: Values;
  readonly counts: Counts;
  readonly indices: Indices;
  private readonly once = new Set<Context>();
  private readonly owned = new Map<ThreadKind, ReadonlySet<HeapObject>>();
  private readonly reaches = new Map<ThreadKind, ReadonlySet<HeapObject>>();

  constructor(
    private readonly heap: PointsTo,
    main: Context,
  ) {
    this.values = new Values(heap.contexts, this);
    this.counts = new Counts(this.values);
    this.indices = new Indices(heap.contexts, this.values, this.counts);
    this.fromStatics = objectsFrom([...heap.statics.values()].flatMap(({ objects }) => [...objects]));
    this.shared = objectsFrom([...this.fromStatics, ...heap.library.threads.keys()]);
    const roots = new Set([main, ...heap.initialisers.values()]);
    for (let before = -1; before !== this.once.size; ) {
      before = this.once.size;
      for (const context of heap.contexts) {
        const ways = [
          ...(roots.has(context) ? [true] : []),
          ...context.callers.map(
            ({ from, site, isCallback }) => this.once.has(from) && site.loop === 0 && !isCallback,
          ),
          ...[...context.threads].map((thread) => !this.isMany(thread)),
        ];
        if (ways.length === 1 && ways[0]) this.once.add(context);
      }
    }
  }

  runsOnce(context: Context): boolean {
    return this.once.has(context);
  }

  /** Whether an abstract object stands for at most one concrete object. */
  isSingle(object: HeapObject): boolean {
    if (!object.site) return object !== this.heap.anything;
    const [allocator, other] = object.allocators;
    return !other && this.once.has(allocator) && object.site.loop === 0;
  }

  isMany(thread: ThreadKind): boolean {
    return thread.isRepeated || !this.isSingle(thread.handle);
  }

  /** Whether no two concrete threads of this kind own the same concrete object of this abstract one. */
  owns(thread: ThreadKind, object: HeapObject): boolean {
    return getOrAdd(this.owned, thread, () => {
      const owned = new Set(thread.isRepeated ? [] : [thread.handle]);
      for (const owner of owned) {
        const held = [...owner.fields].flatMap(([name, { objects }]) =>
          [...objects].map((each) => ({ name, each })),
        );
        const isHeldOnce = (candidate: HeapObject) =>
          held.filter(({ name, each }) => each === candidate && !name.startsWith("(task")).length <= 1;
        for (const { each } of held) if (isMadeFor(each, owner) && isHeldOnce(each)) owned.add(each);
      }
      return owned;
    }).has(object);
  }

  /** Whether the thread owns the object, and only it and the thread that allocated the object can reach it. */
  confines(thread: ThreadKind, object: HeapObject): boolean {
    if (!this.owns(thread, object) || this.fromStatics.has(object)) return false;
    const owned = this.owned.get(thread) as ReadonlySet<HeapObject>;
    const borrowed = [...owned]
      .flatMap(({ fields }) => [...fields.values()].flatMap(({ objects }) => [...objects]))
      .filter((each) => !owned.has(each));
    // An object that points to its own abstract object, as a worker to its neighbour, may reach another thread's.
    for (const each of owned) {
      const pointsToPeer = [...each.fields].some(
        ([name, { objects }]) => name !== TASK && name !== CONTENTS && objects.has(each),
      );
      if (pointsToPeer && each.type.kind === "class" && !(each.heapContext && owned.has(each.heapContext)))
        borrowed.push(each);
    }
    const reachOf = (other: ThreadKind) => getOrAdd(this.reaches, other, () => objectsFrom([other.handle]));
    const others = [...this.heap.library.threads.values()].filter((other) => other !== thread);
    return !objectsFrom(borrowed).has(object) && !others.some((other) => reachOf(other).has(object));
  }
}

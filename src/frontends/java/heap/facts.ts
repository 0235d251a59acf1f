// What follows from the heap and the call graph: what exists only once, what is shared, and what a thread owns.
import { reachableFrom } from "../../../../cpds/collections.js";
import { CONTENTS } from "../program.js";
import { isConcurrentCollector, isParallelOperation, unpacked } from "./containers.js";
import { Counts } from "./counts.js";
import { Escapes } from "./escape.js";
import type { Context, HeapObject, ThreadKind } from "./graph.js";
import { Indices } from "./indices.js";
import { Owners } from "./ownership.js";
import type { PointsTo } from "./points-to.js";
import { TASK } from "./threads.js";
import { Values } from "./values.js";

/** No other thread gets the value of a ThreadLocal, so that is left out. */
export function objectsFrom(roots: Iterable<HeapObject>): Set<HeapObject> {
  const isLocal = (object: HeapObject) => object.isA("ThreadLocal") && !object.isA("InheritableThreadLocal");
  return reachableFrom(roots, (object) =>
    [...object.fields].flatMap(([name, { objects }]) =>
      name === CONTENTS && isLocal(object) ? [] : [...objects],
    ),
  );
}

/** What the functions of a parallel operation get, without what they make and hand on to each other. */
function inputsOf({ handle, bodies }: ThreadKind): HeapObject[] {
  if ([...handle.objectsIn(TASK)].some(isConcurrentCollector)) return [handle, ...handle.objectsIn(CONTENTS)];
  const isInside = (object: HeapObject) => {
    const makers = reachableFrom(object.allocators, (each) =>
      bodies.has(each) ? [] : each.callers.map(({ from }) => from),
    );
    const isRoot = ({ callers, threads }: Context) => callers.length === 0 || threads.size > 0;
    return makers.size > 0 && [...makers].every((each) => bodies.has(each) || !isRoot(each));
  };
  const given = [...bodies].flatMap(({ method, variables }) =>
    method.parameters.flatMap((each) => [...(variables.get(each)?.objects ?? [])]),
  );
  const held = (object: HeapObject) => [...object.fields.values()].flatMap(({ objects }) => [...objects]);
  const reached = reachableFrom(given, (each) => (isInside(each) ? held(each) : []));
  return [...handle.objectsIn(TASK), ...[...reached].filter((each) => !isInside(each))];
}

/** The contexts that call or start one of these, directly or not, and these themselves. */
export function callersOf(contexts: Iterable<Context>, acrossThreads: boolean): Set<Context> {
  const reached = new Set(contexts);
  const started = new Set<ThreadKind>();
  for (const context of reached) {
    for (const { from } of context.callers) reached.add(from);
    if (!acrossThreads) continue;
    for (const thread of context.threads)
      if (started.size < started.add(thread).size) for (const { from } of thread.starts) reached.add(from);
  }
  return reached;
}

export class HeapFacts {
  /** The objects that a thread other than the one that allocates them may reach. */
  readonly shared: ReadonlySet<HeapObject>;
  readonly fromStatics: ReadonlySet<HeapObject>;
  /** The objects that code which is not seen is given. */
  readonly exposed: ReadonlySet<HeapObject>;
  readonly escapes: Escapes;
  readonly owners: Owners;
  readonly values: Values;
  readonly counts: Counts;
  readonly indices: Indices;
  private readonly once = new Set<Context>();

  constructor(
    private readonly heap: PointsTo,
    main: Context,
  ) {
    this.values = new Values(heap.contexts, this, ({ node, context }) => this.counts.runsOf(node, context));
    this.counts = new Counts(this.values);
    this.indices = new Indices(heap.contexts, this.values, this.counts);
    this.fromStatics = objectsFrom([...heap.statics.values()].flatMap(({ objects }) => [...objects]));
    const started = [...heap.library.threads.values()].flatMap((thread) =>
      isParallelOperation(thread) ? inputsOf(thread) : thread.handle,
    );
    this.shared = objectsFrom([...this.fromStatics, ...started]);
    this.exposed = unpacked([...heap.library.opaqueCode.values()].flatMap(({ given }) => [...given.objects]));
    this.escapes = new Escapes(heap, objectsFrom([...this.shared, ...this.exposed]), this.exposed);
    this.owners = new Owners(heap, this);
    const roots = new Set([main, ...heap.initialisers.values()]);
    for (let before = -1; before !== this.once.size; ) {
      before = this.once.size;
      for (const context of heap.contexts) {
        if (this.once.has(context) || context.callers.length > 1) continue;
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

  owns(thread: ThreadKind, object: HeapObject): boolean {
    return this.owners.owns(thread, object);
  }

  confines(thread: ThreadKind, object: HeapObject): boolean {
    return this.owners.confines(thread, object);
  }
}

// The methods that the JDK calls on the objects it is given or holds: to print, hash, compare and order them.
import { getOrAdd } from "../../../../cpds/collections.js";
import { IMPLIED_CALLS, KEYED_CALLS, keyMethodsOf, ON_ALL_ELEMENTS, REORDERS, WRAPS } from "../jdk.js";
import { type Call, CONSTRUCTOR, CONTENTS, type Creation, type Method } from "../program.js";
import { functionsOf, type Heap, methodsNamed } from "./callbacks.js";
import { type Context, type HeapObject, Pointer } from "./graph.js";

/** The names that tell what kind of collection it is: its classes, or the method that made it. */
function kindsOf({ outsideTypes, label, site }: HeapObject): string[] {
  const factory = /^(of|copyOf)$/.test(label) ? (site as Call).type : undefined;
  return [...outsideTypes.map(({ name }) => name), factory && "name" in factory ? factory.name : label];
}

export class Elements {
  /** Keys are kept apart from a map's values, which it neither hashes nor compares. */
  private readonly keyed = new Map<HeapObject, { keys: Pointer; comparators: Pointer }>();

  constructor(private readonly heap: Heap) {}

  /** A collection is made, perhaps with a comparator or from another one. */
  create(context: Context, site: Call | Creation, collection: HeapObject, args: readonly Pointer[]): void {
    if (keyMethodsOf(kindsOf(collection)).length === 0) return;
    for (const arg of args) this.heap.flow(arg, this.stateOf(collection).comparators);
    const isWrapper = WRAPS.test(collection.label);
    if (!isWrapper) this.lookUp(context, site, collection, site.kind === "new" ? this.heldBy(args) : args);
  }

  call(context: Context, call: Call, receiver: HeapObject | null, args: readonly Pointer[]): void {
    const isContainer = receiver?.site && receiver.outsideTypes.length > 0;
    const held = isContainer ? [this.heap.field(receiver, CONTENTS)] : [];
    for (const [names, called] of IMPLIED_CALLS) {
      if (!names.has(call.name)) continue;
      const receivers = this.unpacked(ON_ALL_ELEMENTS.has(call.name) ? [...args, ...held] : args);
      this.invokeNamed(context, call, receivers, called, this.union([receivers, ...held]));
    }
    if (!isContainer) return;
    if (call.name === CONSTRUCTOR) this.create(context, call, receiver, args);
    const takesKey = KEYED_CALLS.has(call.name) && args.length > 0;
    if (!takesKey && !REORDERS.has(call.name)) return;
    const collections = this.heap.add(new Pointer(), receiver);
    if (WRAPS.test(receiver.label)) this.heap.flow(held[0], collections);
    this.heap.watch(collections, (each) => this.lookUp(context, call, each, takesKey ? [args[0]] : []));
  }

  private lookUp(
    context: Context,
    site: Call | Creation,
    collection: HeapObject,
    given: readonly Pointer[],
  ): void {
    const names = keyMethodsOf(kindsOf(collection));
    const isOrdered = names.includes("compareTo");
    if (names.length === 0 || (given.length === 0 && !isOrdered)) return;
    const { keys, comparators } = this.stateOf(collection);
    const sought = this.unpacked(given);
    this.heap.flow(sought, keys);
    // A hash table remembers the hashes of the keys that it holds.
    if (!isOrdered) this.invokeNamed(context, site, sought, ["hashCode"], sought);
    this.invokeNamed(context, site, keys, [isOrdered ? "compareTo" : "equals"], keys);
    if (isOrdered) this.invoke(context, site, comparators, functionsOf, keys);
  }

  private stateOf(collection: HeapObject) {
    return getOrAdd(this.keyed, collection, () => ({ keys: new Pointer(), comparators: new Pointer() }));
  }

  private union(pointers: readonly Pointer[]): Pointer {
    const all = new Pointer();
    for (const pointer of pointers) this.heap.flow(pointer, all);
    return all;
  }

  private heldBy(pointers: readonly Pointer[]): Pointer[] {
    const { heap } = this;
    const held = new Pointer();
    heap.watch(
      this.union(pointers),
      (container) => container.site && heap.flow(heap.field(container, CONTENTS), held),
    );
    return [held];
  }

  /** The objects, and all that the library's containers among them hold. */
  private unpacked(pointers: readonly Pointer[]): Pointer {
    const { heap } = this;
    const all = this.union(pointers);
    heap.watch(
      all,
      (container) =>
        container.site && container.type.kind !== "class" && heap.flow(heap.field(container, CONTENTS), all),
    );
    return all;
  }

  private invokeNamed(
    context: Context,
    site: Call | Creation,
    receivers: Pointer,
    names: readonly string[],
    others: Pointer,
  ): void {
    this.invoke(
      context,
      site,
      receivers,
      (object) => methodsNamed(object, (name) => names.includes(name)),
      others,
    );
  }

  private invoke(
    context: Context,
    site: Call | Creation,
    receivers: Pointer,
    methodsOf: (object: HeapObject) => Method[],
    others: Pointer,
  ): void {
    this.heap.watch(receivers, (object) => {
      for (const method of methodsOf(object))
        this.heap.invoke(
          context,
          site,
          method,
          object,
          method.parameters.map(() => others),
          undefined,
          true,
        );
    });
  }
}

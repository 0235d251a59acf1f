// The methods that the JDK calls on the objects it is given or holds: to print, hash, compare and order them.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  IMPLIED_CALLS,
  KEYED_CALLS,
  keyMethodsOf,
  ON_ALL_ELEMENTS,
  REORDERS,
  WRAPS,
} from "../jdk/methods.js";
import { type Call, CONSTRUCTOR } from "../program.js";
import { type CallSite, callFunctions, type Heap, type LibraryCall, methodsNamed } from "./callbacks.js";
import { type HeapObject, Pointer } from "./graph.js";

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
  create(at: CallSite, collection: HeapObject): void {
    const { site, args } = at;
    if (keyMethodsOf(kindsOf(collection)).length === 0) return;
    for (const arg of args) this.heap.flow(arg, this.stateOf(collection).comparators);
    if (WRAPS.test(collection.label)) return;
    const copied = new Pointer();
    if (site.kind === "new") this.heap.unpack(this.heap.union(args), copied);
    this.lookUp(at, collection, site.kind === "new" ? [copied] : args);
  }

  call(at: LibraryCall, receiver: HeapObject | null): void {
    const { site: call, args } = at;
    const isContainer = receiver?.site && receiver.outsideTypes.length > 0;
    const held = isContainer ? [this.heap.contents(receiver)] : [];
    for (const [names, called] of IMPLIED_CALLS) {
      if (!names.has(call.name)) continue;
      const receivers = this.unpacked(ON_ALL_ELEMENTS.has(call.name) ? [...args, ...held] : args);
      this.invoke(at, receivers, called, this.heap.union([receivers, ...held]));
    }
    if (!isContainer) return;
    if (call.name === CONSTRUCTOR) this.create(at, receiver);
    const takesKey = KEYED_CALLS.has(call.name) && args.length > 0;
    if (!takesKey && !REORDERS.has(call.name)) return;
    const collections = this.heap.add(new Pointer(), receiver);
    if (WRAPS.test(receiver.label)) this.heap.flow(held[0], collections);
    this.heap.watch(collections, (each) => this.lookUp(at, each, takesKey ? [args[0]] : []));
  }

  private lookUp(at: CallSite, collection: HeapObject, given: readonly Pointer[]): void {
    const names = keyMethodsOf(kindsOf(collection));
    const isOrdered = names.includes("compareTo");
    if (names.length === 0 || (given.length === 0 && !isOrdered)) return;
    const { keys, comparators } = this.stateOf(collection);
    const sought = this.unpacked(given);
    this.heap.flow(sought, keys);
    // A hash table remembers the hashes of the keys that it holds.
    if (!isOrdered) this.invoke(at, sought, ["hashCode"], sought);
    this.invoke(at, keys, [isOrdered ? "compareTo" : "equals"], keys);
    if (isOrdered) callFunctions(this.heap, at, comparators, keys);
  }

  private stateOf(collection: HeapObject) {
    return getOrAdd(this.keyed, collection, () => ({ keys: new Pointer(), comparators: new Pointer() }));
  }

  /** The objects, and all that the library's containers among them hold. */
  private unpacked(pointers: readonly Pointer[]): Pointer {
    const { heap } = this;
    const all = heap.union(pointers);
    heap.watch(all, (each) => each.site && each.type.kind !== "class" && heap.flow(heap.contents(each), all));
    return all;
  }

  private invoke(at: CallSite, receivers: Pointer, names: readonly string[], given: Pointer): void {
    this.heap.watch(receivers, (object) => {
      for (const method of methodsNamed(object, names)) this.heap.callBack(at, method, object, given);
    });
  }
}

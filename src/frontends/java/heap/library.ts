// What calls that leave the sources do to the program's objects. A JDK object is a container: it keeps what
// it is given and returns what it holds. Missing code may do anything with what it gets.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  COLLECTION_HOOKS,
  HOOKS,
  isCollectionBase,
  OBJECT_METHODS,
  REFLECTION,
  SINKS,
  STORING,
} from "../jdk/methods.js";
import { goesParallel, runsInParallel } from "../jdk/threads.js";
import { CONSTRUCTOR, CONTENTS, type Position, type Site, type Type } from "../program.js";
import { type CallSite, callFunctions, type Heap, hooksOf, type LibraryCall } from "./callbacks.js";
import { Elements } from "./elements.js";
import { type HeapObject, Pointer, type ThreadKind } from "./graph.js";
import { Spawner } from "./threads.js";

/** Code that is not modelled, and the objects that it gets hold of. */
export interface OpaqueCode {
  readonly place: Position;
  readonly what: string;
  readonly isReflection: boolean;
  readonly given: Pointer;
}

const CONTAINER: Type = { kind: "library", name: "" };
const MISSING: Type = { kind: "missing", name: "" };

export class Library {
  readonly opaqueCode = new Map<Site, OpaqueCode>();
  interrupts = false;

  readonly spawner: Spawner;
  private readonly elements: Elements;

  constructor(private readonly heap: Heap) {
    this.elements = new Elements(heap);
    this.spawner = new Spawner(heap, (at) => this.missing(at, "a task from missing code"));
  }

  get threads(): ReadonlyMap<HeapObject, ThreadKind> {
    return this.spawner.threads;
  }

  create(at: CallSite, object: HeapObject): void {
    const { type } = object;
    const missing = object.outsideTypes.find(({ kind }) => kind === "missing");
    if (type.kind === "class") {
      if (missing) this.missing({ ...at, args: [] }, `the class ${missing.name}`, object);
      return;
    }
    if (missing) this.missing(at, `the class ${missing.name}`);
    else this.keep(object, at.args, type.kind !== "array");
    this.elements.create(at, object);
    // A comparator or a barrier's action runs at later calls, but only this call names it.
    if (type.kind === "library" && !/Thread|FutureTask/.test(type.name))
      this.callBack(at, at.args, this.heap.contents(object));
  }

  missing(at: CallSite<Site>, what: string, receiver?: HeapObject | null, isReflection = false): void {
    const { heap } = this;
    const { context, site, args, result } = at;
    const create = () => ({ place: site.place, what, isReflection, given: new Pointer() });
    const { given } = getOrAdd(this.opaqueCode, site, create);
    if (receiver) heap.add(given, receiver);
    for (const arg of args) heap.flow(arg, given);
    if (result) heap.flow(given, heap.add(result, heap.allocate(context, site, MISSING, "result")));
  }

  call(at: LibraryCall, receiver: HeapObject | null): void {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    const { name, type } = call;
    const isMissing = receiver
      ? receiver.outsideTypes.some(({ kind }) => kind === "missing") ||
        (receiver === heap.anything && type?.kind === "missing")
      : type?.kind === "missing";
    if (isMissing || (REFLECTION.has(name) && receiver?.type.kind !== "class")) {
      const what = isMissing ? `the method ${name === CONSTRUCTOR ? "super" : name}` : `reflection (${name})`;
      this.missing(at, what, receiver?.type.kind === "class" ? receiver : null, !isMissing);
      return;
    }
    context.libraryCalls.add(call);
    this.interrupts ||= /^(interrupt|shutdownNow|cancel)$/.test(name);
    if (type?.kind === "class" && !receiver)
      for (const field of type.declared.fields.values())
        if (field.isStatic) this.enumConstants(at, heap.staticField(field));
    if (name === "requireNonNull" && args.length > 0) {
      heap.flow(args[0], result);
      return;
    }
    for (const [names, hooks] of HOOKS)
      if (receiver?.site && names.has(name)) this.callHooks(at, receiver, hooks);
    const isOwnCollection =
      receiver?.type.kind === "class" && receiver.outsideTypes.some((each) => isCollectionBase(each.name));
    if (isOwnCollection && name !== CONSTRUCTOR && !OBJECT_METHODS.has(name)) {
      this.callHooks(at, receiver, COLLECTION_HOOKS);
      // The contents include the iterators that the hooks return.
      heap.unpack(heap.contents(receiver), heap.contents(receiver));
    }
    if (this.spawner.startsThreads(at, receiver)) return;
    if (receiver?.isLambda) heap.add(result, receiver);
    if (name === "clone" && receiver) this.copy(at, receiver);

    this.elements.call(at, receiver);
    const isContainer =
      receiver?.site !== undefined && (receiver.type.kind !== "class" || receiver.outsideTypes.length > 0);
    const isSink = isContainer
      ? receiver.outsideTypes.some((each) => SINKS.has(each.name))
      : /^(print|format|concat|valueOf)/.test(name);
    heap.add(result, heap.anything);
    if (isSink || (!isContainer && args.length === 0 && !name.startsWith("new") && !goesParallel(call)))
      return;

    const container = isContainer ? receiver : heap.allocate(context, call, CONTAINER, name);
    if (!isContainer) this.elements.create(at, container);
    const contents = heap.contents(container);
    this.keep(container, args, !STORING.has(name) || /All$|^of$|^asList$/.test(name));
    heap.flow(contents, heap.add(result, container));
    if (goesParallel(call)) heap.add(heap.field(container, "(parallel)"), container);
    const copyInto = (to: HeapObject) =>
      to.site && to.type.kind !== "class" && heap.flow(contents, heap.contents(to));
    if (/^(arraycopy|addAll|toArray|drainTo|fill|copy)$/.test(name))
      for (const arg of args) heap.watch(arg, copyInto);
    // The last thread to reach a barrier runs its action.
    if (name === "run" ? receiver : name === "await" && receiver?.isA("CyclicBarrier"))
      this.callBack(at, [contents], new Pointer());
    if (STORING.has(name) || name === CONSTRUCTOR) return;
    this.callBack(at, args, contents);
    const spawnWorkers = () =>
      this.spawner.spawn(at, heap.allocate(context, call, CONTAINER, "workers"), true, contents);
    if (runsInParallel(call, receiver?.isA("ConcurrentHashMap") === true)) spawnWorkers();
    else if (args.length > 0) heap.watch(heap.field(container, "(parallel)"), spawnWorkers);
  }

  /** `values()` and `valueOf` of an enum. */
  private enumConstants({ context, site, result }: LibraryCall, constant: Pointer): void {
    const array = this.heap.allocate(context, site, { kind: "array" }, "values");
    this.heap.flow(constant, this.heap.contents(array));
    this.heap.flow(constant, this.heap.add(result, array));
  }

  private copy({ context, site, result }: LibraryCall, original: HeapObject): void {
    const { heap } = this;
    const clone = heap.allocate(context, site, original.type, `clone ${original.site?.place.at}`);
    const names = original.classes.flatMap(({ fields }) => [...fields.keys()]);
    for (const name of [CONTENTS, ...names, ...original.fields.keys()])
      heap.flow(heap.field(original, name), heap.field(clone, name));
    heap.add(result, clone);
  }

  /** With `unpacks`, also what the arguments hold, as a copy constructor does. */
  private keep(container: HeapObject, args: readonly Pointer[], unpacks: boolean): void {
    const { heap } = this;
    const contents = heap.contents(container);
    for (const arg of args) {
      heap.flow(arg, contents);
      if (unpacks) heap.unpack(arg, contents);
    }
  }

  private callBack(at: CallSite, functions: readonly Pointer[], contents: Pointer): void {
    for (const each of functions) callFunctions(this.heap, at, each, contents, contents);
  }

  private callHooks(at: LibraryCall, receiver: HeapObject, names: readonly string[]): void {
    const { heap } = this;
    const contents = heap.contents(receiver);
    const run = (object: HeapObject) => {
      for (const method of hooksOf(object, names)) {
        const given = heap.add(new Pointer(), receiver);
        for (const pointer of [contents, ...at.args]) heap.flow(pointer, given);
        heap.callBack(at, method, object, given, contents);
      }
    };
    run(receiver);
    if (at.site.name !== "get") heap.watch(contents, run);
  }
}

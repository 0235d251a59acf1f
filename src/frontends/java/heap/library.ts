// What calls that leave the sources do to the program's objects. A JDK object is a container: it keeps what
// it is given and returns what it holds. Missing code may do anything with what it gets.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  COLLECTION_HOOKS,
  GOES_PARALLEL,
  HOOKS,
  isCollectionBase,
  OBJECT_METHODS,
  REFLECTION,
  SINKS,
  STORING,
} from "../jdk.js";
import {
  ancestryOf,
  type Call,
  CONSTRUCTOR,
  CONTENTS,
  type Creation,
  type Position,
  type Site,
  type Type,
} from "../program.js";
import { functionsOf, type Heap, methodsNamed } from "./callbacks.js";
import { Elements } from "./elements.js";
import { type Context, type HeapObject, Pointer, type ThreadKind } from "./graph.js";
import { Spawner } from "./threads.js";

/** Code that is not modelled, and the objects that it gets hold of. */
export interface OpaqueCode {
  readonly place: Position;
  readonly what: string;
  readonly isReflection: boolean;
  readonly given: Pointer;
}

const CONTAINER: Type = { kind: "library", name: "" };

export class Library {
  readonly opaqueCode = new Map<Site, OpaqueCode>();
  interrupts = false;

  readonly spawner: Spawner;
  private readonly elements: Elements;

  constructor(private readonly heap: Heap) {
    this.elements = new Elements(heap);
    this.spawner = new Spawner(heap, (from, site) =>
      this.missing(from, site, "a task from missing code", null, []),
    );
  }

  get threads(): ReadonlyMap<HeapObject, ThreadKind> {
    return this.spawner.threads;
  }

  create(context: Context, creation: Creation, object: HeapObject, args: readonly Pointer[]): void {
    const missing = object.outsideTypes.find(({ kind }) => kind === "missing");
    const isOwn = object.type.kind === "class";
    if (missing)
      this.missing(context, creation, `the class ${missing.name}`, isOwn ? object : null, isOwn ? [] : args);
    else if (!isOwn) this.keep(object, args, object.type.kind !== "array");
    if (!isOwn) this.elements.create(context, creation, object, args);
    // A comparator or a barrier's action runs at later calls, but only this call names it.
    if (!isOwn && object.type.kind === "library" && !/Thread|FutureTask/.test(object.type.name))
      this.callBack(context, creation, args, this.heap.field(object, CONTENTS));
  }

  missing(
    context: Context,
    site: Site,
    what: string,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result?: Pointer,
    isReflection = false,
  ): void {
    const { heap } = this;
    const { given } = getOrAdd(this.opaqueCode, site, () => ({
      place: site.place,
      what,
      isReflection,
      given: new Pointer(),
    }));
    if (receiver) heap.add(given, receiver);
    for (const arg of args) heap.flow(arg, given);
    if (result)
      heap.flow(
        given,
        heap.add(result, heap.allocate(context, site, { kind: "missing", name: "" }, "result")),
      );
  }

  call(
    context: Context,
    call: Call,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result: Pointer,
  ): void {
    const { heap } = this;
    const { name, type } = call;
    const isMissing = receiver
      ? receiver.outsideTypes.some(({ kind }) => kind === "missing") ||
        (receiver === heap.anything && type?.kind === "missing")
      : type?.kind === "missing";
    if (isMissing || (REFLECTION.has(name) && receiver?.type.kind !== "class")) {
      this.missing(
        context,
        call,
        isMissing ? `the method ${name === CONSTRUCTOR ? "super" : name}` : `reflection (${name})`,
        receiver?.type.kind === "class" ? receiver : null,
        args,
        result,
        !isMissing,
      );
      return;
    }
    context.libraryCalls.add(call);
    this.interrupts ||= /^(interrupt|shutdownNow|cancel)$/.test(name);
    if (type?.kind === "class" && !receiver)
      for (const field of type.declared.fields.values())
        if (field.isStatic) this.enumConstants(context, call, heap.staticField(field), result);
    if (name === "requireNonNull" && args.length > 0) {
      heap.flow(args[0], result);
      return;
    }
    for (const [names, hooks] of HOOKS)
      if (receiver?.site && names.has(name)) this.callHooks(context, call, receiver, args, hooks);
    if (
      receiver?.type.kind === "class" &&
      name !== CONSTRUCTOR &&
      !OBJECT_METHODS.has(name) &&
      receiver.outsideTypes.some((each) => isCollectionBase(each.name))
    ) {
      const contents = heap.field(receiver, CONTENTS);
      this.callHooks(context, call, receiver, args, COLLECTION_HOOKS);
      heap.watch(
        contents,
        (iterator) => iterator.site && heap.flow(heap.field(iterator, CONTENTS), contents),
      );
    }
    if (this.spawner.startsThreads(context, call, receiver, args, result)) return;
    if (receiver?.type.kind === "class" && receiver.type.declared.isLambda) heap.add(result, receiver);
    if (name === "clone" && receiver) this.copy(context, call, receiver, result);

    this.elements.call(context, call, receiver, args);
    const isContainer =
      receiver !== null &&
      receiver !== heap.anything &&
      receiver.site !== undefined &&
      (receiver.type.kind !== "class" || receiver.outsideTypes.length > 0);
    const isSink = isContainer
      ? receiver.outsideTypes.some((each) => SINKS.has(each.name))
      : /^(print|format|concat|valueOf)/.test(name);
    heap.add(result, heap.anything);
    if (isSink || (!isContainer && args.length === 0 && !name.startsWith("new") && !GOES_PARALLEL.has(name)))
      return;

    const container = isContainer ? receiver : heap.allocate(context, call, CONTAINER, name);
    if (!isContainer) this.elements.create(context, call, container, args);
    const contents = heap.field(container, CONTENTS);
    this.keep(container, args, !STORING.has(name) || /All$|^of$|^asList$/.test(name));
    heap.flow(contents, heap.add(result, container));
    if (GOES_PARALLEL.has(name)) heap.add(heap.field(container, "(parallel)"), container);
    if (/^(arraycopy|addAll|toArray|drainTo|fill|copy)$/.test(name)) {
      for (const arg of args)
        heap.watch(
          arg,
          (filled) =>
            filled.site && filled.type.kind !== "class" && heap.flow(contents, heap.field(filled, CONTENTS)),
        );
    }
    if (name === "run" && receiver) this.callBack(context, call, [contents], new Pointer());
    if (STORING.has(name) || name === CONSTRUCTOR) return;
    this.callBack(context, call, args, contents);
    if (args.length > 0)
      heap.watch(heap.field(container, "(parallel)"), () =>
        this.spawner.spawn(
          context,
          call,
          heap.allocate(context, call, CONTAINER, "workers"),
          args,
          true,
          contents,
        ),
      );
  }

  /** `values()` and `valueOf` of an enum. */
  private enumConstants(context: Context, call: Call, constant: Pointer, result: Pointer): void {
    const array = this.heap.allocate(context, call, { kind: "array" }, "values");
    this.heap.flow(constant, this.heap.field(array, CONTENTS));
    this.heap.flow(constant, this.heap.add(result, array));
  }

  private copy(context: Context, call: Call, original: HeapObject, result: Pointer): void {
    const { heap } = this;
    const clone = heap.allocate(context, call, original.type, `clone ${original.site?.place.at}`);
    const names =
      original.type.kind === "class"
        ? ancestryOf(original.type.declared).flatMap(({ fields }) => [...fields.keys()])
        : [];
    for (const name of [CONTENTS, ...names, ...original.fields.keys()])
      heap.flow(heap.field(original, name), heap.field(clone, name));
    heap.add(result, clone);
  }

  /** With `unpacks`, also what the arguments hold, as a copy constructor does. */
  private keep(container: HeapObject, args: readonly Pointer[], unpacks: boolean): void {
    const { heap } = this;
    const contents = heap.field(container, CONTENTS);
    for (const arg of args) {
      heap.flow(arg, contents);
      if (unpacks) heap.watch(arg, (inner) => inner.site && heap.flow(heap.field(inner, CONTENTS), contents));
    }
  }

  private callBack(
    context: Context,
    site: Call | Creation,
    functions: readonly Pointer[],
    contents: Pointer,
  ): void {
    for (const pointer of functions) {
      this.heap.watch(pointer, (object) => {
        for (const method of functionsOf(object))
          this.heap.invoke(
            context,
            site,
            method,
            object,
            method.parameters.map(() => contents),
            contents,
            true,
          );
      });
    }
  }

  private callHooks(
    context: Context,
    call: Call,
    receiver: HeapObject,
    args: readonly Pointer[],
    names: readonly string[],
  ): void {
    const { heap } = this;
    const contents = heap.field(receiver, CONTENTS);
    const run = (object: HeapObject) => {
      for (const method of object.outsideTypes.length > 0
        ? methodsNamed(object, (name) => names.includes(name))
        : []) {
        const given = heap.add(new Pointer(), receiver);
        for (const pointer of [contents, ...args]) heap.flow(pointer, given);
        heap.invoke(
          context,
          call,
          method,
          object,
          method.parameters.map(() => given),
          contents,
          true,
        );
      }
    };
    run(receiver);
    if (call.name !== "get") heap.watch(contents, run);
  }
}

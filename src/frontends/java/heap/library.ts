// What calls that leave the sources do to the program's objects. A JDK object is a box: it keeps what it is
// given and hands back what it holds. Missing code may do anything with what it gets.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  CALLBACKS,
  GOES_PARALLEL,
  HOOKS,
  IMPLIED_CALLS,
  REFLECTION,
  RUNS_OFTEN,
  RUNS_ONCE,
  SINKS,
  STORING,
  THREAD_HOOKS,
} from "../jdk.js";
import {
  ancestryOf,
  type Call,
  CONSTRUCTOR,
  CONTENTS,
  type Creation,
  type Field,
  LAMBDA,
  type Method,
  type Place,
  type Site,
  type Type,
} from "../program.js";
import { type Context, type HeapObject, Pointer, type ThreadKind } from "./graph.js";

/** What the library needs of the analysis. */
export interface Heap {
  readonly anything: HeapObject;
  field(object: HeapObject, name: string): Pointer;
  add(pointer: Pointer, object: HeapObject): Pointer;
  flow(from: Pointer, to: Pointer): void;
  watch(pointer: Pointer, watcher: (object: HeapObject) => void): void;
  allocate(context: Context, site: Site, type: Type, label?: string): HeapObject;
  enter(
    from: Context,
    site: Site,
    method: Method,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result?: Pointer,
  ): Context;
  invoke(
    from: Context,
    site: Call | Creation,
    method: Method,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result?: Pointer,
    isCallback?: boolean,
  ): void;
  staticField(field: Field): Pointer;
}

/** Code that is not modelled, and the objects that it gets hold of. */
export interface Gap {
  readonly place: Place;
  readonly what: string;
  readonly isReflection: boolean;
  readonly given: Pointer;
}

const BOX: Type = { kind: "library", name: "" };
export const TASK = "(task)";
const INPUTS = "(inputs)";

function methodsNamed({ type }: HeapObject, isWanted: (name: string) => boolean): Method[] {
  const found = new Map<string, Method[]>();
  for (const { methods } of type.kind === "class" ? ancestryOf(type.declared) : []) {
    for (const [name, overloads] of methods) {
      const concrete = overloads.filter(({ body, isStatic }) => body && !isStatic);
      if (isWanted(name) && !found.has(name) && concrete.length > 0) found.set(name, concrete);
    }
  }
  return [...found.values()].flat();
}

/** Only an object that implements something of the library's can be a function to it. */
function functionsOf(object: HeapObject): Method[] {
  return methodsNamed(
    object,
    (name) =>
      name === LAMBDA ||
      (CALLBACKS.has(name) &&
        object.outsideTypes.some((type) => !/^(Serializable|Cloneable|Comparable|Object)$/.test(type.name))),
  );
}

export class Library {
  readonly threads = new Map<HeapObject, ThreadKind>();
  readonly gaps = new Map<Site, Gap>();
  /** The objects on which `start` is called. */
  readonly started = new Pointer();
  interrupts = false;

  constructor(private readonly heap: Heap) {}

  create(context: Context, creation: Creation, object: HeapObject, args: readonly Pointer[]): void {
    const missing = object.outsideTypes.find(({ kind }) => kind === "missing");
    const isOwn = object.type.kind === "class";
    if (missing)
      this.missing(context, creation, `the class ${missing.name}`, isOwn ? object : null, isOwn ? [] : args);
    else if (!isOwn) this.keep(object, args, object.type.kind !== "array");
    // A comparator or a barrier's action runs at later calls; here is where it is known.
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
    const { given } = getOrAdd(this.gaps, site, () => ({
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
    if (this.startsThreads(context, call, receiver, args, result)) return;
    if (receiver?.type.kind === "class" && receiver.type.declared.isLambda) heap.add(result, receiver);
    if (name === "clone" && receiver) this.copy(context, call, receiver, result);

    for (const [names, called] of IMPLIED_CALLS)
      if (names.has(name)) this.callImplied(context, call, args, called);
    const isBox =
      receiver !== null &&
      receiver !== heap.anything &&
      receiver.site !== undefined &&
      (receiver.type.kind !== "class" || receiver.outsideTypes.length > 0);
    const isSink = isBox
      ? receiver.outsideTypes.some((each) => SINKS.has(each.name))
      : /^(print|format|concat|valueOf)/.test(name);
    heap.add(result, heap.anything);
    if (isSink || (!isBox && args.length === 0 && !name.startsWith("new") && !GOES_PARALLEL.has(name)))
      return;

    const box = isBox ? receiver : heap.allocate(context, call, BOX, name);
    const contents = heap.field(box, CONTENTS);
    this.keep(box, args, !STORING.has(name) || /All$|^of$|^asList$/.test(name));
    heap.flow(contents, heap.add(result, box));
    if (GOES_PARALLEL.has(name)) heap.add(heap.field(box, "(parallel)"), box);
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
      heap.watch(heap.field(box, "(parallel)"), () =>
        this.spawn(context, call, heap.allocate(context, call, BOX, "workers"), args, true, contents),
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
  private keep(box: HeapObject, args: readonly Pointer[], unpacks: boolean): void {
    const { heap } = this;
    const contents = heap.field(box, CONTENTS);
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

  private callImplied(
    context: Context,
    call: Call,
    args: readonly Pointer[],
    names: readonly string[],
  ): void {
    const { heap } = this;
    const subjects = new Pointer();
    for (const arg of args) heap.flow(arg, subjects);
    heap.watch(subjects, (object) => {
      if (object.site && object.type.kind !== "class") heap.flow(heap.field(object, CONTENTS), subjects);
      for (const method of methodsNamed(object, (name) => names.includes(name)))
        heap.invoke(
          context,
          call,
          method,
          object,
          method.parameters.map(() => subjects),
          undefined,
          true,
        );
    });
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

  private startsThreads(
    context: Context,
    call: Call,
    receiver: HeapObject | null,
    args: readonly Pointer[],
    result: Pointer,
  ): boolean {
    const { heap } = this;
    if (call.name === "start" && args.length === 0) {
      if (receiver?.site) this.spawn(context, call, receiver, [heap.add(new Pointer(), receiver)], false);
      if (receiver?.site) heap.add(this.started, receiver);
      return true;
    }
    const isRepeated =
      RUNS_OFTEN.has(call.name) ||
      (call.name === "schedule" && args.length > 2 && receiver?.isA("Timer") === true);
    if (!isRepeated && !RUNS_ONCE.has(call.name)) return false;
    const handle = heap.allocate(context, call, { kind: "library", name: "Future" }, "future");
    const inputs = new Pointer();
    if (receiver?.site && receiver.isA("Future")) heap.flow(heap.field(receiver, CONTENTS), inputs);
    // A stage that depends on two futures names the other one first.
    const taskAt = /Combine|Both|Either/.test(call.name) ? 1 : 0;
    if (taskAt > 0 && args[0])
      heap.watch(args[0], (other) => other.site && heap.flow(heap.field(other, CONTENTS), inputs));
    const thread = this.spawn(context, call, handle, args.slice(taskAt, taskAt + 1), isRepeated, inputs);
    if (receiver?.site && !receiver.isA("Future")) {
      thread.pools.add(receiver);
      this.addBodies(
        context,
        call,
        thread,
        receiver,
        methodsNamed(receiver, (name) => THREAD_HOOKS.has(name)),
        heap.field(handle, TASK),
      );
    }
    heap.add(result, handle);
    return true;
  }

  /** A task may be wrapped, as in a Thread, a FutureTask or a list. */
  private spawn(
    from: Context,
    site: Call,
    handle: HeapObject,
    given: readonly Pointer[],
    isRepeated: boolean,
    inputs = new Pointer(),
  ): ThreadKind {
    const { heap } = this;
    const thread = getOrAdd(
      this.threads,
      handle,
      (): ThreadKind => ({ handle, bodies: new Set(), starts: [], pools: new Set(), isRepeated }),
    );
    heap.flow(inputs, heap.field(handle, INPUTS));
    const started = getOrAdd(from.starts, site, () => new Set<ThreadKind>());
    if (started.has(thread)) return thread;
    started.add(thread);
    thread.starts.push({ from, site });
    const tasks = heap.field(handle, TASK);
    for (const pointer of given) heap.flow(pointer, tasks);
    heap.watch(tasks, (task) => {
      const own = functionsOf(task);
      const bodies = own.some(({ name }) => name === "run")
        ? own.filter(({ name, parameters }) => name === "run" && parameters.length === 0)
        : own;
      if (task.type.kind === "missing") this.missing(from, site, "a task from missing code", null, []);
      if (bodies.length === 0 && task.site) heap.flow(heap.field(task, CONTENTS), tasks);
      const hooks = task.outsideTypes.length > 0 ? methodsNamed(task, (name) => THREAD_HOOKS.has(name)) : [];
      this.addBodies(from, site, thread, task, [...bodies, ...hooks], heap.field(handle, INPUTS));
    });
    return thread;
  }

  private addBodies(
    from: Context,
    site: Call,
    thread: ThreadKind,
    receiver: HeapObject,
    methods: readonly Method[],
    inputs: Pointer,
  ): void {
    for (const method of methods) {
      const args = method.parameters.map(() => inputs);
      const body = this.heap.enter(
        from,
        site,
        method,
        receiver,
        args,
        this.heap.field(thread.handle, CONTENTS),
      );
      thread.bodies.add(body);
      body.threads.add(thread);
    }
  }
}

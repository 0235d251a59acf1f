// What calls that leave the sources do to the program's objects. The JDK's tables say so for most.
import { BY_NAME, isThreadSafe, jdkClassOf, staticsOf, VALUES } from "../jdk/classes.js";
import type { Effect } from "../jdk/effects.js";
import { CALLBACKS, COMBINATORS, OBJECT_METHODS } from "../jdk/methods.js";
import { ancestryOf, type Call, CONSTRUCTOR, CONTENTS, type JavaClass, type Site, THIS } from "../program.js";
import { type CallSite, callFunctions, FUNCTIONS, type Heap, type LibraryCall } from "./callbacks.js";
import { applyEffect, type Tools } from "./effects.js";
import { Elements } from "./elements.js";
import { type HeapObject, KEYS, Pointer, type ThreadKind } from "./graph.js";
import { Reflection } from "./reflection.js";
import { classOf, State } from "./state.js";
import { Spawner } from "./threads.js";
import { CONTAINER, Unlisted } from "./unlisted.js";
import { type OpaqueCode, Unseen } from "./unseen.js";
import { Updaters } from "./updaters.js";

export class Library {
  /** Whether any thread may be interrupted, as a library's client may. */
  interrupts: boolean;

  readonly spawner: Spawner;
  readonly unseen: Unseen;
  readonly state = new State();
  private readonly tools: Tools;
  private readonly unlisted: Unlisted;
  private readonly updaters: Updaters;
  private readonly reflection: Reflection;

  constructor(
    private readonly heap: Heap,
    classes: readonly JavaClass[],
  ) {
    this.tools = {
      heap,
      state: this.state,
      elements: new Elements(heap, this.state),
      instancesOf: (named) => this.reflection.instancesOf(named),
    };
    this.interrupts = heap.called.size > 0;
    this.updaters = new Updaters(this.tools);
    this.spawner = new Spawner(heap, (at) => this.unseen.note(at, "a task from missing code"));
    this.unseen = new Unseen(heap, this.spawner);
    this.unlisted = new Unlisted(this.tools, this.unseen);
    this.reflection = new Reflection(heap, this.unseen, this.state, classes);
  }

  get opaqueCode(): ReadonlyMap<Site, OpaqueCode> {
    return this.unseen.code;
  }

  get threads(): ReadonlyMap<HeapObject, ThreadKind> {
    return this.spawner.threads;
  }

  create(at: CallSite, object: HeapObject): void {
    const { heap } = this;
    const { type } = object;
    if (type.kind === "class") return;
    if (object.isForeign) {
      // The arguments are what it holds.
      for (const [index, arg] of at.args.entries())
        heap.flow(arg, heap.field(object, index === 0 && at.args.length > 1 ? KEYS : CONTENTS));
    } else if (type.kind === "array") for (const arg of at.args) heap.flow(arg, heap.contents(object));
    else this.construct(at, object);
  }

  /** A call of code that is not among the sources. */
  missing(at: CallSite<Site>, what: string, receiver?: HeapObject | null): void {
    const { heap, unseen } = this;
    const given = heap.union(at.args);
    unseen.note(at, what);
    unseen.hand(at, what, receiver ? heap.add(given, receiver) : given);
    if (at.result) heap.add(at.result, unseen.unknown(at, "missing"));
  }

  call(at: LibraryCall, receiver: HeapObject | null): void {
    const { heap } = this;
    const { context, site: call, result } = at;
    const { name } = call;
    // A for-each loop reads an array's elements itself.
    if (receiver?.type.kind === "array" && name === "iterator") return;
    if (
      !isOfMonitor(call) &&
      ((receiver && this.reflection.callsProxy(at, receiver)) || this.callsMissing(at, receiver))
    )
      return;
    context.libraryCalls.add(call);
    this.interrupts ||= /^(interrupt|shutdownNow|cancel)$/.test(name);
    if (receiver?.site) this.unlisted.callHooks(at, receiver);
    if (
      this.spawner.startsThreads(at, receiver) ||
      this.updaters.call(at, receiver) ||
      this.reflection.call(at, receiver)
    )
      return;

    if (isOfMonitor(call)) heap.add(result, heap.anything);
    else if (!receiver) this.callStatic(at);
    else if (name === CONSTRUCTOR) this.construct(at, receiver);
    else if (name === "clone" && receiver.type.kind === "class") this.copy(at, receiver);
    else if (!this.callFunction(at, receiver)) this.callOn(at, receiver);
  }

  private callsMissing(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { name, type, args } = at.site;
    const isOwn = receiver?.type.kind === "class";
    if (type?.kind === "class" && isGenerated(type.declared, name)) {
      this.missing(at, `the method ${name}`, receiver);
      return true;
    }
    // The declared type says more than that missing code made the object.
    if (type?.kind === "library" && type.name !== "Object" && !isOwn) return false;
    const missing =
      receiver?.outsideTypes.find(({ kind }) => kind === "missing") ??
      (type?.kind === "missing" && !isOwn ? type : undefined);
    if (!missing) return false;
    if (name !== CONSTRUCTOR) this.missing(at, `the method ${name}`, isOwn ? receiver : null);
    // A constructor that is given nothing has no reason to use the object yet.
    else this.missing(at, `the class ${missing.name}`, args.length > 0 ? receiver : null);
    return true;
  }

  private construct(at: CallSite, object: HeapObject): void {
    const known = classOf(object);
    const effect = known?.methods.find(CONSTRUCTOR, at.args.length);
    if (effect && !(object.type.kind === "class" && known?.protection === "abstract"))
      applyEffect(this.tools, at, effect, object);
    else if (!known) {
      this.unlisted.keep(object, at.args);
      this.unlisted.useArguments(at, true);
      const onlyKeeps =
        object.isA("EventObject") || object.outsideTypes.some(({ name }) => isThreadSafe(name));
      if (!onlyKeeps && object.outsideTypes.length > 0) this.unlisted.readCollections(at);
    }
  }

  private callStatic(at: LibraryCall): void {
    const { heap } = this;
    const { name, type, args } = at.site;
    if (type?.kind === "class" && type.declared.isEnum) {
      const array = heap.allocate(at.context, at.site, { kind: "array" }, "values");
      for (const field of type.declared.fields.values())
        if (field.isStatic && field.type.kind === "class" && field.type.declared === type.declared)
          heap.flow(heap.staticField(field), name === "values" ? heap.contents(array) : at.result);
      if (name === "values") heap.add(at.result, array);
      return;
    }
    const effect = type?.kind === "library" ? staticsOf(type.name)?.find(name, args.length) : undefined;
    if (effect) applyEffect(this.tools, at, effect, null);
    else this.unlisted.call(at, null);
  }

  private callOn(at: LibraryCall, receiver: HeapObject): void {
    const { name, args, type } = at.site;
    const isVague =
      receiver.type.kind === "unknown" ||
      receiver.type.kind === "missing" ||
      receiver.outsideTypes[0]?.name === "";
    const known =
      classOf(receiver) ?? (isVague && type?.kind === "library" ? jdkClassOf([type.name]) : undefined);
    const guessed = () =>
      [...BY_NAME, VALUES]
        .map((each) => each.find(name, args.length))
        .find((each) => each && isTelling(each, receiver));
    const effect = known ? known.methods.find(name, args.length) : isVague ? guessed() : undefined;
    if (effect) applyEffect(this.tools, at, effect, receiver);
    else this.unlisted.call(at, receiver);
  }

  /** The methods that a functional interface has of its own, and the one method of a function that the JDK composed. */
  private callFunction(at: LibraryCall, receiver: HeapObject): boolean {
    const { heap } = this;
    const { context, site, args, result } = at;
    const isComposed = receiver.fields.has(FUNCTIONS) && !classOf(receiver);
    const self = heap.add(new Pointer(), receiver);
    if (isComposed && CALLBACKS.has(site.name)) callFunctions(heap, at, self, args, result);
    else if (COMBINATORS.test(site.name) && !classOf(receiver) && (receiver.site || args.length > 0)) {
      const composed = heap.allocate(context, site, CONTAINER, site.name);
      for (const part of [self, ...args]) heap.flow(part, heap.field(composed, FUNCTIONS));
      heap.add(result, composed);
    } else return false;
    return true;
  }

  private copy(at: LibraryCall, original: HeapObject): void {
    const { heap } = this;
    const { context, site, result } = at;
    const clone = heap.allocate(context, site, original.type, `clone ${original.site?.place.at}`);
    const fields = original.classes
      .flatMap(({ fields }) => [...fields.values()])
      .filter(({ isStatic }) => !isStatic);
    const own = classOf(original) ? [CONTENTS, KEYS] : [];
    for (const name of [...own, ...fields.map(({ name }) => name), ...original.fields.keys()])
      heap.flow(heap.field(original, name), heap.field(clone, name));
    const use = {
      at,
      operand: site.receiver ?? THIS,
      via: original,
      object: original,
      access: "read",
    } as const;
    for (const field of [undefined, ...fields.filter(({ isFinal }) => !isFinal)])
      this.state.note({ ...use, field });
    heap.add(result, clone);
  }
}

/** A method that the class neither declares nor can inherit is the work of an annotation processor. */
const isGenerated = (declared: JavaClass, name: string) =>
  !OBJECT_METHODS.has(name) &&
  name !== "finalize" &&
  ancestryOf(declared).every(
    ({ methods, supertypes, isEnum }) =>
      !isEnum && !methods.has(name) && supertypes.every(({ kind }) => kind === "class"),
  );

const isOfMonitor = ({ name, args }: Call) =>
  name === "wait" || (/^(notify|notifyAll|getClass)$/.test(name) && args.length === 0);

/** A container's own `get` must give what it holds, so for one only the rows that call a function back will do. */
const isTelling = ({ isDefault, args }: Effect, { site }: HeapObject) =>
  !isDefault && (!site || args.some((role) => typeof role !== "string" || role === "collector"));

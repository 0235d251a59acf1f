// What calls that leave the sources do to the program's objects. The JDK's tables say so for most. An object of any
// other class of the JDK is a container: it keeps what it is given and returns what it holds.
import { getOrAdd } from "../../../../cpds/collections.js";
import { BY_NAME, isThreadSafe, jdkClassOf, staticsOf, VALUES } from "../jdk/classes.js";
import type { Effect } from "../jdk/effects.js";
import { CALLBACKS, COMBINATORS, HOOKS, REFLECTION } from "../jdk/methods.js";
import { type Call, CONSTRUCTOR, CONTENTS, type Position, type Site, THIS, type Type } from "../program.js";
import {
  type CallSite,
  callFunctions,
  FUNCTIONS,
  type Heap,
  hooksOf,
  type LibraryCall,
} from "./callbacks.js";
import { applyEffect, type Tools } from "./effects.js";
import { Elements } from "./elements.js";
import { type HeapObject, KEYS, Pointer, type ThreadKind } from "./graph.js";
import { classOf, State } from "./state.js";
import { Spawner } from "./threads.js";
import { Updaters } from "./updaters.js";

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
  readonly state = new State();
  private readonly tools: Tools;
  private readonly updaters: Updaters;

  constructor(private readonly heap: Heap) {
    this.tools = { heap, state: this.state, elements: new Elements(heap, this.state) };
    this.updaters = new Updaters(this.tools);
    this.spawner = new Spawner(heap, (at) => this.missing(at, "a task from missing code"));
  }

  get threads(): ReadonlyMap<HeapObject, ThreadKind> {
    return this.spawner.threads;
  }

  create(at: CallSite, object: HeapObject): void {
    const { heap } = this;
    const { type } = object;
    const missing = object.outsideTypes.find(({ kind }) => kind === "missing");
    if (type.kind === "class") {
      if (missing) this.missing({ ...at, args: [] }, `the class ${missing.name}`, object);
    } else if (object.isForeign) {
      // The arguments are what it holds.
      for (const [index, arg] of at.args.entries())
        heap.flow(arg, heap.field(object, index === 0 && at.args.length > 1 ? KEYS : CONTENTS));
    } else if (missing) this.missing(at, `the class ${missing.name}`);
    else if (type.kind === "array") for (const arg of at.args) heap.flow(arg, heap.contents(object));
    else this.construct(at, object);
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
    const { context, site: call, result } = at;
    const { name, type } = call;
    const isMissing = receiver
      ? receiver.outsideTypes.some(({ kind }) => kind === "missing") ||
        (receiver === heap.anything && type?.kind === "missing")
      : type?.kind === "missing";
    if (isMissing && !isOfMonitor(call)) {
      const what = `the method ${name === CONSTRUCTOR ? "super" : name}`;
      this.missing(at, what, receiver?.type.kind === "class" ? receiver : null);
      return;
    }
    context.libraryCalls.add(call);
    this.interrupts ||= /^(interrupt|shutdownNow|cancel)$/.test(name);
    for (const [names, hooks] of HOOKS)
      if (receiver?.site && names.has(name)) this.callHooks(at, receiver, hooks);
    if (this.spawner.startsThreads(at, receiver) || this.updaters.call(at, receiver)) return;

    if (isOfMonitor(call)) heap.add(result, heap.anything);
    else if (REFLECTION.has(name) && receiver?.type.kind !== "class")
      this.missing(at, `reflection (${name})`, null, true);
    else if (!receiver) this.callStatic(at);
    else if (name === CONSTRUCTOR) this.construct(at, receiver);
    else if (name === "clone" && receiver.type.kind === "class") this.copy(at, receiver);
    else if (!this.callFunction(at, receiver)) this.callOn(at, receiver);
  }

  private construct(at: CallSite, object: HeapObject): void {
    const known = classOf(object);
    const effect = known?.methods.find(CONSTRUCTOR, at.args.length);
    if (effect && !(object.type.kind === "class" && known?.protection === "abstract"))
      applyEffect(this.tools, at, effect, object);
    else if (!known) this.keep(object, at.args);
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
    else this.contain(at, null);
  }

  private callOn(at: LibraryCall, receiver: HeapObject): void {
    const { name, args, type } = at.site;
    const isVague = receiver.type.kind === "unknown" || receiver.outsideTypes[0]?.name === "";
    const known =
      classOf(receiver) ?? (isVague && type?.kind === "library" ? jdkClassOf([type.name]) : undefined);
    const guessed = () =>
      [...BY_NAME, VALUES]
        .map((each) => each.find(name, args.length))
        .find((each) => each && isTelling(each, receiver));
    const effect = known ? known.methods.find(name, args.length) : isVague ? guessed() : undefined;
    if (effect) applyEffect(this.tools, at, effect, receiver);
    else this.contain(at, receiver);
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

  private contain(at: LibraryCall, receiver: HeapObject | null): void {
    const { heap } = this;
    const { context, site: call, args, result } = at;
    heap.add(result, heap.anything);
    const isOwn = receiver?.type.kind === "class";
    if (isOwn && (receiver.outsideTypes.length === 0 || /^(equals|hashCode|toString)$/.test(call.name)))
      return;
    const hold = (container: HeapObject) => {
      const contents = heap.contents(container);
      this.keep(container, args);
      heap.flow(contents, heap.add(result, container));
      if (call.name === "run" && receiver) callFunctions(heap, at, contents, []);
      const types = receiver?.site ? receiver.outsideTypes : call.type?.kind === "library" ? [call.type] : [];
      if (
        !types.some(({ name }) => isThreadSafe(name)) &&
        !/^(unstarted|newThread|(set|add).*)$/.test(call.name)
      )
        for (const each of args) callFunctions(heap, at, each, contents, contents);
    };
    const made = () => heap.allocate(context, call, CONTAINER, call.name);
    if (receiver?.site) hold(receiver);
    else if (call.name.startsWith("new") || (!receiver && args.length > 0)) hold(made());
    else {
      // Most such calls are on strings and numbers, and need no object.
      const given = new Pointer();
      heap.watch(heap.union(args), (each) => each.site && heap.add(given, made()));
      heap.watch(given, hold);
    }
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

  /** Also what the JDK's objects among the arguments hold, since one may wrap another. */
  private keep(container: HeapObject, args: readonly Pointer[]): void {
    const { heap } = this;
    const contents = heap.contents(container);
    for (const arg of args) {
      heap.flow(arg, contents);
      heap.watch(
        arg,
        (each) => each.site && each.type.kind !== "class" && heap.flow(heap.contents(each), contents),
      );
    }
  }

  private callHooks(at: LibraryCall, receiver: HeapObject, names: readonly string[]): void {
    const { heap } = this;
    const contents = heap.contents(receiver);
    const run = (object: HeapObject) => {
      for (const method of hooksOf(object, names)) {
        const given = heap.add(heap.union([contents, ...at.args]), receiver);
        heap.callBack(at, method, object, given, contents);
      }
    };
    run(receiver);
    heap.watch(contents, run);
  }
}

const isOfMonitor = ({ name, args }: Call) =>
  name === "wait" || (/^(notify|notifyAll|getClass)$/.test(name) && args.length === 0);

/** A container's own `get` must give what it holds, so for one only the rows that call a function back will do. */
const isTelling = ({ isDefault, args }: Effect, { site }: HeapObject) =>
  !isDefault && (!site || args.some((role) => typeof role !== "string" || role === "collector"));

// Carries out a row of the JDK's tables: moves objects, calls functions back, and notes the state that is used.
import { CURSOR } from "../jdk/classes.js";
import { type Callback, type Effect, type Role, roleAt, type Slot } from "../jdk/effects.js";
import { type Call, CONSTRUCTOR, CONTENTS, type Expression, FALSE, type Field, THIS } from "../program.js";
import { type CallSite, callFunctions, FUNCTIONS, type Heap, hooksOf, jdkType } from "./callbacks.js";
import { collect, keepArguments } from "./collectors.js";
import type { Elements } from "./elements.js";
import { BACKING, type HeapObject, KEYS, Pointer } from "./graph.js";
import { isStatefulConsumer, type Operand, type State } from "./state.js";

export interface Tools {
  readonly heap: Heap;
  readonly elements: Elements;
  readonly state: State;
  instancesOf(classes: Pointer): Pointer;
}

/** `receiver` is null for a static method, and the new object for a constructor. */
export function applyEffect(tools: Tools, at: CallSite, effect: Effect, receiver: HeapObject | null): void {
  const { site, args } = at;
  const index = effect.args.indexOf("this");
  if (index < 0)
    new Application(tools, at, effect, receiver, (site.kind === "call" && site.receiver) || THIS).run();
  else if (args[index])
    tools.heap.watch(args[index], (each) => new Application(tools, at, effect, each, site.args[index]).run());
}

/** A method of an atomic, on a field of the object that is the first argument. */
export function applyToField(
  tools: Tools,
  at: CallSite,
  effect: Effect,
  object: HeapObject,
  field?: Field,
): void {
  const site = { ...at, args: at.args.slice(1) };
  new Application(tools, site, effect, object, at.site.args[0], field).run();
}

class Application {
  private readonly name: string;
  private readonly result: Pointer;
  /** What the row speaks of: the receiver, or what a static method makes. */
  private readonly subject: HeapObject | null;
  private made: HeapObject | undefined;
  /** Stands for the subject's fields where there is none. */
  private spare: Pointer | undefined;

  constructor(
    private readonly tools: Tools,
    private readonly at: CallSite,
    private readonly effect: Effect,
    private readonly receiver: HeapObject | null,
    private readonly operand: Expression,
    private readonly field?: Field,
  ) {
    this.name = at.site.kind === "call" ? at.site.name : CONSTRUCTOR;
    this.result = at.result ?? new Pointer();
    this.subject = receiver ?? (effect.result === "new" ? this.make() : null);
  }

  run(): void {
    const { at, effect, receiver, operand, field } = this;
    const { heap, elements, state } = this.tools;
    const { access, onElements } = effect;
    if (receiver && this.name !== CONSTRUCTOR) {
      const from = { at, operand, via: receiver };
      const iterates = effect.result === "view" && effect.type !== "Collection";
      state.note({
        ...from,
        object: receiver,
        access,
        iterates,
        field,
        isAtomic: at.args.length < at.site.args.length,
      });
      if (!field) elements.open(from, receiver, access !== "read" && access !== "");
      if (onElements.length > 0) elements.spread(from, this.slot("any"), onElements);
      // A priority queue compares what is left.
      if (access === "take" && receiver.isA("Queue")) elements.lookUp(at, receiver, new Pointer(), false);
      this.callHooks(receiver);
      if (receiver.label === "wrap" && this.name.startsWith("put")) this.writeThrough(receiver);
    }
    if (this.name === CONSTRUCTOR && receiver?.isA("LinkedHashMap") && (at.site.args[2] ?? FALSE) !== FALSE)
      state.accessOrdered.add(receiver);
    for (const index of at.args.keys()) this.pass(index, roleAt(effect, index));
    if (effect.type === "Collector") keepArguments(heap, this.make(), at.args);
    if (effect.args.includes("kept") && this.subject) heap.field(this.subject, FUNCTIONS);
    this.give();
  }

  private callHooks(receiver: HeapObject): void {
    const { heap, elements } = this.tools;
    if (this.name === "get" && receiver.isA("ThreadLocal")) {
      const contents = this.slot("value");
      for (const method of hooksOf(receiver, ["initialValue", "childValue"]))
        heap.callBack(this.at, method, receiver, contents, contents);
      callFunctions(heap, this.at, elements.slot(receiver, FUNCTIONS), [], contents);
    } else if (this.name === "accumulate")
      callFunctions(heap, this.at, elements.slot(receiver, FUNCTIONS), []);
    else if (this.effect.args.includes("key") || this.name === "putAll")
      for (const method of hooksOf(receiver, ["removeEldestEntry"]))
        heap.callBack(this.at, method, receiver, elements.entryOf(receiver));
  }

  /** What is put into a buffer changes the array that it wraps. That counts as done by `wrap`, which names the array. */
  private writeThrough({ site, allocators }: HeapObject): void {
    const { heap, state } = this.tools;
    const [operand] = (site as Call).args;
    for (const context of allocators) {
      const at = { context, site: site as Call, args: [] };
      heap.watch(context.values.get(operand) ?? new Pointer(), (via) =>
        state.note({ at, operand, via, object: via, access: "write" }),
      );
    }
  }

  private make(): HeapObject {
    const { at, effect, receiver } = this;
    const type = /^(stream|mapped)$/.test(effect.result) ? "BaseStream" : effect.type;
    this.made ??= this.tools.heap.allocate(
      at.context,
      at.site,
      type || !receiver ? jdkType(type) : receiver.type,
      this.name,
    );
    return this.made;
  }

  private slot(name: Slot): Pointer {
    const { heap, elements } = this.tools;
    const { subject, field } = this;
    if (name === "result") return this.result;
    if (name === "_") return heap.add(new Pointer(), heap.anything);
    if (name === "thrown") {
      const thrown = new Pointer();
      heap.exceptions.raise(thrown, this.at.context);
      return thrown;
    }
    if (name === "made") return heap.contents(this.make());
    if (name === "flat") {
      const inner = new Pointer();
      heap.watch(inner, (each) => {
        heap.flow(elements.slot(each, CONTENTS), this.slot("made"));
        this.tools.state.note({
          at: this.at,
          operand: this.operand,
          via: subject ?? each,
          object: each,
          access: "read",
        });
      });
      return inner;
    }
    if (!subject) {
      this.spare ??= new Pointer();
      return this.spare;
    }
    if (name === "entry") return elements.entryOf(subject);
    if (name === "any")
      return subject.isA("Map") || subject.isA("Entry")
        ? heap.union([this.slot("key"), this.slot("value")])
        : this.slot("value");
    return elements.slot(subject, name === "key" ? KEYS : (field?.name ?? CONTENTS));
  }

  private pass(index: number, role: Role): void {
    const { at, subject } = this;
    const { heap, elements } = this.tools;
    const arg = at.args[index];
    const lookUp = (sought: Pointer, isSearch: boolean) =>
      subject &&
      (subject.isA("Collection") || subject.isA("Map") || isSearch) &&
      elements.lookUp(at, subject, sought, isSearch);
    const operand = at.site.args[index + at.site.args.length - at.args.length];
    if (typeof role !== "string") {
      this.callBack(arg, role);
      heap.watch(arg, (via) => {
        if (isStatefulConsumer(via))
          this.tools.state.note({ at, operand, via, object: via, access: "write" });
      });
    } else if (role === "key" || role === "value" || role === "items") {
      const spreads =
        role === "items" && index === at.args.length - 1 && index === this.effect.args.indexOf(role);
      const kept = spreads ? this.itemsOf(index) : arg;
      heap.flow(kept, this.slot(role === "key" ? role : "value"));
      if (role === "key" || !subject?.isA("Map")) lookUp(kept, false);
    } else if (role === "sought") lookUp(arg, true);
    else if (role === "instances") heap.flow(this.tools.instancesOf(arg), this.slot("value"));
    else if (role === "result") heap.flow(arg, this.result);
    else if (role === "collector")
      collect(heap, elements, this.tools.state, at, this.slot("value"), this.result);
    else if (role === "kept" || role === "order") heap.flow(arg, elements.slot(subject, FUNCTIONS));
    else if (role !== "_" && role !== "this")
      heap.watch(arg, (via) => via.site && this.use({ at, operand, via }, role, lookUp));
  }

  /** An array in the place of a variable number of arguments holds them. */
  private itemsOf(index: number): Pointer {
    const { at, subject, name } = this;
    const { heap, state } = this.tools;
    const items = new Pointer();
    heap.watch(at.args[index], (via) => {
      // An array of primitives is one item, and so is any array in an AtomicReference.
      heap.add(items, via);
      if (via.type.kind !== "array" || !subject || subject.isA("AtomicReference")) return;
      heap.flow(heap.contents(via), items);
      if (name !== "asList")
        state.note({ at, operand: at.site.args[index], via, object: via, access: "read" });
      else {
        heap.add(heap.field(subject, BACKING), via);
        heap.flow(heap.contents(subject), heap.contents(via));
      }
    });
    return items;
  }

  private use(from: Operand, role: Role, lookUp: (sought: Pointer, isSearch: boolean) => void): void {
    const { at, subject } = this;
    const { heap, elements, state } = this.tools;
    const { via: object } = from;
    const only = () => heap.add(new Pointer(), object);
    const held = (name = CONTENTS) => elements.slot(object, name);
    if (role === "text") {
      elements.spread(from, only(), ["toString"]);
      // An array of characters is text, and any other may hold the arguments of a format.
      if (object.type.kind === "array" && this.name !== "concat") {
        state.note({ ...from, object, access: "read" });
        elements.spread(from, held(), ["toString"]);
      }
      // A logger may be given a supplier of its message.
      if (object.isLambda && !/^(print|concat|append|valueOf|format)/.test(this.name))
        callFunctions(heap, at, only(), []);
    } else if (role === "hashed") elements.spread(from, only(), ["equals", "hashCode"], heap.union(at.args));
    else if (role === "soughtValue") elements.spread(from, only(), ["equals"], this.slot("value"));
    else if (role === "written" || role === "filled") {
      state.note({ ...from, object, access: "write" });
      if (role === "written" || !object.site || object.isLambda) return;
      heap.flow(this.slot("value"), held());
      elements.open(from, object, true);
      if (this.effect.result === "copy") heap.add(this.result, object);
    } else if (role === "backing" && subject) {
      heap.add(heap.field(subject, BACKING), object);
      elements.open(from, object);
      const isSetOfMap = this.name === "newSetFromMap";
      for (const name of object.isA("Map") && !isSetOfMap ? [KEYS, CONTENTS] : [CONTENTS]) {
        const [own, other] = [heap.field(subject, name), held(isSetOfMap ? KEYS : name)];
        heap.flow(other, own);
        if (!this.name.startsWith("unmodifiable") && !subject.isA("BaseStream")) heap.flow(own, other);
      }
    } else {
      // Lists copy another collection with `toArray`, and the rest with an iterator.
      state.note({ ...from, object, access: "read", iterates: !subject?.isA("List") });
      if (role === "read") return;
      elements.open(from, object);
      if (role === "compared") {
        lookUp(held(), true);
        elements.spread(from, held(), ["equals"], this.slot("value"));
        if (object.isA("Map")) elements.spread(from, held(KEYS), ["equals"], this.slot("key"));
      } else if (object.isA("Comparator") || object.isLambda)
        heap.add(elements.slot(subject, FUNCTIONS), object);
      else this.copyFrom(object, lookUp);
    }
  }

  private copyFrom(source: HeapObject, lookUp: (sought: Pointer, isSearch: boolean) => void): void {
    const { heap, elements } = this.tools;
    const hasKeys = source.isA("Map") || source.isA("Entry");
    heap.flow(elements.slot(source, CONTENTS), this.slot("value"));
    if (hasKeys) heap.flow(elements.slot(source, KEYS), this.slot("key"));
    if (source.fields.has(FUNCTIONS))
      heap.flow(heap.field(source, FUNCTIONS), elements.slot(this.subject, FUNCTIONS));
    lookUp(elements.slot(source, hasKeys ? KEYS : CONTENTS), false);
  }

  private callBack(functions: Pointer, { given, yields }: Callback): void {
    const args = given.map((name) => this.slot(name));
    if (/Entries$|^forEachEntry$/.test(this.name)) args.push(...args.splice(0).map(() => this.slot("entry")));
    callFunctions(this.tools.heap, this.at, functions, args, yields === "_" ? undefined : this.slot(yields));
  }

  private give(): void {
    const { effect, subject, result, name } = this;
    const { heap, elements } = this.tools;
    const { result: kind, type } = effect;
    if (kind === "value" || kind === "key" || kind === "entry") heap.flow(this.slot(kind), result);
    else if (kind === "" || !subject) {
      const isGiven = effect.args.some((role) => role === "result" || role === "collector");
      if (!isGiven) heap.add(result, heap.anything);
    } else if (kind === "this") heap.add(result, subject);
    else if (kind === "view" || kind === "keys" || kind === "entries") {
      const contents = this.slot(kind === "view" ? "value" : kind === "keys" ? "key" : "entry");
      const label = name.replace(/^as(Read|Write)/, (_, side: string) => side.toLowerCase());
      const { context, site } = this.at;
      // The iterator of a for-each loop cannot be shared.
      const isForEach = this.operand.kind === "local" && this.operand.variable.name === CONTENTS;
      heap.add(result, elements.view(subject, label, type, contents));
      if (!isForEach && subject.site && /^(Iterator|Enumeration)$/.test(type))
        heap.add(result, heap.allocate(context, site, jdkType(CURSOR), name));
    } else {
      const made = this.make();
      heap.add(result, made);
      if ((kind === "stream" || kind === "mapped") && subject.site)
        heap.add(heap.field(made, BACKING), subject);
      if (kind === "copy" || kind === "stream") heap.flow(this.slot("value"), heap.contents(made));
      if (kind === "copy" && subject.isA("Map")) heap.flow(this.slot("key"), heap.field(made, KEYS));
      if (made.type.kind === "array" && kind === "new") heap.add(heap.contents(made), heap.anything);
    }
  }
}

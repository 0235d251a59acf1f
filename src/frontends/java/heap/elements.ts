// What collections hold, their views, and the methods that the JDK calls on elements: to print, hash, compare and order them.
import { getOrAdd } from "../../../../cpds/collections.js";
import { keyMethodsOf, READING_HOOKS, WRITING_HOOKS } from "../jdk/methods.js";
import { CONTENTS } from "../program.js";
import {
  type CallSite,
  callFunctions,
  callNamed,
  FUNCTIONS,
  type Heap,
  jdkType,
  methodsNamed,
} from "./callbacks.js";
import { BACKING, type HeapObject, KEYS, Pointer } from "./graph.js";
import { classOf, type Operand, type State } from "./state.js";

/** A collection, map or iterator of the program that gets no state from the JDK. */
const isOwn = (object: HeapObject) =>
  object.type.kind === "class" && classOf(object)?.protection === "abstract";

export class Elements {
  private readonly views = new Map<HeapObject, Map<string, HeapObject>>();
  /** For each view, the object that it was made from. */
  private readonly origins = new Map<HeapObject, HeapObject>();

  constructor(
    private readonly heap: Heap,
    private readonly state: State,
  ) {}

  /** What the library makes up holds anything, and keeps nothing. */
  slot(object: HeapObject | null, name: string): Pointer {
    const { heap } = this;
    if (object?.site && object.type.kind !== "missing" && !object.isUnknown) return heap.field(object, name);
    return object ? heap.add(new Pointer(), object.site ? object : heap.anything) : new Pointer();
  }

  /** One object stands for all the views that a method gives of an object. `contents` is the field that it shows. */
  view(object: HeapObject, label: string, type: string, contents: Pointer): HeapObject {
    const { heap } = this;
    if (!object.site) return heap.anything;
    for (let each: HeapObject | undefined = object; each; each = this.origins.get(each))
      if (each.label === label && each.fields.get(CONTENTS) === contents) return each;
    const known = getOrAdd(this.views, object, () => new Map<string, HeapObject>());
    return getOrAdd(known, label, () => {
      const view = heap.object(jdkType(type), object.site, object.heapContext, label);
      view.allocators = object.allocators;
      view.fields.set(CONTENTS, contents);
      if (type === "Map" || type === "Entry") view.fields.set(KEYS, this.slot(object, KEYS));
      heap.add(heap.field(view, BACKING), object);
      this.origins.set(view, object);
      return view;
    });
  }

  entryOf(map: HeapObject): Pointer {
    return this.heap.add(new Pointer(), this.view(map, "entry", "Entry", this.slot(map, CONTENTS)));
  }

  /** The inherited methods of the program's own collection get at its elements through the methods that it declares. */
  open(from: Operand, own: HeapObject, writes = false): void {
    if (!isOwn(own)) return;
    const { heap } = this;
    const { at } = from;
    const [keys, contents] = [heap.field(own, KEYS), heap.contents(own)];
    const items = own.isA("Map") ? new Pointer() : contents;
    const cursors = heap.add(new Pointer(), own);
    heap.watch(cursors, (cursor) => {
      if (cursor !== own && !isOwn(cursor)) {
        heap.flow(this.slot(cursor, CONTENTS), items);
        this.state.note({ ...from, object: cursor, access: "read", iterates: true });
      }
      for (const method of methodsNamed(
        cursor,
        writes ? [...READING_HOOKS, ...WRITING_HOOKS] : READING_HOOKS,
      )) {
        const { name, parameters } = method;
        if (
          at.site.kind === "call" &&
          name === at.site.name &&
          parameters.length === at.args.length &&
          cursor === own
        )
          continue;
        const result = /^(iterator|entrySet)$/.test(name) ? cursors : name === "next" ? items : contents;
        heap.callBack(at, method, cursor, own.isA("Map") ? [keys, contents] : contents, result);
      }
    });
    if (items === contents) return;
    heap.watch(items, (entry) => {
      for (const [name, to, getter] of [
        [KEYS, keys, "getKey"],
        [CONTENTS, contents, "getValue"],
      ] as const) {
        heap.flow(this.slot(entry, name), to);
        for (const method of methodsNamed(entry, [getter])) heap.callBack(at, method, entry, [], to);
      }
    });
  }

  /** Calls `toString`, `hashCode` and the like on these objects. The JDK's containers among them pass the call on. */
  spread(from: Operand, objects: Pointer, names: readonly string[], given = objects): void {
    const { heap } = this;
    const all = heap.union([objects]);
    callNamed(heap, from.at, all, names, given);
    if (names.includes("compareTo")) return;
    const isDeep = from.at.site.kind === "call" && from.at.site.name.startsWith("deep");
    heap.watch(all, (object) => {
      if (isDeep && object.type.kind === "array") {
        this.state.note({ ...from, object, access: "read" });
        heap.flow(heap.contents(object), all);
      }
      const isOpaque =
        object.type.kind === "array" || !classOf(object) || methodsNamed(object, names).length > 0;
      const holds = ["Collection", "Map", "Entry", "Optional"].some((name) => object.isA(name));
      // A builder or an atomic has a text, but is equal only to itself.
      const hasValue = holds || object.isA("Date") || object.isA("BitSet") || object.isA("Calendar");
      const hasText =
        object.isA("CharSequence") ||
        object.isA("StringJoiner") ||
        classOf(object)?.protection === "concurrent";
      if (isOpaque || !(hasValue || (hasText && names.includes("toString")))) return;
      this.state.note({ ...from, object, access: "read" });
      this.open(from, object);
      for (const name of holds ? [KEYS, CONTENTS] : []) heap.flow(this.slot(object, name), all);
    });
  }

  /** A collection is given a key, or with `isSearch` something to look for, which a list compares too. */
  lookUp(at: CallSite, collection: HeapObject, sought: Pointer, isSearch: boolean): void {
    const { heap } = this;
    const holders = heap.add(new Pointer(), collection);
    const spread = (objects: Pointer, names: string[], given: Pointer) =>
      heap.watch(objects, (via) => {
        if (via.type.kind !== "class" && !(via.site && classOf(via))) return;
        const operand = at.site.args.find((_, index) => at.args[index] === objects);
        const one = heap.add(new Pointer(), via);
        if (operand) this.spread({ at, operand, via }, one, names, given);
        else callNamed(heap, at, one, names, given);
      });
    heap.watch(holders, (holder) => {
      if (holder.fields.has(BACKING) || /^(synchronized|unmodifiable|checked)/.test(holder.label)) {
        heap.flow(heap.field(holder, BACKING), holders);
        return;
      }
      const names = keyMethodsOf(holder.outsideTypes.map(({ name }) => name));
      const keys = this.slot(holder, holder.isA("Map") ? KEYS : CONTENTS);
      if (!names.includes("compareTo")) {
        if (names.length > 0 || isSearch) spread(sought, names.length > 0 ? names : ["equals"], keys);
        return;
      }
      const all = heap.union([sought, keys]);
      callNamed(heap, at, all, names, all);
      callFunctions(heap, at, this.slot(holder, FUNCTIONS), [all, all]);
    });
  }
}

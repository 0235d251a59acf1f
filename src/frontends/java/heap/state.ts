// Which state of the JDK each call reads or changes, and under what guard.
import { getOrAdd } from "../../../../cpds/collections.js";
import { ARRAY, type JdkClass, jdkClassOf } from "../jdk/classes.js";
import type { Effect } from "../jdk/effects.js";
import { contains, type Expression, type Field, NULL } from "../program.js";
import type { CallSite } from "./callbacks.js";
import { BACKING, type HeapObject, type StateAccess } from "./graph.js";

const classes = new WeakMap<HeapObject, JdkClass | undefined>();

export function classOf(object: HeapObject): JdkClass | undefined {
  if (object.type.kind === "array") return ARRAY;
  const known = () => object.outsideTypes.filter(({ kind }) => kind === "library").map(({ name }) => name);
  return getOrAdd(classes, object, () => jdkClassOf(known()));
}

/** A function of the JDK that changes its own state, as statistics do. */
export const isStatefulConsumer = (object: HeapObject) =>
  classOf(object)?.protection === "none" &&
  object.type.kind === "library" &&
  ["IntConsumer", "DoubleConsumer", "(builder)"].some((name) => object.isA(name));

/** An argument or the receiver of a call, and one object that it holds. */
export interface Operand {
  readonly at: CallSite;
  readonly operand: Expression;
  readonly via: HeapObject;
}

export interface Use extends Operand {
  /** `via`, or something inside it. */
  readonly object: HeapObject;
  readonly access: Effect["access"];
  /** It goes through an iterator, so a synchronized wrapper holds no lock. */
  readonly iterates?: boolean;
  readonly field?: Field;
  /** It is made through an updater or a VarHandle. */
  readonly isAtomic?: boolean;
}

const isCursor = (object: HeapObject) =>
  ["Iterator", "Enumeration", "Spliterator", "Entry"].some((name) => object.isA(name));

export class State {
  /** The LinkedHashMaps whose `get` moves the entry. */
  readonly accessOrdered = new Set<HeapObject>();
  private readonly uses: Use[] = [];

  note(use: Use): void {
    if (use.access !== "" && use.object.site && (use.field || classOf(use.object))) this.uses.push(use);
  }

  /** Fills `Context.stateAccesses`, once it is known what each view is backed by. */
  record(): void {
    for (const use of this.uses) use.at.context.stateAccesses.delete(use.at.site);
    for (const use of this.uses) {
      const { context, site } = use.at;
      for (const access of this.resolve(use)) {
        const known = getOrAdd(context.stateAccesses, site, () => []);
        const keys = ["object", "operand", "via", "mode", "guard", "field"] as const;
        if (!known.some((other) => keys.every((key) => other[key] === access[key]))) known.push(access);
      }
    }
  }

  private resolve(use: Use): StateAccess[] {
    const { field, access } = use;
    if (field || use.isAtomic) return [this.accessTo(use.object, use, use.isAtomic ? "concurrent" : null)];
    const found: StateAccess[] = [];
    const seen = new Set<HeapObject>();
    const visit = (
      object: HeapObject,
      wrapper: HeapObject | null,
      iterates: boolean,
      isByCursor: boolean,
    ) => {
      if (seen.size === seen.add(object).size) return;
      if (object.label.startsWith("unmodifiable") && access !== "read") return;
      const backing = object.objectsIn(BACKING);
      const locks = !iterates && object.label.startsWith("synchronized");
      for (const each of backing) {
        const isPassed = isCursor(object);
        visit(
          each,
          wrapper ?? (locks ? object : null),
          iterates || isPassed || object.isA("BaseStream"),
          isByCursor || isPassed,
        );
      }
      const protection = backing.size === 0 && object.site && classOf(object)?.protection;
      if (protection === "none") found.push(this.accessTo(object, use, wrapper));
      // Of the classes with a monitor, only Hashtable has iterators that do not take it.
      const isBare = iterates && object.isA("Hashtable") && !object.isA("Properties");
      if (protection === "monitor") found.push(this.accessTo(object, use, isBare ? null : object));
      // The iterators of a concurrent collection promise nothing about changes after they were made.
      if (protection === "concurrent" && !(isByCursor && access === "read"))
        found.push(this.accessTo(object, use, "concurrent"));
    };
    visit(use.object, null, use.iterates === true, false);
    return found;
  }

  private accessTo(object: HeapObject, use: Use, guard: StateAccess["guard"]): StateAccess {
    const { at, operand, via, access, field } = use;
    const name = at.site.kind === "call" ? at.site.name : "";
    const moves = /^get(OrDefault)?$/.test(name) && this.accessOrdered.has(object);
    const mode =
      access === "remove" || access === "" || moves ? "write" : access === "take" ? "conditional" : access;
    const callees = at.context.calleesOf(at.site).map(({ method }) => method);
    // A map drops the entry for which a function gives null, or which it finds too old.
    const drops = callees.some(
      ({ name, body }) =>
        name === "removeEldestEntry" ||
        (access === "update" && object.isA("Map") && body !== null && contains(body, givesNull)),
    );
    const isLocked = guard === "concurrent" ? access !== "read" && locksBins(object) : guard !== null;
    const removes = access === "remove" || access === "take" || drops;
    return { object, ...(field && { field }), operand, via, mode, removes, guard, guardsCallbacks: isLocked };
  }
}

const locksBins = (map: HeapObject) => map.isA("Map") && !map.isA("ConcurrentSkipListMap");

const givesNull: Parameters<typeof contains>[1] = (node) =>
  (node.kind === "jump" && node.value === NULL) || (node.kind === "choice" && node.options.includes(NULL));

// Locks and waits.
import type { HeapObject } from "../heap/graph.js";
import { WAITS } from "../jdk/locks.js";
import type { Call, Locked } from "../program.js";
import type { Viewpoint } from "./isolation.js";
import type { Slice } from "./slice.js";
import { type Guard, originOf, SKIP, type Term } from "./terms.js";

export function describeObject({ type, site, label }: HeapObject): string {
  if (!site) return label.replace(/(\.class) .*/, "$1");
  const name = type.kind === "class" ? type.declared.name : ("name" in type && type.name) || type.kind;
  return `${name}:${site.place.source.lineAt(site.place.at)}`;
}

export class Synchronisation {
  constructor(private readonly slice: Slice) {}

  objectGuard(object: HeapObject, suffix = ""): Guard {
    const lock = this.slice.lockName(object, describeObject(object)) + suffix;
    return { lock, objects: new Set([object]) };
  }

  /** The lock that an expression denotes, if it is provably one object. Leaving a lock out only allows more schedules. */
  guardOf({ lock: expression, calls, place }: Locked, view: Viewpoint): Guard | null {
    const { slice } = this;
    const { isolation, analysis, object } = slice;
    const objects = view.context.objectsOf(expression);
    const isExplicit = calls !== undefined;
    const isOpaque = (each: HeapObject) => !each.isA("ReentrantLock") || analysis.index.unnested.has(each);
    if (isExplicit && [...objects].some(isOpaque)) {
      slice.noteUnmodelled(place, "a lock that is not a ReentrantLock used in a nested way");
      return null;
    }
    const suffix = isExplicit ? " (explicit)" : "";
    const [only] = objects;
    if (objects.size === 1 && analysis.facts.isSingle(only)) return this.objectGuard(only, suffix);
    if (object && isolation.of(expression, view) === "yes") return this.objectGuard(object, suffix);
    const [source, path] = [isolation.source(expression), isolation.pathOf(expression)];
    if (source.kind !== "field" || path === null) return null;
    if (!path.startsWith("static") && !(source.base && isolation.of(source.base, view) === "yes"))
      return null;
    const identity = path.startsWith("static")
      ? path
      : (source.field ?? object?.fieldNamed(source.name) ?? source.name);
    const name = source.field ? `${source.field.owner.name}.${source.name}` : source.name;
    return { lock: slice.lockName(identity, name) + suffix, objects };
  }

  noteUnmodelled(call: Call): void {
    const what = this.slice.analysis.index.unmodelled.get(call);
    if (what) this.slice.noteUnmodelled(call.place, what);
  }

  waitOf(call: Call, view: Viewpoint): Term {
    const { slice } = this;
    const { context } = view;
    if (!call.receiver || !WAITS.has(call.name) || !context.libraryCalls.has(call)) return SKIP;
    const isOther = slice.isolation.of(call.receiver, view) === "no";
    const receivers = [...context.objectsOf(call.receiver)];
    const objects = new Set(receivers.filter((each) => !(isOther && each === slice.object)));
    return { kind: "wait", origin: originOf(call.place, context), objects };
  }
}

// Solves subset constraints between pointers, with declared types as filters.
import { getOrAdd } from "../../../../cpds/collections.js";
import { IMPLICIT_SUPERTYPES, isListed, supertypesOf } from "../jdk/types.js";
import { CONTENTS, type Creation, isInterface, type Type } from "../program.js";
import { type HeapObject, NO_OBJECTS, Pointer } from "./graph.js";

/** Whether the object may be of this type of the JDK. */
function mayBeA(object: HeapObject, name: string): boolean {
  const { type, outsideTypes, site } = object;
  if (type.kind === "unknown" || IMPLICIT_SUPERTYPES.has(name) || object.isA(name)) return true;
  if (name === "String") return type.kind === "missing";
  if (object.isLambda)
    return !["Collection", "Map", "Throwable"].some((each) => supertypesOf(name).has(each));
  if (object.isA("Throwable") && supertypesOf(name).has("Throwable")) return true;
  if (type.kind === "class" || type.kind === "array")
    return outsideTypes.some((each) => !isListed(each.name) && !supertypesOf(each.name).has("Throwable"));
  // What a method or a client makes may be of a subclass.
  const isExact = (site as Creation | undefined)?.kind === "new" && object.label === "" && !object.isForeign;
  if (object.isA("Throwable")) return false;
  return type.kind === "missing" || !isListed(type.name) || (!isExact && supertypesOf(name).has(type.name));
}

function admits(type: Type | undefined, object: HeapObject): boolean {
  if (type?.kind === "primitive") return false;
  if (type?.kind === "array") return object.type.kind === "array" || object.type.kind === "unknown";
  if (type?.kind === "library") return mayBeA(object, type.name);
  if (type?.kind === "missing")
    return (
      !object.site ||
      object.isLambda ||
      object.isUnknown ||
      object.outsideTypes.some(({ kind, name }) => kind === "missing" || name === "" || name === type.name)
    );
  if (type?.kind !== "class") return true;
  if (object.type.kind !== "class") return object.type.kind === "missing";
  return object.isLambda ? isInterface(type.declared) : object.classes.includes(type.declared);
}

/** Propagates objects along subset constraints, with watchers for the constraints that depend on them. */
export abstract class SubsetSolver {
  private readonly pending: [Pointer, HeapObject][] = [];
  private readonly deferred: (() => void)[] = [];

  /** Gives the pointer the objects of the program that an unknown one may be. True if it can be no other. */
  protected abstract replaces(pointer: Pointer, type: Type, unknown: HeapObject): boolean;

  contents(object: HeapObject): Pointer {
    return this.field(object, CONTENTS);
  }

  field(object: HeapObject, name: string): Pointer {
    return getOrAdd(object.fields, name, () => new Pointer());
  }

  union(pointers: readonly Pointer[]): Pointer {
    const all = new Pointer();
    for (const pointer of pointers) this.flow(pointer, all);
    return all;
  }

  /** The contents of the containers in `from` flow to `to`. */
  unpack(from: Pointer, to: Pointer): void {
    this.watch(from, (container) => container.site && this.flow(this.contents(container), to));
  }

  add(pointer: Pointer, object: HeapObject): Pointer {
    if (pointer.objects.has(object)) return pointer;
    if (object.isUnknown && pointer.type && this.replaces(pointer, pointer.type, object)) return pointer;
    if (!admits(pointer.type, object)) return pointer;
    if (pointer.objects === NO_OBJECTS) pointer.objects = new Set();
    (pointer.objects as Set<HeapObject>).add(object);
    this.pending.push([pointer, object]);
    return pointer;
  }

  flow(from: Pointer, to: Pointer): void {
    from.successors ??= new Set();
    if (from === to || from.successors.has(to)) return;
    from.successors.add(to);
    for (const object of from.objects) this.add(to, object);
  }

  /** `watcher` sees each object exactly once. */
  watch(pointer: Pointer, watcher: (object: HeapObject) => void): void {
    pointer.watchers ??= [];
    pointer.watchers.push(watcher);
    let missed = pointer.seen;
    if (missed === 0) return;
    this.later(() => {
      for (const object of pointer.objects) {
        watcher(object);
        if (--missed === 0) break;
      }
    });
  }

  /** Keeps the stack shallow however long a chain of calls is. */
  later(action: () => void): void {
    this.deferred.push(action);
  }

  settle(): void {
    while (this.deferred.length + this.pending.length > 0) {
      for (const action of this.deferred.splice(0)) action();
      for (const [pointer, object] of this.pending.splice(0)) {
        const { successors, watchers = [] } = pointer;
        const { length } = watchers;
        pointer.seen++;
        if (successors) for (const successor of successors) this.add(successor, object);
        for (let index = 0; index < length; index++) watchers[index](object);
      }
    }
  }
}

/** Gives a function that drops a solved pointer's constraints. Equal sets become one, so facts about a set are found once. */
export function finisher(): (pointer: Pointer) => void {
  const byHash = new Map<number, ReadonlySet<HeapObject>[]>();
  return (pointer) => {
    const { objects } = pointer;
    pointer.watchers = undefined;
    pointer.successors = undefined;
    if (objects.size === 0) return;
    let hash = 0;
    for (const { id } of objects) hash = (hash + Math.imul(id + 1, id + 0x9e3779b1)) | 0;
    const similar = getOrAdd(byHash, hash >> 2, () => []);
    const equal = similar.find(
      (each) =>
        each === objects || (each.size === objects.size && [...objects].every((one) => each.has(one))),
    );
    if (equal) pointer.objects = equal;
    else similar.push(objects);
  };
}

// How the library gets back into the program.
import { CALLBACKS } from "../jdk.js";
import {
  ancestryOf,
  type Call,
  type Creation,
  type Field,
  LAMBDA,
  type Method,
  type Site,
  type Type,
} from "../program.js";
import type { Context, HeapObject, Pointer } from "./graph.js";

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

export function methodsNamed({ type }: HeapObject, isWanted: (name: string) => boolean): Method[] {
  const found = new Map<string, Method[]>();
  for (const { methods } of type.kind === "class" ? ancestryOf(type.declared) : []) {
    for (const [name, overloads] of methods) {
      const concrete = overloads.filter(({ body, isStatic }) => body && !isStatic);
      if (isWanted(name) && !found.has(name) && concrete.length > 0) found.set(name, concrete);
    }
  }
  return [...found.values()].flat();
}

/** The methods that the library may call back. That takes a lambda, or an object with a supertype in the library. */
export function functionsOf(object: HeapObject): Method[] {
  return methodsNamed(
    object,
    (name) =>
      name === LAMBDA ||
      (CALLBACKS.has(name) &&
        object.outsideTypes.some((type) => !/^(Serializable|Cloneable|Comparable|Object)$/.test(type.name))),
  );
}

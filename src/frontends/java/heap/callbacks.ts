// How the library gets back into the program.
import { CALLBACKS } from "../jdk/methods.js";
import {
  type Call,
  type Creation,
  type Field,
  LAMBDA,
  type Method,
  type Site,
  type Type,
} from "../program.js";
import type { Context, HeapObject, Pointer, SubsetSolver } from "./graph.js";

/** A call or a creation in one context, with its arguments and where its result goes. */
export interface CallSite<At extends Site = Call | Creation> {
  readonly context: Context;
  readonly site: At;
  readonly args: readonly Pointer[];
  readonly result?: Pointer;
}

export type LibraryCall = Required<CallSite<Call>>;

/** What the library needs of the analysis. */
export interface Heap extends SubsetSolver {
  readonly anything: HeapObject;
  allocate(context: Context, site: Site, type: Type, label?: string): HeapObject;
  enter(at: CallSite, method: Method, receiver: HeapObject): Context;
  /** The library calls a method, and passes `given` for each of its parameters. */
  callBack(at: CallSite, method: Method, receiver: HeapObject, given: Pointer, result?: Pointer): void;
  staticField(field: Field): Pointer;
}

export function methodsNamed({ classes }: HeapObject, names: readonly string[]): Method[] {
  const found = new Map<string, Method[]>();
  for (const { methods } of classes) {
    for (const [name, overloads] of methods) {
      const concrete = overloads.filter(({ body, isStatic }) => body && !isStatic);
      if (names.includes(name) && !found.has(name) && concrete.length > 0) found.set(name, concrete);
    }
  }
  return [...found.values()].flat();
}

/** The methods that the library may call back. That takes a lambda, or an object with a supertype in the library. */
export function functionsOf(object: HeapObject): Method[] {
  const isFunction = object.outsideTypes.some(
    ({ name }) => !/^(Serializable|Cloneable|Comparable|Object)$/.test(name),
  );
  return methodsNamed(object, isFunction ? [LAMBDA, ...CALLBACKS] : [LAMBDA]);
}

/** The methods of these names that override the library's. */
export const hooksOf = (object: HeapObject, names: readonly string[]) =>
  object.outsideTypes.length > 0 ? methodsNamed(object, names) : [];

/** The library calls each of these objects as a function. */
export function callFunctions(heap: Heap, at: CallSite, objects: Pointer, given: Pointer, result?: Pointer) {
  heap.watch(objects, (object) => {
    for (const method of functionsOf(object)) heap.callBack(at, method, object, given, result);
  });
}

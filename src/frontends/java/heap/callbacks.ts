// How the library gets back into the program.
import type { StandIns } from "../harness/stand-ins.js";
import { CALLBACKS } from "../jdk/methods.js";
import {
  type Call,
  type Creation,
  type Field,
  type JavaClass,
  LAMBDA,
  type Method,
  type Site,
  type Type,
} from "../program.js";
import type { Exceptions } from "./exceptions.js";
import { type Context, type HeapObject, type Invocation, Pointer } from "./graph.js";
import type { SubsetSolver } from "./solver.js";

/** The hidden field for the functions that a JDK object calls: a set's comparator, or the parts of a composed function. */
export const FUNCTIONS = "(functions)";

/** A call or a creation in one context, with its arguments and where its result goes. */
export interface CallSite<At extends Site = Call | Creation> {
  readonly context: Context;
  readonly site: At;
  readonly args: readonly Pointer[];
  readonly result?: Pointer;
}

export type LibraryCall = Required<CallSite<Call>>;

/** What the library passes: the same for each parameter, or one for each. */
export type Given = Pointer | readonly Pointer[];

/** What the library needs of the analysis. */
export interface Heap extends SubsetSolver {
  readonly anything: HeapObject;
  /** The classes whose methods a library's clients call. None if the program has its own main. */
  readonly called: ReadonlySet<JavaClass>;
  object(type: Type, site?: Site, heapContext?: HeapObject | null, label?: string): HeapObject;
  allocate(context: Context, site: Site, type: Type, label?: string): HeapObject;
  enter(at: CallSite, method: Method, receiver: HeapObject): Context;
  callBack(at: CallSite, method: Method, receiver: HeapObject, given: Given, result?: Pointer): void;
  invoke(
    at: CallSite,
    method: Method,
    receiver: HeapObject | null,
    how?: Pick<Invocation, "isCallback" | "doubt">,
  ): void;
  readonly exceptions: Exceptions;
  readonly standIns: StandIns;
  constant(key: string): HeapObject;
  standInOf(declared: JavaClass): Pointer;
  staticField(field: Field): Pointer;
}

export const jdkType = (name: string): Type =>
  name === "[]" ? { kind: "array" } : { kind: "library", name };

/** The nearest method of each of these names, for each number of parameters. */
export function methodsNamed({ classes }: HeapObject, names: readonly string[]): Method[] {
  const found: Method[] = [];
  for (const { methods } of classes) {
    const isNew = ({ name, parameters }: Method) =>
      !found.some((other) => other.name === name && other.parameters.length === parameters.length);
    const own = names.flatMap((name) => methods.get(name) ?? []);
    found.push(...own.filter((method) => method.body && !method.isStatic && isNew(method)));
  }
  return found;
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
export function callFunctions(heap: Heap, at: CallSite, objects: Pointer, given: Given, result?: Pointer) {
  const arity = given instanceof Pointer ? undefined : given.length;
  // The parts of a composed function get its arguments and each other's results.
  let composed: { parts: Pointer; values: Pointer } | undefined;
  const call = (object: HeapObject, args: Given, to?: Pointer) => {
    const methods = functionsOf(object);
    const fitting = methods.filter(({ parameters }) => parameters.length === arity);
    for (const method of args === given && fitting.length > 0 ? fitting : methods)
      heap.callBack(at, method, object, args, to);
    if (object.type.kind === "class") return;
    if (!object.fields.has(FUNCTIONS)) {
      // A client's function may return anything.
      if (to) heap.flow(heap.contents(object), heap.add(to, heap.anything));
      return;
    }
    if (!composed) {
      const [parts, values] = [new Pointer(), heap.union(given instanceof Pointer ? [given] : given)];
      composed = { parts, values };
      heap.watch(parts, (part) => call(part, values, values));
      if (result) heap.flow(values, result);
    }
    heap.flow(heap.field(object, FUNCTIONS), composed.parts);
    if (/^(natural|reverse)Order$|^(thenC|c)omparing(By\w+)?$/.test(object.label))
      callNamed(heap, at, composed.values, ["compareTo"], composed.values);
  };
  heap.watch(objects, (object) => call(object, given, result));
}

export function callNamed(
  heap: Heap,
  at: CallSite,
  receivers: Pointer,
  names: readonly string[],
  given: Pointer,
) {
  heap.watch(receivers, (object) => {
    for (const method of methodsNamed(object, names))
      if (overridesJdk(method)) heap.callBack(at, method, object, given);
  });
}

const overridesJdk = ({ name, parameters }: Method) =>
  parameters.length === (name === "equals" || name === "compareTo" ? 1 : 0);

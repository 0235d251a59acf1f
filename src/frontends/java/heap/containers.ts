// What arrays and the JDK's objects hold, as the points-to sets tell it.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import {
  type Call,
  CONCURRENT,
  CONTENTS,
  type Creation,
  type Expression,
  type JavaNode,
  NOTHING,
} from "../program.js";
import { BACKING, type Context, type HeapObject, KEYS, type StateAccess, type ThreadKind } from "./graph.js";

export type Objects = ReadonlySet<HeapObject>;

export const isView = (object: HeapObject) => object.objectsIn(BACKING).size > 0;

/** The call or the creation that makes the object, unless it is made up. */
export const creatorOf = ({ site }: HeapObject) =>
  site && "kind" in site ? (site as Call | Creation) : undefined;

export const withBacking = (objects: Iterable<HeapObject>) =>
  reachableFrom(objects, (object) => object.objectsIn(BACKING));

/** Whether a call gets at the object inside its operand, as printing a list of lists does, or through a function. */
export const isNested = ({ object, via }: StateAccess) => object !== via && !withBacking([via]).has(object);

const insides = new WeakMap<JavaNode, Expression>();

/** Stands for all the nested objects that a call accesses. They may be shared although its operands are not. */
export const nestedIn = (site: JavaNode) => getOrAdd(insides, site, () => ({ ...NOTHING }));

/** What the JDK keeps in an object, under whatever name. */
export function keptIn(object: HeapObject): HeapObject[] {
  if (object.type.kind === "class") return [...object.objectsIn(CONTENTS), ...object.objectsIn(KEYS)];
  return [...object.fields].flatMap(([name, { objects }]) => (name === BACKING ? [] : [...objects]));
}

/** The objects, and all that the JDK can get at through them. */
export const unpacked = (objects: Iterable<HeapObject>) =>
  reachableFrom(objects, (object) => [...keptIn(object), ...object.objectsIn(BACKING)]);

/** Whether a call of the JDK may put something into one of its operands. */
export function mayFill(site: Call | Creation, operand: Expression, context: Context): boolean {
  if (site.kind === "new" || /^(remove|contains|take|poll|pop|clear)/.test(site.name)) return false;
  const accesses = (context.stateAccesses.get(site) ?? []).filter((each) => each.operand === operand);
  if (accesses.length > 0) return accesses.some(({ mode }) => mode !== "read");
  return operand === site.receiver || /^(arraycopy|addAll|toArray|drainTo|fill|copy|setAll)$/.test(site.name);
}

/** All the workers of a parallel stream fill one container of such a collector. */
export const isConcurrentCollector = (object: HeapObject) =>
  object.isA("Collector") && creatorOf(object)?.args.includes(CONCURRENT);

/** The threads of a parallel stream or the like, which have ended when the call that starts them returns. */
export const isParallelOperation = ({ handle }: ThreadKind) => /^(workers|ordered)$/.test(handle.label);

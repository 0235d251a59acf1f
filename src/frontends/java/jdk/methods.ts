// What the JDK's methods keep and call back, by name.
import { names } from "./names.js";

/** The one method of each functional interface. */
export const CALLBACKS = names(
  "run call accept apply test get compare applyAsInt applyAsLong applyAsDouble getAsInt getAsLong getAsBoolean",
);

export const NOT_A_LAMBDAS_OWN = names(
  "toString hashCode equals getClass wait notify notifyAll andThen compose negate and or reversed thenComparing",
);

/** Methods that call these overridable methods, of their receiver or of the listeners that it holds. */
export const HOOKS: readonly (readonly [ReadonlySet<string>, readonly string[]])[] = [
  [names("get"), ["initialValue"]],
  [names("put putAll putIfAbsent computeIfAbsent compute merge"), ["removeEldestEntry"]],
  [names("arrive arriveAndAwaitAdvance arriveAndDeregister"), ["onAdvance"]],
  [names("notifyObservers"), ["update"]],
  [names("firePropertyChange"), ["propertyChange"]],
  [names("execute submit invokeAll invokeAny schedule"), ["newThread", "rejectedExecution"]],
  [names("shutdown shutdownNow close"), ["terminated"]],
];
/** A collection class of the program inherits library methods that call these. */
export const COLLECTION_HOOKS = ["iterator", "hasNext", "next", "get", "size", "entrySet"];
export const isCollectionBase = (name: string) =>
  /^(Iterable|Collection|Abstract(Collection|List|Set|Map|Queue))$/.test(name);
export const OBJECT_METHODS = names("wait notify notifyAll getClass hashCode equals toString clone");
/** Methods that keep or pass on a function without calling it. */
export const STORING = names(`
  add addAll addFirst addLast addElement insertElementAt offer offerFirst offerLast push put putAll putIfAbsent set
  remove removeElement contains of asList singleton singletonList requireNonNull println print append equals getOrDefault`);

/** Library methods, each with the methods that it calls on its arguments. */
export const IMPLIED_CALLS: readonly (readonly [ReadonlySet<string>, readonly string[]])[] = [
  [names("println print printf format append valueOf toString concat"), ["toString"]],
  [
    names(`contains containsKey containsValue indexOf lastIndexOf remove removeElement equals hash hashCode
      containsAll removeAll retainAll addIfAbsent frequency disjoint deepEquals deepHashCode distinct`),
    ["equals", "hashCode"],
  ],
  [names("sort parallelSort sorted binarySearch min max"), ["compareTo"]],
];

/** These make the same calls on what their receiver holds. */
export const ON_ALL_ELEMENTS = names(
  "sort sorted min max distinct equals hashCode toString containsAll removeAll retainAll",
);

/** What a collection calls on its keys, by the names of its classes or of the method that made it. */
export function keyMethodsOf(kinds: readonly string[]): string[] {
  const isOrdered = (kind: string) =>
    /^(Tree|Sorted|Navigable|ConcurrentSkipList)(Set|Map)$|^(Priority\w*|Delay)Queue$/.test(kind);
  if (kinds.some(isOrdered)) return ["compareTo"];
  const isHashed = (kind: string) =>
    /(Set|Map|^Hashtable)$/.test(kind) && !/^(Identity|Enum|Bit|Abstract)/.test(kind);
  return kinds.some(isHashed) ? ["hashCode", "equals"] : [];
}
export const ADDS = names(
  "add addFirst addLast addElement offer offerFirst offerLast push put putIfAbsent set",
);
/** On a set, a map or a priority queue, their first argument is a key or a collection of keys. */
export const KEYED_CALLS = names(`
  add addAll offer put putAll putIfAbsent get getOrDefault contains containsKey containsAll remove removeAll replace
  compute computeIfAbsent computeIfPresent merge floor ceiling higher lower floorKey ceilingKey higherKey lowerKey
  floorEntry ceilingEntry higherEntry lowerEntry headSet tailSet subSet headMap tailMap subMap`);
/** A priority queue compares what is left after these. */
export const REORDERS = names("poll take remove drainTo");
/** What these return or leave behind may lack some of a collection's elements. */
export const DROPS = names(`
  clear remove removeIf removeAll retainAll removeFirst removeLast removeElement removeElementAt poll pollFirst pollLast
  pop take subList filter limit skip`);
/** The methods of Collections that wrap another collection. */
export const WRAPS = /^(synchronized|unmodifiable|checked|newSetFromMap)/;

/** They turn their arguments into text and keep nothing. */
export const SINKS = names("StringBuilder StringBuffer PrintStream PrintWriter Logger");

export const REFLECTION = names(
  "invoke invokeExact newInstance newProxyInstance setAccessible getDeclaredField getDeclaredFields getField getFields newUpdater findVarHandle readObject",
);

/** They throw only when the thread is interrupted. */
export const QUIET = names(
  "start join sleep yield wait await notify notifyAll signal signalAll lock unlock shutdown awaitTermination",
);

export const ITERATES = names("iterator hasNext next size");

/** For methods that work on a whole array: which arguments they read, and which they write. */
export const ARRAY_METHODS = new Map<string, { reads: number[]; writes: number[] }>([
  ["arraycopy", { reads: [0], writes: [2] }],
  ["fill", { reads: [], writes: [0] }],
  ["setAll", { reads: [], writes: [0] }],
  ["sort", { reads: [0], writes: [0] }],
  ["read", { reads: [], writes: [0] }],
  ...["copyOf", "copyOfRange", "toString", "stream", "binarySearch", "hashCode", "write"].map(
    (name): [string, { reads: number[]; writes: number[] }] => [name, { reads: [0], writes: [] }],
  ),
  ["equals", { reads: [0, 1], writes: [] }],
]);

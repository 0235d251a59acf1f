// What the JDK's methods keep and call back, by name.
import { names } from "./names.js";

/** The one method of each functional interface, and those of a visitor of files. */
export const CALLBACKS = names(`
  run call accept apply test get compare applyAsInt applyAsLong applyAsDouble getAsInt getAsLong getAsBoolean
  preVisitDirectory visitFile visitFileFailed postVisitDirectory`);
/** The other types that a program implements so that the JDK calls it back. */
export const LISTENERS = names(`
  EventListener CompletionHandler Handler Authenticator ProxySelector CookieHandler CookieStore ResponseCache Driver
  URLStreamHandler URLStreamHandlerFactory ObjectInputFilter`);

export const NOT_A_LAMBDAS_OWN = names(
  "toString hashCode equals getClass wait notify notifyAll andThen compose negate and or reversed thenComparing",
);

type Hooks = readonly (readonly [RegExp, readonly string[]])[];

/** Methods that call these overridable methods, of their receiver or of the listeners that it holds. */
export const HOOKS: Hooks = [
  [/^arrive/, ["onAdvance"]],
  [/^notifyObservers$/, ["update"]],
  [/^firePropertyChange$/, ["propertyChange"]],
  [/^(execute|submit|invokeAll|invokeAny|schedule)$/, ["newThread", "rejectedExecution"]],
  [/^(log|logp|severe|warning|info|config|fine|finer|finest)$/, ["publish"]],
  [/^(shutdown|shutdownNow|close)$/, ["terminated"]],
];
/** The same for the streams of bytes and characters, which pass a call on to those that they wrap. */
export const STREAM_HOOKS: Hooks = [
  [/^(write|print|format|append|newLine)/, ["write"]],
  [/^(read|skip|transferTo|lines)/, ["read"]],
  [/^flush$/, ["write", "flush"]],
  [/^close$/, ["flush", "close"]],
];
/** The methods that a collection of the program inherits call these of its own: to read it, and to change it. */
export const READING_HOOKS = ["iterator", "entrySet", "size", "get", "hasNext", "next"];
export const WRITING_HOOKS = ["add", "offer", "set", "put", "remove", "poll"];
/** Of a function, these make another. */
export const COMBINATORS = /^(andThen|compose|negate|and|or|reversed|thenComparing\w*)$/;
export const OBJECT_METHODS = names("wait notify notifyAll getClass hashCode equals toString clone");
/** What a collection calls on its keys, by the names of its classes or of the method that made it. */
export function keyMethodsOf(kinds: readonly string[]): string[] {
  const isOrdered = (kind: string) =>
    /^(Tree|Sorted|Navigable|ConcurrentSkipList)(Set|Map)$|^(Priority\w*|Delay)Queue$/.test(kind);
  if (kinds.some(isOrdered)) return ["compareTo"];
  const isHashed = (kind: string) =>
    /(Set|Map|^Hashtable|^KeySetView)$/.test(kind) && !/^(Identity|Enum|Bit|Abstract)/.test(kind);
  return kinds.some(isHashed) ? ["hashCode", "equals"] : [];
}
export const ADDS = names(
  "add addFirst addLast addElement offer offerFirst offerLast push put putIfAbsent set",
);
/** What these return or leave behind may lack some of a collection's elements. */
export const DROPS = names(`
  clear remove removeIf removeAll retainAll removeFirst removeLast removeElement removeElementAt poll pollFirst pollLast
  pop take subList filter limit skip`);
/** They keep a function for a later call that is known, such as the one that tells the listeners. */
export const KEEPS_FUNCTION =
  /^(unstarted|newThread|(add|remove|delete)(Observer|PropertyChangeListener)|set\w*(Handler|Factory))$/;

/** They throw only when the thread is interrupted. */
export const QUIET = names(
  "start join sleep yield wait await notify notifyAll signal signalAll lock unlock shutdown awaitTermination",
);

export const ITERATES = names("iterator hasNext next size");

// The JDK's types, by simple name.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { HIERARCHY } from "./hierarchy.js";
import { names } from "./names.js";

const PARENTS = new Map(
  HIERARCHY.split(";").flatMap((group) => {
    const [types, parents = ""] = group.split("<");
    return [...names(types)].map((name) => [name, parents.match(/\w+/g) ?? []]);
  }),
);
PARENTS.delete("");

/** Those that need no import. */
const JAVA_LANG = names(`
  Object String StringBuilder StringBuffer CharSequence Math StrictMath System Runtime Class ClassLoader ClassValue Enum Record
  Void Number Boolean Byte Character Short Integer Long Float Double Comparable Iterable Cloneable AutoCloseable Runnable Thread
  ThreadGroup ThreadLocal InheritableThreadLocal Throwable Process ProcessBuilder ProcessHandle StackTraceElement StackWalker
  Appendable Readable Package Module SecurityManager ThreadDeath RuntimePermission ScopedValue UncaughtExceptionHandler`);

const isThrowable = (name: string) => /(Exception|Error)$/.test(name);
export const needsNoImport = (name: string) => JAVA_LANG.has(name) || isThrowable(name);
export const isJdkName = (name: string) =>
  PARENTS.has(name) || needsNoImport(name) || IMPLICIT_SUPERTYPES.has(name);

/** Whether `isJdkName` knows all that `import path.*` brings. */
export const isListedPackage = (path: string) =>
  /^java\.(lang(\.ref|\.reflect)?|util(\.(concurrent.*|function|stream|regex|logging|zip))?|io|nio|net|text|time|math|sql)$/.test(
    path,
  );

const WELL_KNOWN =
  /^(org\.slf4j|org\.apache\.(log4j|logging\.log4j|commons\.(logging|lang3?\.(Validate|StringUtils)))|com\.google\.common\.base\.(Preconditions|Verify|Strings)|org\.springframework\.util\.(Assert|StringUtils))\b/;

/** Well-known loggers and checks of arguments count as the JDK's. The toolkits call back on threads of their own, so they count as missing code. */
export const isJdkPath = (path: string) =>
  (/^(javax?|jakarta|org\.w3c\.dom|org\.xml\.sax)\b/.test(path) || WELL_KNOWN.test(path)) &&
  (!/^(java\.awt|javax\.swing|java\.rmi)\b/.test(path) || /\.(SwingUtilities|EventQueue)$/.test(path));

const supertypes = new Map<string, ReadonlySet<string>>();

/** The type itself and all that it is known to extend. */
export function supertypesOf(name: string): ReadonlySet<string> {
  const parentsOf = (each: string) => PARENTS.get(each) ?? (isThrowable(each) ? ["Throwable"] : []);
  return getOrAdd(supertypes, name, () => reachableFrom([name], parentsOf));
}

/** Whether all of its supertypes are known. */
export const isListed = (name: string) => PARENTS.has(name) || IMPLICIT_SUPERTYPES.has(name);

/** A class may be one of these without saying so. */
export const IMPLICIT_SUPERTYPES = names(
  "Object Enum Record Comparable Serializable Cloneable Constable Annotation",
);

/** The types that a primitive value can be boxed to. */
export const BOXES = names("Boolean Byte Character Short Integer Long Float Double Number Object Comparable");

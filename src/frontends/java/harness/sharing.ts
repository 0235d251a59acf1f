// Which classes are meant for use by several threads, and why.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { jdkClassOf } from "../jdk/classes.js";
import { ACQUIRES } from "../jdk/locks.js";
import { names } from "../jdk/names.js";
import { supertypesOf } from "../jdk/types.js";
import {
  ancestryOf,
  type Expression,
  type Field,
  isInterface,
  isMain,
  type JavaClass,
  type JavaNode,
  type Method,
  type Type,
} from "../program.js";
import { typeOf } from "../read/overloads.js";
import {
  extendsOutside,
  fieldsOf,
  isAnnotated,
  isAnonymous,
  nodesOf,
  ownMethodsOf,
  topLevelOf,
} from "./members.js";

export interface Sharing {
  readonly reason: string;
  /** Threads share many of its objects, its only object, or nothing but its static fields. */
  readonly objects: "many" | "one" | "none";
  /** An annotation, a supertype or the user says so. */
  readonly isStated: boolean;
}

const BEANS = names(`
  Component Service Repository Controller RestController ControllerAdvice RestControllerAdvice Configuration
  Singleton ApplicationScoped WebServlet WebFilter`);
const OTHER_SCOPES = names(`
  RequestScope SessionScope StepScope JobScope Prototype RequestScoped SessionScoped ConversationScoped ViewScoped Dependent
  Stateless Stateful`);
const PROMISES = names("ThreadSafe Immutable Sharable");
export const GUARDS = names("GuardedBy");
const SYNCHRONISERS = names(
  "Lock ReadWriteLock StampedLock Semaphore CountDownLatch CyclicBarrier Phaser Exchanger",
);

/** A stub among the sources counts as the framework's class. */
const isBelow = (declared: JavaClass, names: RegExp) =>
  ancestryOf(declared)
    .slice(1)
    .some(({ name }) => names.test(name));

export const isServlet = (declared: JavaClass) =>
  (declared.methods.has("doFilter") &&
    (extendsOutside(declared, "Filter") || isBelow(declared, /^(Http)?Filter$/))) ||
  (!/^(Http|Generic)?Servlet$/.test(declared.name) &&
    (extendsOutside(declared, "Servlet") || isBelow(declared, /^(Http|Generic)?Servlet$/))) ||
  (declared.methods.has("doFilterInternal") && declared.supertypes.length > 0);

/** Why clients may not share it, if it says so. */
export function denialOf(declared: JavaClass): string | undefined {
  const { annotations } = declared;
  if (annotations?.has("NotThreadSafe")) return "it is marked @NotThreadSafe";
  const scope = annotations?.get("Scope");
  const other =
    isAnnotated(declared, OTHER_SCOPES) ?? (scope && !/singleton|application/i.test(scope) && "Scope");
  return other ? `@${other} gives each use its own object` : undefined;
}

function statedSharing(declared: JavaClass): Sharing | undefined {
  const said = (reason: string, objects: Sharing["objects"]) => ({ reason, objects, isStated: true });
  if (isServlet(declared)) return said("it is a servlet or a filter", "one");
  const bean = isAnnotated(declared, BEANS);
  if (bean) return said(`@${bean} makes it a singleton`, "one");
  for (const each of ancestryOf(declared)) {
    const promise = isAnnotated(each, PROMISES);
    if (promise) return said(`${each === declared ? "it" : each.name} is marked @${promise}`, "many");
    if ([...each.fields.values(), ...ownMethodsOf(each)].some((member) => isAnnotated(member, GUARDS)))
      return said("it uses @GuardedBy", "many");
  }
  return undefined;
}

const isA = (type: Type | undefined, wanted: (name: string) => boolean) =>
  type?.kind === "library" && [...supertypesOf(type.name)].some(wanted);
const protectionOf = (type: Type) =>
  type.kind === "library" ? jdkClassOf([type.name])?.protection : undefined;

/** What using this type says about its user. */
function signOfType(type: Type): string | undefined {
  if (type.kind === "array") return type.element && signOfType(type.element);
  if (type.kind !== "library") return undefined;
  const article = /^[AEIOU]/.test(type.name) ? "an" : "a";
  const isSign =
    protectionOf(type) === "concurrent" ||
    isA(type, (name) => SYNCHRONISERS.has(name) || name === "Executor");
  return isSign ? `it uses ${article} ${type.name}` : undefined;
}

function signOfNode(node: JavaNode): string | undefined {
  if (node.kind === "locked") return node.calls ? "it takes a lock" : "it has a synchronized block";
  if (node.kind === "new") {
    const { type } = node;
    const isThread =
      type.kind === "class"
        ? extendsOutside(type.declared, "Thread")
        : isA(type, (name) => /^(Thread|Timer)$/.test(name));
    return isThread ? "it starts threads" : signOfType(type);
  }
  if (node.kind !== "call") return undefined;
  if (
    /^(parallel|parallelStream|runAsync|supplyAsync|startVirtualThread|ofVirtual|ofPlatform)$/.test(node.name)
  )
    return "it starts threads";
  if (node.type?.kind !== "library" || node.receiver) return undefined;
  if (node.type.name === "Executors") return "it starts threads";
  return /^(synchronized[A-Z]|newKeySet$)/.test(node.name) ? "it uses a thread-safe collection" : undefined;
}

const isOfClass = (lock: Expression) =>
  lock.kind === "constant" || (lock.kind === "field" && lock.base === null);

export class SharedClasses {
  private readonly nested = new Map<JavaClass, JavaClass[]>();
  private readonly known = new Map<JavaClass, Sharing | undefined>();
  /** The static fields that are assigned, or whose elements are, after their class has been initialised. */
  private readonly changed = new Set<Field>();
  /** For each class, the others that make its objects. */
  private readonly makers = new Map<JavaClass, Set<JavaClass>>();

  /** The classes whose objects, or whose fields, other code uses as locks. */
  private readonly locked = new Set<JavaClass>();
  /** Those among them that are locked through a variable, so that a client may choose the objects. */
  private readonly chosen = new Set<JavaClass>();

  constructor(private readonly classes: readonly JavaClass[]) {
    for (const declared of classes.filter((each) => !isAnonymous(each))) {
      if (declared.outer) getOrAdd(this.nested, declared.outer, () => []).push(declared);
      for (const method of ownMethodsOf(declared).filter((each) => !isMain(each)))
        for (const node of nodesOf(method)) {
          if (node.kind === "new" && node.type.kind === "class" && node.type.declared !== declared)
            getOrAdd(this.makers, node.type.declared, () => new Set()).add(declared);
          const lock =
            node.kind === "locked"
              ? node.lock
              : node.kind === "call" && ACQUIRES.has(node.name) && node.receiver;
          for (const type of lock
            ? [lock, ...(lock.kind === "field" && lock.base ? [lock.base] : [])].map(typeOf)
            : [])
            if (type.kind === "class") this.locked.add(type.declared);
          if (lock && lock.kind === "local" && lock.variable.type.kind === "class")
            this.chosen.add(lock.variable.type.declared);
          const target =
            node.kind === "assign" && (node.target.kind === "element" ? node.target.array : node.target);
          if (target && target.kind === "field" && target.field?.isStatic && method !== declared.initialiser)
            this.changed.add(target.field);
        }
    }
  }

  /** The classes that clients call. Any other that looks shared is checked as far as these use it. */
  all(): Map<JavaClass, Sharing> {
    const found = new Map<JavaClass, Sharing>();
    for (const declared of this.classes) {
      const sharing = this.isNamed(declared) && this.sharingOf(declared);
      if (sharing && !this.isPart(declared, sharing)) found.set(declared, sharing);
    }
    return found;
  }

  sharingOf(declared: JavaClass): Sharing | undefined {
    return getOrAdd(this.known, declared, () => {
      if (denialOf(declared)) return undefined;
      return (isInterface(declared) ? undefined : statedSharing(declared)) ?? this.actedSharing(declared);
    });
  }

  /** The static fields through which all threads get the same objects of a class. */
  instancesOf(declared: JavaClass): Field[] {
    return [declared, ...(this.nested.get(declared) ?? [])]
      .flatMap(({ fields }) => [...fields.values()])
      .filter(({ isStatic, type }) => isStatic && type.kind === "class" && type.declared === declared);
  }

  /** Whether a client can name it and make its objects. */
  private isNamed({ isHidden, isInner }: JavaClass): boolean {
    return !isHidden && !isInner;
  }

  /** Whether it is not public, and only shared classes make its objects. Then their locks may be what guards it. */
  private isPart(declared: JavaClass, { isStated, objects }: Sharing): boolean {
    if (declared.isPublic || isStated || objects !== "many") return false;
    // A class that is not public either may be a part itself, so look on to its makers.
    const makersOf = (each: JavaClass) =>
      [...(this.makers.get(each) ?? [])].map(topLevelOf).filter((maker) => maker !== each);
    const users = reachableFrom(makersOf(declared), (each) => (each.isPublic ? [] : makersOf(each)));
    const wholes = [...users].filter(
      (each) => each !== declared && (each.isPublic || makersOf(each).length === 0),
    );
    return wholes.length > 0 && wholes.every((each) => (this.sharingOf(each)?.objects ?? "none") !== "none");
  }

  /** The class, its supertypes, and the classes inside those that no client can use by themselves. */
  private partsOf(declared: JavaClass): JavaClass[] {
    const parts = new Set(ancestryOf(declared));
    for (const each of parts)
      for (const inner of this.nested.get(each) ?? []) if (!this.isNamed(inner)) parts.add(inner);
    return [...parts];
  }

  private actedSharing(declared: JavaClass): Sharing | undefined {
    const parts = this.partsOf(declared);
    const fields = parts.flatMap((each) => [...each.fields.values()]);
    const methods = parts.flatMap(ownMethodsOf).filter((method) => !isMain(method));
    const signAmong = (isStatic: boolean) => {
      const signOfMethod = (method: Method) =>
        method.isSynchronized && method.isStatic === isStatic
          ? "it has synchronized methods"
          : nodesOf(method)
              .filter(
                (node) =>
                  (method.isStatic ||
                    (node.kind === "locked" && isOfClass(node.lock) && !this.hasState(declared))) ===
                  isStatic,
              )
              .map(signOfNode)
              .find(Boolean);
      const signOfField = (field: Field) =>
        field.isStatic === isStatic &&
        (field.isVolatile ? `its field ${field.name} is volatile` : signOfType(field.type));
      return methods.map(signOfMethod).find(Boolean) || fields.map(signOfField).find(Boolean);
    };
    const isSingleton = this.instancesOf(declared).length > 0 && this.hasState(declared);
    const own =
      signAmong(false) ||
      (parts.some((each) => this.locked.has(each)) &&
        (this.hasState(declared) || this.chosen.has(declared)) &&
        "its objects are used as locks") ||
      (isSingleton && "a static field holds an object of it that can change");
    if (own) return { reason: own, objects: "many", isStated: false };
    const mutable = fields.find((field) => field.isStatic && field.set !== null && this.isMutable(field));
    const reason = signAmong(true) || (mutable && `its static field ${mutable.name} can change`);
    return reason ? { reason, objects: "none", isStated: false } : undefined;
  }

  private hasState(declared: JavaClass): boolean {
    const changes = ({ isFinal, type }: Field) =>
      !isFinal || (protectionOf(type) ?? "stateless") !== "stateless";
    return fieldsOf(declared).some((field) => !field.isStatic && changes(field));
  }

  private isMutable(field: Field): boolean {
    const { type } = field;
    if (this.changed.has(field)) return true;
    return type.kind === "class"
      ? this.hasState(type.declared)
      : (protectionOf(type) ?? "stateless") !== "stateless";
  }
}

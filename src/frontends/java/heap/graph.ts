// Abstract objects, the contexts in which methods run, and sets of objects that flow into each other.
import { supertypesOf } from "../jdk/types.js";
import {
  ancestryOf,
  type Call,
  type Creation,
  type Expression,
  type Field,
  type JavaClass,
  type JavaNode,
  type Method,
  type Site,
  type Type,
  type Variable,
} from "../program.js";

export const NO_OBJECTS: ReadonlySet<HeapObject> = new Set();

/** The hidden field of a view, such as an iterator, a wrapper, a read lock or a condition: what it is a view of. */
export const BACKING = "(backing)";
/** The hidden field for the keys of a map. Its values are its contents. */
export const KEYS = "(keys)";

/** What a call of the JDK does to the state of an array or of a JDK object. */
export interface StateAccess {
  /** It holds the state, so it is never a view. */
  readonly object: HeapObject;
  /** The field that an updater or a VarHandle works on. Then `object` is of a class of the sources. */
  readonly field?: Field;
  /** The receiver or argument that leads to the object, and the object or the view that this holds. */
  readonly operand: Expression;
  readonly via: HeapObject;
  /**
   * `write` changes the state whatever it was, as `set`, `put` and `add` do. `update` computes the new state from the old
   * one in the same step, as `incrementAndGet` and `merge` do. `conditional` tests the state again in the same step, as
   * `compareAndSet`, `putIfAbsent` and `poll` do.
   */
  readonly mode: "read" | "write" | "update" | "conditional";
  /** It may take an element out, so that a later look-up fails. */
  readonly removes: boolean;
  /** The call holds the monitor of this object, as the methods of a Vector do; or it is thread-safe by other means. */
  readonly guard: HeapObject | "concurrent" | null;
  /** The functions that it calls back run under that guard, as those of `compute` do. */
  readonly guardsCallbacks: boolean;
}

/** All the objects that one site creates on behalf of one other abstract object. */
export class HeapObject {
  readonly fields = new Map<string, Pointer>();
  /** The contexts that create it. */
  allocators = new Set<Context>();
  /** Its class and that one's supertypes in the sources; none if it is from outside them. */
  readonly classes: readonly JavaClass[];
  /** The library or missing classes that it is or extends. */
  readonly outsideTypes: readonly Extract<Type, { name: string }>[];

  constructor(
    readonly id: number,
    readonly type: Type,
    /** Absent for literals and for the objects that the library makes up. */
    readonly site?: Site,
    readonly heapContext: HeapObject | null = null,
    /** For a library object that a method made: that method's name. */
    readonly label = "",
  ) {
    this.classes = type.kind === "class" ? ancestryOf(type.declared) : [];
    const types = type.kind === "class" ? this.classes.flatMap(({ supertypes }) => supertypes) : [type];
    this.outsideTypes = types.filter((each) => "name" in each);
  }

  /** It comes from a client or from code that we cannot see, and may be of any class. */
  get isUnknown(): boolean {
    const { type, site } = this;
    return site !== undefined && (type.kind === "unknown" || (type.kind === "missing" && type.name === ""));
  }

  /** A client of a library hands it in. */
  get isForeign(): boolean {
    return (this.site as Creation | undefined)?.isForeign === true;
  }

  get isLambda(): boolean {
    return this.type.kind === "class" && this.type.declared.isLambda;
  }

  fieldNamed(name: string): Field | undefined {
    return this.classes.find(({ fields }) => fields.has(name))?.fields.get(name);
  }

  /** What one of its fields may hold. */
  objectsIn(field: string): ReadonlySet<HeapObject> {
    return this.fields.get(field)?.objects ?? NO_OBJECTS;
  }

  isA(name: string): boolean {
    return this.outsideTypes.some((type) => supertypesOf(type.name).has(name));
  }
}

/** The objects that a variable, a field or an expression may hold. */
export class Pointer {
  objects = NO_OBJECTS;
  /** How many of its objects, in the order of their arrival, the watchers have seen. */
  seen = 0;
  watchers: ((object: HeapObject) => void)[] | undefined;
  successors: Set<Pointer> | undefined;

  constructor(readonly type?: Type) {}
}

export interface Invocation {
  readonly from: Context;
  readonly site: Call | Creation;
  readonly callee: Context;
  /** The library calls it back, any number of times and with arguments of its own. */
  readonly isCallback: boolean;
  /** Names the code, such as reflection, that may make this call but is not known to. */
  readonly doubt?: string;
}

/** The threads that one abstract Thread or Future stands for. */
export interface ThreadKind {
  readonly handle: HeapObject;
  readonly bodies: Set<Context>;
  readonly starts: { readonly from: Context; readonly site: Call }[];
  readonly pools: Set<HeapObject>;
  /** One handle may stand for several threads that run at once, as for a periodic task. */
  isRepeated: boolean;
  /** Names the code that may start these threads but is not known to. */
  doubt?: string;
}

/** A method for one receiver, or a static method for one call. */
export class Context {
  readonly variables = new Map<Variable, Pointer>();
  readonly values = new Map<Expression, Pointer>();
  readonly result: Pointer;
  readonly invocations = new Map<JavaNode, Invocation[]>();
  readonly callers: Invocation[] = [];
  readonly starts = new Map<Call, Set<ThreadKind>>();
  readonly threads = new Set<ThreadKind>();
  /** The calls that may reach the JDK. */
  readonly libraryCalls = new Set<JavaNode>();
  readonly stateAccesses = new Map<JavaNode, StateAccess[]>();

  constructor(
    readonly id: number,
    readonly method: Method,
    readonly receiver: HeapObject | null,
    /** Qualifies the objects that it allocates: its receiver, or else its caller's heap context. */
    readonly heapContext: HeapObject | null,
  ) {
    this.result = new Pointer(method.returns);
  }

  /** The contexts that a node may call by itself. */
  calleesOf(node: JavaNode): Context[] {
    return (this.invocations.get(node) ?? []).map(({ callee }) => callee);
  }

  objectsOf(expression: Expression): ReadonlySet<HeapObject> {
    return this.values.get(expression)?.objects ?? NO_OBJECTS;
  }
}

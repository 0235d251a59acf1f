// How finely the points-to analysis tells objects and calls apart.

import { getOrAdd } from "../../../../cpds/collections.js";
import { extendsOutside } from "../harness/members.js";
import { supertypesOf } from "../jdk/types.js";
import type { Creation } from "../program.js";
import {
  ancestryOf,
  type Field,
  type JavaClass,
  type JavaNode,
  type Method,
  type Site,
  type Type,
  UNKNOWN_TYPE,
  type Variable,
} from "../program.js";
import type { CallSite } from "./callbacks.js";
import { Context, HeapObject, Pointer } from "./graph.js";
import { SubsetSolver } from "./solver.js";

/** Past these, contexts and objects are merged. That costs precision and never soundness. */
const MAX_CONTEXTS_OF_STATIC_METHOD = 32;
const MAX_ARGUMENT_SITES = 2;
const MAX_OBJECTS_OF_SITE = 24;
const MAX_OBJECTS_OF_CLASS = 32;
/** A program with this many methods or contexts is large. Then the three limits on how many are an eighth. */
const LARGE = { methods: 1500, contexts: 4000 };
const MAX_HEAP_CONTEXT_DEPTH = 3;

export abstract class Contexts extends SubsetSolver {
  readonly contexts: Context[] = [];
  /** Told how many contexts there are, as they grow. */
  onProgress: ((contexts: number) => void) | undefined;
  readonly objects: HeapObject[] = [];
  readonly statics = new Map<Field, Pointer>();
  /** The static initialisers that run. */
  readonly initialisers = new Map<JavaClass, Context>();
  /** Stands for every object that the library makes up. It is never one object, and holds nothing. */
  readonly anything = this.object(UNKNOWN_TYPE);
  private readonly constants = new Map<string, HeapObject>();
  private readonly byMethod = new Map<Method, Map<string, Context>>();
  private readonly argumentSites = new Map<JavaClass, Site[]>();
  private readonly bySite = new Map<Site, Map<string, HeapObject>>();
  private readonly siteIds = new Map<Site, number>();
  /** The call that each static context was made for. */
  private readonly callSites = new Map<Context, number>();
  private readonly counts = new Map<JavaClass, number>();

  private readonly methodCount: number;

  constructor(classes: readonly JavaClass[]) {
    super();
    this.methodCount = classes.flatMap(({ methods }) => [...methods.values()].flat()).length;
  }

  /** Adds the constraints of some code. */
  protected abstract visit(node: JavaNode, context: Context): void;

  object(type: Type, site?: Site, heapContext: HeapObject | null = null, label = ""): HeapObject {
    const object = new HeapObject(this.objects.length, type, site, heapContext, label);
    this.objects.push(object);
    return object;
  }

  constant(key: string): HeapObject {
    return getOrAdd(this.constants, key, () =>
      this.object({ kind: "library", name: key.startsWith('"') ? "String" : "Class" }, undefined, null, key),
    );
  }

  /** Past a few, a client's arguments of one class are one abstract object, whichever method they are for. */
  private siteFor(context: Context, site: Site, type: Type): Site {
    if (
      !(site as Creation).isForeign ||
      type.kind !== "class" ||
      context.threads.size === 0 ||
      site.loop === 0
    )
      return site;
    const sites = getOrAdd(this.argumentSites, type.declared, () => []);
    if (sites.length < MAX_ARGUMENT_SITES && !sites.includes(site)) sites.push(site);
    return sites.includes(site) ? site : sites[0];
  }

  allocate(context: Context, given: Site, type: Type, label = ""): HeapObject {
    const site = this.siteFor(context, given, type);
    const known = getOrAdd(this.bySite, site, () => new Map<string, HeapObject>());
    const heapContexts = [];
    for (let heapContext = context.heapContext; heapContext; heapContext = heapContext.heapContext)
      heapContexts.push(heapContext);
    const own = `${label} ${context.heapContext?.id} ${this.callSites.get(context)}`;
    const count = type.kind === "class" ? (this.counts.get(type.declared) ?? 0) : 0;
    const merges =
      isPlain(type) ||
      (this.isLarge && type.kind === "class" && (context.method.isStatic || isStateless(type.declared))) ||
      (count >= this.limit(MAX_OBJECTS_OF_CLASS) && !known.has(own)) ||
      heapContexts.length > MAX_HEAP_CONTEXT_DEPTH ||
      heapContexts.some((heapContext) => heapContext.site === site) ||
      (known.size >= this.limit(MAX_OBJECTS_OF_SITE) && !known.has(own));
    if (type.kind === "class" && !known.has(merges ? label : own)) this.counts.set(type.declared, count + 1);
    const object = getOrAdd(known, merges ? label : own, () =>
      this.object(type, site, merges ? null : context.heapContext, label),
    );
    object.allocators.add(context);
    return object;
  }

  private limit(most: number): number {
    return this.isLarge ? most / 8 : most;
  }

  private get isLarge(): boolean {
    return this.methodCount >= LARGE.methods || this.contexts.length >= LARGE.contexts;
  }

  variable(context: Context, variable: Variable): Pointer {
    return getOrAdd(context.variables, variable, () => new Pointer(variable.type));
  }

  /** The context of a method for a receiver, with its arguments and result connected. */
  enter(at: CallSite, method: Method, receiver: HeapObject | null): Context {
    const { context: from, site, args, result } = at;
    const siteId = getOrAdd(this.siteIds, site, () => this.siteIds.size);
    const known = this.byMethod.get(method);
    const own = `${siteId} ${from.heapContext?.id}`;
    const merges =
      (this.isLarge && passesOnlyValues(method)) ||
      (known !== undefined && known.size >= this.limit(MAX_CONTEXTS_OF_STATIC_METHOD) && !known.has(own));
    const callee =
      method.isStatic || !receiver
        ? this.contextOf(method, merges ? "" : own, undefined, merges ? null : from.heapContext)
        : this.contextOf(method, `${receiver.id}`, receiver);
    if (method.isStatic && !merges) this.callSites.set(callee, siteId);
    const { parameters, isVariadic } = method;
    args.forEach((arg, index) => {
      const parameter = parameters[Math.min(index, parameters.length - 1)];
      if (parameter) this.flow(arg, this.variable(callee, parameter));
      if (!isVariadic || index < parameters.length - 1) return;
      const array = this.allocate(from, site, { kind: "array" }, "arguments");
      this.flow(arg, this.contents(array));
      this.add(this.variable(callee, parameter), array);
    });
    if (result) this.flow(callee.result, result);
    return callee;
  }

  protected contextOf(method: Method, key = "", receiver?: HeapObject, heapContext = receiver ?? null) {
    const known = getOrAdd(this.byMethod, method, () => new Map<string, Context>());
    return getOrAdd(known, key, () => {
      const context = new Context(this.contexts.length, method, receiver ?? null, heapContext);
      if (this.contexts.push(context) % 256 === 0) this.onProgress?.(this.contexts.length);
      this.later(() => {
        this.initialise(method.owner);
        if (method.body) this.visit(method.body, context);
      });
      return context;
    });
  }

  initialise(declared: JavaClass): void {
    for (const each of this.initialisers.has(declared) ? [] : ancestryOf(declared).reverse()) {
      if (each.initialiser && !this.initialisers.has(each))
        this.initialisers.set(each, this.contextOf(each.initialiser));
    }
  }

  staticField(field: Field): Pointer {
    this.initialise(field.owner);
    return getOrAdd(this.statics, field, () => new Pointer(field.type));
  }
}

/** Exceptions and values are not worth telling apart by who makes them. */
function isPlain(type: Type): boolean {
  if (type.kind === "class") return extendsOutside(type.declared, "Throwable");
  return (
    type.kind === "library" &&
    ["Throwable", "Number", "String", "Logger", "File", "Member"].some((name) =>
      supertypesOf(type.name).has(name),
    )
  );
}

const passesOnlyValues = ({ parameters, returns }: Method) =>
  [...parameters.map(({ type }) => type), returns].every(
    (type) => type !== undefined && (type.kind === "primitive" || isPlain(type)),
  );

/** A lambda or an inner class may have hidden fields, and a superclass from outside the sources may have any. */
const isStateless = (declared: JavaClass) =>
  ancestryOf(declared).every(
    ({ fields, isHidden, isInner, isLambda, supertypes }) =>
      !(isHidden || isInner || isLambda) &&
      supertypes.every(({ kind }) => kind === "class") &&
      [...fields.values()].every(({ isStatic }) => isStatic),
  );

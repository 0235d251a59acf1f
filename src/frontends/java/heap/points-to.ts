// An object-sensitive points-to analysis, which builds the call graph as it goes.

import { getOrAdd } from "../../../../cpds/collections.js";
import { extendsOutside, fits } from "../harness/members.js";
import { StandIns } from "../harness/stand-ins.js";
import { NOT_A_LAMBDAS_OWN } from "../jdk/methods.js";
import { supertypesOf } from "../jdk/types.js";
import {
  ancestryOf,
  type Call,
  type Creation,
  childrenOf,
  type Expression,
  type Field,
  type FieldAccess,
  isInterface,
  type JavaClass,
  type JavaNode,
  LAMBDA,
  type Method,
  type Site,
  type Type,
  UNKNOWN_TYPE,
  type Variable,
} from "../program.js";
import { methodsFor, methodsRun } from "../read/overloads.js";
import type { CallSite, Given } from "./callbacks.js";
import { Context, HeapObject, Pointer, SubsetSolver } from "./graph.js";
import { Library } from "./library.js";

/** Past these, contexts and objects are merged. That costs precision and never soundness. */
const MAX_CONTEXTS_OF_STATIC_METHOD = 32;
const MAX_OBJECTS_OF_SITE = 24;
const MAX_OBJECTS_OF_CLASS = 32;
/** From this many contexts on, the limits for a method and for a class are a quarter. */
const LARGE = 4000;
const MAX_HEAP_CONTEXT_DEPTH = 3;

export class PointsTo extends SubsetSolver {
  readonly contexts: Context[] = [];
  readonly objects: HeapObject[] = [];
  readonly statics = new Map<Field, Pointer>();
  /** The static initialisers that run. */
  readonly initialisers = new Map<JavaClass, Context>();
  /** Stands for every object that the library makes up. It is never one object, and holds nothing. */
  readonly anything = this.object(UNKNOWN_TYPE);
  readonly library: Library;
  private readonly constants = new Map<string, HeapObject>();
  private readonly byMethod = new Map<Method, Map<string, Context>>();
  private readonly bySite = new Map<Site, Map<string, HeapObject>>();
  private readonly siteIds = new Map<Site, number>();
  /** The call that each static context was made for. */
  private readonly callSites = new Map<Context, number>();
  /** The program's own exceptions that a context may raise or let through, and all of them. */
  private readonly raised = new Map<Context, Pointer>();
  private readonly thrown = new Pointer();
  private readonly counts = new Map<JavaClass, number>();

  private readonly interfaces: readonly JavaClass[];

  private readonly replaced = new Set<Pointer>();
  /** For each type, the objects of the program that an unknown object of that type may be. */
  private readonly outsiders = new Map<JavaClass | string, Pointer>();
  private readonly common = new Map<JavaClass, Pointer>();

  /** `called` are the classes whose methods a library's clients call. */
  constructor(
    classes: readonly JavaClass[],
    private readonly standIns = new StandIns(classes),
    readonly called: ReadonlySet<JavaClass> = new Set(),
  ) {
    super();
    this.library = new Library(this, classes);
    this.interfaces = classes.filter(isInterface);
  }

  start(main: Method): Context {
    const context = this.contextOf(main);
    for (const parameter of main.parameters) this.add(this.variable(context, parameter), this.anything);
    return context;
  }

  override settle(): void {
    super.settle();
    this.library.state.record();
  }

  protected replaces(pointer: Pointer, type: Type, { label }: HeapObject): boolean {
    if (type.kind !== "class" && (label !== "newInstance" || this.standIns.classesFor(type).length === 0))
      return false;
    if (this.replaced.size < this.replaced.add(pointer).size) {
      const create = () => {
        const all = new Pointer(type);
        for (const declared of this.standIns.classesFor(type))
          this.later(() => this.flow(this.standInOf(declared), all));
        this.watch(
          this.library.unseen.handed,
          (each) => each.type.kind === "class" && fits(each.type.declared, type) && this.add(all, each),
        );
        return all;
      };
      const key = type.kind === "class" ? type.declared : "name" in type ? type.name : "";
      const all = getOrAdd(this.outsiders, key, create);
      this.later(() => this.flow(all, pointer));
    }
    return type.kind === "class";
  }

  standInOf(declared: JavaClass): Pointer {
    return getOrAdd(this.common, declared, () => {
      const { owner, body } = this.standIns.common(declared);
      this.initialise(owner);
      return this.pointerOf(
        childrenOf(body as JavaNode)[0] as Expression,
        this.initialisers.get(owner) as Context,
      );
    });
  }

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

  allocate(context: Context, site: Site, type: Type, label = ""): HeapObject {
    const known = getOrAdd(this.bySite, site, () => new Map<string, HeapObject>());
    const heapContexts = [];
    for (let heapContext = context.heapContext; heapContext; heapContext = heapContext.heapContext)
      heapContexts.push(heapContext);
    const own = `${label} ${context.heapContext?.id} ${this.callSites.get(context)}`;
    const count = type.kind === "class" ? (this.counts.get(type.declared) ?? 0) : 0;
    const merges =
      isPlain(type) ||
      (count >= this.limit(MAX_OBJECTS_OF_CLASS) && !known.has(own)) ||
      heapContexts.length > MAX_HEAP_CONTEXT_DEPTH ||
      heapContexts.some((heapContext) => heapContext.site === site) ||
      (known.size >= MAX_OBJECTS_OF_SITE && !known.has(own));
    if (type.kind === "class" && !known.has(merges ? label : own)) this.counts.set(type.declared, count + 1);
    const object = getOrAdd(known, merges ? label : own, () =>
      this.object(type, site, merges ? null : context.heapContext, label),
    );
    object.allocators.add(context);
    return object;
  }

  private limit(most: number): number {
    return this.contexts.length < LARGE ? most : most / 4;
  }

  variable(context: Context, variable: Variable): Pointer {
    return getOrAdd(context.variables, variable, () => new Pointer(variable.type));
  }

  /** The methods of the program that a call runs on an object. */
  private dispatch({ type }: HeapObject, call: Call): Method[] {
    if (type.kind !== "class") return [];
    if (!type.declared.isLambda)
      return methodsRun(type.declared, call).filter(({ body, isNative }) => body || isNative);
    const { name, args, type: declared } = call;
    // A lambda has the default methods of its interface, which may be any where the call does not tell.
    const guessed = () =>
      declared?.kind === "library" ? [] : this.interfaces.filter(({ methods }) => methods.has(name));
    const candidates = declared?.kind === "class" ? [declared.declared] : guessed();
    const defaults = candidates
      .flatMap((each) => methodsFor(each, name, args))
      .filter(({ body, isStatic }) => body && !isStatic);
    if (NOT_A_LAMBDAS_OWN.has(name) || (declared?.kind === "class" && defaults.length > 0)) return defaults;
    const own = type.declared.methods.get(LAMBDA) ?? [];
    return [...defaults, ...own.filter(({ parameters }) => parameters.length === args.length)];
  }

  /** The context of a method for a receiver, with its arguments and result connected. */
  enter(at: CallSite, method: Method, receiver: HeapObject | null): Context {
    const { context: from, site, args, result } = at;
    const siteId = getOrAdd(this.siteIds, site, () => this.siteIds.size);
    const known = this.byMethod.get(method);
    const own = `${siteId} ${from.heapContext?.id}`;
    const merges =
      known !== undefined && known.size >= this.limit(MAX_CONTEXTS_OF_STATIC_METHOD) && !known.has(own);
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

  callBack(at: CallSite, method: Method, receiver: HeapObject, given: Given, result?: Pointer): void {
    const args = method.parameters.map((_, index) =>
      given instanceof Pointer ? given : (given[Math.min(index, given.length - 1)] ?? new Pointer()),
    );
    this.invoke({ ...at, args, result }, method, receiver, { isCallback: true });
  }

  invoke(at: CallSite, method: Method, receiver: HeapObject | null, how = { isCallback: false }): void {
    if (method.isNative) {
      this.library.missing(at, `the native method ${method.name}`, receiver);
      return;
    }
    const { context: from, site } = at;
    const callee = this.enter(at, method, receiver);
    const known = getOrAdd(from.invocations, site, () => []);
    if (known.some((other) => other.callee === callee)) return;
    const invocation = { from, site, callee, ...how };
    this.flow(this.thrownBy(callee), this.thrownBy(from));
    known.push(invocation);
    callee.callers.push(invocation);
  }

  private contextOf(method: Method, key = "", receiver?: HeapObject, heapContext = receiver ?? null) {
    const known = getOrAdd(this.byMethod, method, () => new Map<string, Context>());
    return getOrAdd(known, key, () => {
      const context = new Context(this.contexts.length, method, receiver ?? null, heapContext);
      this.contexts.push(context);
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

  private thrownBy(context: Context): Pointer {
    return getOrAdd(this.raised, context, () => new Pointer());
  }

  /** The JDK's own exceptions have no state that matters. */
  private raise(exceptions: Pointer, context: Context): void {
    this.watch(exceptions, (each) => {
      if (each.type.kind === "class")
        for (const to of [this.thrownBy(context), this.thrown]) this.add(to, each);
    });
  }

  private visit(node: JavaNode, context: Context): void {
    if (node.kind === "jump" && node.to === "throw") this.raise(this.pointerOf(node.value, context), context);
    else if (node.kind === "jump") this.flow(this.pointerOf(node.value, context), context.result);
    else if (node.kind === "try")
      for (const { variable, types } of node.handlers) {
        const caught = this.add(this.variable(context, variable), this.anything);
        this.watch(this.thrownBy(context), (each) => mayCatch(types, each) && this.add(caught, each));
      }
    if (isExpression(node)) this.pointerOf(node, context);
    else for (const inner of childrenOf(node)) this.visit(inner, context);
  }

  private pointerOf(expression: Expression, context: Context): Pointer {
    return getOrAdd(context.values, expression, () => this.evaluate(expression, context));
  }

  private evaluate(expression: Expression, context: Context): Pointer {
    const pointerOf = (inner: Expression) => this.pointerOf(inner, context);
    if (expression.kind === "local") return this.variable(context, expression.variable);
    const result = new Pointer(
      expression.kind === "cast" || expression.kind === "plain"
        ? expression.type
        : expression.kind === "call"
          ? expression.returns
          : undefined,
    );
    const keep = (object: HeapObject) => this.add(result, object);
    switch (expression.kind) {
      case "this":
        return context.receiver ? keep(context.receiver) : result;
      case "constant":
        return keep(this.constant(expression.key));
      case "plain":
        expression.operands.forEach(pointerOf);
        return keep(this.anything);
      case "field":
      case "element":
        this.eachCell(expression, context, (cell) => this.flow(cell, result), keep);
        return result;
      case "assign": {
        const { target, place } = expression;
        const value = pointerOf(expression.value);
        const at = { context, site: { place, loop: 0 }, args: [value] };
        const expose = ({ type }: HeapObject) =>
          type.kind === "missing" && this.library.missing(at, "a field of missing code");
        if (target.kind === "local") this.flow(value, pointerOf(target));
        else if (target.kind === "field" || target.kind === "element")
          this.eachCell(target, context, (cell) => this.flow(value, cell), expose);
        return value;
      }
      case "cast":
        if (expression.operand.kind === "call" && expression.operand.name === "currentThread")
          this.flow(this.library.spawner.started, result);
        this.flow(pointerOf(expression.operand), result);
        return result;
      case "choice":
        pointerOf(expression.test);
        for (const option of expression.options) this.flow(pointerOf(option), result);
        return result;
      case "statement":
        this.visit(expression.body, context);
        return this.variable(context, expression.result);
      case "new":
        return keep(this.create(expression, context));
      case "call":
        this.call(expression, context, result);
        return result;
    }
  }

  /** The fields or elements that an access may touch. An object from outside the sources has none, so it goes to `foreign`. */
  private eachCell(
    access: FieldAccess | (Expression & { kind: "element" }),
    context: Context,
    use: (cell: Pointer) => void,
    foreign: (object: HeapObject) => void,
  ): void {
    if (access.kind === "element") this.pointerOf(access.index, context);
    const base = access.kind === "element" ? access.array : access.base;
    if (!base) {
      use(this.staticField((access as FieldAccess).field as Field));
      return;
    }
    this.watch(this.pointerOf(base, context), (object) => {
      if (object === this.anything || object.type.kind === "missing") foreign(object);
      else if (access.kind === "element") use(this.contents(object));
      else if (object.type.kind === "class") {
        const field = object.fieldNamed(access.name);
        use(field?.isStatic ? this.staticField(field) : this.field(object, access.name));
      }
    });
  }

  /** A sentence is no lock and names no member, so it needs no object of its own. */
  private argument(expression: Expression, context: Context): Pointer {
    const isSentence = expression.kind === "constant" && /^"(.*[^\w\n].*)?"$/.test(expression.key);
    return isSentence
      ? getOrAdd(context.values, expression, () => this.add(new Pointer(), this.anything))
      : this.pointerOf(expression, context);
  }

  private create(creation: Creation, context: Context): HeapObject {
    if (creation.type.kind === "unknown")
      return this.library.unseen.unknown({ context, site: creation, args: [] }, "client");
    const object = this.allocate(context, creation, creation.type);
    const at = { context, site: creation, args: creation.args.map((arg) => this.argument(arg, context)) };
    for (const [name, value] of creation.hidden)
      this.flow(this.pointerOf(value, context), this.field(object, name));
    for (const method of creation.constructors) this.invoke(at, method, object);
    this.library.create(at, object);
    return object;
  }

  private call(call: Call, context: Context, result: Pointer): void {
    const receiver = call.receiver && this.pointerOf(call.receiver, context);
    const at = { context, site: call, args: call.args.map((arg) => this.argument(arg, context)), result };
    // The JDK wraps what another thread has thrown.
    if (call.name === "getCause") this.flow(this.thrown, result);
    const run = (object: HeapObject | null) => {
      const methods = call.exact ?? (object ? this.dispatch(object, call) : []);
      for (const method of methods) this.invoke(at, method, object);
      if (methods.length === 0) this.library.call(at, object);
    };
    if (!receiver || (call.exact?.length && call.exact.every(({ isStatic }) => isStatic))) run(null);
    else this.watch(receiver, run);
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

const mayCatch = (types: readonly string[], exception: HeapObject) =>
  types.some(
    (name) =>
      exception.classes.some((each) => each.name === name) ||
      exception.outsideTypes.some(
        (each) =>
          each.name === name || !/^(Exception|Error|Throwable)$/.test(each.name) || name === "Throwable",
      ),
  );

const STATEMENTS = new Set(["loop", "try", "locked", "expression", "block", "branch", "cases", "jump"]);

function isExpression(node: JavaNode): node is Expression {
  return !STATEMENTS.has(node.kind);
}

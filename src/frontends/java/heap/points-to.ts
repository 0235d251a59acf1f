// An object-sensitive points-to analysis, which builds the call graph as it goes.

import { getOrAdd } from "../../../../cpds/collections.js";
import { StandIns } from "../harness/stand-ins.js";
import { NOT_A_LAMBDAS_OWN } from "../jdk/methods.js";
import {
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
  type Type,
} from "../program.js";
import { methodsFor, methodsRun } from "../read/overloads.js";
import type { CallSite, Given } from "./callbacks.js";
import { Contexts } from "./contexts.js";
import { Exceptions } from "./exceptions.js";
import { type Context, type HeapObject, Pointer } from "./graph.js";
import { Library } from "./library.js";
import { Outsiders } from "./outsiders.js";
import { finisher } from "./solver.js";
import { doubtOfRun } from "./threads.js";

export class PointsTo extends Contexts {
  readonly exceptions = new Exceptions(this);
  private readonly common = new Map<JavaClass, Pointer>();
  private readonly dispatched = new Map<Call, Map<JavaClass, Method[]>>();
  private readonly outsiders: Outsiders;
  readonly library: Library;
  private readonly interfaces: readonly JavaClass[];

  /** `called` are the classes whose methods a library's clients call. */
  constructor(
    classes: readonly JavaClass[],
    readonly standIns = new StandIns(classes),
    readonly called: ReadonlySet<JavaClass> = new Set(),
  ) {
    super(classes);
    this.library = new Library(this, classes);
    this.outsiders = new Outsiders(this, standIns, this.library.unseen.handed);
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
    const finish = finisher();
    for (const { values, variables, result } of this.contexts) {
      values.forEach(finish);
      variables.forEach(finish);
      finish(result);
    }
    for (const { fields } of this.objects) fields.forEach(finish);
    this.statics.forEach(finish);
  }

  protected replaces(pointer: Pointer, type: Type, unknown: HeapObject): boolean {
    return this.outsiders.replace(pointer, type, unknown);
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

  /** The methods of the program that a call runs on an object. */
  private dispatch({ type }: HeapObject, call: Call): Method[] {
    if (type.kind !== "class") return [];
    if (!type.declared.isLambda)
      return getOrAdd(
        getOrAdd(this.dispatched, call, () => new Map()),
        type.declared,
        () => methodsRun(type.declared, call).filter(({ body, isNative }) => body || isNative),
      );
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
    this.exceptions.propagate(callee, from);
    known.push(invocation);
    callee.callers.push(invocation);
  }

  protected visit(node: JavaNode, context: Context): void {
    if (node.kind === "jump" && node.to === "throw")
      this.exceptions.raise(this.pointerOf(node.value, context), context);
    else if (node.kind === "jump") this.flow(this.pointerOf(node.value, context), context.result);
    else if (node.kind === "try")
      for (const { variable, types } of node.handlers)
        this.exceptions.handle(context, types, this.add(this.variable(context, variable), this.anything));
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
    if (call.name === "getCause") this.flow(this.exceptions.all, result);
    const run = (object: HeapObject | null) => {
      const methods = call.exact ?? (object ? this.dispatch(object, call) : []);
      const doubt =
        call.name === "run" && object && receiver ? doubtOfRun(object, receiver.objects) : undefined;
      for (const method of methods)
        this.invoke(at, method, object, { isCallback: false, ...(doubt && { doubt }) });
      if (methods.length === 0) this.library.call(at, object);
    };
    if (!receiver || (call.exact?.length && call.exact.every(({ isStatic }) => isStatic))) run(null);
    else this.watch(receiver, run);
  }
}

const STATEMENTS = new Set(["loop", "try", "locked", "expression", "block", "branch", "cases", "jump"]);

function isExpression(node: JavaNode): node is Expression {
  return !STATEMENTS.has(node.kind);
}

// A main for a library. It makes the objects of the shared classes, and starts clients that call them in any order.
import { jdkClassOf } from "../jdk/classes.js";
import { supertypesOf } from "../jdk/types.js";
import {
  block,
  type Expression,
  evaluated,
  type Field,
  isInterface,
  type JavaClass,
  LAMBDA,
  local,
  type Method,
  NOTHING,
  type Site,
  type Statement,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { addField, classOf, methodOf, newVariable } from "../read/scope.js";
import { entriesOf, starterOf } from "./entries.js";
import {
  constructorsOf,
  extendsOutside,
  fieldsOf,
  fits,
  isAnonymous,
  methodsOf,
  nodesOf,
  topLevelOf,
} from "./members.js";
import {
  anyOf,
  assignment,
  call,
  cast,
  creation,
  harnessMethod,
  oneOf,
  repeated,
  typeOfClass,
} from "./nodes.js";
import type { SharedClasses, Sharing } from "./sharing.js";
import { newSupply, type StandIns, type Supply } from "./stand-ins.js";

/** The loops of the sources have positive numbers. */
const [CALLS, STARTS, FIRST_MAKING] = [-2, -3, -4];
const THREAD: Type = { kind: "library", name: "Thread" };

/** An EJB container lets one caller in at a time, unless the bean says otherwise. */
function isLockedByContainer({ annotations, place }: JavaClass, method: Method): boolean {
  const lock = method.annotations?.get("Lock") ?? annotations?.get("Lock") ?? "";
  const isEjb =
    annotations?.has("Singleton") === true && /import\s+\w+\.ejb\.(Singleton|\*)/.test(place.source.text);
  return isEjb && !/BEAN/.test(annotations?.get("ConcurrencyManagement") ?? "") && !/READ/.test(lock);
}

export class Harness {
  readonly main: Method;
  /** The classes of which clients call at least one method. */
  readonly called = new Set<JavaClass>();
  private readonly client: Method;
  private readonly makers: (() => Statement)[] = [];

  constructor(
    private readonly classes: readonly JavaClass[],
    private readonly shared: ReadonlyMap<JavaClass, Sharing>,
    private readonly sharing: SharedClasses,
    private readonly standIns: StandIns,
  ) {
    const [{ place }] = shared.keys();
    const owner = classOf("clients", place);
    const task = classOf("client", place, { outer: owner, isLambda: true });
    this.main = harnessMethod(owner, "main", { isStatic: true });
    this.client = harnessMethod(task, LAMBDA, { isPrivate: false });
    task.methods.set(LAMBDA, [this.client]);

    // Every shared object must have its expression before any is an argument.
    for (const [declared, how] of shared)
      if (how.objects !== "none" && !isInterface(declared)) this.share(declared, how);
    const calls = [...entriesOf(classes, shared)].map(([declared, methods]) =>
      this.callsOn(declared, methods),
    );
    this.client.body = repeated({ place, loop: CALLS }, oneOf(calls));
    const site = { place, loop: STARTS };
    const thread = creation(THREAD, site, { args: [creation(typeOfClass(task), site)] });
    const start = repeated(site, evaluated(call(thread, "start", site, { type: THREAD })));
    this.main.body = block(...this.makers.map((make) => make()), start);
  }

  /** The static methods that give an object of the class. */
  private factoriesOf(declared: JavaClass): Method[] {
    const makes = (method: Method) =>
      nodesOf(method).some(
        (node) => node.kind === "new" && node.type.kind === "class" && node.type.declared === declared,
      );
    return [...new Set([declared, topLevelOf(declared)])]
      .flatMap(({ methods }) => [...methods.values()].flat())
      .filter((method) => method.isStatic && !method.isPrivate && fits(declared, method.returns))
      .filter((method) => method.owner === declared || makes(method));
  }

  private share(declared: JavaClass, how: Sharing): void {
    const { standIns, main } = this;
    const { place } = declared;
    const type = typeOfClass(declared);
    const isClosed = declared.isHidden || constructorsOf(declared).every(({ isPrivate }) => isPrivate);
    const factories = isClosed ? this.factoriesOf(declared) : [];
    const instances = isClosed ? this.sharing.instancesOf(declared) : [];
    const constants = instances
      .filter(({ isFinal }) => isFinal)
      .map((field): Expression => ({ kind: "field", base: null, name: field.name, field, place }));
    const getters = factories.filter(({ parameters }) => parameters.length === 0);
    const get = (method: Method, supply: Supply) => this.invoke(null, method, supply);
    if (constants.length > 0 && factories.length === getters.length) {
      standIns.shared.set(declared, anyOf(constants));
      return;
    }
    // A lazy singleton is made by whichever client first asks for it.
    if (instances.length > 0 && factories.length > 0) {
      const supply = newSupply(place, CALLS, false);
      standIns.shared.set(declared, cast(anyOf(factories.map((each) => get(each, supply))), type));
      return;
    }

    const name = `${declared.name} ${this.makers.length}`;
    const field = addField(main.owner, name, { kind: "array" }, { isStatic: true, set: null });
    const array = (): Expression => ({ kind: "field", base: null, name, field, place });
    const element = (): Expression => ({ kind: "element", array: array(), index: NOTHING, place });
    standIns.shared.set(declared, cast(element(), type));
    const site = { place, loop: how.objects === "one" ? 0 : FIRST_MAKING - this.makers.length };
    this.makers.push(() => {
      const made =
        factories.length > 0
          ? anyOf(factories.map((each) => get(each, newSupply(place, site.loop))))
          : creation(type, site, { constructors: [standIns.builder(declared, true)] });
      const object = local(newVariable("object", type, main));
      const thread = extendsOutside(declared, "Thread") ? object : creation(THREAD, site, { args: [object] });
      const start = starterOf(declared, how) === "maker" ? [evaluated(call(thread, "start", site))] : [];
      const round = block(assignment(object, made, place), assignment(element(), object, place), ...start);
      const allocate = assignment(array(), creation({ kind: "array" }, { place, loop: 0 }), place);
      return block(allocate, site.loop === 0 ? round : repeated(site, round));
    });
  }

  private invoke(receiver: Expression | null, method: Method, supply: Supply, on = method.owner): Expression {
    const { name, place, isStatic, returns } = method;
    const args = this.standIns.argumentsFor(method, supply);
    const more = { args, type: typeOfClass(on), returns, exact: isStatic ? [method] : undefined };
    return call(isStatic ? null : receiver, name, { place, loop: supply.loop }, more);
  }

  private callsOn(declared: JavaClass, methods: readonly Method[]): Statement {
    const { standIns } = this;
    const supply = newSupply(declared.place, CALLS);
    const shared = standIns.shared.get(declared);
    // A client may make an object of its own at any time, which matters where the class has static state.
    const canMake = !isInterface(declared) && !constructorsOf(declared).every(({ isPrivate }) => isPrivate);
    const own = canMake ? standIns.fresh(declared, declared.place, CALLS) : undefined;
    const receiver = shared ?? own;
    const calls = methods.flatMap((method) => {
      if (!receiver && !method.isStatic) return [];
      if (method.isStatic && method.owner !== declared && this.shared.has(method.owner)) return [];
      const { place } = method;
      const use = this.withResult(this.invoke(receiver ?? null, method, supply, declared), method, supply);
      return receiver && isLockedByContainer(declared, method)
        ? { kind: "locked" as const, lock: receiver, body: use, place, end: place }
        : use;
    });
    const usesStatics = constructorsOf(declared)
      .flatMap(nodesOf)
      .some((node) =>
        node.kind === "field"
          ? isChanging(node.field)
          : node.kind === "call" && node.exact?.[0]?.isStatic && node.exact[0].owner === declared,
      );
    if (own && usesStatics && this.shared.get(declared)?.objects !== "one") calls.push(evaluated(own));
    if (calls.length > 0) this.called.add(declared);
    return oneOf(calls);
  }

  /** A client goes on to use a result that still works on the shared object, such as an iterator or a view. */
  private withResult(invocation: Expression, method: Method, supply: Supply): Statement {
    const { returns, place, owner } = method;
    if (returns?.kind !== "class" && returns?.kind !== "library") return evaluated(invocation);
    const site: Site = { place, loop: CALLS };
    const result = local(newVariable("result", UNKNOWN_TYPE, this.client));
    const isHandle = (each: JavaClass) =>
      (each.isInner || (each.isHidden === true && returns.kind === "library")) &&
      topLevelOf(each) === topLevelOf(owner) &&
      !this.shared.has(each) &&
      fits(each, returns);
    const uses = this.classes.filter(isHandle).flatMap((handle) =>
      methodsOf(handle)
        .filter(
          (each) =>
            !each.isStatic && (each.isPublic || !(each.isPrivate || handle.isHidden || isAnonymous(handle))),
        )
        .map((each) => this.invoke(cast(result, typeOfClass(handle)), each, supply, handle)),
    );
    for (const node of nodesOf(method)) {
      const made = node.kind === "jump" && node.value.kind === "new" && node.value.type;
      for (const lambda of made && made.kind === "class" ? (made.declared.methods.get(LAMBDA) ?? []) : [])
        uses.push(
          call(result, "apply", site, {
            args: this.standIns.argumentsFor(lambda, supply),
            type: { kind: "library", name: "" },
          }),
        );
    }
    const kinds = returns.kind === "library" ? supertypesOf(returns.name) : undefined;
    const reader = kinds?.has("Iterator")
      ? "hasNext"
      : kinds?.has("Collection") || kinds?.has("Map")
        ? "size"
        : undefined;
    // What the harness does by itself is no access, so this stands for code of the client's.
    const read = (bodyFor: (given: Expression) => Statement) => {
      const caller = methodOf(owner, `${method.name}.caller`, place, { isStatic: true, isUnit: false });
      caller.parameters.push(newVariable("result", returns, caller));
      caller.body = bodyFor(local(caller.parameters[0]));
      uses.push(call(null, caller.name, site, { args: [result], exact: [caller] }));
    };
    if (reader) read((given) => evaluated(call(given, reader, { place, loop: 0 }, { type: returns })));
    if (returns.kind === "class" && !this.shared.has(returns.declared)) {
      const type = returns.declared;
      const fields = fieldsOf(type).filter(
        ({ isPublic, isStatic, isFinal }) => isPublic && !isStatic && !isFinal,
      );
      const getters = methodsOf(type).filter((each) => isGetter(each) && !isHandle(type));
      if (fields.length + getters.length > 0)
        read((given) =>
          oneOf([
            ...fields.map((field) =>
              evaluated({ kind: "field", base: given, name: field.name, field, place }),
            ),
            ...getters.map(({ name }) => evaluated(call(given, name, { place, loop: 0 }, { type: returns }))),
          ]),
        );
    }
    if (uses.length === 0) return evaluated(invocation);
    return block(assignment(result, invocation, place), oneOf([block(), ...uses.map(evaluated)]));
  }
}

/** It gives a field of its object, and takes no lock. */
function isGetter({ isPublic, isStatic, isSynchronized, parameters, body }: Method): boolean {
  const [only, other] = body?.kind === "block" ? body.statements : [];
  const givesField = only?.kind === "jump" && only.value.kind === "field" && !other;
  return isPublic === true && !isStatic && !isSynchronized && parameters.length === 0 && givesField;
}

function isChanging(field: Field | undefined): boolean {
  if (!field?.isStatic) return false;
  const { isFinal, type } = field;
  const protection = type.kind === "library" ? jdkClassOf([type.name])?.protection : undefined;
  return !isFinal || type.kind === "array" || (protection ?? "stateless") !== "stateless";
}

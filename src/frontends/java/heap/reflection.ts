// Reflection: what it calls, makes and accesses, as far as the names of classes and members are literals.
import { getOrAdd } from "../../../../cpds/collections.js";
import { methodsOf } from "../harness/members.js";
import { ancestryOf, type Call, CONSTRUCTOR, type JavaClass, type Method } from "../program.js";
import { classKey } from "../read/names.js";
import { typeOf } from "../read/overloads.js";
import { type Heap, jdkType, type LibraryCall, methodsNamed } from "./callbacks.js";
import { type HeapObject, Pointer } from "./graph.js";
import type { State } from "./state.js";
import type { Unseen } from "./unseen.js";

/** A method, constructor or field, as far as it is known. */
interface Member {
  readonly name?: string;
  readonly owner?: JavaClass;
  /** It comes from a list of all the members, so each of them is meant in turn. */
  readonly isEach?: boolean;
}

const LOOK_UP =
  /^(get(Declared)?(Method|Field|Constructor)s?|find(Virtual|Static|Special|Constructor|(Static)?([GS]etter|VarHandle))|newUpdater|findVarHandle)$/;
const HANDLER = "(handler)";
const keyOf = (declared: JavaClass) => classKey({ kind: "class", declared }, "");

/** How many arguments `Method.invoke` passes on, unless they are in an array. */
function arityOf({ args: [, ...args] }: Call): number | undefined {
  if (args.length !== 1) return args.length;
  const [only] = args;
  const isScalar = only.kind === "call" && /^(parse|valueOf|newInstance)/.test(only.name);
  return isScalar || /^(class|library|primitive)$/.test(typeOf(only).kind) ? 1 : undefined;
}

export class Reflection {
  private readonly members = new Map<HeapObject, Member>();
  /** By the result of a call of `invoke`, the members that it is known to call. */
  private readonly invoked = new Map<Pointer, Set<string>>();
  private readonly byKey: ReadonlyMap<string, JavaClass>;

  constructor(
    private readonly heap: Heap,
    private readonly unseen: Unseen,
    private readonly state: State,
    private readonly classes: readonly JavaClass[],
  ) {
    this.byKey = new Map(classes.map((each) => [keyOf(each), each]));
  }

  /** Whether the call is one of reflection. */
  call(at: LibraryCall, receiver: HeapObject | null): boolean {
    const { heap, unseen } = this;
    const { site, result } = at;
    const { name, type } = site;
    if (name === "getClass" && receiver?.type.kind === "class" && !receiver.isLambda) {
      heap.add(result, heap.constant(keyOf(receiver.type.declared)));
      return true;
    }
    if (receiver?.type.kind === "class") return false;
    const member = receiver ? (this.members.get(receiver) ?? { owner: this.byKey.get(receiver.label) }) : {};
    const isField =
      receiver?.isA("Field") ||
      receiver?.isA("VarHandle") ||
      (type?.kind === "library" && type.name === "Field");
    if (LOOK_UP.test(name)) this.lookUp(at, member.owner);
    else if (name === "newProxyInstance") this.proxy(at);
    else if (name === "newInstance" && !receiver && type?.kind === "library" && type.name === "Array")
      heap.add(result, heap.allocate(at.context, site, jdkType("[]"), name));
    else if (!receiver) return false;
    else if (name === "getEnumConstants") {
      const array = heap.allocate(at.context, site, jdkType("[]"), name);
      heap.flow(this.instancesOf(heap.add(new Pointer(), receiver)), heap.contents(array));
      heap.add(result, array);
    } else if (name === "newInstance" && member.owner) heap.flow(heap.standInOf(member.owner), result);
    else if (name === "newInstance" || name === "readObject") {
      unseen.note(at, `reflection (${name})`);
      heap.flow(heap.union(at.args), unseen.handed);
      heap.add(result, unseen.unknown(at, "newInstance"));
    } else if (/^invoke(Exact|WithArguments)?$/.test(name))
      this.invoke(
        at,
        member,
        name === "invoke" &&
          !receiver.label.startsWith("find") &&
          !(type && "name" in type && type.name === "MethodHandle"),
      );
    else if (
      isField &&
      /^(get|set|compareAnd|weakCompare)/.test(name) &&
      !/^(setAccessible|getAnnotation)/.test(name) &&
      at.args.length > 0
    )
      this.access(at, member);
    else if (this.members.has(receiver)) heap.add(result, heap.anything);
    else return false;
    return true;
  }

  /** The stand-ins of the classes that these class literals name, or that these objects or their elements have. */
  instancesOf(named: Pointer): Pointer {
    const { heap } = this;
    const instances = new Pointer();
    const all = heap.union([named]);
    heap.watch(all, (each) => {
      const declared = this.byKey.get(each.label) ?? each.classes.at(0);
      const root = declared && (ancestryOf(declared).find(({ isEnum }) => isEnum) ?? declared);
      const kinds = !root
        ? []
        : root.isEnum
          ? [root]
          : heap.standIns.classesFor({ kind: "class", declared: root });
      for (const kind of kinds) heap.flow(heap.standInOf(kind), instances);
      if (each.isA("Collection")) heap.flow(heap.contents(each), all);
    });
    return instances;
  }

  /** A call on a proxy is one of its handler's `invoke`. */
  callsProxy(at: LibraryCall, receiver: HeapObject): boolean {
    const { heap } = this;
    if (!receiver.fields.has(HANDLER)) return false;
    at.context.libraryCalls.add(at.site);
    const method = heap.allocate(at.context, at.site, jdkType("Method"), "method");
    this.members.set(method, { name: at.site.name });
    const array = heap.allocate(at.context, at.site, jdkType("[]"), "arguments");
    heap.flow(heap.union(at.args), heap.contents(array));
    const args = [receiver, method, array].map((each) => heap.add(new Pointer(), each));
    heap.watch(heap.field(receiver, HANDLER), (handler) => {
      for (const each of methodsNamed(handler, ["invoke", "<lambda>"]))
        if (each.parameters.length === args.length)
          heap.invoke({ ...at, args }, each, handler, { isCallback: true });
    });
    return true;
  }

  private proxy({ context, site, args, result }: LibraryCall): void {
    const { heap } = this;
    const proxy = heap.allocate(context, site, { kind: "missing", name: "Proxy" }, "proxy");
    heap.flow(heap.union(args.slice(2)), heap.field(proxy, HANDLER));
    heap.add(result, proxy);
  }

  private lookUp(at: LibraryCall, receiver: JavaClass | undefined): void {
    const { heap } = this;
    const { context, site, result } = at;
    const keys = site.args.flatMap((arg) => (arg.kind === "constant" ? arg.key : []));
    const literal = keys.find((key) => key.startsWith('"'))?.slice(1, -1);
    const owner = /^get/.test(site.name) ? receiver : this.byKey.get(keys[0]);
    const isField = /Field|etter|VarHandle|Updater/.test(site.name);
    const type = jdkType(
      /^get/.test(site.name)
        ? (/Method|Field|Constructor/.exec(site.name)?.[0] ?? "")
        : isField
          ? "VarHandle"
          : "",
    );
    const made = heap.allocate(context, site, type, `${site.name} ${owner?.name ?? ""}`);
    this.members.set(made, {
      name: site.name.includes("Constructor") ? CONSTRUCTOR : literal,
      owner,
      isEach: site.name.endsWith("s"),
    });
    if (!site.name.endsWith("s")) heap.add(result, made);
    else {
      const array = heap.allocate(context, site, jdkType("[]"), site.name);
      heap.add(heap.contents(array), made);
      heap.add(result, array);
    }
    // The handle of a static field is used without an object.
    if (site.name.includes("Static") && isField) this.access(at, { name: literal, owner });
  }

  private invoke(at: LibraryCall, { name, owner }: Member, isMethod: boolean): void {
    const { heap, unseen } = this;
    const seen = getOrAdd(this.invoked, at.result, () => new Set());
    if (seen.size === seen.add(`${name} ${owner && keyOf(owner)}`).size) return;
    const doubt = name === undefined ? unseen.note(at, "reflection (invoke)").what : undefined;
    const given = heap.union(at.args.slice(1));
    heap.watch(given, (each) => each.type.kind === "array" && heap.flow(heap.contents(each), given));
    const run = (method: Method, target: HeapObject | null) =>
      heap.invoke(
        doubt ? unseen.withUnknowns(at, method) : { ...at, args: method.parameters.map(() => given) },
        method,
        target,
        {
          isCallback: true,
          doubt,
        },
      );
    const arity = isMethod ? arityOf(at.site) : undefined;
    const isMeant = (method: Method) =>
      (name === undefined ? !method.isPrivate : method.name === name) &&
      (arity ?? method.parameters.length) === method.parameters.length;
    heap.add(at.result, unseen.unknown(at, "client"));
    if (doubt) heap.flow(given, unseen.handed);
    const owners = owner ? [owner] : name === undefined ? [] : this.classes;
    for (const method of owners.flatMap(({ methods }) => [...methods.values()].flat()))
      if (method.isStatic && isMeant(method)) run(method, null);
    heap.watch(at.args[0] ?? new Pointer(), (target) => {
      for (const method of target.type.kind === "class" ? methodsOf(target.type.declared) : [])
        if (!method.isStatic && isMeant(method) && !(doubt && unseen.isLeftToClients(target, method)))
          run(method, target);
    });
  }

  private access(at: LibraryCall, { name, owner, isEach }: Member): void {
    const { heap, unseen } = this;
    const { site } = at;
    const isExact =
      (name !== undefined || isEach) &&
      /^[gs]et(Boolean|Byte|Char|Short|Int|Long|Float|Double)?$/.test(site.name);
    // Where the field is not known, values go round through `handed`, which keeps those of different types apart.
    const given = heap.union(at.args.slice(1));
    const unknown = heap.add(new Pointer(), unseen.unknown(at, "client"));
    const [values, result] = name === undefined ? [unknown, unseen.handed] : [given, at.result];
    if (name === undefined) heap.flow(given, unseen.handed);
    heap.flow(unknown, at.result);
    const use = (holder: HeapObject | JavaClass, declared: JavaClass) => {
      const isObject = "id" in holder;
      const fields = [...declared.fields.values()].filter(
        (each) => each.isStatic !== isObject && (name ?? each.name) === each.name,
      );
      for (const field of fields.filter(({ isFinal }) => !isFinal)) {
        const access = site.name.startsWith("get") ? "read" : "write";
        if (isExact && isObject)
          this.state.note({ at, operand: site.args[0], via: holder, object: holder, access, field });
        else unseen.expose(holder, [field], unseen.note(at, `reflection (${site.name})`));
      }
      for (const field of fields) {
        const cell = isObject ? heap.field(holder, field.name) : heap.staticField(field);
        const typed = new Pointer(field.type);
        if (at.args.length > 1) heap.flow(values, typed);
        heap.flow(typed, cell);
        heap.flow(cell, result);
      }
    };
    if (owner) use(owner, owner);
    heap.watch(at.args[0], (target) => {
      // A class has no handle on the fields of its subclasses.
      const known = owner && target.classes.includes(owner) ? ancestryOf(owner) : target.classes;
      for (const declared of known) use(target, declared);
    });
  }
}

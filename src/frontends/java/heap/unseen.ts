// Code that we cannot see. It may call the methods of what it is handed, on any thread, and give any of it back.
import { getOrAdd } from "../../../../cpds/collections.js";
import { methodsOf } from "../harness/members.js";
import { IMPLICIT_SUPERTYPES } from "../jdk/types.js";
import {
  type Call,
  CONTENTS,
  type Field,
  type JavaClass,
  LAMBDA,
  type Method,
  type Position,
  type Site,
  type Type,
  UNKNOWN_TYPE,
} from "../program.js";
import { type CallSite, type Heap, jdkType } from "./callbacks.js";
import { type HeapObject, KEYS, Pointer, type ThreadKind } from "./graph.js";
import type { Spawner } from "./threads.js";

/** Code that is not modelled, and the objects that it gets hold of. */
export interface OpaqueCode {
  readonly place: Position;
  readonly what: string;
  readonly given: Pointer;
}

/** For each object or class, the fields that unseen code may access by itself. */
export type Exposure = Map<HeapObject | JavaClass, Map<Field, OpaqueCode>>;

const MISSING: Type = { kind: "missing", name: "" };
/** Further places share the last kind of thread, since each kind is two more processes in a model. */
const MOST_THREADS = 3;

const hasOutsideType = ({ outsideTypes }: HeapObject) =>
  outsideTypes.some(({ name }) => !IMPLICIT_SUPERTYPES.has(name));

export class Unseen {
  readonly code = new Map<Site, OpaqueCode>();
  readonly exposed: Exposure = new Map();
  /** All that has left the sources, and so may come back. */
  readonly handed = new Pointer();
  private readonly unknowns = new Map<string, HeapObject>();
  private readonly kinds = new Map<Site, HeapObject>();
  private readonly handles: HeapObject[] = [];
  private readonly callable = new Map<JavaClass, Method[]>();

  constructor(
    private readonly heap: Heap,
    private readonly spawner: Spawner,
  ) {}

  note({ site }: CallSite<Site>, what: string): OpaqueCode {
    return getOrAdd(this.code, site, () => ({ place: site.place, what, given: new Pointer() }));
  }

  /** One object stands for all those of an unknown class that come from clients, from missing code, or from `newInstance`. */
  unknown({ context, site }: CallSite<Site>, from: "client" | "missing" | "newInstance"): HeapObject {
    const type = from === "missing" ? MISSING : UNKNOWN_TYPE;
    const object = getOrAdd(this.unknowns, from, () =>
      this.heap.object(type, { place: site.place, loop: -1 }, null, from),
    );
    object.allocators.add(context);
    return object;
  }

  expose(holder: HeapObject | JavaClass, fields: Iterable<Field>, code: OpaqueCode): void {
    for (const field of fields)
      getOrAdd(
        getOrAdd(this.exposed, holder, () => new Map()),
        field,
        () => code,
      );
  }

  /** The code gets hold of those objects that pass the test, and of what the JDK's among them hold. */
  hand(at: CallSite<Site>, what: string, objects: Pointer, isTaken = (_: HeapObject) => true): void {
    const { heap } = this;
    this.eachOwn(objects, isTaken, (object) => {
      const code = this.note(at, what);
      heap.add(code.given, object);
      // Where no call hands it over, no thread can start, so the fields stand for the methods.
      if ((at.site as Call).kind !== "call") this.exposeFields(object, code, () => true);
      else if (this.methodsOf(object).length === 0) this.take(object, code);
      else heap.add(heap.contents(this.threadFor(at as CallSite<Call>, code).handle), object);
      // A function may also run under the locks that the caller holds.
      for (const method of object.isLambda && (at.site as Call).kind === "call" ? this.methodsOf(object) : [])
        heap.invoke(this.withUnknowns(at as CallSite<Call>, method), method, object, {
          isCallback: true,
          doubt: what,
        });
    });
  }

  /** The call with arguments of unknown classes. What it returns has left the sources. */
  withUnknowns(at: CallSite, { parameters }: Method, result = this.handed): CallSite {
    const unknown = this.heap.add(new Pointer(), this.unknown(at, "client"));
    return { ...at, args: parameters.map(() => unknown), result };
  }

  private eachOwn(
    objects: Pointer,
    isTaken: (object: HeapObject) => boolean,
    use: (object: HeapObject) => void,
  ): void {
    const { heap } = this;
    const all = heap.union([objects]);
    heap.watch(all, (object) => {
      if (!object.site || object.isUnknown || !isTaken(object)) return;
      if (object.type.kind === "class") use(object);
      else for (const name of [CONTENTS, KEYS]) heap.flow(heap.field(object, name), all);
    });
  }

  private take(object: HeapObject, code: OpaqueCode): void {
    const isKnown = !object.classes[0].isHidden && !hasOutsideType(object) && this.heap.called.size === 0;
    this.heap.add(this.handed, object);
    this.exposeFields(object, code, (field) => field.isPublic === true || (isKnown && !field.isPrivate));
  }

  private exposeFields(object: HeapObject, code: OpaqueCode, isNamed: (field: Field) => boolean): void {
    const fields = object.classes.flatMap((each) => [...each.fields.values()]);
    if (!object.isForeign)
      this.expose(
        object,
        fields.filter((each) => !each.isStatic && !each.isFinal && isNamed(each)),
        code,
      );
  }

  /**
   * A library's clients call the public methods of its shared classes anyway, and their own objects are their affair.
   * Code outside the library can call another method only if it is a superclass.
   */
  isLeftToClients({ isForeign, classes, outsideTypes }: HeapObject, { isPublic, name }: Method): boolean {
    const { called } = this.heap;
    if (called.size === 0 || name === LAMBDA) return false;
    return (
      isForeign || (isPublic ? called.has(classes[0]) : !outsideTypes.some(({ kind }) => kind === "missing"))
    );
  }

  /** Code that knows an object by a supertype from outside the sources can call only what overrides that. */
  private methodsOf(object: HeapObject): Method[] {
    const [declared] = object.classes;
    const methods = getOrAdd(this.callable, declared, () => {
      if (declared.isLambda) return declared.methods.get(LAMBDA) ?? [];
      const all = methodsOf(declared).filter(({ isPrivate, isStatic }) => !isPrivate && !isStatic);
      const marked = all.filter(({ annotations }) => annotations?.has("Override"));
      const isTask = object.isA("Runnable") && object.outsideTypes.every(({ kind }) => kind === "library");
      if (isTask) return all.filter(({ name }) => name === "run");
      return hasOutsideType(object) && marked.length > 0 ? marked : all;
    });
    return methods.filter((method) => !this.isLeftToClients(object, method));
  }

  private threadFor(at: CallSite<Call>, code: OpaqueCode): ThreadKind {
    const { heap } = this;
    const { context, site } = at;
    const isNew = !this.kinds.has(site) && this.handles.length < (heap.called.size > 0 ? 1 : MOST_THREADS);
    if (isNew) this.handles.push(heap.object(jdkType("(unseen)"), site));
    const handle = getOrAdd(this.kinds, site, () => this.handles[this.handles.length - 1]);
    handle.allocators.add(context);
    context.libraryCalls.add(site);
    const thread = this.spawner.spawn({ ...at, args: [] }, handle, true);
    if (!isNew) return thread;
    thread.doubt = code.what;
    const held = heap.contents(handle);
    this.eachOwn(
      held,
      () => true,
      (object) => {
        this.take(object, code);
        for (const method of this.methodsOf(object)) {
          const body = heap.enter(this.withUnknowns(at, method, held), method, object);
          thread.bodies.add(body);
          body.threads.add(thread);
        }
      },
    );
    return thread;
  }
}

// An object of a class that the JDK's tables lack is a container: it keeps what it is given and returns what it holds.
import { FILTERS, isThreadSafe, MAKES_PROCESSOR } from "../jdk/classes.js";
import { CALLBACKS, HOOKS, KEEPS_FUNCTION, LISTENERS, OBJECT_METHODS, STREAM_HOOKS } from "../jdk/methods.js";
import { isListed } from "../jdk/types.js";
import { CONSTRUCTOR, LAMBDA, THIS, type Type } from "../program.js";
import {
  type CallSite,
  callFunctions,
  functionsOf,
  hooksOf,
  jdkType,
  type LibraryCall,
  methodsNamed,
} from "./callbacks.js";
import type { Tools } from "./effects.js";
import { type HeapObject, Pointer } from "./graph.js";
import { classOf, type Operand } from "./state.js";
import type { Unseen } from "./unseen.js";

/** The type of what an unknown method makes. */
export const CONTAINER: Type = { kind: "library", name: "" };

/** It carries tasks or their results, which may be any object, and its methods may return it. */
const isWrapper = (object: HeapObject) =>
  ["Thread", "Future", "CompletionService", "Exchanger", "CyclicBarrier", "(handle)"].some((name) =>
    object.isA(name),
  ) || /Future$|Stage$|^callable$/.test(object.label);

const isLeftAbstract = ({ classes }: HeapObject, name: string) =>
  classes.some(({ methods }) => methods.get(name)?.some(({ body }) => !body));

/** A function, or an object that implements an interface by which the JDK calls back. */
const isListener = (object: HeapObject) =>
  object.type.kind === "class" &&
  !classOf(object) &&
  (functionsOf(object).length > 0 ||
    [...LISTENERS].some((name) => object.isA(name)) ||
    object.outsideTypes.some(({ kind, name }) => kind === "library" && !isListed(name)));

const isStream = (object: HeapObject) =>
  ["InputStream", "OutputStream", "Reader", "Writer"].some((name) => object.isA(name));

export class Unlisted {
  constructor(
    private readonly tools: Tools,
    private readonly unseen: Unseen,
  ) {}

  call(at: LibraryCall, receiver: HeapObject | null): void {
    const { heap } = this.tools;
    const { context, site, args, result } = at;
    const { name, type } = site;
    const given = heap.union(args);
    heap.add(result, heap.anything);
    const isOwn = receiver?.type.kind === "class";
    const isClients = receiver?.isUnknown || (isOwn ? isLeftAbstract(receiver, name) : receiver?.isForeign);
    if (isOwn && !isClients && (receiver.outsideTypes.length === 0 || OBJECT_METHODS.has(name))) return;

    const types = [...(receiver?.outsideTypes ?? []), ...(type?.kind === "library" ? [type] : [])];
    const isKnown = types.some((each) => isThreadSafe(each.name)) || KEEPS_FUNCTION.test(name);
    if (isClients ? !isOwn : !isKnown) this.unseen.hand(at, `the method ${name}`, given, isListener);
    this.useArguments(at, !isKnown && !isClients);
    // The JDK's made-up object may stand beside a receiver of the program, whose own method is the one that runs.
    const isJdks = type?.kind === "library" || receiver?.site;
    if (isJdks && !isKnown && !isClients && !CALLBACKS.has(name) && name !== "setAttribute")
      this.readCollections(at);
    if (receiver && classOf(receiver)?.protection === "none" && !OBJECT_METHODS.has(name)) {
      const access = /^(get|is|has)/.test(name) ? "read" : "write";
      this.tools.state.note({ at, operand: site.receiver ?? THIS, via: receiver, object: receiver, access });
    }
    const processor = MAKES_PROCESSOR.get(name);
    if (processor && !isOwn) {
      heap.add(result, heap.allocate(context, site, jdkType(processor), name));
      return;
    }
    if (isClients) {
      heap.flow(given, this.unseen.handed);
      heap.add(result, this.unseen.unknown(at, "client"));
      if (receiver?.isForeign && !isOwn) heap.flow(heap.contents(receiver), result);
      return;
    }

    const hold = (container: HeapObject) => {
      const contents = heap.contents(container);
      this.keep(container, args);
      // An executor gives back neither its factory nor its queue, unless it is asked for them.
      const isExecutor = container.isA("Executor") || /^new\w*(ThreadPool|Executor)$/.test(container.label);
      if (!isExecutor || name.startsWith("get")) heap.flow(contents, result);
      if (container !== receiver || isWrapper(container)) heap.add(result, container);
      if (name === "run" && receiver) callFunctions(heap, at, contents, []);
      if (!isKnown) callFunctions(heap, at, given, contents, contents);
    };
    const made = () => heap.allocate(context, site, CONTAINER, name);
    if (name === "cast" && args.length === 1) heap.flow(given, result);
    else if (receiver?.site) hold(receiver);
    else if (/^new|Future$|Stage$|Executor/.test(name)) hold(made());
    else {
      // Most such calls are on strings and numbers, and need no object.
      const containers = new Pointer();
      heap.watch(given, (each) => each.type.kind === "class" && heap.add(containers, made()));
      heap.watch(containers, hold);
    }
  }

  keep(container: HeapObject, args: readonly Pointer[]): void {
    const { heap } = this.tools;
    const contents = heap.contents(container);
    const keepsAll = isWrapper(container);
    heap.watch(heap.union(args), (each) => {
      const hasState =
        each.type.kind === "class" || (classOf(each)?.protection ?? "stateless") !== "stateless";
      if (each.site && (hasState || keepsAll || isStream(each))) heap.add(contents, each);
    });
  }

  /** The methods of the program that the JDK calls, of the receiver or of what it holds. */
  callHooks(at: LibraryCall, receiver: HeapObject): void {
    const { heap } = this.tools;
    const { context, site } = at;
    const [, names] =
      (isStream(receiver) ? STREAM_HOOKS : HOOKS).find(([callers]) => callers.test(site.name)) ?? [];
    if (!names) return;
    if (isStream(receiver) && !names.includes("flush"))
      this.useFilters({ at, operand: site.receiver ?? THIS, via: receiver });
    const contents = heap.contents(receiver);
    const given = heap.add(heap.union([contents, ...at.args]), receiver);
    const all = heap.add(heap.union([contents]), receiver);
    heap.watch(all, (object) => {
      if (isStream(object)) heap.flow(heap.contents(object), all);
      // An executor's factory of threads, or its handler of refused tasks, may be a lambda.
      const lambdas = names.includes("newThread") ? methodsNamed(object, [LAMBDA]) : [];
      // An override that calls the inherited method is not called again.
      for (const method of [...hooksOf(object, names), ...lambdas])
        if (method !== context.method || object !== context.receiver)
          heap.callBack(at, method, object, given, contents);
    });
  }

  /** The bytes that pass through a stream change its digest or the like, and those of the streams that it wraps. */
  private useFilters(from: Operand): void {
    const { heap, state } = this.tools;
    const held = heap.union([heap.contents(from.via)]);
    heap.watch(held, (object) => {
      if (isStream(object)) heap.flow(heap.contents(object), held);
      else if ([...FILTERS].some((name) => object.isA(name)))
        state.note({ ...from, object, access: "write" });
    });
  }

  readCollections(at: CallSite): void {
    const { heap, state } = this.tools;
    for (const [index, operand] of at.site.args.entries())
      heap.watch(at.args[index], (via) => {
        if (via.isA("Collection") || via.isA("Map"))
          state.note({ at, operand, via, object: via, access: "read" });
      });
  }

  /** Input and output fill or read what they are given. With `readsData`, any other code reads its arrays and builders. */
  useArguments(at: CallSite, readsData: boolean): void {
    const { heap, state } = this.tools;
    const { site } = at;
    const [transfers] = (site.kind === "call" && /^(read|write|send|receive)/.exec(site.name)) || [];
    for (const [index, operand] of transfers || readsData ? site.args.entries() : [])
      heap.watch(at.args[index], (via) => {
        if (via.site && isStream(via) && site.kind === "call" && site.name !== CONSTRUCTOR)
          this.useFilters({ at, operand, via });
        if (!transfers && via.type.kind !== "array" && !via.isA("StringBuilder")) return;
        const writes = transfers && (via.isA("Buffer") || transfers.startsWith("re"));
        state.note({ at, operand, via, object: via, access: writes ? "write" : "read" });
      });
  }
}

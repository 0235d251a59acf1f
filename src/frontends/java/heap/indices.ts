// Which elements of an array, or keys of a collection, the threads of a kind use.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Call, Expression, JavaNode } from "../program.js";
import type { Counts } from "./counts.js";
import type { Context, HeapObject, ThreadKind } from "./graph.js";
import { Halves } from "./halves.js";
import { outlineOf } from "./outline.js";
import { Partition } from "./partitions.js";
import { type Atom, atomsBehind, only, Polynomial } from "./polynomial.js";
import {
  counts,
  mayWait,
  type Repeater,
  repeatersOf,
  repeatersOfObject,
  repeatersOfThread,
} from "./repeaters.js";
import { COMMON, type Index, indexIn, spanOf, UNKNOWN } from "./spans.js";
import { roleOf } from "./threads.js";
import { Tracer } from "./tracer.js";
import type { Values } from "./values.js";
import { calleesOf, isAt, isRoot, type Step } from "./writes.js";

export { compare, type Index } from "./spans.js";

const TICKETS = /^(getAndIncrement|incrementAndGet|getAndDecrement|decrementAndGet)$/;
/** These may give each thread another value. */
const PERSONAL =
  /^(currentThread|getAndAdd|addAndGet|take|poll\w*|pop|remove(First|Last)|await|arrive\w*|getPoolIndex)$/;

/** The threads of one kind, or the main thread. */
interface Runner {
  readonly thread: ThreadKind | null;
  readonly reach: ReadonlySet<Context>;
  readonly tracer: Tracer;
  readonly repeaters: readonly Repeater[];
}

const isAmong = (repeaters: readonly Step[]) => (step: Step) => repeaters.some((each) => isAt(each, step));

/** Whether it goes straight from its `new` into one element, so that different elements hold different objects. */
function isStoredOnce({ site, allocators }: HeapObject): boolean {
  // Data from outside the sources has no state that is checked.
  if (!site || site.loop < 0) return true;
  return [...allocators].every((context) => {
    const [, parent] = outlineOf(context).pathOf(site as Expression);
    return parent?.kind === "assign"
      ? parent.target.kind === "element"
      : parent?.kind === "call" && parent.name === "add";
  });
}

/** The one part of a text, as of `"worker" + id`, that varies, and a name for the rest. */
function varyingPartOf(value: Polynomial): { part: Polynomial; rest: string } {
  const { origin, inputs = [] } = value.atom ?? {};
  const node = origin?.node.kind === "plain" ? only(origin.node.operands) : origin?.node;
  const isText =
    node?.kind === "call" &&
    /^(concat|valueOf|toString)$/.test(node.name) &&
    origin?.context.libraryCalls.has(node);
  const varying = isText ? only(inputs.filter(({ isFixed }) => !isFixed)) : undefined;
  if (!varying) return { part: value, rest: "" };
  const { part, rest } = varyingPartOf(varying);
  return { part, rest: `${inputs.map(({ isFixed, key }) => (isFixed ? key : "_"))}${rest}` };
}

function isPersonal({ origin }: Atom): boolean {
  if (origin?.node.kind === "assign") return origin.node.target.kind === "field";
  if (origin?.node.kind !== "call") return false;
  const { name, receiver } = origin.node;
  const holders = receiver ? [...origin.context.objectsOf(receiver)] : [];
  const isLocal = holders.some((each) => each.isA("ThreadLocal") || each.label === "withInitial");
  return TICKETS.test(name) || PERSONAL.test(name) || isLocal;
}

export class Indices {
  private readonly runners = new Map<ThreadKind | null, Runner>();
  private halves: Halves | undefined;

  constructor(
    private readonly contexts: readonly Context[],
    private readonly values: Values,
    private readonly counts: Counts,
  ) {}

  /** With `own`, two threads may use one index only in different arrays. The thread null is the main thread. */
  indexOf(element: Expression & { kind: "element" }, context: Context, thread: ThreadKind | null): Index {
    return this.ownKeyOf(element.index, context, thread, element.array);
  }

  /** The same for an index or a key that is given to the collection `holder`. */
  ownKeyOf(key: Expression, context: Context, thread: ThreadKind | null, holder?: Expression): Index {
    this.halves ??= new Halves(this.contexts, this.values.tracer);
    const access = { node: key, context };
    const half = this.halves.indexOf(key, access);
    if (half) return half;
    // The thread that calls a parallel operation is one of its workers.
    const workers = [...context.threads].find((each) => each !== thread && roleOf(each) === "workers");
    const shared =
      workers && !context.threads.has(thread as ThreadKind) && this.ownKeyOf(key, context, workers, holder);
    if (shared && shared.kind === "own") return shared;
    const runner = this.runnerOf(thread);
    const values = runner.tracer.trace(key, context);
    const place = holder
      ? this.placeOf(runner.tracer.one(holder, context), [...context.objectsOf(holder)], runner)
      : undefined;
    if (place?.repeaters.length === 0 && runner.repeaters.length > 0) return { kind: "own", key: place.key };
    const narrowed = { ...runner, repeaters: place?.repeaters ?? runner.repeaters };
    const peers = values.map((value) => this.asPeer(value, access, runner));
    const found = values.map((value, at) => peers[at] ?? this.classify(value, narrowed));
    const all = values.map(spanOf);
    const spans = all.every((span) => span !== undefined) ? all : undefined;
    const [first] = found;
    if (first.kind === "own" && found.every((each) => each.kind === "own" && each.key === first.key))
      return { kind: "own", key: `${place?.key ?? ""}${first.key}`, spans };
    const isSeveral = narrowed.repeaters.some(({ kind }) => kind === "several");
    // Threads that are started from several places may each have been given one of the values.
    const isOpen = found.some(({ kind }) => kind === "unknown") || (isSeveral && values.length > 1);
    // The threads' own loops that all begin at one index meet there, wherever they end.
    const starts = new Set(
      values.map(({ atom }, at) =>
        atom?.origin && runner.reach.has(atom.origin.context) && !peers[at]
          ? atom.counter?.from.constant
          : undefined,
      ),
    );
    if ((isOpen && (starts.size > 1 || starts.has(undefined))) || place?.isUndecided)
      return { ...UNKNOWN, spans };
    if (this.isGuarded(values, access, narrowed)) return { ...UNKNOWN, spans };
    if (!spans) return COMMON;
    // One thread that goes over a part of an array may share the rest with threads of other kinds.
    const isPart = spans.some(
      ({ from, to }) => from.constant === undefined && to?.minus(from).constant !== 1,
    );
    return isPart && thread && runner.repeaters.length === 0 ? { ...UNKNOWN, spans } : indexIn(spans);
  }

  /** `own` if each thread takes another object out of an array or a list, as with `all[id]`; or else `common`. */
  holderOf(reference: Expression, context: Context, thread: ThreadKind): Index {
    const runner = this.runnerOf(thread);
    const value = runner.repeaters.length > 0 ? runner.tracer.one(reference, context) : undefined;
    const place = value?.atom?.cell && this.placeOf(value, [...context.objectsOf(reference)], runner);
    return place?.repeaters.length === 0 ? { kind: "own", key: place.key } : COMMON;
  }

  mayRun(thread: ThreadKind | null, context: Context): boolean {
    return this.runnerOf(thread).reach.has(context);
  }

  private runnerOf(thread: ThreadKind | null): Runner {
    return getOrAdd(this.runners, thread, () => {
      const whole = this.values.tracer;
      const reach = thread
        ? this.counts.reachOf(thread)
        : reachableFrom(this.contexts.filter(isRoot), calleesOf);
      const tracer = new Tracer(whole.ground, { whole, follows: ({ from }) => reach.has(from) });
      const tasks = new Set([...(thread?.bodies ?? [])].flatMap(({ receiver }) => receiver ?? []));
      return { thread, reach, tracer, repeaters: thread ? repeatersOfThread(thread, [...tasks], whole) : [] };
    });
  }

  /** The repeaters whose threads may share an array: not those that make it anew, or that choose it among rows. */
  private placeOf(array: Polynomial, objects: readonly HeapObject[], runner: Runner) {
    const { object, cell } = array.atom ?? {};
    const thread = runner.repeaters.length > 0 ? runner.thread : null;
    if (object) {
      const makers = repeatersOfObject(object).filter(({ kind }) => kind !== "several");
      const repeaters = runner.repeaters.filter((each) => !isAmong(makers)(each));
      return { repeaters, key: repeaters.length === 0 && thread ? `array of ${thread.handle.id}` : "" };
    }
    if (!cell || !objects.every(isStoredOnce)) return undefined;
    const tells = (each: Repeater) => this.classify(cell.index, { ...runner, repeaters: [each] });
    const rows = runner.repeaters.map(tells);
    const keys = rows.flatMap((row) => (row.kind === "own" ? [`row ${row.key} `] : []));
    const repeaters = runner.repeaters.filter((_, at) => rows[at].kind !== "own");
    const isUndecided = rows.some(
      ({ kind }, at) => kind === "unknown" && runner.repeaters[at].kind !== "several",
    );
    return { repeaters, key: keys.join(""), isUndecided };
  }

  /** Whether an atom is computed for each thread by the code that starts it. */
  private isHandedOver(atom: Atom, { reach, repeaters }: Runner): boolean {
    const { isFixed, origin } = atom;
    if (isFixed || !origin) return false;
    if (repeaters.some((each) => isAt(origin, each) || counts(atom, each))) return true;
    return !reach.has(origin.context) && repeatersOf(origin).some(isAmong(repeaters));
  }

  private isInvariant(atom: Atom, runner: Runner): boolean {
    if (atom.isFixed) return true;
    if (atom.operator)
      return atom.inputs.every(({ atoms }) => atoms.every((each) => this.isInvariant(each, runner)));
    if (atom.object) return !repeatersOfObject(atom.object).some(isAmong(runner.repeaters));
    return (
      atom.origin !== undefined && !runner.reach.has(atom.origin.context) && !this.isHandedOver(atom, runner)
    );
  }

  private classify(value: Polynomial, runner: Runner): Index {
    const text = varyingPartOf(value);
    const part = text.part === value ? undefined : this.classify(text.part, runner);
    if (part) return part.kind === "own" ? { kind: "own", key: `${text.rest} ${part.key}` } : part;
    const ticket = this.ticketOf(value, runner);
    if (ticket) return ticket;
    const behind = [...atomsBehind([value])];
    if (behind.some((atom) => atom.isUntraced || isPersonal(atom))) return UNKNOWN;
    const { repeaters, thread, reach } = runner;
    const ids = repeaters.map((repeater) => behind.find((atom) => counts(atom, repeater)));
    const isId = (atom: Atom) => ids.some((each) => each?.id === atom.id);
    const isHanded = (atom: Atom) =>
      !isId(atom) && (!atom.cell || atom === value.atom) && this.isHandedOver(atom, runner);
    const isRecursive = thread?.starts.some(({ from }) => reach.has(from));
    const isChosen = ({ isFixed, operator, counter, inputs }: Atom) =>
      !isFixed && !operator && !counter && inputs.length > 1;
    const isSeveral = repeaters.some(({ kind }) => kind === "several");
    if (behind.some(isHanded) || ((isRecursive || isSeveral) && behind.some(isChosen))) return UNKNOWN;
    // An object that was numbered elsewhere, such as a job from a queue, may go to one thread only.
    const isNumbered = ({ origin, inputs }: Atom) =>
      origin?.node.kind === "field" &&
      inputs.some(({ atoms }) =>
        atoms.some((each) => each.counter && each.origin && !reach.has(each.origin.context)),
      );
    if (behind.some(isNumbered)) return UNKNOWN;
    const used = ids.filter((id) => id !== undefined);
    if (used.length === 0) return COMMON;
    const parts: Index[] = [];
    let rest = value;
    // Each counter must tell apart the threads that agree on the outer ones.
    for (const [at, id] of [...used.entries()].reverse()) {
      const isOuter = (atom: Atom) => used.slice(at + 1).some((each) => each.id === atom.id);
      const isInvariant = (atom: Atom) => isOuter(atom) || this.isInvariant(atom, runner);
      parts.push(new Partition(id, this.values.tracer.ground.atoms, isInvariant).classify(rest));
      rest = rest.split(id).rest;
    }
    if (parts.some(({ kind }) => kind !== "own")) return only(parts) ?? UNKNOWN;
    const unused = repeaters.filter((_, at) => !ids[at]);
    if (unused.length > 0)
      return unused.every(({ kind, node }) => kind !== "loop" || mayWait(node)) ? UNKNOWN : COMMON;
    const keys = parts.map((part) => (part.kind === "own" ? part.key : ""));
    return { kind: "own", key: `${thread?.handle.id}: ${keys}` };
  }

  /** Each call of `getAndIncrement` gives another number, unless other code sets the atomic. */
  private ticketOf(value: Polynomial, { reach }: Runner): Index | undefined {
    const atom = only(value.atoms);
    const { node, context } = atom?.origin ?? {};
    if (!atom || node?.kind !== "call" || !context || !node.receiver || !TICKETS.test(node.name))
      return undefined;
    const { writes, isSingle } = this.values.tracer.ground;
    const object = only([...context.objectsOf(node.receiver)]);
    const isTaken = ({ node: write }: Step) => write.kind === "call" && write.name === node.name;
    if (!object || !isSingle(object) || !reach.has(context) || !writes.toState(object).every(isTaken))
      return undefined;
    const { slope, rest } = value.split(atom);
    return { kind: "own", key: `ticket ${object.id} ${slope.key} ${rest.key}` };
  }

  /** Whether a test, as `i % n == id` or `id == 0`, may leave each index to one thread. */
  private isGuarded(values: readonly Polynomial[], { node, context }: Step, runner: Runner): boolean {
    const counters = values.flatMap(({ atoms }) => atoms.filter(({ counter }) => counter));
    const selects = (atom: Atom) =>
      (!atom.cell && this.isHandedOver(atom, runner)) ||
      (atom.operator === "%" && counters.some(({ id }) => atom.inputs[0].atom?.id === id));
    const tests = outlineOf(context)
      .testsOf(node)
      .map((test) => runner.tracer.one(test, context));
    const equations = [...atomsBehind(tests)].filter(
      ({ operator }) => operator === "==" || operator === "!=",
    );
    return [...atomsBehind(equations.flatMap(({ inputs }) => inputs))].some(selects);
  }

  /** Before it starts the thread of one round, and after it has joined it, a loop may use that thread's index. */
  private asPeer(value: Polynomial, { node, context }: Step, runner: Runner): Index | undefined {
    const outline = outlineOf(context);
    const counter = value.atoms.find((atom) => atom.counter && atom.origin?.context === context);
    const loop = counter?.origin?.node;
    if (!counter || loop?.kind !== "loop" || runner.repeaters.length > 0) return undefined;
    const isInLoop = (each: JavaNode) => outline.loopsAround(each)[0] === loop;
    const as = (thread: ThreadKind | undefined, id: Polynomial | undefined) => {
      const own = id && value.substitute((atom) => (atom.id === counter.id ? id : Polynomial.of(atom)));
      const index = thread && own && this.classify(own, this.runnerOf(thread));
      return index?.kind === "own" ? index : UNKNOWN;
    };
    const starts = [...context.starts].filter(([site]) => isInLoop(site));
    if (starts.length > 0 && starts.every(([site]) => outline.isEarlier(node, site)))
      return as(only(starts.flatMap(([, threads]) => [...threads])), Polynomial.of(counter));
    const isJoin = (each: JavaNode): each is Call =>
      each.kind === "call" && /^(join|get)$/.test(each.name) && each.args.length === 0 && isInLoop(each);
    for (const join of [...context.libraryCalls].filter(isJoin)) {
      const handles = join.receiver ? context.objectsOf(join.receiver) : new Set();
      const threads = this.contexts.flatMap(({ threads }) =>
        [...threads].filter(({ handle }) => handles.has(handle)),
      );
      if (!join.receiver || threads.length === 0 || !outline.isEarlier(join, node)) continue;
      const { cell } = runner.tracer.one(join.receiver, context).atom ?? {};
      const thread = only([...new Set(threads)]);
      const isJoined = cell?.index.atom?.id === counter.id && outline.isUnconditional(join, loop);
      return as(thread, thread && isJoined ? this.slotOf(thread) : undefined);
    }
    return undefined;
  }

  /** The `i` of `threads[i] = new Thread(…)`. */
  private slotOf({ handle }: ThreadKind): Polynomial | undefined {
    const [context] = handle.allocators;
    const { tracer } = this.values;
    const slots = [...context.values.keys()].flatMap((node) =>
      node.kind === "assign" && node.target.kind === "element" && context.objectsOf(node.value).has(handle)
        ? [tracer.one(node.target.index, context)]
        : [],
    );
    return only(slots);
  }
}

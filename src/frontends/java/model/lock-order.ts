// The graph of which locks may be asked for while which are held.
import { getOrAdd, Numbering, reachableFrom } from "../../../../cpds/collections.js";
import type { Context, HeapObject, ThreadKind } from "../heap/graph.js";
import { type Call, childrenOf, type Expression, type JavaNode } from "../program.js";
import { classKey } from "../read/names.js";
import { soleWorkerOf } from "./ordering/executors.js";
import { isForEver } from "./ordering/join-loops.js";
import { blocksOn } from "./ordering/program-index.js";
import type { ProgramAnalysis } from "./slice.js";

/** A lock, or a thread or a latch that is waited for. */
export type Resource = HeapObject | ThreadKind;

export const isThread = (resource: Resource): resource is ThreadKind => "handle" in resource;
/** A future that the program makes and completes by itself is a latch too. */
export const isLatch = (resource: Resource) =>
  !isThread(resource) &&
  (resource.isA("CountDownLatch") || (resource.isA("CompletableFuture") && resource.label === ""));

/** Whose a lock is, as seen from `this`: its own, that of an object which its constructor was given, or anybody's. */
export const [OWN, OLDER, ANY] = [0, 1, 2];

/** For each of these three, a set of resources as bits. */
type Requests = readonly bigint[];

const NONE: Requests = [0n, 0n, 0n];

const union = (a: Requests, b: Requests) =>
  a === NONE ? b : b === NONE ? a : a.map((bits, index) => bits | b[index]);
const isSame = (a: Requests, b: Requests) => a.every((bits, index) => bits === b[index]);
const membersOf = (bits: bigint) =>
  [...bits.toString(2)].reverse().flatMap((digit, index) => (digit === "1" ? index : []));

/** The same requests, made by an object that stands in this relation to `this`. */
function through(requests: Requests, relation: number): Requests {
  if (requests === NONE || relation === OWN) return requests;
  const [own, older, any] = requests;
  return relation === OLDER ? [0n, own | older, any] : [0n, 0n, own | older | any];
}

export class LockOrder {
  readonly resources = new Numbering<Resource>();
  /** By resource: the contexts that ask for it, and the calls that wait for it. */
  readonly users = new Map<Resource, Set<Context>>();
  readonly waits = new Map<Resource, Set<Call>>();
  /** The locks whose read side is taken. */
  readonly shared = new Set<HeapObject>();
  private readonly asked = new Map<Context, Requests>();
  private readonly under = new Map<number, Requests>();

  constructor(private readonly analysis: ProgramAnalysis) {
    const { heap, locks, main } = analysis;
    const changed = new Set(heap.contexts);
    for (const context of changed) {
      changed.delete(context);
      const { method, receiver } = context;
      const monitor = () =>
        receiver ?? heap.constant(classKey({ kind: "class", declared: method.owner }, ""));
      const held = method.isSynchronized
        ? this.requestsFor([monitor()], receiver ? OWN : ANY, context)
        : NONE;
      const asked = this.section(held, method.body ? this.scan(method.body, context) : NONE);
      if (isSame(asked, this.askedBy([context]))) continue;
      this.asked.set(context, asked);
      for (const { from } of context.callers) changed.add(from);
    }
    // A task holds the thread of an executor that has only one.
    for (const thread of this.resources.values.some(isThread) ? heap.library.threads.values() : []) {
      const pool = soleWorkerOf(thread, analysis.ordering.sites);
      if (!pool?.site || !analysis.facts.isSingle(pool)) continue;
      const worker = NONE.with(ANY, 1n << BigInt(this.resources.numberOf(pool, pool)));
      for (const body of thread.bodies) getOrAdd(this.users, pool, () => new Set()).add(body);
      this.section(worker, this.askedBy(thread.bodies));
      this.section(this.requestsFor([thread], ANY), worker);
    }
    const everybody = [main, ...[...heap.library.threads.values()].flatMap(({ bodies }) => [...bodies])];
    const [, , others] = this.requestsFor(
      this.resources.values.filter((each) => isThread(each) || isLatch(each)),
      ANY,
    );
    for (const resource of this.resources.values) {
      const holders = isThread(resource)
        ? resource.bodies
        : isLatch(resource)
          ? everybody
          : locks.unnested.has(resource)
            ? locks.holdersOf(resource)
            : [];
      const [, , wanted] = through(this.askedBy(holders), ANY);
      this.section(this.requestsFor([resource], ANY), [
        0n,
        0n,
        isLatch(resource) ? wanted & ~others : wanted,
      ]);
    }
  }

  /** The resources that may be asked for under this one, in one of these relations to it. */
  successorsOf(resource: number, ...relations: number[]): number[] {
    const requests = this.under.get(resource) ?? NONE;
    return membersOf(relations.reduce((bits, relation) => bits | requests[relation], 0n));
  }

  private requestsFor(resources: readonly Resource[], relation: number, context?: Context): Requests {
    let bits = 0n;
    for (const resource of resources) {
      if (!isThread(resource) && resource.site && !this.analysis.facts.shared.has(resource)) continue;
      bits |= 1n << BigInt(this.resources.numberOf(resource, resource));
      if (context) getOrAdd(this.users, resource, () => new Set()).add(context);
    }
    return bits ? NONE.with(relation, bits) : NONE;
  }

  private askedBy(contexts: Iterable<Context>): Requests {
    return [...contexts].reduce((all, context) => union(all, this.asked.get(context) ?? NONE), NONE);
  }

  /** Notes the edges, and gives all that the section asks for. */
  private section(held: Requests, inside: Requests): Requests {
    for (const [relation, bits] of held === NONE || inside === NONE ? [] : held.entries())
      for (const lock of membersOf(bits))
        this.under.set(
          lock,
          union(this.under.get(lock) ?? NONE, through(inside, relation === OWN ? OWN : ANY)),
        );
    return union(held, inside);
  }

  /** A lock in a field is its holder's own. Other objects that a constructor makes can call back, so they are not. */
  private relationOf(expression: Expression | null, context: Context): number {
    const { paths } = this.analysis;
    const source = expression && paths.source(expression);
    if (source?.kind === "this") return OWN;
    if (source?.kind === "call" && context.libraryCalls.has(source) && /^(read|write)Lock$/.test(source.name))
      return this.relationOf(source.receiver, context);
    if (source?.kind !== "field" || !source.field || !source.base) return ANY;
    const base = this.relationOf(source.base, context);
    const isLock = [...context.objectsOf(expression as Expression)].every(
      ({ type }) => type.kind !== "class",
    );
    if (isLock) return paths.holdsOwn(source.field) ? base : ANY;
    return paths.holdsOlder(source.field) ? Math.max(base, OLDER) : ANY;
  }

  private awaitedBy(call: Call, context: Context): Resource[] {
    const { threads, spawner } = this.analysis.heap.library;
    if (!context.libraryCalls.has(call)) return [];
    const receivers = call.receiver ? [...context.objectsOf(call.receiver)] : [];
    const started = [...(context.starts.get(call) ?? [])];
    if (started.length > 0) return started.filter((thread) => blocksOn(call, thread));
    if (call.args.length > 0 && !isForEver(call.args[0], context)) return [];
    if (call.name === "await") return receivers.filter(isLatch);
    // Any object of an unknown class may be an executor, so the type that the code gives it must say so too.
    const mayBePool = (each: HeapObject) =>
      !each.isUnknown ||
      (call.type !== undefined && "name" in call.type && /Executor|Pool/.test(call.type.name));
    if (/^(close|awaitTermination)$/.test(call.name))
      return [...threads.values()].filter(({ pools }) =>
        receivers.some((each) => pools.has(each) && mayBePool(each)),
      );
    if (!/^(join|get)$/.test(call.name)) return [];
    const futures = reachableFrom(receivers, (each) => spawner.sources.get(each)?.objects ?? []);
    const { completions } = this.analysis.ordering;
    return [...futures].flatMap((each): Resource | [] =>
      isLatch(each) ? each : (completions.threadOf(each) ?? []),
    );
  }

  private scan(node: JavaNode, context: Context): Requests {
    const { locks, heap } = this.analysis;
    const all = (nodes: readonly JavaNode[]) =>
      nodes.reduce((requests, inner) => union(requests, this.scan(inner, context)), NONE);
    if (node.kind === "locked") {
      const monitors = [...context.objectsOf(node.lock)].filter((each) => each !== heap.anything);
      const held = node.calls
        ? this.taken(node.calls[0], context)
        : this.requestsFor(monitors, this.relationOf(node.lock, context), context);
      const own = node.calls ? all(node.calls.filter((call) => context.invocations.has(call))) : NONE;
      return union(union(all([node.lock]), own), this.section(union(held, own), all([node.body])));
    }
    if (node.kind !== "call" && node.kind !== "new") return all(childrenOf(node));
    const guards = (context.stateAccesses.get(node) ?? []).flatMap(({ guard }) =>
      guard && guard !== "concurrent" ? guard : [],
    );
    const awaited = node.kind === "call" ? this.awaitedBy(node, context) : [];
    for (const each of awaited) getOrAdd(this.waits, each, () => new Set()).add(node as Call);
    const called = (context.invocations.get(node) ?? []).reduce((requests, { callee, isCallback }) => {
      const asked = this.asked.get(callee) ?? NONE;
      const isBound = asked !== NONE && !isCallback && callee.receiver && node.kind === "call";
      return union(requests, through(asked, isBound ? this.relationOf(node.receiver, context) : ANY));
    }, NONE);
    const relation =
      node.kind === "call" &&
      guards.length > 0 &&
      context.stateAccesses.get(node)?.every(({ operand }) => operand === node.receiver)
        ? this.relationOf(node.receiver, context)
        : ANY;
    const steps = [
      all(childrenOf(node)),
      this.section(this.requestsFor(guards, relation, context), called),
      this.requestsFor(awaited, ANY, context),
    ];
    return steps.reduce(
      union,
      node.kind === "call" && locks.usesAt(node, context).length > 0 ? this.taken(node, context) : NONE,
    );
  }

  /** A wait asks for its lock again. */
  private taken(call: Call, context: Context): Requests {
    const uses = this.analysis.locks
      .usesAt(call, context)
      .filter(({ action }) => action !== "unlock" && action !== "unmodelled");
    for (const { lock, sides } of uses) if (sides.includes("read")) this.shared.add(lock);
    return this.requestsFor(
      uses.map(({ lock }) => lock),
      this.relationOf(call.receiver, context),
      context,
    );
  }
}

// The calls that take, release or wait on an explicit lock, or on something that the program uses as one.

import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import { isHarness } from "../harness/nodes.js";
import { callersOf, type HeapFacts } from "../heap/facts.js";
import { BACKING, type Context, type HeapObject } from "../heap/graph.js";
import { outlineOf } from "../heap/outline.js";
import { calleesOf } from "../heap/writes.js";
import {
  LOCK_METHODS,
  type LockMethod,
  OWN_ACQUIRES,
  OWN_RELEASES,
  READ_VIEWS,
  SEMAPHORE_METHODS,
  STAMPED_LOCK_METHODS,
} from "../jdk/locks.js";
import { type Call, childrenOf, contains, type JavaNode, type Locked, literalOf } from "../program.js";
import { backingOf, makerOf } from "./locations.js";

export interface LockUse extends Required<LockMethod> {
  /** Never a view. */
  readonly lock: HeapObject;
  /** It is the object's monitor that is meant, and not the lock that the object is. */
  readonly isMonitor: boolean;
}

const NO_USES: readonly LockUse[] = [];
const LOCKS = ["ReentrantLock", "ReentrantReadWriteLock", "StampedLock"];

/** An atomic that goes from its first value to another by a compare-and-set, and back by a set. */
function flagMethodOf({ name, args }: Call): LockMethod | undefined {
  const values = args.map((arg) => literalOf(arg)?.replace("false", "0").replace("true", "1") ?? "?").join();
  if (/^(compareAndSet|weakCompareAndSet)/.test(name))
    return { action: values === "0,1" ? "trylock" : values === "1,0" ? "unlock" : "unmodelled" };
  if (/^(set|lazySet|setRelease)$/.test(name)) return { action: values === "0" ? "unlock" : "unmodelled" };
  if (name === "getAndSet" && values === "1") return { action: "trylock" };
  return /^(get|intValue|toString)$/.test(name) ? undefined : { action: "unmodelled" };
}

function methodOf(call: Call, lock: HeapObject): LockMethod | undefined {
  if (lock.isA("StampedLock")) return STAMPED_LOCK_METHODS.get(call.name);
  if (lock.isA("Semaphore")) {
    const method = SEMAPHORE_METHODS.get(call.name);
    const countsPermits = call.args.length % 2 === 1 && literalOf(call.args[0]) !== "1";
    return method && countsPermits ? { action: "unmodelled" } : method;
  }
  if (lock.isA("AtomicBoolean") || lock.isA("AtomicInteger")) return flagMethodOf(call);
  return LOCKS.some((name) => lock.isA(name)) ? LOCK_METHODS.get(call.name) : undefined;
}

function usesOf(call: Call, receiver: HeapObject): LockUse[] {
  if (call.name === "wait") return [{ action: "wait", sides: ["write"], lock: receiver, isMonitor: true }];
  const chain = [...backingOf(receiver)];
  const side = chain.some(({ label }) => READ_VIEWS.has(label)) ? "read" : "write";
  return chain.flatMap((lock) => {
    const method = lock.objectsIn(BACKING).size === 0 && methodOf(call, lock);
    return method ? { action: method.action, sides: method.sides ?? [side], lock, isMonitor: false } : [];
  });
}

interface Place {
  readonly context: Context;
  readonly call: Call;
  readonly use: LockUse;
  readonly isInRegion: boolean;
}

/** Whether a `finally` gives back what its `try` may have failed to take, and so lets another thread in. */
function followsFailure(release: Place, taking: Place): boolean {
  if (release.context !== taking.context) return false;
  const outline = outlineOf(release.context);
  const [path, other] = [outline.pathOf(release.call), outline.pathOf(taking.call)];
  const around = path.find((each) => other.includes(each));
  const last = around?.kind === "try" && around.finaliser.find((each) => path.includes(each));
  const isRetried = outline.loopsAround(taking.call).some((loop) => !path.includes(loop));
  return !!last && other.includes(around.body) && !isRetried && outline.isUnconditional(release.call, last);
}

export class LockIndex {
  /** The locks that are taken or released outside the regions that the reader has found. */
  readonly unnested = new Set<HeapObject>();
  /** The contexts that take or release such a lock, by themselves or in a callee. */
  readonly changers: ReadonlySet<Context>;
  /** The contexts that wait on a lock, by themselves or in a callee. */
  readonly waiters: ReadonlySet<Context>;
  /** Calls that may keep threads apart in a way that is not modelled. */
  readonly unmodelled = new Map<Call, string>();
  private readonly uses = new Map<Context, Map<JavaNode, LockUse[]>>();
  private readonly places = new Map<HeapObject, Place[]>();
  private readonly acquisitions: [Call, Context][] = [];
  /** The contexts that use a lock which passes from one method to another, by themselves or in a callee. */
  private readonly passers: ReadonlySet<Context>;
  private lockers: ReadonlySet<HeapObject> | undefined;
  private readonly doubters: ReadonlySet<Context>;
  private readonly releasers = new Map<HeapObject, ReadonlySet<Context>>();
  private readonly sections = new Map<Context, Locked[]>();
  private readonly changes = new Map<Context, boolean>();
  private readonly doubting = new Set<Context>();

  constructor(
    private readonly contexts: readonly Context[],
    private readonly facts: HeapFacts,
    private readonly throwers: ReadonlySet<Context>,
    /** Whether a semaphore serves for signals. */
    private readonly signals: (semaphore: HeapObject) => boolean,
  ) {
    for (const context of contexts)
      if (context.method.body) this.scan(context.method.body, context, new Set());
    const kept = [...this.places].flatMap(([lock, places]) => (this.isLock(lock, places) ? places : []));
    for (const { context, call, use, isInRegion } of kept) {
      getOrAdd(
        getOrAdd(this.uses, context, () => new Map<JavaNode, LockUse[]>()),
        call,
        () => [],
      ).push(use);
      if (!isInRegion && use.action !== "wait") this.unnested.add(use.lock);
    }
    const where = (isWanted: (use: LockUse) => boolean) =>
      callersOf(
        kept.flatMap(({ context, use }) => (isWanted(use) ? context : [])),
        false,
      );
    this.changers = where(({ lock, action }) => action !== "wait" && this.unnested.has(lock));
    const passing = new Set([...this.unnested].filter((lock) => this.passes(lock)));
    this.passers = where(({ lock, action }) => action !== "wait" && passing.has(lock));
    this.waiters = where(({ action }) => action === "wait");
    for (const [call, context] of this.acquisitions)
      if (context.calleesOf(call).some((callee) => this.isOwnLock(callee)))
        this.doubt(call, context, "a lock of the program's own making");
    this.doubters = new Set(
      [...this.doubting].flatMap((context) => [context, ...context.callers.map(({ from }) => from)]),
    );
  }

  usesAt(call: JavaNode, context: Context): readonly LockUse[] {
    return this.uses.get(context)?.get(call) ?? NO_USES;
  }

  /** Its sections, and the calls that use a lock or may. */
  nodesIn(context: Context): JavaNode[] {
    const doubted = this.doubting.has(context)
      ? [...context.libraryCalls, ...context.invocations.keys()]
      : [];
    return [
      ...(this.sections.get(context) ?? []),
      ...(this.uses.get(context)?.keys() ?? []),
      ...doubted.filter((node) => this.unmodelled.has(node as Call)),
    ];
  }

  /** The objects whose monitor or lock it takes by itself. */
  takenIn(context: Context): HeapObject[] {
    return [
      ...(context.method.isSynchronized && context.receiver ? [context.receiver] : []),
      ...(this.sections.get(context) ?? []).flatMap(({ lock }) => [...context.objectsOf(lock)]),
      ...[...this.usesIn(context)].flatMap(([, uses]) => uses.map(({ lock }) => lock)),
    ];
  }

  /** Whether the object is locked, has made a lock, or has code that takes one. */
  hasLock(object: HeapObject): boolean {
    this.lockers ??= reachableFrom(
      this.contexts.flatMap((context) => {
        const taken = this.takenIn(context);
        return taken.length > 0 && context.receiver ? [context.receiver, ...taken] : taken;
      }),
      (each) => [(each.isLambda ? each.heapContext : makerOf(each)) ?? []].flat(),
    );
    return this.lockers.has(object);
  }

  sectionsIn(context: Context): readonly Locked[] {
    return this.sections.get(context) ?? [];
  }

  /** Whether a call of it may change which locks are held, if those may be held when it is called. */
  blocks(context: Context, held: ReadonlySet<HeapObject>): boolean {
    if (this.passers.has(context) || this.doubters.has(context)) return true;
    const releasersOf = (lock: HeapObject) =>
      getOrAdd(this.releasers, lock, () => callersOf(this.contextsOf(lock, "wait"), false));
    return (
      this.waiters.has(context) &&
      [...this.places.keys()].some(
        (lock) => (held.has(lock) || !lock.site || this.unnested.has(lock)) && releasersOf(lock).has(context),
      )
    );
  }

  usesIn(context: Context): Iterable<[JavaNode, readonly LockUse[]]> {
    return this.uses.get(context) ?? [];
  }

  /** Whether the context takes or releases an unnested lock, by itself or through a small helper. */
  changesIn(context: Context): boolean {
    const isNear = (each: Context, depth: number): boolean =>
      this.changers.has(each) &&
      ([...this.usesIn(each)].some(([, uses]) => uses.some(({ lock }) => this.unnested.has(lock))) ||
        (depth > 0 && calleesOf(each).some((callee) => isNear(callee, depth - 1))));
    return getOrAdd(this.changes, context, () => !isHarness(context.method) && isNear(context, 2));
  }

  /** The contexts in which an unnested lock may be held: those that take it, and their callers until one releases it. */
  holdersOf(lock: HeapObject): Set<Context> {
    const releasers = callersOf(this.contextsOf(lock, "unlock"), false);
    const takers = [...this.contextsOf(lock, "lock"), ...this.contextsOf(lock, "trylock")];
    return reachableFrom(takers, (context) =>
      releasers.has(context) ? [] : context.callers.map(({ from }) => from),
    );
  }

  /** Whether the context takes a lock and has no code to release it. */
  leavesHeld(context: Context): boolean {
    const leaves = (lock: HeapObject) =>
      callersOf(this.contextsOf(lock, "lock"), false).has(context) &&
      !callersOf(this.contextsOf(lock, "unlock"), false).has(context);
    return this.changers.has(context) && [...this.unnested].some(leaves);
  }

  /** Whether some method releases the lock before it takes it, or never releases it. */
  private passes(lock: HeapObject): boolean {
    const actions = new Map<Context, string[]>();
    for (const { context, use } of this.places.get(lock) ?? [])
      if (use.action !== "wait") getOrAdd(actions, context, () => []).push(use.action);
    return [...actions.values()].some((own) => own[0] === "unlock" || !own.includes("unlock"));
  }

  private contextsOf(lock: HeapObject, action: LockUse["action"]): Context[] {
    return (this.places.get(lock) ?? []).flatMap(({ context, use }) =>
      use.action === action ? context : [],
    );
  }

  /** A method that is named like a lock's and takes no lock that is modelled, but waits or spins, may be one. */
  private isOwnLock(callee: Context): boolean {
    const spins = callee.method.body !== null && contains(callee.method.body, ({ kind }) => kind === "loop");
    return (
      !this.changers.has(callee) &&
      (this.waiters.has(callee) ||
        spins ||
        (callee.method.name === "lock" && callee.result.objects.size === 0))
    );
  }

  private mayBeLeft(body: JavaNode, context: Context): boolean {
    const throws = (node: JavaNode) => context.calleesOf(node).some((callee) => this.throwers.has(callee));
    return contains(body, (node) => node.kind === "jump" || throws(node));
  }

  private doubt(call: Call, context: Context, what: string): void {
    this.unmodelled.set(call, what);
    this.doubting.add(context);
  }

  private scan(node: JavaNode, context: Context, inRegions: Set<JavaNode>): void {
    if (node.kind === "locked") getOrAdd(this.sections, context, () => []).push(node);
    if (node.kind === "locked" && !(node.mayLeak && this.mayBeLeft(node.body, context)))
      for (const call of node.calls ?? []) inRegions.add(call);
    if (node.kind === "call" && node.receiver && context.libraryCalls.has(node)) {
      for (const use of [...context.objectsOf(node.receiver)].flatMap((receiver) => usesOf(node, receiver)))
        getOrAdd(this.places, use.lock, () => []).push({
          context,
          call: node,
          use,
          isInRegion: inRegions.has(node),
        });
    }
    if (node.kind === "call" && OWN_ACQUIRES.test(node.name)) this.acquisitions.push([node, context]);
    for (const inner of childrenOf(node)) this.scan(inner, context, inRegions);
  }

  /** A semaphore or a flag is a lock if it admits one thread, and only the code that has taken it gives it back. */
  private isLock(lock: HeapObject, places: readonly Place[]): boolean {
    const doing = (...actions: string[]) => places.filter(({ use }) => actions.includes(use.action));
    const refuse = (what: string, among = doing("lock", "trylock")) => {
      for (const { call, context } of among) this.doubt(call, context, what);
      return false;
    };
    const isSemaphore = lock.isA("Semaphore");
    if (!isSemaphore && !lock.isA("AtomicBoolean") && !lock.isA("AtomicInteger")) {
      refuse("an optimistic or converted use of a StampedLock", doing("unmodelled"));
      const converts = doing("unmodelled").some(({ call }) => call.name !== "tryOptimisticRead");
      return !converts || refuse("a StampedLock that is tried or converted");
    }
    const takers = new Set(doing("lock", "trylock").map(({ context }) => context.method));
    if (takers.size === 0 || (isSemaphore && this.signals(lock))) return false;
    if (doing("unlock").some((release) => doing("trylock").some((taking) => followsFailure(release, taking))))
      return false;
    const isGivenBack = doing("unlock").every(
      ({ context: { method } }) =>
        takers.has(method) ||
        (OWN_RELEASES.test(method.name) && [...takers].some(({ owner }) => owner === method.owner)),
    );
    const first = this.facts.values.argumentOf(lock, 0)?.constant;
    if (isSemaphore && first !== undefined && first > 1 && doing("unmodelled").length === 0 && isGivenBack)
      return false;
    const startsFree = isSemaphore
      ? first === 1
      : !(
          lock.site &&
          "args" in lock.site &&
          (lock.site as Call).args.some((arg) => !/^(0|false)$/.test(literalOf(arg) ?? ""))
        );
    if (startsFree && isGivenBack && doing("unmodelled").length === 0) return true;
    return refuse(isSemaphore ? "a Semaphore" : "an atomic flag");
  }
}

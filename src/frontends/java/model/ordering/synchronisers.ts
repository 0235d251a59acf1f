// Latches, semaphores that start at 0, concurrent collections that start empty, and barriers.
import { getOrAdd } from "../../../../../cpds/collections.js";
import type { HeapObject } from "../../heap/graph.js";
import { ONE } from "../../heap/polynomial.js";
import type { Step } from "../../heap/writes.js";
import { ADDS_NOTHING, ARRIVES, AWAITS_PHASE, isConcurrentCollection } from "../../jdk/ordering.js";
import { type Call, type Expression, literalOf } from "../../program.js";
import { typeOf } from "../../read/overloads.js";
import { ARRIVALS, barrierOf } from "./barriers.js";
import { all, type Channel, type Need, NONE, perhaps, type Signal } from "./needs.js";
import { factoryOf, type Sites } from "./sites.js";

const ACQUIRES = new Set(["acquire", "acquireUninterruptibly", "tryAcquire"]);

const keyOf = (key: Expression | undefined) => (key?.kind === "constant" ? key.key : key && literalOf(key));

export class Synchronisers {
  private readonly barriers = new Map<HeapObject, ReturnType<typeof barrierOf>>();
  private readonly channels = new Map<string, Channel>();

  constructor(private readonly sites: Sites) {}

  /** `latch.await()` has returned, or has returned true. */
  opened(latch: HeapObject, base: Expression | undefined): Need {
    const { facts } = this.sites;
    const signals = this.sites
      .callsOn(latch, new Set(["countDown"]))
      .map((step) => ({ ...step, base: step.node.receiver ?? undefined }));
    const channel = this.channelOf(latch, "opened", signals, facts.isSingle(latch) ? undefined : latch);
    const count = facts.values.argumentOf(latch);
    const supply = this.sites.countOf(channel.signals);
    const what = "how often a CountDownLatch is counted down";
    if (channel.signals.length === 0 || count?.constant === 0) return NONE;
    if (this.sites.isOurs(latch) && channel.holder && count?.equals(ONE))
      return {
        kind: "some",
        channel,
        base,
        otherwise: this.counted(channel, false, true, "which CountDownLatch is awaited"),
      };
    if (!this.sites.isOurs(latch) || !facts.isSingle(latch) || !count)
      return this.counted(channel, false, count?.constant !== undefined && this.sites.isOurs(latch), what);
    if (count.equals(ONE) || (supply?.isExact && count.isLessThan(supply.bound)))
      return { kind: "some", channel };
    return this.counted(
      channel,
      !!supply && count.isAtLeast(supply.bound),
      count.constant !== undefined,
      what,
    );
  }

  /** Whether a semaphore passes signals from one thread to another, and does not guard a region. */
  isSignal(semaphore: HeapObject): boolean {
    const { sites } = this;
    const permits = this.permitsOf(semaphore);
    const takers = sites.runnersOf(...sites.callsOn(semaphore, ACQUIRES));
    const givers = sites.runnersOf(...sites.callsOn(semaphore, new Set(["release"])));
    const admitsAll =
      permits === 0 || (permits !== undefined && takers.length === 1 && !sites.isMany(takers[0]));
    return (
      admitsAll &&
      this.sites.isOurs(semaphore) &&
      givers.length > 0 &&
      !givers.some((each) => takers.includes(each))
    );
  }

  private permitsOf(semaphore: HeapObject): number | undefined {
    return semaphore.isA("Semaphore") ? this.sites.facts.values.argumentOf(semaphore)?.constant : undefined;
  }

  acquired(semaphore: HeapObject, step: Step<Call>): Need {
    if (!this.isSignal(semaphore)) return NONE;
    const { values } = this.sites.facts;
    const releases = this.sites.callsOn(semaphore, new Set(["release"]));
    const channel = this.channelOf(semaphore, "released", releases);
    const { args } = step.node;
    const permits = args.length % 2 === 1 ? values.valueOf(args[0], step.context) : ONE;
    const what = "the number of a Semaphore's permits";
    const spare = this.permitsOf(semaphore) as number;
    if (spare !== 0) {
      const suffices = permits?.constant !== undefined && permits.constant <= spare;
      return suffices ? { kind: "first pass", channel, what } : this.counted(channel, false, false, what);
    }
    if (permits?.equals(ONE)) return this.taken(channel, semaphore, step, ACQUIRES, what);
    const supply = releases.every(({ node }) => node.args.length === 0)
      ? this.sites.countOf(releases)
      : undefined;
    const isAll =
      this.sites.facts.isSingle(semaphore) && !!permits && !!supply && permits.isAtLeast(supply.bound);
    return this.counted(channel, isAll, (permits?.constant ?? 0) > 0, what);
  }

  /** A call has found an element in a collection. */
  found(collection: HeapObject, step: Step<Call>): Need {
    const channel = this.additionsTo(collection, step.node);
    if (!channel) return NONE;
    const takes = { has: (name: string) => /^(take|poll)/.test(name) };
    if (!takes.has(step.node.name)) return { kind: "some", channel };
    return this.taken(channel, collection, step, takes, "which element of a queue is taken");
  }

  /** What is known after a loop that takes one permit or element in each round. */
  drained(object: HeapObject, { node, context }: Step<Call>): Need {
    const { facts } = this.sites;
    const channel =
      this.isSignal(object) && this.permitsOf(object) === 0
        ? this.channelOf(object, "released", this.sites.callsOn(object, new Set(["release"])))
        : this.additionsTo(object, node);
    const givesOne = ({ node: each }: Step) =>
      each.kind === "call" &&
      /^(put|add|offer|release)$/.test(each.name) &&
      each.args.length === Number(each.name !== "release");
    const [demand, supply] = [
      facts.counts.runsPerCall(node, context),
      channel && this.sites.countOf(channel.signals),
    ];
    const isAll = demand?.isExact && supply && demand.bound.isAtLeast(supply.bound) && facts.isSingle(object);
    return channel && isAll && channel.signals.every(givesOne)
      ? this.counted(channel, true, false, "the last of several signals")
      : NONE;
  }

  meeting(barrier: HeapObject, name: string): Need {
    const common =
      ARRIVALS.has(name) || AWAITS_PHASE.has(name)
        ? getOrAdd(this.barriers, barrier, () => barrierOf(barrier, this.sites))
        : undefined;
    return common ? { ...common, arrives: ARRIVALS.has(name), waits: !ARRIVES.has(name) } : NONE;
  }

  private additionsTo(collection: HeapObject, { name, args }: Call): Channel | undefined {
    const { sites } = this;
    if (
      !collection.outsideTypes.some(({ name }) => isConcurrentCollection(name)) ||
      !this.sites.isOurs(collection) ||
      sites.handedOn.has(collection)
    )
      return undefined;
    const isOrder = (each: HeapObject) => each.isLambda || each.isA("Comparator");
    const isCopy = factoryOf(collection).args.some(
      (arg) =>
        arg.kind !== "plain" &&
        typeOf(arg).kind !== "primitive" &&
        [...collection.allocators].some((context) => ![...context.objectsOf(arg)].every(isOrder)),
    );
    const isMap = collection.isA("Map");
    const key = isMap && name !== "containsValue" ? keyOf(args[0]) : undefined;
    const adds = ({ node }: Step<Call>) =>
      node.name === "keySet"
        ? node.args.length > 0
        : !ADDS_NOTHING.has(node.name) && (key === undefined || (keyOf(node.args[0]) ?? key) === key);
    const additions = sites.callsOn(collection).filter(adds);
    return isCopy || additions.length === 0
      ? undefined
      : this.channelOf(collection, `added${key ? ` ${key}` : ""}`, additions);
  }

  /** One permit or element is taken. A second one needs a second signal, and events cannot count. */
  private taken(
    channel: Channel,
    object: HeapObject,
    step: Step,
    takes: { has(name: string): boolean },
    what: string,
  ): Need {
    const others = this.sites.callsOn(object, takes);
    const isOnly = others.length === 1 && this.sites.runsOnce(step);
    return all({ kind: "some", channel }, isOnly ? NONE : { kind: "first pass", channel, what });
  }

  /** `isAll`: every signal that can be given is needed. `isSome`: at least one is. */
  private counted(channel: Channel, isAll: boolean, isSome: boolean, what: string): Need {
    const { sites } = this;
    // An event tells only of a step's first run, so the nearest to its last run is the end of its thread.
    const repeating = sites.runnersOf(...channel.signals).filter((runner) => {
      const own = channel.signals.filter((each) => sites.runnersOf(each).includes(runner));
      return own.some((each) => this.sites.countOf([each], runner)?.bound.constant !== 1);
    });
    const ends = all(
      ...repeating.map(
        (thread): Need => (thread ? { kind: "end", thread, timing: "implied" } : { kind: "doubt", what }),
      ),
    );
    if (isAll) return all({ kind: "each signal", channel }, perhaps(ends, what));
    return all(
      isSome ? { kind: "some", channel } : NONE,
      perhaps(all({ kind: "each process", channel }, ends), what),
    );
  }

  private channelOf(
    object: HeapObject,
    verb: string,
    signals: readonly Signal[],
    holder?: HeapObject,
  ): Channel {
    const name = `${factoryOf(object).name} ${verb}`;
    return getOrAdd(this.channels, `${object.id} ${verb}`, () => ({ name, signals, holder }));
  }
}

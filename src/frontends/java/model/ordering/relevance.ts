// The threads and the waits that can order the accesses of one model.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { isHarness } from "../../harness/nodes.js";
import type { Context, HeapObject, Invocation, ThreadKind } from "../../heap/graph.js";
import type { JavaNode } from "../../program.js";
import { type Channel, leavesOf, type Need, NONE, narrowed, type Runner } from "./needs.js";
import type { OrderingIndex } from "./program-index.js";

/** With more kinds of thread that make no access but only pass on an order, the waits for the others are doubts. */
const MAX_GO_BETWEENS = 8;
/** Each flag that is set once doubles the processes that use it. */
const MAX_SET_ONCE = 2;

/** In a library, a wait counts within this many calls of the accesses. Leaving one out only allows more schedules. */
const WAIT_LEVELS = 2;
const MAX_CALLERS = 20;

export const isClient = (runner: Runner) =>
  !!runner && [...runner.bodies].some(({ method }) => isHarness(method));

/** Unseen code that is called from many places is not worth following there. Its threads run from the outset. */
export const runsFromOutset = ({ doubt, starts }: ThreadKind) => doubt !== undefined && starts.length > 8;

export class Relevance {
  /** The threads that make an access. */
  readonly makers: ReadonlySet<Runner>;
  readonly threads = new Set<Runner>([null]);
  readonly contexts: Set<Context>;
  /** The channels that are signalled, with the kinds of need that wait on each. */
  readonly channels = new Map<Channel, Set<Need["kind"]>>();
  /** The calls, loops and tests whose needs matter. */
  readonly waits = new Map<Context, JavaNode[]>();
  /** In a library: the contexts on the way to those. */
  readonly waiting = new Set<Context>();
  /** The threads that signal their end. */
  readonly signalsEnd = new Set<Runner>();
  /** For each thread, its needs that are modelled, and those that could matter but are not. */
  private readonly states = new Map<Runner, Map<Need, "modelled" | "doubtful">>();
  private readonly carriers = new Map<Runner, boolean>();
  private readonly climbed = new Set<Context>();
  private readonly climbedAlone = new Set<Context>();
  private goBetweens = 0;

  constructor(
    private readonly index: OrderingIndex,
    private readonly object: HeapObject | null,
    accessors: readonly Context[],
    private readonly isNeeded: (invocation: Invocation) => boolean,
    handles: (context: Context) => boolean,
  ) {
    this.contexts = new Set();
    this.include(accessors);
    const runners = index.sites.runnersOf(...accessors.map((context) => ({ context })));
    this.makers = new Set(runners.filter((runner) => this.threads.has(runner)));
    const accessing = new Set(this.contexts);
    for (const runner of this.makers)
      for (const { need, context } of index.waitsOf(runner))
        for (const leaf of accessing.has(context) ? leavesOf(need) : []) {
          const isOurs = leaf.kind === "sole" && (!leaf.channel.holder || leaf.channel.holder === object);
          if (isOurs && this.channels.size < MAX_SET_ONCE) this.channels.set(leaf.channel, new Set(["sole"]));
        }
    // A client can leave out any call, so in a library the waits count only near the code that makes the accesses.
    const isLibrary = [...index.names.keys()].some(isClient);
    const own = new Set([...accessors, ...[...this.contexts].filter(handles)]);
    const wayTo = (context: Context, levels: number): Context[] => {
      const above =
        levels > 0
          ? context.callers.flatMap(({ from }) =>
              from === context
                ? []
                : wayTo(from, own.has(from) || context.callers.length > MAX_CALLERS ? 0 : levels - 1),
            )
          : [];
      return own.has(context) || above.length > 0 ? [context, ...above] : [];
    };
    for (const runner of this.threads) {
      this.consider(index.prerequisites.get(runner) ?? NONE, runner);
      for (const { need, node, context } of index.waitsOf(runner)) {
        const way = isLibrary ? wayTo(context, WAIT_LEVELS) : undefined;
        if (way?.length === 0 || !this.consider(need, runner)) continue;
        if (!way) this.include([context], false);
        for (const each of way ?? []) this.contexts.add(each) && this.waiting.add(each);
        getOrAdd(this.waits, context, () => []).push(node);
      }
    }
  }

  stateOf(need: Need, waiter: Runner) {
    return this.states.get(waiter)?.get(need);
  }

  isSetOnce(channel: Channel): boolean {
    return this.channels.get(channel)?.has("sole") === true;
  }

  /** Whether a thread that signals on the channel is needed for more than that: for another signal, or by waiting itself. */
  isBusy(runner: Runner, channel: Channel): boolean {
    const { sites } = this.index;
    const signals = ([other, kinds]: [Channel, Set<Need["kind"]>]) =>
      other !== channel && kinds.has("some") && sites.runnersOf(...other.signals).includes(runner);
    const waits = [...(this.states.get(runner)?.keys() ?? [])].some(
      ({ kind }) => kind === "some" || kind === "each signal",
    );
    const startsOthers = [...this.threads].some((each) => each && sites.parentsOf(each).includes(runner));
    return (waits && this.makers.has(runner)) || startsOthers || [...this.channels].some(signals);
  }

  /** Adds the contexts, their callers, and the threads that run those along with the code that starts them. */
  private include(contexts: Iterable<Context>, withThreads = true): void {
    const done = withThreads ? this.climbed : this.climbedAlone;
    const pending = new Set(contexts);
    for (const context of pending) {
      if (done.has(context)) continue;
      done.add(context);
      this.contexts.add(context);
      for (const call of context.callers)
        if (!pending.has(call.from) && this.isNeeded(call)) pending.add(call.from);
      for (const thread of withThreads ? context.threads : []) {
        this.threads.add(thread);
        for (const { from } of runsFromOutset(thread) ? [] : thread.starts) pending.add(from);
      }
    }
  }

  private addThread(thread: ThreadKind): void {
    this.threads.add(thread);
    if (!runsFromOutset(thread)) this.include(thread.starts.map(({ from }) => from));
  }

  /** Whether the thread makes an access, or waits for one that does. */
  private followsAccess(runner: Runner): boolean {
    const { index } = this;
    if (this.carriers.size === 0) {
      const runners = [null, ...index.names.keys()];
      for (const each of runners) this.carriers.set(each, this.makers.has(each));
      for (let isNew = true; isNew; ) {
        const found = runners.filter(
          (each) =>
            !this.carriers.get(each) &&
            [...index.awaitedBy(each)].some((source) => this.mayCarry(source, each)),
        );
        for (const each of found) this.carriers.set(each, true);
        isNew = found.length > 0;
      }
    }
    return this.carriers.get(runner) === true;
  }

  /** Whether waiting for the source can put the waiter after an access that it does not follow anyway. */
  private mayCarry(source: Runner, waiter: Runner, seen = new Set<Runner>()): boolean {
    if (this.followsAccess(source)) return true;
    if (!source || seen.has(source)) return false;
    seen.add(source);
    return this.index.sites
      .parentsOf(source)
      .some((parent) => parent !== waiter && this.mayCarry(parent, waiter, seen));
  }

  /** Whether any part of the need can matter. */
  private consider(need: Need, waiter: Runner): boolean {
    const states = getOrAdd(this.states, waiter, () => new Map<Need, "modelled" | "doubtful">());
    const { sites, names } = this.index;
    const carries = (leaf: Need) => (source: Runner) =>
      leaf.kind === "end" && leaf.timing === "over"
        ? this.followsAccess(source)
        : this.mayCarry(source, waiter);
    const matters = (given: Need): boolean => {
      const each = narrowed(given, this.object);
      if (each.kind === "all") return each.parts.some(matters);
      if (each.kind === "any") return each.parts.every(matters);
      if (each.kind === "doubt") return true;
      if (each.kind === "sole") return this.isSetOnce(each.channel);
      if (each.kind === "end of one")
        return this.makers.has(each.thread) && (this.object !== null || !!each.elements);
      const sources = this.index.sourcesOf(each);
      if (each.kind === "first pass")
        return sources.some((source) => source !== waiter && this.makers.has(source));
      if (each.kind !== "some") return sources.some(carries(each));
      if (this.isSetOnce(each.channel)) return true;
      // Another thread of the waiter's own kind may give the signal at any time.
      if (sites.isMany(waiter) && sources.includes(waiter)) return false;
      if (sources.some(isClient)) return false;
      return (
        sources.some((source) => source !== waiter) &&
        sources.every((source) => source === waiter || carries(each)(source))
      );
    };
    const add = (given: Need): void => {
      const each = narrowed(given, this.object);
      if (!matters(each)) return;
      if ("parts" in each) for (const part of each.parts) add(part);
      const isWanted = (source: Runner) =>
        each.kind === "some" || carries(each)(source) || (each.kind === "meeting" && source === each.action);
      const sources = each.kind === "first pass" ? [] : this.index.sourcesOf(each).filter(isWanted);
      const added = sources.filter(
        (source): source is ThreadKind => !!source && names.has(source) && !this.threads.has(source),
      );
      const fits = this.goBetweens + added.length <= MAX_GO_BETWEENS;
      states.set(each, fits ? "modelled" : "doubtful");
      if (!fits) return;
      this.goBetweens += added.length;
      for (const thread of added) this.addThread(thread);
      if (
        each.kind === "end" &&
        (each.timing === "implied" ||
          (each.thread === waiter && !(waiter && this.index.families.has(waiter))))
      )
        this.signalsEnd.add(each.thread);
      if (!("channel" in each) || each.kind === "first pass") return;
      getOrAdd(this.channels, each.channel, () => new Set()).add(each.kind);
      this.include(
        each.channel.signals.map(({ context }) => context),
        false,
      );
    };
    add(need);
    return states.has(narrowed(need, this.object));
  }
}

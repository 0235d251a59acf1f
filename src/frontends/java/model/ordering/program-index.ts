// One pass over the program, for all that starts, joins or orders threads.

import { getOrAdd, reachableFrom } from "../../../../../cpds/collections.js";
import { isHarness } from "../../harness/nodes.js";
import type { Assumption } from "../../heap/assumptions.js";
import { callersOf, type HeapFacts } from "../../heap/facts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import type { PointsTo } from "../../heap/points-to.js";
import { roleOf } from "../../heap/threads.js";
import type { Step } from "../../heap/writes.js";
import { TAKES } from "../../jdk/ordering.js";
import { isScope } from "../../jdk/threads.js";
import type { Call, Expression, JavaNode } from "../../program.js";
import { isChain } from "./chains.js";
import { Completions } from "./completions.js";
import { Conditions, testsIn } from "./conditions.js";
import { Coverage } from "./coverage.js";
import { earlierTasksOf, shutdownOf } from "./executors.js";
import { Flags } from "./flags.js";
import { elementsAfter, isForEver, isJoin, loopsOf, usesOnlyJoined } from "./join-loops.js";
import { all, any, leavesOf, type Need, NONE, type Runner } from "./needs.js";
import { factoryOf, objectsAt, Sites, startsOf } from "./sites.js";
import { Synchronisers } from "./synchronisers.js";

/** A need that holds after a call or a loop, or once a condition has come out so. */
export interface Wait extends Step {
  readonly outcome?: boolean;
  readonly need: Need;
}

export class OrderingIndex {
  /** What `safe` rests on. */
  readonly assumptions: Assumption[] = [];
  /** The same in every model. */
  readonly names = new Map<ThreadKind, string>();
  /** The contexts that start a thread, by themselves or in a callee. */
  readonly starters: ReadonlySet<Context>;
  readonly sites: Sites;
  readonly coverage: Coverage;
  readonly completions: Completions;
  /** What each thread waits for before it runs. */
  readonly prerequisites = new Map<Runner, Need>();
  /** Threads that start each other, so that there may be any number of generations. */
  readonly families = new Map<ThreadKind, ReadonlySet<ThreadKind>>();
  /** The families whose threads run one after the other, each by one of its handles. */
  readonly chains = new Map<ThreadKind, HeapObject>();
  private readonly synchronisers: Synchronisers;
  private readonly sources = new Map<Need, readonly Runner[]>();
  private readonly awaited = new Map<Runner, ReadonlySet<Runner>>();
  private readonly failing = new Map<ThreadKind, boolean>();
  private readonly byNode = new Map<JavaNode, Wait[]>();
  private readonly byRunner = new Map<Runner, Wait[]>();

  constructor(
    readonly heap: PointsTo,
    readonly facts: HeapFacts,
  ) {
    const threads = [...heap.library.threads.values()];
    this.nameAll(threads);
    this.starters = callersOf(
      heap.contexts.filter(({ starts }) => starts.size > 0),
      false,
    );
    const sites = new Sites(heap, facts);
    this.sites = sites;
    this.coverage = new Coverage(sites);
    this.completions = new Completions(sites, this.coverage);
    this.synchronisers = new Synchronisers(sites);
    if (threads.length === 0) return;

    for (const step of sites.calls) this.addCall(step);
    const conditions = new Conditions(this.completions, this.synchronisers, new Flags(sites));
    for (const context of heap.contexts)
      for (const test of testsIn(context))
        for (const outcome of [true, false])
          this.add({ node: test.test, context, outcome, need: conditions.needOf(test, outcome, context) });
    for (const thread of threads) this.prerequisites.set(thread, this.prerequisiteOf(thread));
    this.findFamilies(threads);
    for (const place of this.coverage.assumed)
      this.assumptions.push({
        place,
        text: "this waits for every thread that is made at the same place as one that it joins",
      });
  }

  /** Whether a semaphore passes signals, and so is no lock. */
  ordersBy(semaphore: HeapObject): boolean {
    return this.synchronisers.isSignal(semaphore);
  }

  /** When a call that waits for other threads may throw: only if it is interrupted, at a time limit, or once a task has failed. */
  blocks(call: Call, context: Context): "never" | "throws-early" | "throws-late" | undefined {
    if (!context.libraryCalls.has(call)) return undefined;
    const futures =
      call.receiver && isJoin(call, context) ? this.completions.futuresOf(call.receiver, context) : [];
    const runsTasks = [...(context.starts.get(call) ?? [])].some((thread) => blocksOn(call, thread));
    if (futures.length === 0 && !runsTasks && !this.needAt(call, context)) return undefined;
    const isTimed =
      call.args.length > (call.name === "exchange" ? 1 : 0) && /^(get|await|exchange)$/.test(call.name);
    const mayBeCancelled =
      futures.length > 0 && this.heap.library.interrupts && this.completions.cancelsAny();
    if (
      this.sites.mayBeInterrupted({ node: call, context }) ||
      isTimed ||
      (mayBeCancelled && !futures.every((each) => each.isA("Thread")))
    )
      return "throws-early";
    return runsTasks || futures.some((each) => !each.isA("Thread")) ? "throws-late" : "never";
  }

  /** Whether the call joins a task that a `throw` of its own may end, so that later joins are left out. */
  joinsFailing(call: Call, context: Context): boolean {
    if (!call.receiver || !context.libraryCalls.has(call) || !isJoin(call, context)) return false;
    const fails = (thread: ThreadKind) =>
      getOrAdd(this.failing, thread, () => [...this.facts.counts.reachOf(thread)].some(throwsAnew));
    return this.completions.futuresOf(call.receiver, context).some((future) => {
      const thread = this.completions.threadOf(future);
      return !future.isA("Thread") && thread !== undefined && fails(thread);
    });
  }

  needAt(node: JavaNode, context: Context, outcome?: boolean): Need | undefined {
    const waits = this.byNode
      .get(node)
      ?.filter((wait) => wait.context === context && wait.outcome === outcome);
    return waits?.length ? all(...waits.map(({ need }) => need)) : undefined;
  }

  waitsOf(runner: Runner): readonly Wait[] {
    return this.byRunner.get(runner) ?? [];
  }

  /** The threads that a need without parts waits for. */
  sourcesOf(need: Need): readonly Runner[] {
    return getOrAdd(this.sources, need, () => {
      if (!("channel" in need)) return "thread" in need ? [need.thread] : [];
      return [
        ...this.sites.runnersOf(...need.channel.signals),
        ...(need.kind === "meeting" && need.action ? [need.action] : []),
      ];
    });
  }

  /** The threads that one may wait for. */
  awaitedBy(runner: Runner): ReadonlySet<Runner> {
    return getOrAdd(this.awaited, runner, () => {
      const needs = [this.prerequisites.get(runner) ?? NONE, ...this.waitsOf(runner).map(({ need }) => need)];
      return new Set(needs.flatMap(leavesOf).flatMap((leaf) => this.sourcesOf(leaf)));
    });
  }

  private nameAll(threads: readonly ThreadKind[]): void {
    const counts = new Map<string, number>();
    for (const thread of threads) {
      const [body] = thread.bodies;
      if (!body) continue;
      const { source, at } = thread.handle.site?.place ?? thread.starts[0].site.place;
      const name = isHarness(body.method) ? "client" : `${body.method.owner.name}:${source.lineAt(at)}`;
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      this.names.set(thread, count === 1 ? name : `${name}/${count}`);
    }
  }

  private add(wait: Wait): void {
    if (wait.need === NONE) return;
    getOrAdd(this.byNode, wait.node, () => []).push(wait);
    for (const runner of this.sites.runnersOf(wait)) getOrAdd(this.byRunner, runner, () => []).push(wait);
  }

  private addCall(step: Step<Call>): void {
    const { completions, synchronisers } = this;
    const { node: call, context } = step;
    const { name, receiver, args } = call;
    const add = (need: Need) => this.add({ ...step, need });
    for (const thread of context.starts.get(call) ?? []) {
      if (!blocksOn(call, thread)) continue;
      const isOne = roleOf(thread) === "ordered" || (!thread.isRepeated && name !== "invokeAll");
      if (isOne && thread.starts.length === 1) completions.serial.add(thread);
      add(completions.ended(thread, step, true));
      const subject = args.find((arg) => context.objectsOf(arg).has(thread.handle));
      if (subject && this.sites.isMany(thread))
        add({ kind: "end of one", thread, isUsed: (object) => usesOnlyJoined(step, subject, object) });
    }
    if (!receiver) return;
    const objects = objectsAt(receiver, context).filter(({ site }) => site);
    const ofEach = (needOf: (object: HeapObject) => Need | undefined) =>
      any(...objects.map((each) => needOf(each) ?? NONE));
    const endsScope =
      name === "join" &&
      objects.some((each) => isScope(factoryOf(each).name) || each.isA("StructuredTaskScope"));
    if (name === "close" || (name === "awaitTermination" && isForEver(args[0], context)))
      add(completions.terminated(receiver, step));
    else if (endsScope)
      add(
        objects.some((each) => each.isA("ShutdownOnSuccess")) ? NONE : completions.terminated(receiver, step),
      );
    else if (isJoin(call, context)) this.addJoin(step, receiver);
    else if (TAKES.has(name) || /^acquire/.test(name)) {
      add(
        ofEach((each) =>
          TAKES.has(name) ? synchronisers.found(each, step) : synchronisers.acquired(each, step),
        ),
      );
      const loop = outlineOf(context).loopsAround(call).at(-1);
      const drained = (each: HeapObject) =>
        each.isA("CompletionService")
          ? completions.drained(each, step, loop)
          : synchronisers.drained(each, step);
      if (args.length === 0 && (loop || objects.some((each) => each.isA("CompletionService"))))
        this.add({ node: loop ?? call, context, need: ofEach(drained) });
    } else {
      const opens = name === "await" && (args.length === 0 || isForEver(args[0], context));
      add(
        ofEach((each) =>
          opens && each.isA("CountDownLatch")
            ? synchronisers.opened(each, receiver)
            : synchronisers.meeting(each, name),
        ),
      );
    }
  }

  private addJoin(step: Step<Call>, receiver: Expression): void {
    const { completions, sites } = this;
    const futures = completions.futuresOf(receiver, step.context);
    if (futures.length === 0) return;
    const threads = futures.flatMap((future) => completions.threadOf(future) ?? []);
    const isPaired = threads.some((thread) => completions.isPaired(receiver, thread, step));
    const loops = isPaired || completions.isMadeHere(receiver, step) ? [] : loopsOf(step, sites);
    for (const { step: loop, collection } of loops)
      this.add({ ...loop, need: completions.allCompleted(futures, loop, collection) });
    const isUsed = (object: HeapObject) => usesOnlyJoined(step, receiver, object);
    const elements = elementsAfter(step, sites);
    const isOneOfMany = loops.length > 0 || threads.some((thread) => sites.isMany(thread));
    const own = isOneOfMany
      ? threads.map((thread): Need => ({ kind: "end of one", thread, isUsed, elements }))
      : [];
    this.add({ ...step, need: all(loops.length > 0 ? NONE : completions.completed(receiver, step), ...own) });
  }

  private prerequisiteOf(thread: ThreadKind): Need {
    const role = roleOf(thread);
    if (role === "stage") return this.completions.sourcesDone(thread);
    if (role !== "hook") return earlierTasksOf(thread, this.sites);
    for (const { node } of startsOf(thread))
      this.assumptions.push({
        place: node.place,
        text: "no signal ends the program, so this hook runs only after its threads have ended or it has called exit",
      });
    return shutdownOf(this.sites);
  }

  private findFamilies(threads: readonly ThreadKind[]): void {
    const parents = new Map(
      threads.map((each) => [each, this.sites.parentsOf(each).filter((it) => it !== null)]),
    );
    const parentsOf = (thread: ThreadKind) => parents.get(thread) ?? [];
    const ancestors = new Map(threads.map((each) => [each, reachableFrom(parentsOf(each), parentsOf)]));
    const methodsOf = ({ bodies }: ThreadKind) => [...bodies].map(({ method }) => method);
    for (const thread of threads) {
      if (this.families.has(thread) || !ancestors.get(thread)?.has(thread) || roleOf(thread) === "action")
        continue;
      const cycle = threads.filter(
        (each) => ancestors.get(thread)?.has(each) && ancestors.get(each)?.has(thread),
      );
      const methods = new Set(cycle.flatMap(methodsOf));
      const isAlike = (each: ThreadKind) =>
        each.bodies.size > 0 && methodsOf(each).every((method) => methods.has(method));
      const family = new Set(
        threads.filter((each) => !this.families.has(each) && (cycle.includes(each) || isAlike(each))),
      );
      for (const member of family) this.families.set(member, family);
      if (isChain(family, this.sites)) for (const member of family) this.chains.set(member, thread.handle);
    }
  }
}

/** A `throw` in a `try` is caught there, or passes on what was caught. */
export function throwsAnew(context: Context): boolean {
  const outline = outlineOf(context);
  const isCaught = (node: JavaNode) =>
    outline.pathOf(node).some((each) => each.kind === "try" && each.handlers.length > 0);
  return [...outline.order.keys()].some(
    (node) => node.kind === "jump" && node.to === "throw" && !isCaught(node),
  );
}

/** Whether the call that starts the threads also waits for them. */
export function blocksOn({ name, args }: Call, thread: ThreadKind): boolean {
  const role = roleOf(thread);
  if (role === "batch") return name === "invokeAll" && args.length === 1;
  return (
    role === "workers" || role === "ordered" || /^(invoke|quietlyInvoke|invokeAll|invokeAndWait)$/.test(name)
  );
}

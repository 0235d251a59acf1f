// What has happened once a thread, a future or an executor has ended.
import { getOrAdd } from "../../../../../cpds/collections.js";
import { sum } from "../../heap/counts.js";
import type { Context, HeapObject, ThreadKind } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { only } from "../../heap/polynomial.js";
import { isForkJoinTask, roleOf, TASK } from "../../heap/threads.js";
import type { Step } from "../../heap/writes.js";
import { ABANDONS, COMPLETES, TAKES } from "../../jdk/ordering.js";
import { hasTwoSources, isStage, THREAD_HOOKS } from "../../jdk/threads.js";
import {
  type Call,
  CONTENTS,
  type Expression,
  type FieldAccess,
  type JavaNode,
  literalOf,
} from "../../program.js";
import type { Coverage } from "./coverage.js";
import { all, any, type Channel, type Need, NONE, perhaps } from "./needs.js";
import { definitionOf, factoryOf, objectsAt, type Sites, startsOf } from "./sites.js";

const WHICH = "which thread is waited for";

export class Completions {
  /** The kinds whose threads are started and joined in rounds. */
  readonly inRounds = new Set<ThreadKind>();
  /** The kinds of which the starting thread has one running at a time. */
  readonly serial = new Set<ThreadKind>();
  /** The kinds whose threads are joined by the method that starts them. */
  readonly joinedByStarter = new Set<ThreadKind>();
  private readonly threads: ReadonlyMap<HeapObject, ThreadKind>;
  private readonly channels = new Map<HeapObject, Channel>();
  private readonly open = new Set<HeapObject>();

  constructor(
    private readonly sites: Sites,
    private readonly coverage: Coverage,
  ) {
    this.threads = sites.heap.library.threads;
  }

  /** The threads and futures that an expression may be. */
  futuresOf(expression: Expression, context: Context): HeapObject[] {
    return this.futuresAmong(objectsAt(expression, context));
  }

  private futuresAmong(objects: Iterable<HeapObject>): HeapObject[] {
    return [...objects].filter((each) =>
      this.threads.has(each)
        ? each.objectsIn(TASK).size > 0
        : each.site && (each.isA("Future") || each.isA("Thread") || /(Future|Async)$/.test(each.label)),
    );
  }

  /** The thread whose end completes it. A FutureTask has one if a thread does nothing but run it. */
  threadOf(future: HeapObject): ThreadKind | undefined {
    if (!future.isA("FutureTask")) return this.threads.get(future);
    const runners = [...this.threads.values()].filter(({ handle }) => handle.objectsIn(TASK).has(future));
    const work = future.objectsIn(CONTENTS);
    const thread = this.sites.callsOn(future, new Set(["run"])).length === 0 ? only(runners) : undefined;
    return thread && [...thread.bodies].every(({ receiver }) => receiver && work.has(receiver))
      ? thread
      : undefined;
  }

  /** All threads of the kind that have been started have ended. With `isLocal`, those that this run of the method started. */
  ended(thread: ThreadKind, step: Step, isLocal = false): Need {
    const { sites } = this;
    const starts = startsOf(thread);
    const outline = outlineOf(step.context);
    if (isLocal) this.joinedByStarter.add(thread);
    const isBefore = ({ node, context }: Step) =>
      context === step.context &&
      sites.runsOnce({ node, context }) &&
      (node === step.node ||
        (outline.precedes(node, step.node) && outline.isUnconditional(node) && !isTried(node, context)));
    // Only a start gives its future.
    const isStarted = (roleOf(thread) !== undefined && !sites.isMany(thread)) || starts.every(isBefore);
    if (isStarted) return { kind: "end", thread, timing: "after" };
    if (starts.every((start) => sites.writes.isOver(start, step)))
      return { kind: "end", thread, timing: "over" };
    const runners = sites.runnersOf(step, ...starts);
    if (!isLocal && (runners.length !== 1 || sites.isMany(runners[0])))
      return perhaps({ kind: "end", thread, timing: "after" }, WHICH);
    this.inRounds.add(thread);
    return { kind: "end", thread, timing: "rounds" };
  }

  /** The future or the thread that an expression holds has ended. */
  completed(expression: Expression, step: Step, isStage = false): Need {
    const { sites } = this;
    const futures = this.futuresOf(expression, step.context);
    const needs = futures.map((future) =>
      this.outcomeOf(future, step, (thread) => {
        const isPaired = this.isPaired(expression, thread, step);
        if (isPaired) this.joinedByStarter.add(thread);
        if (!sites.isMany(thread)) return this.ended(thread, step);
        if (!isPaired) return this.mayBeAllJoined([thread], step) ? perhaps(end(thread), WHICH) : NONE;
        if (isStage) return { kind: "end", thread, timing: "after", isOwn: true };
        this.serial.add(thread);
        // The stages that it has waited for belong to the same round.
        const earlier = sourcesOf(thread).filter((_, __, { length }) => length === 1 || !isEither(thread));
        return all(this.ended(thread, step, true), ...earlier.map((source) => this.completed(source, step)));
      }),
    );
    const threads = futures.flatMap((future) => this.threadOf(future) ?? []);
    const isHelper = futures.length > 1 && this.mayBeAllJoined(threads, step);
    return all(any(...needs), isHelper ? perhaps(all(...needs), WHICH) : NONE);
  }

  /** Every one of these futures has ended. `collection` holds them, unless it lacks some. */
  allCompleted(futures: readonly HeapObject[], step: Step, collection?: Expression, at = step): Need {
    const needs = futures.map((future) => {
      const thread = this.threadOf(future);
      const { isCovered, isLocal } = this.coverage.of(future, thread, at, collection);
      return isCovered
        ? this.outcomeOf(future, step, (each) =>
            this.ended(each, step, isLocal && at.context === step.context),
          )
        : NONE;
    });
    return all(...needs);
  }

  /** What a stage waits for before it runs. */
  sourcesDone(stage: ThreadKind): Need {
    const [start] = startsOf(stage);
    const isCut = (source: Expression) =>
      /^(whenComplete|handle|exceptionally)/.test(start.node.name) &&
      this.futuresOf(source, start.context).some((each) => this.mayBeAbandoned(each));
    const needs = sourcesOf(stage).map((source) =>
      isCut(source) ? NONE : this.completed(source, start, true),
    );
    return (isEither(stage) ? any : all)(...needs);
  }

  /** Each task of the executor has ended. */
  terminated(executor: Expression, step: Step): Need {
    const { context } = step;
    const pools = [...context.objectsOf(executor)].filter(({ site }) => site);
    const needs = pools.map((pool) => {
      const isOwn = ({ pools }: ThreadKind) =>
        [...pools].every(
          (each) => each === pool || (each.isA("CompletionService") && each.objectsIn(CONTENTS).has(pool)),
        );
      const tasks = [...this.threads.values()].filter((thread) => thread.pools.size > 0 && isOwn(thread));
      const isLocal = definitionOf(executor, context) === pool.site;
      const ends = tasks.map((thread): Need => {
        // A stage may never be handed to the executor.
        if (roleOf(thread) === "stage") return perhaps(end(thread), "whether a stage has run");
        if (this.sites.facts.isSingle(pool)) return { kind: "end", thread, timing: "over" };
        const isHere = this.sites
          .parentsOf(thread)
          .every((each) => this.sites.runnersOf(step).includes(each));
        return isLocal && isHere
          ? this.ended(thread, step, true)
          : perhaps(end(thread), "which executor is waited for");
      });
      return /^(commonPool)$/.test(pool.label) ? NONE : all(...ends);
    });
    return any(...needs);
  }

  /** The step takes one future from a completion service in each round of the loop. */
  drained(service: HeapObject, { node, context }: Step, loop: JavaNode = node): Need {
    const { counts } = this.sites.facts;
    const tasks = [...this.threads.values()].filter(({ pools }) => pools.has(service));
    const [taken, started] = [
      counts.runsPerCall(node, context),
      sum(tasks.map((each) => counts.threadsOf(each))),
    ];
    const isAll =
      taken?.isExact &&
      started &&
      taken.bound.isAtLeast(started.bound) &&
      tasks.every(({ pools }) => pools.size === 1);
    if (isAll) return all(...tasks.map((thread) => this.ended(thread, { node: loop, context })));
    const isFewer =
      taken &&
      started?.isExact &&
      taken.bound.isLessThan(started.bound) &&
      this.sites.callsOn(service, TAKES).length === 1;
    return isFewer
      ? NONE
      : perhaps(all(...tasks.map(end)), "how many tasks a CompletionService has given back");
  }

  /** Whether the expression is a future that this round has made. */
  isMadeHere(expression: Expression, { context }: Step): boolean {
    const source = definitionOf(expression, context);
    return this.futuresOf(expression, context).some(({ site }) => site === source);
  }

  /** A field is null that is only ever set to a new thread, so that thread was never started. */
  absent(read: FieldAccess, step: Step): Need {
    const { sites } = this;
    const futures = this.futuresOf(read, step.context);
    const thread = futures.length === 1 ? this.threadOf(futures[0]) : undefined;
    const holders = read.base ? [...step.context.objectsOf(read.base)] : [read.field ?? []].flat();
    const writes = holders.flatMap((holder) => sites.writes.toField(holder, read.name));
    const isSet = writes.every(
      ({ node, context }) =>
        node.value === thread?.handle.site || (context.method.constructs && literalOf(node.value) === "null"),
    );
    const isOver =
      thread && !sites.isMany(thread) && startsOf(thread).every((start) => sites.writes.isOver(start, step));
    const isOne = holders.length === 1 && (!read.base || sites.facts.isSingle(holders[0] as HeapObject));
    return isSet && isOver && isOne
      ? { kind: "end", thread, timing: "over" }
      : perhaps(this.allEnded(futures), "whether a thread was started");
  }

  /** The threads of these futures have all ended. */
  allEnded(futures: readonly HeapObject[]): Need {
    return all(
      ...futures
        .flatMap((future) => this.threadOf(future) ?? [])
        .map((thread): Need => ({ kind: "end", thread, timing: "implied" })),
    );
  }

  cancelsAny(): boolean {
    return [...this.threads.keys()].some((future) => this.mayBeAbandoned(future));
  }

  mayBeAbandoned(future: HeapObject): boolean {
    return this.sites.callsOn(future, ABANDONS).length > 0;
  }

  private outcomeOf(future: HeapObject, step: Step, ended: (thread: ThreadKind) => Need): Need {
    const { sites } = this;
    const calls = sites.callsOn(future, COMPLETES);
    const timesOut = sites.callsOn(future, ABANDONS).some(({ node }) => node.name !== "cancel");
    if (timesOut || this.open.has(future)) return NONE;
    this.open.add(future);
    const thread = this.threadOf(future);
    const ways = thread ? [this.withAftermath(thread, ended(thread), step)] : [];
    if (/^(allOf|anyOf)$/.test(future.label)) ways.push(this.combined(future, step));
    else if (!thread && (future.label !== "" || future.isForeign || !future.isA("CompletableFuture")))
      ways.push(NONE);
    this.open.delete(future);
    const channel = getOrAdd(this.channels, future, () => ({ name: "completed", signals: calls }));
    const late = calls.flatMap(({ node, context }) => [...(context.starts.get(node) ?? [])]).map(end);
    if (calls.length > 0)
      ways.push(all({ kind: "some", channel }, perhaps(all(...late), "when a future is completed")));
    return any(...ways);
  }

  /** A hook runs after the future is done, and a composed future also waits for the one that its function returns. */
  private withAftermath(thread: ThreadKind, need: Need, step: Step): Need {
    const bodies = [...thread.bodies];
    if (roleOf(thread) && bodies.some(({ method }) => THREAD_HOOKS.includes(method.name)))
      return perhaps(need, "the hooks of an executor");
    if (!/Compose/.test(thread.starts[0].site.name)) return need;
    const inner = this.futuresAmong(bodies.flatMap(({ result }) => [...result.objects]));
    const isExact = (each: ThreadKind) =>
      !this.sites.isMany(each) && /^then/.test(thread.starts[0].site.name);
    const ended = (each: ThreadKind) => (isExact(each) ? end(each) : perhaps(end(each), WHICH));
    return all(need, any(...inner.map((future) => this.outcomeOf(future, step, ended))));
  }

  private combined(future: HeapObject, step: Step): Need {
    const context = only([...future.allocators]);
    if (!context) return { kind: "doubt", what: WHICH };
    const at = { node: future.site as Call, context };
    const isAll = future.label === "allOf";
    const needs = factoryOf(future).args.map((arg) => {
      if (this.futuresOf(arg, context).length > 0 && !isCollection(arg, context))
        return this.completed(arg, context === step.context ? step : at);
      const futures = this.futuresAmong(this.sites.heap.library.spawner.sources.get(future)?.objects ?? []);
      if (isAll) return this.allCompleted(futures, step, arg, at);
      return any(
        ...futures.map((each) =>
          this.outcomeOf(each, step, (it) => (this.sites.isMany(it) ? NONE : end(it))),
        ),
      );
    });
    const need = (isAll ? all : any)(...needs);
    const isThatOne = this.sites.facts.isSingle(future) || context === step.context;
    return isThatOne ? need : perhaps(need, WHICH);
  }

  /** Whether the expression is the thread that this round has started, and each round that starts one gets to the step. */
  isPaired(expression: Expression, thread: ThreadKind, { node, context }: Step): boolean {
    const starts = startsOf(thread);
    const start = starts.find((each) => each.context === context);
    if (!start || starts.some((each) => each.node !== start.node)) return false;
    const outline = outlineOf(context);
    const source = (each: Expression) => definitionOf(each, context);
    const started = roleOf(thread)
      ? [start.node]
      : [
          start.node,
          start.node.receiver ?? start.node,
          ...(isForkJoinTask(thread.handle) ? start.node.args : []),
        ];
    const isSame = started.some((each) =>
      isSameValue(source(each), source(expression), start.node, node, context),
    );
    const around = outline.pathOf(start.node).find((each) => outline.pathOf(node).includes(each));
    return (
      isSame &&
      outline.isEarlier(start.node, node) &&
      outline.loopsAround(start.node)[0] === outline.loopsAround(node)[0] &&
      isReachedFrom(start.node, node, around, context)
    );
  }

  /** False if there are provably fewer joins than threads. */
  private mayBeAllJoined(threads: readonly ThreadKind[], step: Step): boolean {
    const { counts } = this.sites.facts;
    // Counting is costly, and tells little of code that may run many times.
    const isPlain = [step, ...threads.flatMap(startsOf)].every(({ context }) =>
      this.sites.facts.runsOnce(context),
    );
    if (!isPlain) return !this.sites.runsOnce(step);
    const calls = threads.flatMap(({ handle }) => this.sites.callsOn(handle, new Set(["join", "get"])));
    const steps = threads.length > 1 ? [step] : [step, ...calls.filter(({ node }) => node !== step.node)];
    if (!steps.every(({ context }) => this.sites.facts.runsOnce(context))) return true;
    const joins = sum(steps.map(({ node, context }) => counts.runsOf(node, context)));
    const started = sum(threads.map((thread) => counts.threadsOf(thread)));
    if (joins?.bound.constant === 1 && this.sites.runsOnce(step)) return started?.bound.constant === 1;
    return !(joins && started?.isExact && joins.bound.isLessThan(started.bound));
  }
}

const end = (thread: ThreadKind): Need => ({ kind: "end", thread, timing: "after" });
const isEither = ({ starts }: ThreadKind) => /Either/.test(starts[0].site.name);
const isCollection = (expression: Expression, context: Context) =>
  [...context.objectsOf(expression)].some((each) => each.type.kind === "array" || each.isA("Collection"));
const isTried = (node: JavaNode, context: Context) =>
  outlineOf(context)
    .pathOf(node)
    .some(({ kind }) => kind === "try");

function sourcesOf({ starts: [{ site }] }: ThreadKind): Expression[] {
  if (!isStage(site.name) || !site.receiver) return [];
  return hasTwoSources(site.name) ? [site.receiver, site.args[0]] : [site.receiver];
}

/** The same node, or the same spelling of variables that nothing assigns between the two steps. */
function isSameValue(a: Expression, b: Expression, from: JavaNode, to: JavaNode, context: Context): boolean {
  const outline = outlineOf(context);
  const same = (x: Expression, y: Expression) => isSameValue(x, y, from, to, context);
  if (a === b) return true;
  if (a.kind === "element" && b.kind === "element") return same(a.array, b.array) && same(a.index, b.index);
  if (a.kind !== "local" || b.kind !== "local" || a.variable !== b.variable) return false;
  return !outline
    .assignmentsOf(a.variable)
    .some((each) => outline.isEarlier(from, each) && outline.isEarlier(each, to));
}

/** Whether `to` runs whenever the earlier `from` has, unless something is thrown. Both are inside `around`. */
function isReachedFrom(
  from: JavaNode,
  to: JavaNode,
  around: JavaNode | undefined,
  context: Context,
): boolean {
  const outline = outlineOf(context);
  const path = outline.pathOf(to);
  const child = around && path[path.indexOf(around) - 1];
  if (!child) return true;
  const leaves = (node: JavaNode) =>
    node.kind === "jump" &&
    node.to !== "throw" &&
    outline.isEarlier(from, node) &&
    outline.isEarlier(node, to);
  const isChoice = ["branch", "choice", "cases"].includes(around.kind);
  return !isChoice && outline.isUnconditional(to, child) && ![...outline.order.keys()].some(leaves);
}

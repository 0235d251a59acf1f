// How often code runs, and how many threads there are. A loop's bound is taken not to lie before its start.
import { getOrAdd, reachableFrom } from "../../../../cpds/collections.js";
import type { Call, JavaNode, Loop } from "../program.js";
import type { Context, HeapObject, Invocation, ThreadKind } from "./graph.js";
import { exitsOf, outlineOf } from "./outline.js";
import { ONE, only, Polynomial, ZERO } from "./polynomial.js";
import { isBatch } from "./repeaters.js";
import type { Values } from "./values.js";
import { calleesOf } from "./writes.js";

/** Where no bound is known, a count is undefined. */
export interface Count {
  /** At most this many. It can be compared with the results of `Values`. */
  readonly bound: Polynomial;
  /** Just this many, if the code runs to its end and throws nothing. */
  readonly isExact: boolean;
}

type Known = Count | undefined;

const ONCE: Count = { bound: ONE, isExact: true };
const NEVER: Count = { bound: ZERO, isExact: true };
/** A longer chain of calls has no bound. */
const MAX_DEPTH = 400;
const TAKES_TASK = /^(start|execute|submit|schedule|invokeA|runAsync|supplyAsync)/;

const exactIf = (count: Known, isExact: boolean): Known =>
  count && { bound: count.bound, isExact: count.isExact && isExact };
const counted = (bound: Polynomial): Known => (bound.isFixed ? { bound, isExact: true } : undefined);

function product(a: Known, b: Known): Known {
  if (a?.bound.equals(ZERO) || b?.bound.equals(ZERO)) return NEVER;
  return a && b && { bound: a.bound.times(b.bound), isExact: a.isExact && b.isExact };
}

export const sum = (counts: readonly Known[]): Known =>
  counts.reduce((a, b) => a && b && { bound: a.bound.plus(b.bound), isExact: a.isExact && b.isExact }, NEVER);

function lengthOf(counter: Polynomial | undefined): Known {
  const { from, to, step } = counter?.atom?.counter ?? {};
  const stride = step?.constant;
  if (!from || !to || !stride) return undefined;
  const distance = stride > 0 ? to.minus(from) : from.minus(to);
  if (distance.constant === undefined) return exactIf(counted(distance), Math.abs(stride) === 1);
  return counted(Polynomial.of(Math.max(0, Math.ceil(distance.constant / Math.abs(stride)))));
}

export class Counts {
  /** By the thread within which they count, and null for the whole program. */
  private readonly known = new Map<ThreadKind | null, Map<Context, Known>>();
  private readonly reaches = new Map<ThreadKind, ReadonlySet<Context>>();
  private depth = 0;

  constructor(private readonly values: Values) {}

  /** How often a node runs in a context, in the whole program. */
  runsOf(node: JavaNode, context: Context): Known {
    return this.runsIn(node, context, null);
  }

  /** How often one thread of the kind runs a node in a context. */
  runsWithin(node: JavaNode, context: Context, thread: ThreadKind): Known {
    return this.runsIn(node, context, thread);
  }

  /** How often a node runs each time that its method does. */
  runsPerCall(node: JavaNode, context: Context): Known {
    const outline = outlineOf(context);
    const path = outline.pathOf(node);
    const rounds = outline.loopsAround(node).map((loop) => {
      const count = this.roundsOf(loop, context);
      return path.includes(loop.test) ? exactIf(sum([count, ONCE]), false) : count;
    });
    return exactIf(rounds.reduce(product, ONCE), outline.isUnconditional(node));
  }

  /** How many objects an abstract one stands for. */
  instancesOf({ site, allocators }: HeapObject): Known {
    if (!site || site.loop < 0) return undefined;
    return sum([...allocators].map((context) => this.runsOf(site as Call, context)));
  }

  /** How many threads or tasks of the kind are started. Each element of a parallel operation counts as one. */
  threadsOf({ handle, starts, isRepeated, doubt }: ThreadKind): Known {
    if (doubt) return undefined;
    const started = sum(
      starts.map(({ from, site }) => {
        const each = isRepeated ? this.elementsOf(site, from) : ONCE;
        return exactIf(product(this.runsOf(site, from), each), from.starts.get(site)?.size === 1);
      }),
    );
    if (isRepeated || !starts.every(({ site }) => site.name === "start")) return started;
    // A thread starts at most once.
    const made = this.instancesOf(handle);
    if (!made || (started && made.bound.isAtLeast(started.bound))) return started;
    return exactIf(made, false);
  }

  /** The contexts that a thread of the kind may run. */
  reachOf(thread: ThreadKind): ReadonlySet<Context> {
    return getOrAdd(this.reaches, thread, () => reachableFrom(thread.bodies, calleesOf));
  }

  private roundsOf(loop: Loop, context: Context): Known {
    const { tracer } = this.values;
    const ends = exitsOf(loop.body).every((to) => loop.labels.some((label) => to === `continue ${label}`));
    if (loop.over?.initial)
      return exactIf(counted(tracer.sizeOf(loop.over.initial, loop.over.initial, context)), ends);
    const induction = outlineOf(context).counterOf(loop);
    const count = induction && lengthOf(tracer.counter(loop, induction, context));
    return exactIf(count, ends && induction?.limit?.isWholeTest === true);
  }

  /** How often one call of the JDK runs the function or the tasks that it is given. */
  private elementsOf(call: Call, context: Context): Known {
    const { tracer } = this.values;
    const visitsAll = /^(forEach|forEachOrdered|setAll|parallelSetAll|invokeAll)$/.test(call.name);
    const outline = outlineOf(context);
    const counter = tracer.givenBy(call, context);
    const origin = counter?.atom?.counter && counter.atom.origin?.node;
    if (origin === call || (origin && origin === outline.sourceOf(call, true)))
      return exactIf(lengthOf(counter), visitsAll && outline.sourceOf(call) === outline.sourceOf(call, true));
    const isTasks = /^invoke(All|Any)$/.test(call.name);
    if (!isTasks && !/^(forEach|forEachOrdered|map|mapTo\w+)$/.test(call.name)) return undefined;
    const source = isTasks ? only(call.args) : outline.sourceOf(call);
    // The stages of a stream may change the number of its elements.
    if (!source || (source.kind === "call" && !/^(of|asList)$/.test(source.name))) return undefined;
    return exactIf(counted(tracer.sizeOf(source, call, context)), visitsAll);
  }

  /** The bounds of loops are costly to trace, so they are left alone in code that has no bound anyway. */
  private runsIn(node: JavaNode, context: Context, within: ThreadKind | null): Known {
    const entries = this.entriesOf(context, within);
    return entries?.bound.equals(ZERO) ? NEVER : entries && product(entries, this.runsPerCall(node, context));
  }

  private entriesOf(context: Context, within: ThreadKind | null): Known {
    if (within && !this.reachOf(within).has(context)) return NEVER;
    const known = getOrAdd(this.known, within, () => new Map<Context, Known>());
    if (known.has(context) || this.depth > MAX_DEPTH) return known.get(context);
    // Recursion has no bound.
    known.set(context, undefined);
    this.depth++;
    const threads = [...context.threads].filter((thread) => !within || thread === within);
    // A parallel operation both calls its function and starts threads that do.
    const isStart = ({ from, site, isCallback }: Invocation) =>
      isCallback &&
      threads.some(({ starts }) => starts.some((each) => each.from === from && each.site === site));
    const ways = [
      ...context.callers.filter((each) => !isStart(each)).map((each) => this.callsOf(each, within)),
      ...threads.map((thread) => this.bodiesOf(thread, context, within !== null)),
    ];
    this.depth--;
    known.set(context, ways.length === 0 ? ONCE : sum(ways));
    return known.get(context);
  }

  private bodiesOf(thread: ThreadKind, body: Context, isWithin: boolean): Known {
    // A method reference has a body for each number of arguments, and a task gets none.
    const isTask = thread.starts.every(({ site }) => TAKES_TASK.test(site.name));
    const runs = ({ method }: Context) => !(isTask && method.owner.isLambda && method.parameters.length > 0);
    if (!runs(body)) return NEVER;
    const isOnly = [...thread.bodies].filter(runs).length === 1;
    if (isWithin) return thread.isRepeated && !isBatch(thread) ? undefined : exactIf(ONCE, isOnly);
    return exactIf(this.threadsOf(thread), isOnly);
  }

  private callsOf({ from, site, isCallback, doubt }: Invocation, within: ThreadKind | null): Known {
    const runs = this.runsIn(site, from, within);
    if (!runs) return undefined;
    const each = doubt ? undefined : isCallback ? site.kind === "call" && this.elementsOf(site, from) : ONCE;
    return exactIf(product(runs, each || undefined), from.calleesOf(site).length === 1);
  }
}

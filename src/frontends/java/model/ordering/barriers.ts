// Barriers, phasers and exchangers: the k-th arrival of each party comes before any party gets past its k-th.
import { sum } from "../../heap/counts.js";
import type { HeapObject } from "../../heap/graph.js";
import { outlineOf } from "../../heap/outline.js";
import { ONE, only, Polynomial } from "../../heap/polynomial.js";
import { roleOf } from "../../heap/threads.js";
import type { Step } from "../../heap/writes.js";
import { ARRIVES, ARRIVES_AND_WAITS, AWAITS_PHASE, BARRIERS, RESHAPES } from "../../jdk/ordering.js";
import type { Meeting, Runner } from "./needs.js";
import { type Sites, startsOf } from "./sites.js";

/** The model of a thread that meets others grows with the square of this. */
const MAX_PHASES = 6;
const FEW_PHASES = 4;

export const ARRIVALS = new Set([...ARRIVES, ...ARRIVES_AND_WAITS]);

/** What all the calls on a barrier have in common. Undefined if it is none, or orders nothing. */
export function barrierOf(barrier: HeapObject, sites: Sites): Omit<Meeting, "arrives" | "waits"> | undefined {
  const { facts } = sites;
  const type = [...BARRIERS].find((each) => barrier.isA(each));
  if (!type) return undefined;
  const signals = sites.callsOn(barrier, ARRIVALS);
  const runners = sites.runnersOf(...signals);
  const parties = type === "Exchanger" ? Polynomial.of(2) : facts.values.argumentOf(barrier);
  const threads = sum(
    runners.map((each) => (each ? facts.counts.threadsOf(each) : { bound: ONE, isExact: true })),
  );
  const action = signals
    .flatMap(({ node, context }) => [...(context.starts.get(node) ?? [])])
    .find((thread) => roleOf(thread) === "action" && thread.handle.site === barrier.site);
  const isPlain =
    sites.isOurs(barrier) &&
    facts.isSingle(barrier) &&
    [RESHAPES, ARRIVES, AWAITS_PHASE].every((names) => sites.callsOn(barrier, names).length === 0);
  // A barrier for fewer threads than run side by side may leave any of them behind.
  const crowd = only(runners.filter((each) => each !== null));
  const isCrowd =
    crowd &&
    startsOf(crowd).every(
      ({ node, context }) => facts.runsOnce(context) && outlineOf(context).loopsAround(node).length <= 1,
    );
  if (isPlain && isCrowd && !action && threads?.isExact && parties?.isLessThan(threads.bound))
    return undefined;

  const isExact = isPlain && !!parties && !!threads && parties.isAtLeast(threads.bound);
  const own = (runner: Runner) => signals.filter((each) => sites.runnersOf(each).includes(runner));
  const most = Math.max(
    1,
    ...runners.map((runner) => sites.countOf(own(runner), runner)?.bound.constant ?? Infinity),
  );
  const period = isExact
    ? only([...new Set(runners.map((runner) => periodOf(own(runner), runner, sites)))])
    : undefined;
  // In lockstep, each round after the second is like the second.
  const enough = Math.min(most, period ? Math.max(2 * period, FEW_PHASES) : Infinity);
  return {
    kind: "meeting",
    channel: { name: `${type} phase`, signals },
    phases: enough <= MAX_PHASES ? enough : FEW_PHASES,
    isBounded: enough <= MAX_PHASES && !runners.some((each) => each?.isRepeated),
    isExact,
    action,
    what: `a phase of ${type === "Exchanger" ? "an" : "a"} ${type}`,
  };
}

/** How often the thread arrives in each round of a loop, if it arrives nowhere else. */
function periodOf(arrivals: readonly Step[], runner: Runner, sites: Sites): number | undefined {
  const loopOf = ({ node, context }: Step, depth: number): Step | undefined => {
    const outline = outlineOf(context);
    const [loop] = outline.loopsAround(node);
    if (!outline.isUnconditional(node, loop)) return undefined;
    if (loop) return { node: loop, context };
    const caller = depth > 0 && context.threads.size === 0 ? only(context.callers) : undefined;
    const isSure = caller && !caller.isCallback && caller.from.calleesOf(caller.site).length === 1;
    return isSure ? loopOf({ node: caller.site, context: caller.from }, depth - 1) : undefined;
  };
  const [first, ...others] = arrivals.map((each) => loopOf(each, 2));
  const isOne = first && others.every((each) => each?.node === first.node && each.context === first.context);
  return isOne && sites.countOf([first], runner)?.bound.constant === 1 ? arrivals.length : undefined;
}

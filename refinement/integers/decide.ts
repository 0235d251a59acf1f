// Answers one query of a program over machine integers.
import { type Budget, LimitReached, limitOf, type Task, within } from "../../cpds/budget.js";
import { Interpreter, replayIntegers } from "../../cpds/program/interpreter.js";
import type { Cutoff, IntegerMove, IntegerProgram, IntegerQuery } from "../../cpds/program/program.js";
import { type Simplified, simplify } from "../../cpds/program/simplify.js";
import type { Term } from "../../cpds/program/terms.js";
import { edgesOf, sharedVariables, writesOf } from "../../cpds/program/usage.js";
import { Context } from "../context.js";
import { conclude } from "../decide.js";
import { type Conclusion, EXPLORATION, explore } from "../engines/bit-precise/explore.js";
import { refinePredicates } from "../engines/predicates/predicates.js";
import type { Outcome, ProgressEvent } from "../events.js";
import type { SharedOptions } from "../shared/plan.js";
import { takeTurns } from "../turns.js";

export interface IntegerOutcome extends Omit<Outcome, "witness"> {
  /** Present exactly when the verdict is reachable; it has been replayed. */
  readonly run?: readonly IntegerMove[];
  /** The thread whose assertion fails. */
  readonly thread?: number;
  readonly predicates?: readonly Term[];
  /** The verdict is unknown because a run reaches this cutoff, and none was found to the query. */
  readonly cutoff?: Cutoff;
  /** The verdict is unknown because no run within the bounds reaches the target, and the bounds cut some off. */
  readonly exhausted?: true;
}

/** The search works alone for about as long as z3 takes to start. */
const HEAD_START = 5_000_000;

/** About half a second. */
const SLICES_BEFORE_MORE_THREADS = 300;

export interface IntegerOptions extends SharedOptions {
  /** The caller will try again with more threads if these are too few, so time is kept for that. */
  readonly hasMoreThreads?: boolean;
}

/** The queries of a program share one simplification. */
const simplifications = new WeakMap<IntegerProgram, Simplified>();

function* pursue(
  program: IntegerProgram,
  locations: readonly number[],
  options: SharedOptions,
  context: Context,
): Task<Conclusion> {
  const entered = new Set(program.threads.map(({ start }) => start));
  for (const { to, effect } of edgesOf(program)) {
    if (effect.kind !== "return") entered.add(to);
    if (effect.kind === "call") entered.add(program.procedures[effect.procedure].start);
  }
  const targets = new Set(locations.filter((location) => entered.has(location)));
  const { method, policy = "auto", abstraction = "auto", contextBound } = options;
  if (method || policy !== "auto" || abstraction !== "auto")
    return yield* refinePredicates(program, targets, options, context);
  if (targets.size === 0) return { verdict: "unreachable", method: "constants" };

  function* refining(): Task<Conclusion> {
    const finding = yield* refinePredicates(program, targets, options, context);
    if (finding.verdict === "unknown" && !finding.exhausted) throw new LimitReached("method", finding.reason);
    return finding;
  }
  const exploring = context.attempt(
    EXPLORATION,
    "intersecting",
    explore(program, targets, contextBound, context),
  );
  return yield* takeTurns(
    [
      { task: exploring, share: 1 },
      { task: refining(), share: 1, after: HEAD_START },
    ],
    context.budget,
  );
}

/** What the other threads do after their last effect on shared data only lengthens the story. */
function withoutIdleEnds(
  program: IntegerProgram,
  run: readonly IntegerMove[],
  failing: number,
): IntegerMove[] {
  const shared = sharedVariables(program);
  const matters = ({ edge }: IntegerMove) =>
    edge.effect.kind === "atomic" || writesOf(edge).some((each) => shared.has(each));
  const last = new Map(run.flatMap((move, index) => (matters(move) ? [[move.thread, index] as const] : [])));
  return run.filter(({ thread }, index) => thread === failing || index <= (last.get(thread) ?? -1));
}

function* find(
  program: IntegerProgram,
  query: IntegerQuery,
  options: IntegerOptions,
  context: Context,
): Task<Omit<IntegerOutcome, "seconds" | "rounds" | "states" | "peakNodes">> {
  const simplified = simplifications.get(program) ?? simplify(program, context.budget);
  simplifications.set(program, simplified);
  function* reach(targets: readonly number[]) {
    const finding = yield* pursue(simplified.program, targets, options, context);
    if (finding.verdict !== "reachable") return finding;
    const whole = simplified.expand(finding.run);
    const run = withoutIdleEnds(program, whole, replayIntegers(program, targets, whole));
    return { ...finding, run, thread: replayIntegers(program, targets, run) };
  }

  const first = yield* reach([...query.locations, ...program.cutoffs.map(({ location }) => location)]);
  if (first.verdict !== "reachable") return first;
  const interpreter = new Interpreter(program);
  for (const { thread, inputs } of first.run) interpreter.step(thread, inputs);
  const end = interpreter.locationOf(first.thread);
  const cutoff = program.cutoffs.find(({ location }) => location === end);
  if (!cutoff || query.locations.includes(end)) return first;
  try {
    const isBrief = cutoff.needsThreads && options.hasMoreThreads;
    const second = yield* within(isBrief ? SLICES_BEFORE_MORE_THREADS : Infinity, reach(query.locations));
    if (second?.verdict === "reachable") return second;
  } catch (error) {
    // More time or memory would not give a proof, so the cutoff is the better reason.
    if ((limitOf(error)?.limit ?? "cancelled") === "cancelled") throw error;
  }
  return { verdict: "unknown", reason: cutoff.reason, cutoff };
}

/** A limit gives the verdict unknown; an exception is a fault in cpds. */
export function decideIntegers(
  program: IntegerProgram,
  query: IntegerQuery,
  options: IntegerOptions,
  budget: Budget,
  onProgress: (event: ProgressEvent) => void = () => {},
): Promise<IntegerOutcome> {
  const context = new Context(budget, onProgress);
  return conclude(find(program, query, options, context), context);
}

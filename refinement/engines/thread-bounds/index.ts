// Checks a program by its instances with more and more threads. An instance stops following the program at its cutoffs.
import { type Task, within } from "../../../cpds/budget.js";
import { replayIntegers } from "../../../cpds/integers/interpreter.js";
import type { Cutoff, IntegerMove, IntegerProgram } from "../../../cpds/integers/program.js";
import { sharedVariables, writesOf } from "../../../cpds/integers/usage.js";
import { type Problem, reachability, Spurious } from "../../../cpds/problem.js";
import type { Program } from "../../../cpds/program/program.js";
import { confirmViolation } from "../../../cpds/program/violation.js";
import { LimitReached, type Reason } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";
import { methodOf, type Options } from "../../options.js";
import type { Verdict } from "../../verdict.js";
import { prepare } from "./instances.js";

/** How many threads or heap blocks one instruction may make, in the order in which they are tried. */
const BOUNDS = [1, 2, 4, 8, 16];
/** About half a second. */
const SLICES_PAST_A_CUTOFF = 300;

export const threadBounds: Engine<"program"> = function* (problem, options, context) {
  if (problem.query.check.kind === "leaks")
    throw new LimitReached("method", "predicate abstraction does not look for leaks");
  const isAlone = methodOf(options) !== undefined;
  const verdict = yield* withRisingBounds(problem, { ...options, proof: false }, isAlone, context);
  if (isAlone || verdict.kind !== "unknown" || !["model", "bound", "size"].includes(verdict.reason.limit))
    return verdict;
  // The search runs on the program itself, so its reason for giving up is the better one.
  const { message, advice } = verdict.reason;
  return { kind: "unknown", reason: { limit: "method", message, advice } };
};

function* withRisingBounds(
  problem: Problem<"program">,
  options: Options,
  isAlone: boolean,
  context: Context,
): Task<Verdict<"program">> {
  const { model, query } = problem;
  for (let attempt = 0; ; attempt++) {
    const prepared = yield* prepare(model, [query.check], query.all, BOUNDS[attempt], context.budget);
    const { original, simplified, failures, cutoffs } = prepared;
    if (failures.length + cutoffs.length === 0) return { kind: "holds", method: "constants" };
    let cutoff: Cutoff | undefined;
    const reaching = (targets: readonly number[], under?: Reason) => {
      const lift = (run: readonly IntegerMove[]) => {
        const moves = simplified.expand(run);
        const { thread, location } = replayIntegers(original.program, targets, moves);
        cutoff = original.program.cutoffs.find((each) => each.location === location) ?? cutoff;
        if (location === cutoff?.location) return new Spurious(reasonFor(model, cutoff));
        const lifted = original.lift(untilFailure(original.program, moves, thread));
        const violation = confirmViolation(problem, lifted);
        if (violation.kind !== "none") return lifted;
        return new Spurious(
          new LimitReached("model", `predicate abstraction found a run, but ${violation.message}`),
        );
      };
      const transformed = {
        problem: reachability("integers", simplified.program, new Set(targets), { under }),
        lift,
      };
      return context.solveTransformed<"program", "integers">(transformed, options);
    };

    // With the cutoffs as failures, the instance over-approximates the program; without them, it under-approximates it.
    const over = yield* reaching([...failures, ...cutoffs]);
    if (over.kind === "holds" && over.predicates)
      return { ...over, predicates: { ...over.predicates, of: original.program } };
    if (!cutoff) return over;
    const goesOn = cutoff.needsMore && attempt + 1 < BOUNDS.length;
    if (failures.length > 0 && (isAlone || !goesOn)) {
      const slices = isAlone && !goesOn ? Infinity : SLICES_PAST_A_CUTOFF;
      const under = yield* within(slices, reaching(failures, reasonFor(model, cutoff)));
      if (under?.kind === "violated" || (under?.kind === "unknown" && under.reason.limit === "cancelled"))
        return under;
    }
    // More time or memory would not give a proof, so the cutoff is the better reason.
    if (!goesOn) return over;
    context.dropKernels();
  }
}

function reasonFor(program: Program, { at, reason, needsMore }: Cutoff): Reason {
  const { file, line } = program.place(at);
  const advice = needsMore
    ? "bound their number"
    : "nothing is proved while a run gets there, so rule it out";
  return { limit: "model", message: `${file}:${line}: ${reason}`, advice: [advice] };
}

/** The failure must come last, and what the other threads do after their last effect on shared data only lengthens the story. */
function untilFailure(
  program: IntegerProgram,
  whole: readonly IntegerMove[],
  failing: number,
): IntegerMove[] {
  const run = whole.slice(0, whole.findLastIndex(({ thread }) => thread === failing) + 1);
  const shared = sharedVariables(program);
  const matters = ({ edge }: IntegerMove) =>
    edge.effect.kind === "atomic" || writesOf(edge).some((each) => shared.has(each));
  const last = new Map(run.flatMap((move, index) => (matters(move) ? [[move.thread, index] as const] : [])));
  return run.filter(({ thread }, index) => thread === failing || index <= (last.get(thread) ?? -1));
}

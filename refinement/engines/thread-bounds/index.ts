// Checks a program by its instances with more and more threads. An instance stops following the program at its cutoffs.

import { awaited, type Budget, within } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { replayIntegers } from "../../../cpds/integers/interpreter.js";
import type { Cutoff, IntegerMove, IntegerProgram } from "../../../cpds/integers/program.js";
import { type Simplified, simplify } from "../../../cpds/integers/simplify.js";
import { edgesOf, sharedVariables, writesOf } from "../../../cpds/integers/usage.js";
import { reachability, Spurious, type Transformed } from "../../../cpds/problem.js";
import type { Reason } from "../../../cpds/reason.js";
import type { Engine } from "../../context.js";

/** About half a second. */
const SLICES_BEFORE_MORE_THREADS = 300;

export const risingThreadBounds: Engine<"instances"> = function* ({ model, query }, given, context) {
  const options = { ...given, proof: false };
  for (let attempt = 0; ; attempt++) {
    const threadsPerSite = model.threadBounds[attempt];
    const instance = yield* awaited(model.instance(threadsPerSite));
    const { locations } = instance.queries[query];
    const reasonFor = ({ at, reason, needsThreads }: Cutoff): Reason => {
      const { file, line } = model.place(at);
      const [what, advice] = needsThreads
        ? [`this call can start more than ${threadsPerSite} threads`, "bound their number"]
        : [reason, "nothing is proved while a run gets there, so rule it out"];
      return { limit: "model", message: `${file}:${line}: ${what}`, advice: [advice] };
    };
    let cutoff: Cutoff | undefined;
    const reaching = (targets: readonly number[], under?: Reason) => {
      const { problem, lift } = simplified(instance, targets, context.budget);
      const transformed: Transformed<"instances", "integers"> = {
        problem: { ...problem, precision: { under } },
        lift(run) {
          const { moves, end } = lift(run);
          if (locations.includes(end)) return { threadsPerSite, instance, moves };
          cutoff = instance.cutoffs.find(({ location }) => location === end) as Cutoff;
          return new Spurious(reasonFor(cutoff));
        },
      };
      return context.solveTransformed(transformed, options);
    };

    // With the cutoffs as failures, the instance over-approximates the program; without them, it under-approximates it.
    const over = yield* reaching([...locations, ...instance.cutoffs.map(({ location }) => location)]);
    if (over.kind === "holds" && over.predicates)
      return { ...over, predicates: { ...over.predicates, of: instance } };
    if (!cutoff) return over;
    const goesOn = cutoff.needsThreads && attempt + 1 < model.threadBounds.length;
    const slices = goesOn ? SLICES_BEFORE_MORE_THREADS : Infinity;
    const under = yield* within(slices, reaching(locations, reasonFor(cutoff)));
    if (under?.kind === "violated" || (under?.kind === "unknown" && under.reason.limit === "cancelled"))
      return under;
    // More time or memory would not give a proof, so the cutoff is the better reason.
    if (!goesOn) return over;
    context.dropKernels();
  }
};

/** The queries of a program share one simplification. */
const simplifications = new WeakMap<IntegerProgram, Simplified>();

/** Whether a thread can reach one of the targets, asked of the simplified program. A lifted run comes with the target at its end. */
function simplified(original: IntegerProgram, targets: readonly number[], budget: Budget) {
  const { program, expand } = getOrAdd(simplifications, original, () => simplify(original, budget));
  const entered = new Set(program.threads.map(({ start }) => start));
  for (const { to, effect } of edgesOf(program)) {
    if (effect.kind !== "return") entered.add(to);
    if (effect.kind === "call") entered.add(program.procedures[effect.procedure].start);
  }
  return {
    problem: reachability("integers", program, new Set(targets.filter((location) => entered.has(location)))),
    lift(run: readonly IntegerMove[]) {
      const whole = expand(run);
      const { thread, location } = replayIntegers(original, targets, whole);
      return { moves: withoutIdleEnds(original, whole, thread), end: location };
    },
  };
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

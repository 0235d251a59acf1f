import type { Budget } from "../../../cpds/budget.js";
import { getOrAdd } from "../../../cpds/collections.js";
import { reachability } from "../../../cpds/problem.js";
import { replayIntegers } from "../../../cpds/program/interpreter.js";
import type { IntegerMove, IntegerProgram } from "../../../cpds/program/program.js";
import type { Simplified } from "../../../cpds/program/simplify.js";
import { simplify } from "../../../cpds/program/simplify.js";
import { edgesOf, sharedVariables, writesOf } from "../../../cpds/program/usage.js";

/** The queries of a program share one simplification. */
const simplifications = new WeakMap<IntegerProgram, Simplified>();

/** Whether a thread can reach one of the targets, asked of the simplified program. A lifted run comes with the target at its end. */
export function simplified(original: IntegerProgram, targets: readonly number[], budget: Budget) {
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

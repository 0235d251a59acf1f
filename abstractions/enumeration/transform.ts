import { withDeadValues } from "../../cpds/boolean/liveness.js";
import type { BooleanMove, BooleanRun } from "../../cpds/boolean/program.js";
import { threadsWithin } from "../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { type Problem, reachability, type Transformed } from "../../cpds/problem.js";
import type { Witness } from "../../cpds/pushdown/witness.js";
import { exhausted, LimitReached, setOption } from "../../cpds/reason.js";
import { Frames } from "./frames.js";
import { Lowerer, ruleKey } from "./lower.js";
import { reachOf } from "./reach.js";

/** The program as a CPDS, with at most so many threads. Throws LimitReached if that cannot be written out. */
export function* toPushdown(
  { model: program, query }: Problem<"boolean">,
  bound: number | undefined,
  budget: Budget,
): Task<Transformed<"boolean", "pushdown">> {
  const { threads, isCut } = threadsWithin(program, bound);
  if (threads === Infinity)
    throw new LimitReached("method", "a CPDS has a fixed number of threads", setOption("threads"));
  const frames = new Frames(program, budget);
  const lowerer = new Lowerer(frames, yield* reachOf(frames, budget), query, budget);
  const model = yield* lowerer.lower(threads);
  const under = isCut ? exhausted({ threads }) : undefined;
  return {
    problem: reachability("pushdown", model, model.queries[0], { under }),
    lift: (witness) => liftWitness(lowerer, witness),
  };
}

/** The program's run that a witness of its CPDS stands for. */
function liftWitness({ frames, meanings }: Lowerer, { initial, steps }: Witness): BooleanRun {
  const { program, valuations } = frames;
  const states = new Map(initial.map(({ process, state }) => [process, state]));
  const threads = new Map(program.threads.map(({ name }, thread) => [name, thread]));
  const firstFrames = program.threads.map(({ start }) => frames.framesAt(start, true)[0]);
  const locals = new Map(firstFrames.map((frame, thread) => [thread, frames.at(frame).locals]));
  /** By process: the number of the thread that it spawned last. */
  const children = new Map<string, number>();
  let created = program.threads.length;
  let first = valuations.values[0];
  const moves: (Omit<BooleanMove, "globals"> & { globals?: readonly boolean[] })[] = [];

  for (const { action, moves: parts } of steps) {
    for (const { process, state, pop, push } of parts) {
      const meaning = meanings.get(
        ruleKey(process, { from: states.get(process), top: pop, to: state, push, action }),
      );
      states.set(process, state);
      if (meaning?.kind === "globals") first = valuations.values[meaning.globals];
      else if (meaning?.kind === "start") {
        if (!threads.has(process)) threads.set(process, children.get(parts[0].process) as number);
        locals.set(threads.get(process) as number, frames.at(meaning.frame).locals);
      } else if (meaning) {
        const { rule, data } = meaning.outcome;
        const globals = meaning.visible ? valuations.values[meaning.outcome.globals] : undefined;
        moves.push({ thread: threads.get(process) as number, rule, data, globals });
        if (rule.kind === "spawn") children.set(process, created++);
      }
    }
  }
  let globals = first;
  const complete = moves.map((move) => {
    globals = move.globals ?? globals;
    return { ...move, globals };
  });
  return withDeadValues(program, frames.live, { globals: first, locals, moves: complete });
}

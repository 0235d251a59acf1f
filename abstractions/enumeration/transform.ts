import { withDeadValues } from "../../cpds/boolean/liveness.js";
import type { BooleanMove, BooleanRun } from "../../cpds/boolean/program.js";
import { threadsWithin } from "../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../cpds/budget.js";
import { type Problem, reachability, type Transformed } from "../../cpds/problem.js";
import type { Witness } from "../../cpds/pushdown/witness.js";
import { exhausted, LimitReached, setOption } from "../../cpds/reason.js";
import { Frames } from "./frames.js";
import { Lowerer, type Lowering, ruleKey } from "./lower.js";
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
  const lowering = yield* new Lowerer(frames, yield* reachOf(frames, budget), query, budget).lower(threads);
  const { model } = lowering;
  const under = isCut ? exhausted({ threads }) : undefined;
  return {
    problem: reachability("pushdown", model, model.queries[0], { under }),
    lift: (witness) => liftWitness(lowering, witness),
  };
}

/** The program's run that a witness of its CPDS stands for. */
function liftWitness({ frames, meanings }: Lowering, { initial, steps }: Witness): BooleanRun {
  const { program, valuations } = frames;
  const states = new Map(initial.map(({ process, state }) => [process, state]));
  const threads = new Map(program.threads.map(({ name }, thread) => [name, thread]));
  const locals = new Map(
    program.threads.map(({ start }, thread) => [
      thread,
      frames.frames.values[frames.framesAt(start, true)[0]].locals,
    ]),
  );
  /** By process: the number of the thread that it spawned last. */
  const children = new Map<string, number>();
  let created = program.threads.length;
  let first = valuations.values[0];
  const moves: (Omit<BooleanMove, "globals"> & { globals?: readonly boolean[] })[] = [];

  for (const { action, moves: parts } of steps) {
    for (const { process, state, pop, push } of parts) {
      const meaning = meanings.get(ruleKey(process, states.get(process) ?? null, pop, state, push, action));
      states.set(process, state);
      if (meaning?.kind === "globals") first = valuations.values[meaning.globals];
      else if (meaning?.kind === "start") {
        if (!threads.has(process)) threads.set(process, children.get(parts[0].process) as number);
        locals.set(threads.get(process) as number, frames.frames.values[meaning.frame].locals);
      } else if (meaning) {
        const { rule, data, globals } = meaning.outcome;
        moves.push({
          thread: threads.get(process) as number,
          rule,
          data,
          globals: meaning.visible ? valuations.values[globals] : undefined,
        });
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

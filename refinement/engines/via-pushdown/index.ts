// Other models as communicating pushdown systems, for the engines that take those.

import { toPushdown } from "../../../abstractions/enumeration/transform.js";
import { translate, translateRace } from "../../../abstractions/locks/translate.js";
import type { Task } from "../../../cpds/budget.js";
import type { LockProgram } from "../../../cpds/locks/program.js";
import type { Transformed } from "../../../cpds/problem.js";
import { LimitReached } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";
import type { Options } from "../../options.js";
import { withinWork } from "../../turns.js";
import type { Verdict } from "../../verdict.js";

export const booleanViaPushdown: Engine<"boolean"> = function* (problem, options, context) {
  const transformed = yield* toPushdown(problem, options.threads, context.budget);
  return yield* context.solveTransformed(transformed, options);
};

const WORK_IF_GENERATED = 300_000;
const GIVES_UP = new LimitReached("method", "the refinement loop gave up");

/** A generated program may have very many queries, so each gets a short try, without z3, unless the user asks for more. */
function solveLocks(
  { generated }: LockProgram,
  translation: Task<Transformed<"locks", "pushdown">>,
  options: Options,
  context: Context,
): Task<Verdict<"locks">> {
  function* solve(chosen: Options): Task<Verdict<"locks">> {
    return yield* context.solveTransformed(yield* translation, chosen);
  }
  if (!generated || options.engine === "cpds") return solve(options);
  return withinWork(
    solve({ ...options, abstraction: "regular" }),
    WORK_IF_GENERATED,
    context.budget,
    GIVES_UP,
  );
}

export const atomicityViaPushdown: Engine<"locks", "atomicity"> = (problem, options, context) =>
  solveLocks(problem.model, translate(problem, context.budget), options, context);

export const racesViaPushdown: Engine<"locks", "data-race"> = function* ({ model, query }, options, context) {
  if (query.length === 0) return { kind: "holds", method: "cpds" };
  return yield* solveLocks(model, translateRace(model, query, context.budget), options, context);
};

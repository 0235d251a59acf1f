import { Dataflow, union } from "../dataflow.js";
import { evaluate } from "./evaluate.js";
import {
  type BooleanProgram,
  type BooleanRule,
  type BooleanRun,
  type Expression,
  expressionsOf,
  variablesOf,
} from "./program.js";
import { successorsOf } from "./shape.js";

/**
 * For each point, the locals whose value can still matter there, numbered as variables. Whatever a dead
 * local holds, the same runs follow.
 */
export function liveLocals({ points, globals, queries }: BooleanProgram): readonly ReadonlySet<number>[] {
  const live = points.map(() => new Set<number>());
  const flow = new Dataflow<number, Set<number>, number[]>(union, live);
  for (const rule of points.flatMap(({ rules }) => rules))
    for (const next of successorsOf(rule)) flow.watch(next, rule.from);
  const isLocal = (variable: number) => variable >= globals.length;
  const need = (point: number, variables: Set<number>) => flow.add(point, [...variables].filter(isLocal));
  const neededBy = (rule: BooleanRule) => {
    const { targets, values, constraint } = rule.update;
    const isPassed = (start: number) => (_: Expression, index: number) =>
      live[start].has(globals.length + index);
    const read =
      "args" in rule
        ? [...values, constraint, ...rule.args.filter(isPassed(rule.start))]
        : expressionsOf(rule);
    const overwritten = new Set(rule.kind === "call" ? rule.results : targets);
    const kept = "to" in rule ? [...live[rule.to]].filter((variable) => !overwritten.has(variable)) : [];
    return read.reduce((found, expression) => variablesOf(expression, found), new Set(kept));
  };

  for (const { target } of queries)
    for (const { point, condition } of target.kind === "some" ? target.places : [])
      need(point, variablesOf(condition));
  flow.solve([...points.keys()].reverse(), (point) => {
    for (const rule of points[point].rules) need(point, neededBy(rule));
  });
  return live;
}

/** Some engines forget dead locals. This gives a run of theirs the values that those locals really hold. */
export function withDeadValues(
  program: BooleanProgram,
  live: ReturnType<typeof liveLocals>,
  run: BooleanRun,
): BooleanRun {
  const first = program.globals.length;
  const locals = new Map(run.locals);
  const stacks = program.threads.map((_, thread) => [
    { values: locals.get(thread) ?? [], results: [] as readonly (number | null)[] },
  ]);
  const moves = run.moves.map((move) => {
    const { thread, rule, globals, data } = move;
    const stack = stacks[thread];
    const top = stack[stack.length - 1];
    const passed = (given: readonly boolean[], args: readonly Expression[], start: number) =>
      given.map((value, index) =>
        index < args.length && !live[start].has(first + index)
          ? (evaluate(args[index], [...globals, ...top.values]) ?? value)
          : value,
      );
    if (rule.kind === "call") {
      top.results = rule.results;
      stack.push({ values: passed(data, rule.args, rule.start), results: [] });
      return { ...move, data: stack[stack.length - 1].values };
    }
    if (rule.kind === "return" || rule.kind === "end") {
      const caller = stack.at(-2);
      stack.pop();
      if (caller)
        caller.values = caller.values.map(
          (value, index) => data[caller.results.indexOf(first + index)] ?? value,
        );
      return move;
    }
    if (rule.kind === "spawn") {
      const given = locals.get(stacks.length);
      if (given) locals.set(stacks.length, passed(given, rule.args, rule.start));
      stacks.push([{ values: locals.get(stacks.length) ?? [], results: [] }]);
    }
    top.values = top.values.map((value, index) =>
      rule.update.targets.includes(first + index) ? data[index] : value,
    );
    return { ...move, data: top.values };
  });
  return { globals: run.globals, locals, moves };
}

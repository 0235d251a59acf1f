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
import { Stacks } from "./stacks.js";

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
  const stacks = new Stacks(program, locals);
  const moves = run.moves.map((move) => {
    const { thread, rule, globals, data } = move;
    const own = stacks.top(thread)?.locals ?? [];
    const passed = (given: readonly boolean[], { args, start }: BooleanRule & { kind: "call" | "spawn" }) =>
      given.map((value, index) =>
        index < args.length && !live[start].has(first + index)
          ? (evaluate(args[index], [...globals, ...own]) ?? value)
          : value,
      );
    const child = locals.get(stacks.names.length);
    if (rule.kind === "spawn" && child) locals.set(stacks.names.length, passed(child, rule));
    const real = { ...move };
    if (rule.kind === "call") real.data = passed(data, rule);
    else if ("to" in rule)
      real.data = own.map((value, index) =>
        rule.update.targets.includes(first + index) ? data[index] : value,
      );
    stacks.take(real);
    return real;
  });
  return { globals: run.globals, locals, moves };
}

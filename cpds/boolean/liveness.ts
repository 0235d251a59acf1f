import { evaluate } from "./evaluate.js";
import {
  type BooleanProgram,
  type BooleanRule,
  type BooleanRun,
  type Expression,
  expressionsOf,
  variablesOf,
} from "./program.js";

/**
 * For each point, the locals whose value can still matter there, numbered as variables. Whatever a dead
 * local holds, the same runs follow.
 */
export function liveLocals({ points, globals, queries }: BooleanProgram): readonly ReadonlySet<number>[] {
  const live = points.map(() => new Set<number>());
  const watchers: number[][] = points.map(() => []);
  for (const rule of points.flatMap(({ rules }) => rules)) {
    if ("to" in rule) watchers[rule.to].push(rule.from);
    if ("start" in rule) watchers[rule.start].push(rule.from);
  }
  const pending = new Set([...points.keys()].reverse());
  const need = (point: number, variables: Iterable<number>) => {
    const before = live[point].size;
    for (const variable of variables) if (variable >= globals.length) live[point].add(variable);
    if (live[point].size > before) for (const watcher of watchers[point]) pending.add(watcher);
  };
  const neededBy = (rule: BooleanRule) => {
    const { targets, values, constraint } = rule.update;
    const read =
      "args" in rule
        ? [
            ...values,
            constraint,
            ...rule.args.filter((_, index) => live[rule.start].has(globals.length + index)),
          ]
        : expressionsOf(rule);
    const overwritten = new Set(rule.kind === "call" ? rule.results : targets);
    const kept = "to" in rule ? [...live[rule.to]].filter((variable) => !overwritten.has(variable)) : [];
    return read.reduce((found, expression) => variablesOf(expression, found), new Set(kept));
  };

  for (const { target } of queries)
    for (const { point, condition } of target.kind === "some" ? target.places : [])
      need(point, variablesOf(condition));
  for (const point of pending) {
    pending.delete(point);
    for (const rule of points[point].rules) need(point, neededBy(rule));
  }
  return live;
}

/** A run of an engine that forgets dead locals, with the values that they really hold. */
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

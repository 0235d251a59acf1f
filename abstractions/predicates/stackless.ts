// A program without recursion that has every run of one with it: a recursive call is a jump, and a return may go
// back to any such call, where the caller's other locals then hold anything. It proves what does not rest on the stack.

import { CHOICE } from "../../cpds/boolean/expressions.js";
import type { BooleanProgram, BooleanRule, Call, Expression } from "../../cpds/boolean/program.js";
import { reachableFrom } from "../../cpds/collections.js";
import { type Problem, Spurious, type Transformed } from "../../cpds/problem.js";
import { LimitReached, setOption } from "../../cpds/reason.js";

/** A run of the result may return to the wrong caller, so none is lifted. */
export function withoutStacks(problem: Problem<"boolean">): Transformed<"boolean", "boolean"> {
  const reason = new LimitReached("method", "a proof must follow the stacks", setOption("contextBound"));
  return {
    problem: { ...problem, model: withoutRecursion(problem.model) },
    lift: () => new Spurious(reason),
  };
}

/** Calls and returns must have no update. The points keep their numbers. */
function withoutRecursion(program: BooleanProgram): BooleanProgram {
  const { points, procedures, globals } = program;
  const procedureOf = (point: number) => points[point].procedure;
  const rules = points.flatMap((point) => point.rules);
  const calls = rules.filter((rule) => rule.kind === "call");
  const callees = procedures.map((): number[] => []);
  for (const { from, start } of calls) callees[procedureOf(from)].push(procedureOf(start));
  const reaches = procedures.map((_, procedure) => reachableFrom([procedure], (caller) => callees[caller]));
  const isRecursive = ({ from, start }: Call) => reaches[procedureOf(start)].has(procedureOf(from));
  // Procedures that call each other become the first of them, and share its locals by position.
  const merged = reaches.map((reached, procedure) =>
    reaches.findIndex((back, other) => reached.has(other) && back.has(procedure)),
  );
  const locals = procedures.map((): readonly string[] => []);
  const widths = procedures.map(() => 0);
  for (const [procedure, into] of merged.entries())
    locals[into] = [...locals[into], ...procedures[procedure].locals.slice(locals[into].length)];
  for (const rule of rules) {
    const into = merged[procedureOf(rule.from)];
    if (rule.kind === "return") widths[into] = Math.max(widths[into], rule.values.length);
  }

  const jump = (
    { from, update, line }: BooleanRule,
    to: number,
    value: (index: number) => Expression | undefined,
  ): BooleanRule => {
    const own = locals[merged[procedureOf(from)]];
    const targets = own.map((_, index) => globals.length + index);
    const values = own.map((_, index) => value(index) ?? CHOICE);
    return { kind: "step", from, to, line, update: { ...update, targets, values } };
  };
  const replace = (rule: BooleanRule): BooleanRule[] => {
    if (rule.kind === "call" && isRecursive(rule))
      return [jump(rule, rule.start, (index) => rule.args[index])];
    if (rule.kind !== "return") return [rule];
    const procedure = procedureOf(rule.from);
    const values = Array.from(
      { length: widths[merged[procedure]] },
      (_, index) => rule.values[index] ?? CHOICE,
    );
    const inner = calls.filter((call) => procedureOf(call.start) === procedure && isRecursive(call));
    return [
      { ...rule, values },
      ...inner.map(({ to, results }) =>
        jump(rule, to, (index) => rule.values[results.indexOf(globals.length + index)]),
      ),
    ];
  };
  return {
    ...program,
    procedures: procedures.map(({ name }, procedure) => ({ name, locals: locals[procedure] })),
    points: points.map((point) => ({
      procedure: merged[point.procedure],
      rules: point.rules.flatMap(replace),
    })),
  };
}

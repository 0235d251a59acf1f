// A deadlock: some thread has not ended, and each such thread waits. A thread waits if it cannot make its next move, but
// could if the globals had other values. A move is one rule, a branch with the condition of its arm, or an atomic section.
import { evaluate } from "./evaluate.js";
import {
  type BooleanProgram,
  type BooleanRule,
  type BooleanRun,
  expressionsOf,
  variablesOf,
} from "./program.js";
import { endingOf, FaultyRun, type Frame } from "./replay.js";

export interface Wait {
  readonly thread: number;
  /** Where its move comes to a halt. */
  readonly point: number;
  /** Those that the move reads up to there. */
  readonly globals: readonly number[];
}

/** Undefined stands for either value. */
type Values = readonly (boolean | undefined)[];

interface State {
  readonly globals: Values;
  readonly stack: readonly (Omit<Frame, "locals"> & { readonly locals: Values })[];
  readonly isAtomic: boolean;
}

/** The ways to give values to these variables, as far as `mayFit` allows. */
function* completions(
  values: Values,
  variables: readonly number[],
  mayFit: (values: Values) => boolean,
): Iterable<Values> {
  if (!mayFit(values)) return;
  const open = variables.find((variable) => values[variable] === undefined);
  if (open === undefined) yield values;
  else for (const value of [false, true]) yield* completions(values.with(open, value), variables, mayFit);
}

/** The values that the update of a rule can leave. */
function* updated(rule: BooleanRule, given: Values): Iterable<Values> {
  const { targets, values, constraint } = rule.update;
  const after = (now: Values) => {
    const next = [...now];
    for (const [index, target] of targets.entries()) next[target] = evaluate(values[index], now);
    return next;
  };
  const read = [...variablesOf(constraint), ...readBy(rule)];
  for (const now of completions(given, read, (now) => evaluate(constraint, now, after(now)) !== false))
    yield* completions(
      after(now),
      [...variablesOf(constraint)],
      (next) => evaluate(constraint, now, next) !== false,
    );
}

const readBy = (rule: BooleanRule) => expressionsOf(rule).flatMap((each) => [...variablesOf(each)]);

/** The states after a rule; null where that completes the move. */
function* after(program: BooleanProgram, state: State, rule: BooleanRule): Iterable<State | null> {
  const [top, callers] = [state.stack[state.stack.length - 1], state.stack.slice(0, -1)];
  const count = program.globals.length;
  const isAtomic = rule.kind === "atomic" ? rule.enters : state.isAtomic;
  const goesOn = isAtomic || (rule.kind === "step" && rule.isGuarded);
  for (const values of updated(rule, [...state.globals, ...top.locals])) {
    const next = (...stack: State["stack"]) => ({ globals: values.slice(0, count), stack, isAtomic });
    const own = { point: "to" in rule ? rule.to : top.point, locals: values.slice(count), results: [] };
    const caller = callers.at(-1);
    if (!goesOn || rule.kind === "end") yield null;
    else if (rule.kind === "call") {
      const { locals: names } = program.procedures[program.points[rule.start].procedure];
      const locals = names.map((_, index) => rule.args[index] && evaluate(rule.args[index], values));
      yield next(...callers, { ...own, results: rule.results }, { point: rule.start, locals, results: [] });
    } else if (rule.kind !== "return") yield next(...callers, own);
    else if (!caller) yield null;
    else {
      const locals = [...caller.locals];
      for (const [index, result] of caller.results.entries())
        if (result !== null) locals[result - count] = evaluate(rule.values[index], values);
      yield next(...callers.slice(0, -1), { ...caller, locals });
    }
  }
}

/** Tries every way to make the next move. `isCut` means that it left out a recursion inside an atomic section. */
function tryMove(program: BooleanProgram, globals: Values, stack: State["stack"]) {
  const outcome = { moves: false, isCut: false, halts: [] as number[], read: new Set<number>() };
  function* successors(state: State): Iterator<State | null> {
    const { point } = state.stack[state.stack.length - 1];
    const { rules, endsRun } = program.points[point];
    if (endsRun) yield null;
    let isHalt = true;
    for (const rule of rules) {
      for (const variable of readBy(rule)) outcome.read.add(variable);
      for (const next of after(program, state, rule)) {
        isHalt = false;
        yield next;
      }
    }
    if (isHalt) outcome.halts.push(point);
  }

  const seen = new Set<string>();
  const path = [successors({ globals, stack, isAtomic: false })];
  while (path.length > 0) {
    const { done, value: state } = path[path.length - 1].next();
    if (done) path.pop();
    else if (state === null) return { ...outcome, moves: true };
    else if (state.stack.length > stack.length + program.procedures.length) outcome.isCut = true;
    else if (seen.size < seen.add(JSON.stringify(state)).size) path.push(successors(state));
  }
  return outcome;
}

/** The threads that have not ended. Throws FaultyRun unless the run ends in a deadlock. */
export function deadlockAfter(program: BooleanProgram, run: BooleanRun): Wait[] {
  const { globals, stacks, atomicThread } = endingOf(program, run);
  const fault = (reason: string) => new FaultyRun(null, `it does not end in a deadlock: ${reason}`);
  if (atomicThread !== null) throw fault("a thread is in an atomic section");
  const lastRules = new Map(run.moves.map(({ thread, rule }) => [thread, rule]));
  const unknown = globals.map(() => undefined);
  const waits = stacks.flatMap((stack, thread) => {
    if (!stack) throw fault("a thread has not begun");
    if (stack.length === 0) return [];
    const { moves, isCut, halts, read } = tryMove(program, globals, stack);
    if (moves || isCut) throw fault("a thread does not wait");
    const last = lastRules.get(thread);
    if ((last?.kind === "step" && last.isGuarded) || !tryMove(program, unknown, stack).moves)
      throw fault("an assumption discards the run");
    const point = halts[0] ?? stack[stack.length - 1].point;
    return [{ thread, point, globals: [...globals.keys()].filter((global) => read.has(global)) }];
  });
  if (waits.length === 0) throw fault("every thread has ended");
  return waits;
}

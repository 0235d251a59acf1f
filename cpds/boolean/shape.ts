// What the control flow alone tells about a shared-memory program.
import { getOrAdd, reachableFrom } from "../collections.js";
import { Dataflow } from "../dataflow.js";
import { type BooleanProgram, type BooleanRule, type BooleanTarget, isVisible } from "./program.js";

export interface ProgramShape {
  /** The points that control flow leads to. */
  readonly points: readonly number[];
  /** The rules at those points. */
  readonly rules: readonly BooleanRule[];
  /** The most threads that a run can create, the initial ones included; Infinity if there may be no limit. */
  readonly threads: number;
  /** A stack may grow without limit. */
  readonly recursive: boolean;
}

/** The point of a thread that has ended, and of one that has not begun. */
export const ENDED = -1;
export const UNBORN = -2;

/** More threads than this count as no limit. */
const MOST_THREADS = 64;

export function successorsOf(rule: BooleanRule): number[] {
  return [...("to" in rule ? [rule.to] : []), ...("start" in rule ? [rule.start] : [])];
}

/** The least value for each point that is at least what each of its rules gives. Above `cap`, it is Infinity. */
function greatestOverPaths(
  program: BooleanProgram,
  points: readonly number[],
  cap: number,
  gives: (rule: BooleanRule, valueAt: (point: number) => number) => number,
): (point: number) => number {
  const flow = new Dataflow<number, number>((known = 0, more) => (more > known ? more : undefined));
  const valueAt = (point: number) => flow.values.get(point) ?? 0;
  for (const point of points)
    for (const next of program.points[point].rules.flatMap(successorsOf)) flow.watch(next, point);
  flow.solve(points.toReversed(), (point) => {
    const most = program.points[point].rules.reduce((best, rule) => Math.max(best, gives(rule, valueAt)), 0);
    flow.add(point, most > cap ? Infinity : most);
  });
  return valueAt;
}

const shapes = new WeakMap<BooleanProgram, ProgramShape>();

export function shapeOf(program: BooleanProgram): ProgramShape {
  return getOrAdd(shapes, program, () => computeShape(program));
}

/** How many threads may run under the user's bound, and whether that leaves some out. */
export function threadsWithin(
  program: BooleanProgram,
  bound = Infinity,
): { threads: number; isCut: boolean } {
  const needed = shapeOf(program).threads;
  const threads = Math.min(needed, Math.max(bound, program.threads.length));
  return { threads, isCut: threads < needed };
}

function computeShape(program: BooleanProgram): ProgramShape {
  const starts = program.threads.map(({ start }) => start);
  const points = [...reachableFrom(starts, (point) => program.points[point].rules.flatMap(successorsOf))];
  const rules = points.flatMap((point) => program.points[point].rules);
  const entries = new Set(rules.flatMap((rule) => (rule.kind === "call" ? rule.start : [])));

  const spawnsFrom = greatestOverPaths(program, points, MOST_THREADS, (rule, valueAt) =>
    successorsOf(rule).reduce((sum, next) => sum + valueAt(next), rule.kind === "spawn" ? 1 : 0),
  );
  const depthFrom = greatestOverPaths(program, points, entries.size, (rule, valueAt) =>
    Math.max("to" in rule ? valueAt(rule.to) : 0, rule.kind === "call" ? 1 + valueAt(rule.start) : 0),
  );
  return {
    points,
    rules,
    threads: program.threads.reduce((sum, { start }) => sum + 1 + spawnsFrom(start), 0),
    recursive: points.some((point) => depthFrom(point) === Infinity),
  };
}

/**
 * Where a thread may have to stand while others move: at its start, just after a visible step, and at its
 * place in the target. Its local steps commute with all that others do, so they can wait for its next turn.
 */
export function yieldPoints(program: BooleanProgram, target: BooleanTarget): Set<number> {
  const after = (rule: BooleanRule) => {
    if (!isVisible(rule, program.globals.length)) return rule.kind === "call" ? [rule.to] : [];
    return successorsOf(rule);
  };
  const tops = target.kind === "all" ? target.tops.map((top) => top ?? ENDED) : [];
  return new Set([
    ENDED,
    ...tops,
    ...program.threads.map(({ start }) => start),
    ...program.points.flatMap(({ rules }) => rules).flatMap(after),
  ]);
}

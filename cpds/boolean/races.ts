// A data race: two threads are about to access one global, one of them writes, and at most one is in an atomic section.
import { type BooleanProgram, type BooleanRun, expressionsOf, variablesOf } from "./program.js";
import { endingOf, FaultyRun } from "./replay.js";
import { shapeOf } from "./shape.js";

export interface Access {
  readonly thread: number;
  readonly point: number;
  readonly op: "read" | "write";
}

/** A statement accesses every variable that it names, whatever the values are. */
export function accessAt(
  { points }: BooleanProgram,
  point: number,
  global: number,
): Access["op"] | undefined {
  const { rules } = points[point];
  if (rules.some(({ update }) => update.targets.includes(global))) return "write";
  return rules.flatMap(expressionsOf).some((each) => variablesOf(each).has(global)) ? "read" : undefined;
}

/** The globals that some statement writes, if there is a second thread, each with the first line that does. */
export function mayRace(program: BooleanProgram): { global: number; line: number }[] {
  const { rules, threads } = shapeOf(program);
  const lines = new Map<number, number>();
  for (const { update, line } of threads > 1 ? rules : [])
    for (const target of update.targets) lines.set(target, Math.min(line, lines.get(target) ?? line));
  return [...program.globals.keys()].flatMap((global) => {
    const line = lines.get(global);
    return line === undefined ? [] : { global, line };
  });
}

/** The races at the end of a run, each in both orders. Throws FaultyRun if there is none. */
export function racesAfter(program: BooleanProgram, global: number, run: BooleanRun): [Access, Access][] {
  const { stacks, atomicThread, released } = endingOf(program, run);
  const accesses = stacks.slice(0, released).flatMap((stack, thread) => {
    const point = stack?.at(-1)?.point;
    const op = point !== undefined && accessAt(program, point, global);
    return op ? [{ thread, point, op }] : [];
  });
  const mayMove = ({ thread }: Access) => (atomicThread ?? thread) === thread;
  const races = accesses.flatMap((first) =>
    accesses
      .filter((second) => second !== first && (mayMove(first) || mayMove(second)))
      .filter(({ op }) => op === "write" || first.op === "write")
      .map((second): [Access, Access] => [first, second]),
  );
  if (races.length === 0)
    throw new FaultyRun(null, `it does not end in a race on ${program.globals[global]}`);
  return races;
}

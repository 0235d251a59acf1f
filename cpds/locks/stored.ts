// Replays a saved run of a lock program. It lists no calls or branches, so those are found again first.
import { type Budget, drive, type Task } from "../budget.js";
import { Numbering } from "../collections.js";
import { Machine, type MachineRule, SILENT } from "../pushdown/machine.js";
import { oneWord, runsOn } from "../pushdown/runs.js";
import { ALL_CONFIGURATIONS, singleton } from "../saturation/configuration-set.js";
import { itemsOf } from "../saturation/trace.js";
import type { AtomicityQuery, OtherUnit } from "./patterns.js";
import { canWait, type Edge, type LockMove, type LockProgram, pointsOf, type Signallers } from "./program.js";
import {
  argumentName,
  demand,
  type LockStep,
  NotARun,
  replayDeadlock,
  replayRace,
  replayViolation,
  stepsOf,
} from "./replay.js";

export interface StoredStep {
  readonly process: string;
  readonly op: string;
  readonly arg: string | null;
  /** Only a hint, since the text may have moved. */
  readonly line?: number;
  readonly marked: boolean;
  /** It is a wait of a deadlock, and so is never made. These come last. */
  readonly waits?: boolean;
}

interface DeadlockClaim {
  readonly signallers: Signallers;
  /** The processes that it needs to have ended. */
  readonly ended: readonly string[];
}

export type LockClaim =
  { readonly query: AtomicityQuery; readonly otherUnit: OtherUnit } | DeadlockClaim | "race";

/** The line that a saved step has for a line of the program. */
type LineOf = (line: number) => number;

const isListed = ({ op }: Edge) => op !== "call" && op !== "skip";

/** The edges of a shortest path of the process that takes just these steps, or null. */
function* pathOf(
  program: LockProgram,
  process: number,
  steps: readonly StoredStep[],
  { mustEnd, lineOf }: { mustEnd: boolean; lineOf?: LineOf },
  budget: Budget,
): Task<Edge[] | null> {
  const { points, procedures, processes } = program;
  const letters = new Numbering<null>();
  const letterOf = (op: string, arg: string | null, line?: number, waits = false) =>
    letters.numberOf(JSON.stringify([op, arg, lineOf && line, waits]), null);
  const rules: MachineRule[] = [];
  const edges: (Edge | null)[] = [];
  const add = (top: number, push: number[], edge: Edge | null, waits = false) => {
    const letter =
      edge && isListed(edge)
        ? letterOf(edge.op, argumentName(program, edge), lineOf?.(edge.line), waits)
        : SILENT;
    rules.push({ index: edges.push(edge) - 1, from: 0, top, to: 0, push, letter });
  };
  for (const point of pointsOf(program, process)) {
    if (procedures[points[point].procedure].exit === point) add(point, [], null);
    for (const edge of points[point].edges)
      add(point, edge.op === "call" ? [procedures[edge.arg].entry, edge.to] : [edge.to], edge);
    if (steps.at(-1)?.waits)
      for (const edge of points[point].edges.filter(canWait)) add(point, [edge.to], edge, true);
  }
  const word = oneWord(steps.map(({ op, arg, line, waits }) => letterOf(op, arg, line, waits)));
  const initial = { state: 0, stack: [procedures[processes[process].main].entry] };
  const goal = mustEnd ? singleton({ state: 0, stack: [] }) : ALL_CONFIGURATIONS;
  const machine = new Machine(1, points.length, letters.values.length, initial, rules, [goal]);
  const [run] = yield* runsOn(machine, word, budget);
  if (!run) return null;
  const path: Edge[] = [];
  for (const { index } of itemsOf(run)) {
    const edge = edges[index];
    if (edge) path.push(edge);
    if (budget.spend(1)) yield;
  }
  return path;
}

function* movesOf(
  program: LockProgram,
  steps: readonly StoredStep[],
  ended: readonly string[],
  lineOf: LineOf,
  budget: Budget,
): Task<LockMove[]> {
  const numbers = new Map(program.processes.map(({ name }, process) => [name, process]));
  for (const process of [...steps.map((step) => step.process), ...ended])
    demand(numbers.has(process), `there is no process ${JSON.stringify(process)}`);

  /** By process, the edges still to take, the next one last. */
  const ahead: Edge[][] = [];
  for (const [name, process] of numbers) {
    const own = steps.filter((step) => step.process === name);
    const mustEnd =
      ended.includes(name) || steps.some(({ op, arg, waits }) => op === "join" && arg === name && !waits);
    const path =
      (yield* pathOf(program, process, own, { mustEnd, lineOf }, budget)) ??
      (yield* pathOf(program, process, own, { mustEnd }, budget));
    const ending = ended.includes(name) ? " and ends" : " and ends, as a join needs";
    demand(path !== null, `no path of ${name} takes its steps${mustEnd ? ending : ""}`);
    ahead.push(path.reverse());
  }

  const moves: LockMove[] = [];
  const take = (process: number, marked: boolean) =>
    moves.push({ process, edge: ahead[process].pop() as Edge, marked });
  const takeUnlisted = (process: number) => {
    while (ahead[process].length > 0 && !isListed(ahead[process].at(-1) as Edge)) take(process, false);
  };
  for (const [index, { process: name, op, marked, waits }] of steps.entries()) {
    if (waits && !steps[index - 1]?.waits) for (const each of numbers.values()) takeUnlisted(each);
    const process = numbers.get(name) as number;
    takeUnlisted(process);
    if (op === "join" && !waits) takeUnlisted((ahead[process].at(-1) as Edge).arg);
    // Nothing may come between the two accesses of a race.
    if (marked && steps[index + 1]?.marked) takeUnlisted(numbers.get(steps[index + 1].process) as number);
    take(process, marked);
  }
  return moves;
}

/** The steps come back with today's lines. Throws LimitReached, since a limit says nothing about the run. */
export async function replayStored(
  program: LockProgram,
  claim: LockClaim,
  steps: readonly StoredStep[],
  budget: Budget,
  lineOf: LineOf = (line) => line,
): Promise<{ ok: true; steps: LockStep[]; moves: LockMove[] } | { ok: false; message: string }> {
  try {
    const ended = claim !== "race" && "ended" in claim ? claim.ended : [];
    const moves = await drive(movesOf(program, steps, ended, lineOf, budget));
    if (claim === "race") replayRace(program, moves);
    else if ("ended" in claim) replayDeadlock(program, moves, claim.signallers);
    else replayViolation(program, claim.query, claim.otherUnit, moves);
    return { ok: true, steps: stepsOf(program, moves), moves };
  } catch (error) {
    if (error instanceof NotARun) return { ok: false, message: error.message };
    throw error;
  }
}

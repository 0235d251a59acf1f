// One process of a lock program as a pushdown system, with the language strength reduction of Kidd 2009, chapter 6.

import type { Budget, Task } from "../../cpds/budget.js";
import { Numbering, sortedSet } from "../../cpds/collections.js";
import {
  type Edge,
  isUpgrade,
  keptAcross,
  type LockProgram,
  type Operation,
} from "../../cpds/locks/program.js";
import { Machine, SILENT } from "../../cpds/pushdown/machine.js";
import { ANY_STATE } from "../../cpds/pushdown/model.js";
import { goalsOn, oneWord } from "../../cpds/pushdown/runs.js";
import { LimitReached, setOption } from "../../cpds/reason.js";
import { ALL_CONFIGURATIONS } from "../../cpds/saturation/configuration-set.js";

const MAX_RULES = 500_000;

/** The accesses of a pattern that one process must make. Its control state counts those that it has made. */
export interface AccessSequence {
  readonly accesses: readonly { readonly op: Operation; readonly variable: number }[];
  readonly inOneUnit: boolean;
  /** For a race: the one access is made by this edge, and then the process stops. */
  readonly racing?: Edge;
}

export const NO_ACCESSES: AccessSequence = { accesses: [], inOneUnit: false };

export interface ThreadRule {
  readonly from: number;
  readonly top: number;
  readonly to: number;
  readonly push: readonly number[];
  /** null for a return. */
  readonly edge: Edge | null;
  /**
   * A "signal" is a step that others may have to know of; a "mark" is an access of the sequence. A "reentry" takes a
   * lock that is held, or releases one that stays held.
   */
  readonly kind: "silent" | "signal" | "mark" | "reentry";
}

/** It starts in state 0 with symbol 0. */
export interface Thread {
  readonly sequence: AccessSequence;
  readonly symbols: readonly string[];
  readonly rules: readonly ThreadRule[];
  /** The exclusive locks that it is known to hold wherever it may make the first access of its sequence. */
  readonly guards: readonly number[];
}

/** A point, with the locks that its callers hold and whether they are in a unit. */
interface Frame {
  readonly point: number;
  readonly held: readonly number[];
  readonly inUnit: boolean;
}

function nameOf({ points, procedures, locks }: LockProgram, { point, held, inUnit }: Frame): string {
  const { procedure, edges } = points[point];
  const under = held.length > 0 ? ` under ${held.map((lock) => locks[lock]).join(",")}` : "";
  return `${procedures[procedure].name}:${edges[0]?.line ?? "end"}#${point}${under}${inUnit ? " in unit" : ""}`;
}

/** The states in which the process is not halfway through a sequence that must lie in one unit. */
export function statesFreeToEndUnit({ accesses, inOneUnit }: AccessSequence): number[] {
  return inOneUnit ? [0, accesses.length] : [ANY_STATE];
}

/** Unless `reduced`, every lock and unit operation is a signal, and others must count them. */
export function* threadOf(
  program: LockProgram,
  process: number,
  sequence: AccessSequence,
  reduced: boolean,
  budget: Budget,
): Task<Thread> {
  const { points, procedures, processes } = program;
  const frames = new Numbering<Frame>();
  const symbolOf = (frame: Frame) => frames.numberOf(`${frame.point} ${frame.held} ${frame.inUnit}`, frame);
  const rules: ThreadRule[] = [];
  const running = sequence.racing ? 0 : ANY_STATE;
  let guards = reduced ? [...program.locks.keys()].filter((lock) => !program.writeLocks.has(lock)) : [];
  symbolOf({ point: procedures[processes[process].main].entry, held: [], inUnit: false });

  for (const [top, frame] of frames.values.entries()) {
    const { procedure, edges, locks, units } = points[frame.point];
    const isInUnit = (open: number) => frame.inUnit || open > 0;
    const isHeld = (lock: number, at: number) => frame.held.includes(lock) || points[at].locks.includes(lock);
    if (procedures[procedure].exit === frame.point)
      rules.push({ from: running, top, to: running, push: [], edge: null, kind: "silent" });

    for (const edge of edges) {
      const { op, arg } = edge;
      if (op === "lock" && isUpgrade(program, [...frame.held, ...locks], arg)) continue;
      const push = [symbolOf({ ...frame, point: edge.to })];
      const add = (kind: ThreadRule["kind"], from = running, to = from) =>
        rules.push({ from, top, to, push, edge, kind });
      if (op === "call") {
        const held = reduced ? sortedSet([...frame.held, ...keptAcross(program, edge)]) : [];
        const inUnit = reduced && sequence.inOneUnit && isInUnit(units);
        push.unshift(symbolOf({ point: procedures[arg].entry, held, inUnit }));
        add("silent");
      } else if (op === "lock" || op === "unlock") {
        add(reduced && isHeld(arg, op === "lock" ? edge.from : edge.to) ? "reentry" : "signal");
      } else if (op === "unitbegin" || op === "unitend") {
        const endsOutermost = op === "unitend" && !isInUnit(points[edge.to].units);
        if (reduced && endsOutermost) for (const state of statesFreeToEndUnit(sequence)) add("silent", state);
        else add(!reduced && sequence.inOneUnit ? "signal" : "silent");
      } else add(op === "read" || op === "write" || op === "skip" ? "silent" : "signal");

      if (reduced && sequence.inOneUnit && !isInUnit(units)) continue;
      for (const [made, access] of sequence.accesses.entries()) {
        if (access.op !== op || access.variable !== arg) continue;
        if (sequence.racing && sequence.racing !== (edge.original ?? edge)) continue;
        add("mark", made, made + 1);
        if (made === 0) guards = guards.filter((lock) => isHeld(lock, edge.from));
      }
    }
    if (rules.length > MAX_RULES) {
      const message = `the model of ${processes[process].name} has more than ${MAX_RULES} rules`;
      throw new LimitReached("size", message, setOption("engine", "lock-history"));
    }
    if (budget.spend(32)) yield;
  }
  return { sequence, symbols: frames.values.map((frame) => nameOf(program, frame)), rules, guards };
}

/** Whether the thread can make all the accesses of its sequence when it runs alone. */
export function* canMakeAccesses({ sequence, symbols, rules }: Thread, budget: Budget): Task<boolean> {
  const done = sequence.accesses.length;
  if (!rules.some(({ kind, to }) => kind === "mark" && to === done)) return false;
  const alone = rules.map(({ from, top, to, push }, index) => ({
    index,
    from,
    top,
    to,
    push,
    letter: SILENT,
  }));
  const goal = { ...ALL_CONFIGURATIONS, starts: [{ state: done, node: 0 }] };
  // One state is spare, for `canRelease`.
  const machine = new Machine(done + 2, symbols.length, 0, { state: 0, stack: [0] }, alone, [goal]);
  return (yield* goalsOn(machine, oneWord([]), budget)) !== 0;
}

/** Whether a thread whose sequence has two accesses can make both and release the lock between them. */
export function canRelease(thread: Thread, lock: number, budget: Budget): Task<boolean> {
  const [between, hasReleased] = [1, 3];
  const rules = thread.rules.flatMap((rule) => {
    if (rule.kind === "mark" && rule.from === between) return { ...rule, from: hasReleased };
    const releases = rule.kind === "signal" && rule.edge?.op === "unlock" && rule.edge.arg === lock;
    return releases ? [rule, { ...rule, from: between, to: hasReleased }] : rule;
  });
  return canMakeAccesses({ ...thread, rules }, budget);
}

// The trace of each kind of witness.

import { getOrAdd } from "../../../cpds/collections.js";
import type { Move, Witness } from "../../../cpds/pushdown/witness.js";
import { isThreadWitness, type ThreadWitness } from "../../../cpds/thread-witness.js";
import type { LockResult, LockWitness, PlacedStep } from "../../api/results/lock-result.js";
import type { QueryResult } from "../../api/results/query-result.js";
import { findingsOf, locksHeld } from "../findings.js";
import { stepText, titleOf } from "../wording.js";
import { threadTrace } from "./threads.js";
import { type ProcessState, pushed, type Stack, type Trace } from "./trace.js";

const MOST_SYMBOLS_IN_TEXT = 6;
const IDLE: ProcessState = { state: null, stack: null, locks: [] };

/** One for each reachable query. */
export function checkTraces(results: readonly QueryResult[]): Trace[] {
  return results.flatMap(({ name, file, witness }) => (witness ? witnessTrace(name, file, witness) : []));
}

/** One for each finding, in the order of the report. */
export function findingTraces(results: readonly LockResult[]): Trace[] {
  return findingsOf(results).map((finding) =>
    lockTrace(titleOf(finding), finding.example.file, finding.example.witness),
  );
}

export function witnessTrace(title: string, file: string, witness: Witness | ThreadWitness): Trace {
  if (isThreadWitness(witness)) return threadTrace(title, file, witness);
  const lanes = witness.initial.map(({ process, state, stack }) => ({
    name: process,
    initial: { ...IDLE, state, stack: pushed(null, stack) },
  }));
  const indices = new Map(lanes.map(({ name }, lane) => [name, lane]));
  const states: ProcessState[] = lanes.map(({ initial }) => initial);
  const take = (move: Move) => {
    const lane = indices.get(move.process) as number;
    const { state, stack, locks } = states[lane];
    states[lane] = { state: move.state, stack: pushed(stack?.below ?? null, move.push), locks };
    return { lane, file, line: move.line, text: moveText(state, move), after: states[lane] };
  };
  const steps = witness.steps.map(({ action, moves }) => ({
    label: action ?? "(internal)",
    internal: action === null,
    marked: false,
    moves: moves.map(take),
  }));
  return { title, file, stackOf: "symbols", lanes, steps };
}

function moveText(before: string | null, { state, pop, push }: Move): string {
  if (before === state && push.length === 1 && push[0] === pop) return `<${pop}> stays`;
  const [from, to] = before === state ? ["", ""] : [`${before} `, `${state} `];
  const more = push.length > MOST_SYMBOLS_IN_TEXT ? " …" : "";
  return `${from}<${pop}> → ${to}<${push.slice(0, MOST_SYMBOLS_IN_TEXT).join(" ")}${more}>`;
}

/** It has a lane for each process that moves. The bounds of units count as internal. */
export function lockTrace(title: string, file: string, witness: LockWitness): Trace {
  const held = locksHeld(witness.steps);
  const processes = new Map<string, { readonly lane: number; units: Stack }>();
  const steps = witness.steps.map((step, index) => {
    const process = getOrAdd(processes, step.process, () => ({ lane: processes.size, units: null }));
    process.units = unitsAfter(process.units, step);
    const text = stepText(step);
    const after = { state: step.function, stack: process.units, locks: held[index] };
    return {
      label: text,
      internal: step.op === "unitbegin" || step.op === "unitend",
      marked: step.marked,
      moves: [{ lane: process.lane, file: step.file ?? file, line: step.line, text, after }],
    };
  });
  const lanes = [...processes.keys()].map((name) => ({ name, initial: IDLE }));
  return { title, file, stackOf: "units", lanes, steps };
}

function unitsAfter(units: Stack, step: PlacedStep): Stack {
  if (step.op === "unitbegin") return pushed(units, [`${step.function}:${step.line}`]);
  return step.op === "unitend" ? (units?.below ?? null) : units;
}

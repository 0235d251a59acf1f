// The trace of a run of a lock program.
import { getOrAdd } from "../../../cpds/collections.js";
import type { LockWitness, PlacedStep } from "../../api/results/result.js";
import { popped, pushed, type Stack } from "./stack.js";
import { Processes, type Trace } from "./trace.js";

/** It has only the processes that move or wait. The bounds of units count as internal. */
export function lockTrace(title: string, file: string, witness: LockWitness): Trace {
  const processes = new Processes();
  const entries = new Map<string, Map<string, number>>();
  const leading = stepsLeadingToMarks(witness);
  const known = [...witness.source, ...holdingsOf(witness)];
  const steps = witness.steps.map((step) => {
    const { process, op, arg, line, marked } = step;
    const stack = unitsAfter(processes.stateOf(process).stack, step);
    const taken = getOrAdd(entries, process, () => new Map());
    const locks = locksAfter(taken, step);
    const text = arg === null ? op : `${op} ${arg}`;
    const source = known.find((one) => one.file === step.file && one.line === line)?.text;
    const move = processes.move(process, { state: step.function, stack, locks });
    return {
      label: text,
      internal: op === "unitbegin" || op === "unitend",
      marked,
      leadsToMark: leading.has(step),
      moves: [{ ...move, file: step.file ?? file, line, procedure: step.function, source, text }],
    };
  });
  const waits = witness.waits?.map(({ process, procedure, line, text: source, op, arg, ...at }) => {
    const move = processes.move(process, { ...processes.stateOf(process), state: procedure });
    return {
      ...move,
      file: at.file ?? file,
      line,
      procedure,
      source,
      text: `waits ${op === "await" ? "for" : `to ${op}`} ${arg}`,
    };
  });
  const ending = waits && {
    outcome: "there is a deadlock",
    end: { label: "deadlock", internal: false, marked: true, moves: waits },
  };
  return { title, file, kind: "locks", stackOf: "units", processes: processes.all, steps, ...ending };
}

/** The locks of a deadlock, with who took each and where. */
export function holdingsOf({ waits = [] }: LockWitness) {
  return waits.flatMap(({ blockedBy }) =>
    blockedBy.flatMap(({ process, holds }) => (holds ? { process, ...holds } : [])),
  );
}

function unitsAfter(units: Stack, step: PlacedStep): Stack {
  if (step.op === "unitbegin") return pushed(units, [`${step.function}:${step.line}`]);
  return step.op === "unitend" ? popped(units) : units;
}

/** Locks are reentrant, so `entries` counts how often the process has taken each. */
function locksAfter(entries: Map<string, number>, { op, arg }: PlacedStep): string[] {
  if (arg !== null && (op === "lock" || op === "unlock")) {
    const count = (entries.get(arg) ?? 0) + (op === "lock" ? 1 : -1);
    if (count > 0) entries.set(arg, count);
    else entries.delete(arg);
  }
  return [...entries.keys()];
}

function stepsLeadingToMarks(witness: LockWitness): Set<PlacedStep | undefined> {
  const { steps, waits = [] } = witness;
  const startOf = (process: string) => steps.find(({ op, arg }) => op === "start" && arg === process);
  const marked = steps.filter(({ marked }) => marked);
  return new Set([
    ...marked.flatMap((access) => [startOf(access.process), unitAround(access, steps)]),
    ...waits.map(({ process }) => startOf(process)),
    ...holdingsOf(witness).map(({ process, lock, line }) =>
      steps.findLast(
        (step) => step.process === process && step.op === "lock" && step.arg === lock && step.line === line,
      ),
    ),
  ]);
}

/** The step that began the outermost unit that is open at the access. */
export function unitAround(access: PlacedStep, steps: readonly PlacedStep[]): PlacedStep | undefined {
  return unitsOpenAt(access, steps)[0];
}

/** Of the units that contain both accesses of a process, the step that began the outermost in the innermost function. */
export function closestUnit(
  first: PlacedStep,
  last: PlacedStep,
  steps: readonly PlacedStep[],
): PlacedStep | undefined {
  const later = unitsOpenAt(last, steps);
  const around = unitsOpenAt(first, steps).filter((unit) => later.includes(unit));
  return around.find((unit) => unit.function === around.at(-1)?.function);
}

export function locksHeldAt(access: PlacedStep, steps: readonly PlacedStep[]): string[] {
  const entries = new Map<string, number>();
  const own = steps.slice(0, steps.indexOf(access)).filter(({ process }) => process === access.process);
  return own.map((step) => locksAfter(entries, step)).at(-1) ?? [];
}

function unitsOpenAt(access: PlacedStep, steps: readonly PlacedStep[]): PlacedStep[] {
  const open: PlacedStep[] = [];
  for (const step of steps.slice(0, steps.indexOf(access))) {
    if (step.process !== access.process) continue;
    if (step.op === "unitbegin") open.push(step);
    if (step.op === "unitend") open.pop();
  }
  return open;
}

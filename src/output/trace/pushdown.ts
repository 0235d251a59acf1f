// The trace of a run of pushdown processes.
import type { Binding, Step, Witness } from "../../../cpds/pushdown/witness.js";
import { popped, pushed, stackChange, stackText } from "./stack.js";
import { IDLE, type NamedValue, Processes, type ProcessState, type Trace, type TraceStep } from "./trace.js";
import { inRanges, MOST_VALUES, ownedBy, valuesText } from "./values.js";

/** A step that changes a variable does not count as internal, so that no view folds or hides it. */
export function pushdownTrace(title: string, file: string, witness: Witness, full: boolean): Trace {
  const processes = new Processes();
  for (const { process, state, stack } of witness.initial)
    processes.indexOf(process, { ...IDLE, state, stack: pushed(null, stack) });
  const named = ({ process, name, value }: Binding): NamedValue => ({
    process: process === null ? null : processes.indexOf(process),
    name,
    value: `${value}`,
  });

  const steps = witness.steps.map((step): TraceStep => {
    const values = step.changes?.map(named) ?? [];
    const textOf = (owner: number | null) =>
      valuesText(inRanges(ownedBy(owner, values)), full ? Infinity : MOST_VALUES);
    // The witness does not say which of several processes set a shared variable.
    const shared = textOf(null) && `${step.moves.length > 1 ? "shared " : ""}${textOf(null)}`;
    const moves = step.moves.map(({ process, state, push, line }, at) => {
      const stack = pushed(popped(processes.stateOf(process).stack), push);
      const move = processes.move(process, { ...IDLE, state, stack });
      const sets = [textOf(move.process), at === 0 && shared].filter(Boolean).join(" ");
      return { ...move, file, line, text: changeText(move.before, move.after, false), sets };
    });
    const internal = step.action === null && values.length === 0;
    const label = internal ? "(internal)" : labelOf(step);
    return { label, internal, marked: false, isDirected: step.kind !== undefined, moves, values };
  });

  const standing = ({ process, line }: { process: string; line: number }, text: string, source?: string) => ({
    ...processes.move(process, processes.stateOf(process)),
    file,
    line,
    source,
    text,
  });
  const ending = (label: string, outcome: string, moves: TraceStep["moves"]) => ({
    outcome,
    end: { label, internal: false, marked: true, moves },
  });
  const { variables, waits, failure } = witness;
  return {
    title,
    file,
    kind: "pushdown",
    stackOf: "symbols",
    processes: processes.all,
    values: variables?.map(named),
    steps,
    ...(waits &&
      ending(
        "deadlock",
        "no process can move",
        waits.map((wait) => standing(wait, `waits for ${wait.waitsFor}`, wait.text)),
      )),
    ...(failure &&
      ending("out of range", "a step would go out of range", [standing(failure, failure.message)])),
  };
}

/** As the sender's rule would have it, but a message without values has no mark. */
function labelOf({ action, kind, values = [] }: Step): string {
  const mark = kind === "broadcast" ? "!!" : values.length > 0 ? "!" : "";
  return `${action ?? ""}${mark}${values.join(", ")}`;
}

/** The net effect of one or more moves of a process, as in "up <x> → down <>". */
export function changeText(before: ProcessState, after: ProcessState, full: boolean): string {
  const [removed, added] = stackChange(before.stack, after.stack);
  const sameState = before.state === after.state;
  const from = stackText(sameState ? null : before.state, removed, full);
  const sameStack = removed.length === added.length && removed.every((symbol, at) => symbol === added[at]);
  if (sameState && sameStack) return `${from} stays`;
  return `${from} → ${stackText(sameState ? null : after.state, added, full)}`;
}

// The trace of a run of pushdown processes.
import type { Move, Witness } from "../../../cpds/pushdown/witness.js";
import { popped, pushed, stackChange, stackText } from "./stack.js";
import { IDLE, Processes, type ProcessState, type Trace } from "./trace.js";

export function pushdownTrace(title: string, file: string, witness: Witness): Trace {
  const processes = new Processes();
  for (const { process, state, stack } of witness.initial)
    processes.indexOf(process, { ...IDLE, state, stack: pushed(null, stack) });
  const take = ({ process, state, push, line }: Move) => {
    const stack = pushed(popped(processes.stateOf(process).stack), push);
    const move = processes.move(process, { ...IDLE, state, stack });
    return { ...move, file, line, text: changeText(move.before, move.after, false) };
  };
  const steps = witness.steps.map(({ action, moves }) => ({
    label: action ?? "(internal)",
    internal: action === null,
    marked: false,
    moves: moves.map(take),
  }));
  return { title, file, kind: "pushdown", stackOf: "symbols", processes: processes.all, steps };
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

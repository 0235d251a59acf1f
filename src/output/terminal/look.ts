// Turns a witness into what changed at each step, for any view of it.
import type { Move, Start, Step, Witness } from "../../../cpds/pushdown/witness.js";

export const TRACE_DETAILS = ["compact", "full", "none"] as const;
export type TraceDetail = (typeof TRACE_DETAILS)[number];

/** The net effect of one or more moves of a process. Stacks have their top last. */
export interface Change {
  readonly process: string;
  readonly stateBefore: string | null;
  stateAfter: string | null;
  readonly removed: string[];
  readonly added: string[];
  readonly firstLine: number;
  lastLine: number;
}

/** One step, or consecutive internal steps folded into one. Steps count from 1. */
export interface Passage {
  readonly action: string | null;
  readonly first: number;
  last: number;
  readonly changes: Map<string, Change>;
}

export function passagesOf({ initial, steps }: Witness, fold: boolean): Passage[] {
  const states = new Map(initial.map(({ process, state }) => [process, state]));
  const passages: Passage[] = [];
  steps.forEach(({ action, moves }, index) => {
    if (!(fold && action === null && passages.at(-1)?.action === null)) {
      passages.push({ action, first: index + 1, last: index + 1, changes: new Map() });
    }
    const passage = passages[passages.length - 1];
    passage.last = index + 1;
    for (const move of moves) {
      const change = passage.changes.get(move.process) ?? noChange(move, states.get(move.process) ?? null);
      passage.changes.set(move.process, change);
      if (change.added.pop() === undefined) change.removed.push(move.pop);
      pushAll(change.added, move);
      change.stateAfter = move.state;
      change.lastLine = move.line;
      states.set(move.process, move.state);
    }
  });
  for (const { changes } of passages) for (const { removed } of changes.values()) removed.reverse();
  return passages;
}

/** Where a process stands when the run is over. */
export function endOf(start: Start, steps: readonly Step[]): Start {
  let { state } = start;
  const stack = start.stack.toReversed();
  for (const { moves } of steps) {
    const move = moves.find(({ process }) => process === start.process);
    if (!move) continue;
    stack.pop();
    pushAll(stack, move);
    state = move.state;
  }
  return { process: start.process, state, stack: stack.reverse() };
}

function noChange({ process, line }: Move, state: string | null): Change {
  return {
    process,
    stateBefore: state,
    stateAfter: state,
    removed: [],
    added: [],
    firstLine: line,
    lastLine: line,
  };
}

function pushAll(stack: string[], { push }: Move): void {
  for (let i = push.length - 1; i >= 0; i--) stack.push(push[i]);
}

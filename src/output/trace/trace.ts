// A run as every view sees it, whatever kind of program it is a run of. Its texts are not yet escaped.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Stack } from "./stack.js";

export interface ProcessState {
  /** The control state, or the function that runs; null if there is none. */
  readonly state: string | null;
  /** Symbols, calls or open units of work. */
  readonly stack: Stack;
  /** Outermost first. */
  readonly locks: readonly string[];
}

export interface TraceMove {
  /** An index into `processes`. */
  readonly process: number;
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  readonly procedure?: string;
  /** The text of the line, if the witness has it. */
  readonly source?: string;
  /** What changed, in a few words; empty if the process only moves on. */
  readonly text: string;
  /** The variables that it sets, where `text` is only about the state and the stack. */
  readonly sets?: string;
  readonly before: ProcessState;
  readonly after: ProcessState;
}

export interface NamedValue {
  /** The process that owns it; null if it is shared. */
  readonly process: number | null;
  readonly name: string;
  readonly value: string;
}

export interface TraceStep {
  readonly label: string;
  /** No other process sees it. */
  readonly internal: boolean;
  /** The result is about this step. */
  readonly marked: boolean;
  /** It starts the process, or begins the unit of work, of a marked step. */
  readonly leadsToMark?: boolean;
  /** The first process that moves sends to the others. */
  readonly isDirected?: boolean;
  /** At least one. A sender's comes first. */
  readonly moves: readonly TraceMove[];
  /** The values that it changes. */
  readonly values?: readonly NamedValue[];
}

export interface Trace {
  readonly title: string;
  readonly file: string;
  readonly kind: "pushdown" | "threads" | "locks";
  /** What the processes' stacks hold. */
  readonly stackOf: "symbols" | "units" | "calls";
  readonly processes: readonly { readonly name: string; readonly initial: ProcessState }[];
  /** At the start. */
  readonly values?: readonly NamedValue[];
  /** Those of the witness, one for one. Every view numbers them from 1. */
  readonly steps: readonly TraceStep[];
  /** What holds at the end, such as "the assertion fails". */
  readonly outcome?: string;
  /** Where a process meets the outcome, or where each waits. It is shown after the steps, but is none of them and has no number. */
  readonly end?: TraceStep;
}

export const IDLE: ProcessState = { state: null, stack: null, locks: [] };

/** The processes of a trace that is being built, and where each stands. */
export class Processes {
  readonly all: Trace["processes"][number][] = [];
  private readonly indices = new Map<string, number>();
  private readonly states: ProcessState[] = [];

  /** Adds the process if it is new. */
  indexOf(name: string, initial = IDLE): number {
    return getOrAdd(this.indices, name, () => {
      this.all.push({ name, initial });
      return this.states.push(initial) - 1;
    });
  }

  stateOf(name: string): ProcessState {
    return this.states[this.indexOf(name)];
  }

  move(name: string, after: ProcessState): Pick<TraceMove, "process" | "before" | "after"> {
    const [process, before] = [this.indexOf(name), this.stateOf(name)];
    this.states[process] = after;
    return { process, before, after };
  }
}

/** Positions count the steps taken. The end, if there is one, comes after the last step. */
export function lastPosition({ steps, end }: Trace): number {
  return steps.length + (end ? 1 : 0);
}

export function stepAt({ steps, end }: Trace, position: number): TraceStep | undefined {
  return position > steps.length ? end : steps[position - 1];
}

/** The state of each process after so many steps. */
export function statesAt({ processes, steps }: Trace, taken: number): ProcessState[] {
  const states = processes.map(({ initial }) => initial);
  for (const { moves } of steps.slice(0, taken))
    for (const { process, after } of moves) states[process] = after;
  return states;
}

/** The values after so many steps, by owner in the order in which they first appear. */
export function valuesAt({ values = [], steps }: Trace, taken: number): NamedValue[] {
  const owners = new Map<number | null, Map<string, NamedValue>>();
  const set = (value: NamedValue) => getOrAdd(owners, value.process, () => new Map()).set(value.name, value);
  values.forEach(set);
  for (const step of steps.slice(0, taken)) step.values?.forEach(set);
  return [...owners.values()].flatMap((owned) => [...owned.values()]);
}

export const effectOf = ({ text, sets }: TraceMove) => (sets ? `${text}; ${sets}` : text);

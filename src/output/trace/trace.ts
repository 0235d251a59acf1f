// A run as every viewer sees it, whatever kind of program it is a run of. Its texts are not yet escaped.
import { getOrAdd } from "../../../cpds/collections.js";

/** A stack shares what lies below its top with earlier ones, so keeping one for each step copies nothing. */
export type Stack = { readonly top: string; readonly below: Stack; readonly depth: number } | null;

export interface ProcessState {
  /** The control state, or the function that runs; null if there is none. */
  readonly state: string | null;
  /** Symbols, calls or open units of work. */
  readonly stack: Stack;
  /** Outermost first. */
  readonly locks: readonly string[];
}

export interface TraceProcess {
  readonly name: string;
  readonly initial: ProcessState;
}

export interface TraceMove {
  /** An index into `lanes`. */
  readonly lane: number;
  readonly file: string;
  readonly line: number;
  /** What changed, in a few words. */
  readonly text: string;
  readonly after: ProcessState;
}

export interface NamedValue {
  /** The lane that owns it; null if it is shared. */
  readonly lane: number | null;
  readonly name: string;
  readonly value: string;
}

export interface TraceStep {
  readonly label: string;
  /** No other process sees it. */
  readonly internal: boolean;
  /** The result is about this step. */
  readonly marked: boolean;
  /** At least one. A sender's comes first. */
  readonly moves: readonly TraceMove[];
  /** The values that it changes. */
  readonly values?: readonly NamedValue[];
}

export interface Trace {
  readonly title: string;
  readonly file: string;
  /** What the lanes' stacks hold. */
  readonly stackOf: "symbols" | "units" | "calls";
  readonly lanes: readonly TraceProcess[];
  /** At the start. */
  readonly values?: readonly NamedValue[];
  readonly steps: readonly TraceStep[];
}

/** `items` has the new top first. */
export function pushed(stack: Stack, items: readonly string[]): Stack {
  return items.reduceRight<Stack>((below, top) => ({ top, below, depth: depthOf(below) + 1 }), stack);
}

export function depthOf(stack: Stack): number {
  return stack?.depth ?? 0;
}

/** Top first. */
export function topOf(stack: Stack, most: number): string[] {
  const items: string[] = [];
  for (let rest = stack; rest && items.length < most; rest = rest.below) items.push(rest.top);
  return items;
}

/** The state of each lane after so many steps. */
export function statesAt({ lanes, steps }: Trace, taken: number): ProcessState[] {
  const states = lanes.map(({ initial }) => initial);
  for (let index = 0; index < taken; index++)
    for (const { lane, after } of steps[index].moves) states[lane] = after;
  return states;
}

/** The values after so many steps, by owner in the order in which they first appear. */
export function valuesAt({ values = [], steps }: Trace, taken: number): NamedValue[] {
  const owners = new Map<number | null, Map<string, NamedValue>>();
  const set = (value: NamedValue) => getOrAdd(owners, value.lane, () => new Map()).set(value.name, value);
  values.forEach(set);
  for (let index = 0; index < taken; index++) steps[index].values?.forEach(set);
  return [...owners.values()].flatMap((owned) => [...owned.values()]);
}

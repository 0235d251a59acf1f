// The trace of a run of threads that share memory.
import { getOrAdd } from "../../../cpds/collections.js";
import type { Binding, Entry, ThreadStep, ThreadWitness } from "../../../cpds/thread-witness.js";
import { effectText, valueText } from "./thread-wording.js";
import {
  type NamedValue,
  type ProcessState,
  pushed,
  type Stack,
  type Trace,
  type TraceStep,
} from "./trace.js";

const MOST_VALUES_IN_TEXT = 6;
/** The value of a local that is out of scope. */
const GONE = "–";

class Thread {
  stack: Stack = null;
  /** The locals of each frame, innermost last. */
  private readonly frames: Map<string, string>[] = [];

  constructor(readonly lane: number) {}

  enter({ procedure, locals = [], stack = [procedure] }: Entry): NamedValue[] {
    return this.reframe(() => {
      this.stack = pushed(this.stack, stack);
      this.frames.push(new Map(locals.map(({ name, value }) => [name, valueText(value)])));
    });
  }

  leave(frames: number): NamedValue[] {
    return this.reframe(() => {
      for (let left = frames; left > 0 && this.frames.pop(); left--) this.stack = this.stack?.below ?? null;
    });
  }

  assign({ name, value }: Binding): NamedValue {
    this.frames.at(-1)?.set(name, valueText(value));
    return { lane: this.lane, name, value: valueText(value) };
  }

  private reframe(change: () => void): NamedValue[] {
    const gone = [...(this.frames.at(-1)?.keys() ?? [])].map((name) => [name, GONE] as const);
    change();
    const values = new Map<string, string>([...gone, ...(this.frames.at(-1) ?? [])]);
    return [...values].map(([name, value]) => ({ lane: this.lane, name, value }));
  }
}

const sharedValue = ({ name, value }: Binding): NamedValue => ({ lane: null, name, value: valueText(value) });

export function threadTrace(title: string, file: string, witness: ThreadWitness): Trace {
  const { stackOf, end, outcome } = witness;
  const threads = new Map<string, Thread>();
  const threadOf = (name: string) => getOrAdd(threads, name, () => new Thread(threads.size));
  const stateOf = (stack: Stack): ProcessState => ({
    state: stackOf === "calls" ? (stack?.top ?? null) : null,
    stack,
    locks: [],
  });
  const laneMove = (process: string, line: number, text: string) => {
    const { lane, stack } = threadOf(process);
    return { lane, file, line, text, after: stateOf(stack) };
  };
  const values = [
    ...witness.values.map(sharedValue),
    ...witness.threads.flatMap((entry) => threadOf(entry.process).enter(entry)),
  ];
  const initial = [...threads.values()].map(({ stack }) => stack);

  const take = (step: ThreadStep): TraceStep => {
    const { action } = step;
    const [{ process, line, text, changes, enters, pop, push }] = step.moves;
    const thread = threadOf(process);
    if (push) thread.stack = pushed(pop === undefined ? thread.stack : (thread.stack?.below ?? null), push);
    const ending = push ? 0 : action === "return" ? 1 : action === "end" ? Infinity : 0;
    const changed = [
      ...(ending > 0 ? thread.leave(ending) : []),
      ...changes.map((change) => (change.shared ? sharedValue(change) : thread.assign(change))),
      ...(enters ? threadOf(enters.process).enter(enters) : []),
    ];
    const moves = [laneMove(process, line, effectText(step, MOST_VALUES_IN_TEXT))];
    if (enters && action === "spawn") moves.push(laneMove(enters.process, line, "starts"));
    const internal = action === "step" && !push && !changes.some(({ shared }) => shared);
    return { label: text || action, internal, marked: false, moves, values: changed };
  };
  const steps = witness.steps.map(take);
  if (end)
    steps.push({
      label: end.text,
      internal: false,
      marked: true,
      moves: [laneMove(end.process, end.line, outcome)],
    });
  const lanes = [...threads.keys()].map((name, lane) => ({ name, initial: stateOf(initial[lane] ?? null) }));
  return { title, file, stackOf, lanes, values, steps };
}

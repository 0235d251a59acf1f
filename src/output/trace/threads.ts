// The trace of a run of threads that share memory.
import { getOrAdd } from "../../../cpds/collections.js";
import type {
  Binding,
  Entry,
  ThreadMove,
  ThreadPosition,
  ThreadStep,
  ThreadWitness,
  Value,
} from "../../../cpds/thread-witness.js";
import { popped, pushed, type Stack } from "./stack.js";
import { type NamedValue, Processes, type Trace, type TraceStep } from "./trace.js";
import { MOST_VALUES, valuesText } from "./values.js";

/** The value of a local that is out of scope. */
const GONE = "–";

const valueText = (value: Value) => (typeof value === "boolean" ? (value ? "T" : "F") : String(value));
const named = ({ name, value, meaning }: Binding): NamedValue => ({
  process: null,
  name,
  value: meaning ?? valueText(value),
});

const usedChanges = ({ changes }: ThreadMove) => changes.filter(({ unused }) => !unused);

/** Each method gives the locals that it changes. */
class Thread {
  stack: Stack = null;
  /** The locals of each frame, innermost last. */
  private readonly frames: Map<string, string>[] = [];

  constructor(private readonly process: number) {}

  enter({ procedure, locals = [], stack = [procedure] }: Entry): NamedValue[] {
    return this.reframe(() => {
      this.stack = pushed(this.stack, stack);
      this.frames.push(new Map(locals.map(named).map(({ name, value }) => [name, value])));
    });
  }

  leave(frames: number): NamedValue[] {
    return this.reframe(() => {
      for (let left = frames; left > 0 && this.frames.pop(); left--) this.stack = popped(this.stack);
    });
  }

  assign(binding: Binding): NamedValue {
    const { name, value } = named(binding);
    this.frames.at(-1)?.set(name, value);
    return { process: this.process, name, value };
  }

  private reframe(change: () => void): NamedValue[] {
    const gone = [...(this.frames.at(-1)?.keys() ?? [])].map((name) => [name, GONE] as const);
    change();
    const values = new Map<string, string>([...gone, ...(this.frames.at(-1) ?? [])]);
    return [...values].map(([name, value]) => ({ process: this.process, name, value }));
  }
}

export function threadTrace(title: string, file: string, witness: ThreadWitness, full: boolean): Trace {
  const { stackOf, outcome } = witness;
  const processes = new Processes();
  const threads = new Map<string, Thread>();
  const threadOf = (name: string) => getOrAdd(threads, name, () => new Thread(threads.size));
  const stateOf = (name: string) => {
    const { stack } = threadOf(name);
    return { state: stackOf === "calls" ? (stack?.top ?? null) : null, stack, locks: [] };
  };
  const moveAt = (position: ThreadPosition, text: string) => {
    const { process, procedure, line, column, text: source } = position;
    const move = processes.move(process, stateOf(process));
    return { ...move, file: position.file ?? file, line, column, procedure, source, text };
  };
  const locals = witness.threads.flatMap((entry) => threadOf(entry.process).enter(entry));
  for (const name of threads.keys()) processes.indexOf(name, stateOf(name));

  const steps = witness.steps.map((step): TraceStep => {
    const { action, marked = false } = step;
    const [move] = step.moves;
    const { enters, pop, push, reads = [], events = [] } = move;
    const changes = usedChanges(move);
    const thread = threadOf(move.process);
    if (push) thread.stack = pushed(pop === undefined ? thread.stack : popped(thread.stack), push);
    const ending = push ? 0 : action === "return" ? 1 : action === "end" ? Infinity : 0;
    const values = [
      ...(ending > 0 ? thread.leave(ending) : []),
      ...changes.map((change) => (change.shared ? named(change) : thread.assign(change))),
      ...(enters ? threadOf(enters.process).enter(enters) : []),
    ];
    const moves = [moveAt(move, effectText(step, full ? Infinity : MOST_VALUES))];
    if (enters && action === "spawn") moves.push(moveAt({ ...move, process: enters.process }, "starts"));
    const isSeen = marked || push || reads.length + events.length > 0 || changes.some(({ shared }) => shared);
    return { label: move.text || action, internal: action === "step" && !isSeen, marked, moves, values };
  });
  const last = witness.end
    ? [moveAt(witness.end, outcome)]
    : (witness.waits ?? []).map((wait) => moveAt(wait, `waits for ${wait.waitsFor}`));
  const label = witness.end?.text ?? "deadlock";
  const end = last.length > 0 ? { label, internal: false, marked: true, moves: last } : undefined;
  const values = [...witness.values.map(named), ...locals];
  return { title, file, kind: "threads", stackOf, processes: processes.all, values, steps, outcome, end };
}

function effectText({ action, moves: [move] }: ThreadStep, most: number): string {
  const { enters, returns = [], pop = "", push, reads = [], chosen = [] } = move;
  const changes = usedChanges(move);
  const frame = enters && `${enters.procedure}(${valuesText((enters.locals ?? []).map(named), most)})`;
  const events = {
    step: "",
    call: `calls ${frame}`,
    spawn: `starts ${enters?.process} in ${frame}`,
    return: ["returns", ...returns.map(valueText)].join(" "),
    end: "ends",
    atomic_begin: "begins an atomic section",
    atomic_end: "ends the atomic section",
  };
  const event = push ? `<${pop}> → <${push.join(" ")}>` : events[action];
  // A read or a choice is left out where the new value shows it.
  const read = reads.filter(({ name }) => !changes.some((change) => change.name === name));
  const picked = chosen.filter((value) => !changes.some((change) => change.value === value));
  return [
    read.length > 0 && `reads ${valuesText(read.map(named), most)}`,
    picked.length > 0 && `chooses ${picked.slice(0, most).join(" ")}`,
    ...(move.events ?? []),
    action !== "end" && event,
    valuesText(changes.map(named), most),
    action === "end" && event,
  ]
    .filter(Boolean)
    .join("; ");
}

// Threads and what they wait for. Each spawn owns a fixed number of threads, which wait until it starts them.
import { THREAD_BYTES } from "../../cpds/program/program.js";
import type { Term } from "../../cpds/program/terms.js";
import { readInternally, spansAt } from "./accesses.js";
import { ancestorsOf, enter, newFrame } from "./calls.js";
import { around, type Span, store } from "./cells.js";
import { ending } from "./lifetimes.js";

import { assign, type Of, type Step, type Translations } from "./step.js";
import type { Frame, Thread, Unit } from "./unit.js";
import { anyOf, type Value } from "./values.js";

const MOST_THREADS = 100;
const MOST_ATOMIC_DEPTH = 7;
const [RUNNING, ENDED] = [1, 2];

/** Gives its first frame. */
export function newThread(
  unit: Unit,
  name: string,
  procedure: number,
  site: number,
  lineage: Thread["lineage"],
): Frame {
  const thread: Thread = {
    index: unit.threads.length,
    name,
    lineage,
    handle: unit.block({ name: `handle_of_${name}`, size: THREAD_BYTES, region: "static", initial: [] }),
    state: unit.hidden(`state of ${name}`, 2),
    atomicDepth: unit.hidden("atomic depth", 3),
  };
  unit.threads.push(thread);
  const frame = newFrame(unit, { thread, procedure, site, depth: 0, repeats: false });
  unit.starts.push(unit.procedures[frame.host].start);
  return frame;
}

const wordOf = ({ unit }: Step) => unit.program.pointerWidth / 8;
const resultOf = (step: Step, { handle }: Thread, guard: Term): Span => ({
  guard,
  block: handle,
  offset: 0,
  size: wordOf(step),
});

function spawn(step: Step, instruction: Of<"spawn">): void {
  const { unit, terms, values, thread: parent } = step;
  const args = instruction.args.map((arg) => step.operand(arg));
  const [routine] = [...(args[0]?.range.keys() ?? [])].flatMap((base) => unit.blocks[base]?.name ?? []);
  const place = `${step.site} ${step.frame.procedure} ${step.node.position}`;
  const isTooDeep = parent.lineage.filter((each) => each === place).length >= unit.request.perSite;
  const most = step.once("room", () => (isTooDeep ? 0 : Math.max(0, MOST_THREADS - unit.threads.length)));
  for (const [index, { guard, assignments }] of step.pool("threads", most).entries()) {
    if (!step.isPossible(guard)) continue;
    const lineage = [...parent.lineage, place];
    const frame = step.once(`thread ${index}`, () =>
      newThread(unit, routine ?? "thread", instruction.procedure, step.site, lineage),
    );
    const { state, handle, index: spawns } = frame.thread;
    // The new thread copies its arguments, so that its registers stay its own.
    const slots = step.once(`arguments ${index}`, () =>
      args.map(({ bits }) => unit.slot({ bits: unit.hidden(`argument of ${routine}`, bits.width) })),
    );
    const passed = slots.flatMap((slot, i) => step.write(slot, args[i]));
    const entry = enter(
      step,
      frame,
      slots.map((slot) => step.read(slot)),
    );
    const started = assign(state, terms.constant(RUNNING, state.width));
    step.finish({
      guard: step.beyondDoubt(guard),
      assignments: [...assignments, ...passed, started],
      result: values.addressOf(handle),
      spawns,
    });
    const fork = step.here;
    step.here = unit.starts[spawns];
    step.edge(entry.to, { guard: terms.equals(state, RUNNING), assignments: entry.assignments });
    step.here = fork;
  }
}

/** The alternatives for a mutex: when each is meant, whether it is free, and the assignments that give it an owner. */
function mutexesAt(step: Step, address: Value, within?: Term) {
  const { values } = step;
  return spansAt(step, address, wordOf(step), true, within).flatMap((span) => {
    const { guard, value, cells } = readInternally(step, span);
    if (value.range.size === 0) return [];
    const isFree = values.apply("eq", value, values.constant(0, value.bits.width)).bits;
    const flags = new Set(cells.map(({ isUnset }) => isUnset?.variable));
    // It is known to be set, and a write that says so again would hide that the mutex protects its other fields.
    const give = (owner: Value) => store(step, span, owner).filter(({ variable }) => !flags.has(variable));
    return [{ guard, isFree, give, span }];
  });
}

function unlock(step: Step, mutex: Value, within?: Term): void {
  for (const { guard, give, span } of mutexesAt(step, mutex, within)) {
    const assignments = give(step.values.constant(0, mutex.bits.width));
    step.finish({ guard: step.beyondDoubt(guard), assignments, history: step.node.history.unlocking(span) });
  }
}

/** A wait may end at any time, so only the condition variable's address and initialisation matter. */
function conditionsAt(step: Step, address: Value): Term {
  const guards = spansAt(step, address, 1, false).map((span) => readInternally(step, around(span)).guard);
  return anyOf(step.terms, guards);
}

type Op = "spawn" | "self" | "end" | "join" | "lock" | "unlock" | "wait" | "wake" | "notify" | "atomic";

export const THREADS: Translations<Op> = {
  spawn,
  self: (step) => step.finish({ result: step.values.addressOf(step.thread.handle) }),

  end(step, { result }) {
    const { unit, terms, thread } = step;
    const value = step.operand(result, unit.program.pointerWidth);
    step.ruleOut(terms.not(terms.equals(thread.atomicDepth, 0)), "a thread can end inside an atomic section");
    const running = ancestorsOf(step.frame);
    const isKept = (frame: Frame) =>
      !running.has(frame) &&
      unit.program.procedures[frame.procedure].code.some((each) => "keepsObjects" in each);
    const blocks = unit.blocks.filter(({ owner, frame }) => owner === thread && !(frame && isKept(frame)));
    const assignments = [
      ...store(step, resultOf(step, thread, terms.true), value),
      ...ending(step, blocks),
      assign(thread.state, terms.constant(ENDED, thread.state.width)),
    ];
    step.edge(step.location(), { guard: step.beyondDoubt(terms.true), assignments }, {});
  },

  join(step, instruction) {
    const { unit, terms, values } = step;
    const handle = step.operand(instruction.thread);
    const guards = unit.threads.flatMap((thread) => {
      const { base } = thread.handle;
      if (!handle.range.has(base)) return [];
      const isMeant = values.isAt(handle, base);
      const hasEnded = terms.and(isMeant, terms.equals(thread.state, ENDED));
      const { guard, value } = readInternally(step, resultOf(step, thread, hasEnded));
      step.finish({ guard, result: value });
      return [isMeant];
    });
    const reason = "what is joined can be no thread";

    step.fail(
      step.except(terms.not(anyOf(terms, guards)), terms.not(values.isUnmapped(handle)), reason),
      "threads",
      reason,
    );
  },

  lock(step, { mutex, to }) {
    const { terms, values } = step;
    const outcome = (value: number) =>
      to === undefined ? undefined : values.constant(value, step.widthOf(to));
    for (const { guard: isMeant, isFree, give, span } of mutexesAt(step, step.operand(mutex))) {
      const assignments = give(values.addressOf(step.thread.handle));
      const guard = step.beyondDoubt(isMeant);
      step.finish({
        guard: terms.and(guard, isFree),
        assignments,
        result: outcome(1),
        history: step.node.history.locking(span),
      });
      if (to !== undefined) step.finish({ guard: terms.and(guard, terms.not(isFree)), result: outcome(0) });
    }
  },

  unlock: (step, { mutex }) => unlock(step, step.operand(mutex)),

  wait(step, instruction) {
    const [condition, mutex] = [step.operand(instruction.condition), step.operand(instruction.mutex)];
    unlock(step, mutex, conditionsAt(step, condition));
  },

  wake: (step) => step.finish(),
  notify: (step, { condition }) => step.finish({ guard: conditionsAt(step, step.operand(condition)) }),

  /** Sections nest, and only the outermost has an effect. */
  atomic(step, { enters }) {
    const { terms } = step;
    const depth = step.thread.atomicDepth;
    if (enters)
      step.cutoff(
        terms.equals(depth, MOST_ATOMIC_DEPTH),
        `atomic sections can nest more than ${MOST_ATOMIC_DEPTH} deep`,
      );
    else step.cutoff(terms.equals(depth, 0), "an atomic section can end that has not begun");
    for (let outer = 0; outer < MOST_ATOMIC_DEPTH; outer++) {
      const [from, to] = enters ? [outer, outer + 1] : [outer + 1, outer];
      step.finish({
        guard: terms.equals(depth, from),
        assignments: [assign(depth, terms.constant(to, depth.width))],
        effect: outer === 0 ? { kind: "atomic", enters } : undefined,
      });
    }
  },
};

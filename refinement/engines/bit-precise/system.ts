import type { Budget, Task } from "../../../cpds/budget.js";
import type { IntegerProgram } from "../../../cpds/integers/program.js";
import type { Term } from "../../../cpds/program/terms.js";
import { StateStore } from "../../search/state-store.js";
import type { TransitionSystem, Visitor } from "../../search/transition-system.js";
import { RunLost } from "../explicit/conditions.js";
import { ATOMIC, type Executor, PATH, type ThreadMove, WORD } from "./executor.js";

/** Under a context bound, a state begins with the thread that moved last plus one, and the switches so far. */
const LAST = 0;
const SWITCHES = 1;
/** The shared words and each thread's are stored once, as segments. The rest of a state lists their numbers. */
const SEGMENTS = 2;

/** A program's states, exact to the bit. The groups are its threads. */
export class ProgramSystem implements TransitionSystem<ThreadMove> {
  readonly ranges: number[];
  readonly groups: number[];
  readonly workPerState = 2;
  readonly current: Int32Array;
  readonly next: Int32Array;
  /** The thread that leads to the successor being visited, and the index of its edge. */
  thread = 0;
  private index = 0;
  /** The context bound has kept a thread from moving. */
  wasCut = false;
  /** Why some run was not followed to its end. */
  loss: RunLost | undefined;
  private readonly segments: { readonly words: Int32Array; readonly store: StateStore }[];
  /** The executor's words in the current state. */
  private readonly entered: Int32Array;

  constructor(
    private readonly program: IntegerProgram,
    private readonly executor: Executor,
    private readonly bound: number | undefined,
    private readonly budget: Budget,
  ) {
    const { state, offsets } = executor;
    this.segments = offsets.slice(1).map((end, index) => {
      const words = state.subarray(offsets[index], end);
      return { words, store: new StateStore(Array<number>(words.length).fill(WORD), budget) };
    });
    const header = bound === undefined ? [1, 1] : [program.threads.length + 1, Math.min(bound + 1, WORD)];
    this.ranges = [...header, ...this.segments.map(() => WORD)];
    this.groups = [...program.threads.keys()];
    this.current = Int32Array.of(0, 0, ...this.segments.map(({ words, store }) => store.add(words, 0)));
    this.next = this.current.slice();
    this.entered = state.slice();
  }

  get move(): ThreadMove {
    return { thread: this.thread, index: this.index };
  }

  enter(): undefined {
    const { segments, current } = this;
    for (let at = 0; at < segments.length; at++)
      segments[at].store.read(current[SEGMENTS + at], segments[at].words);
    this.entered.set(this.executor.state);
  }

  successors(thread: number, visit: Visitor, first = 0): boolean | Task<boolean> {
    const { executor, entered } = this;
    const { terms } = this.program;
    if (entered[ATOMIC] !== 0 && entered[ATOMIC] !== thread + 1) return false;
    const { edges } = executor.compiledAt(thread);
    for (let index = first; index < edges.length; index++) {
      try {
        const guard = executor.open(edges[index]);
        if (guard === terms.false && edges[index].edge.inputs.length === 0) continue;
        if (guard.kind !== "constant") return this.successorsBySolving(thread, index, guard, visit);
        if (guard === terms.true && this.take(thread, index, guard) && visit()) return true;
      } catch (error) {
        this.noteLoss(error);
      }
      executor.state.set(entered);
    }
    return false;
  }

  /** Takes an edge whose guard depends on inputs if it can hold, and goes on to the thread's later edges. */
  private *successorsBySolving(thread: number, index: number, guard: Term, visit: Visitor): Task<boolean> {
    const { conditions, state } = this.executor;
    try {
      const isEnabled = yield* conditions.allows(state[PATH], guard);
      if (isEnabled && this.take(thread, index, guard) && visit()) return true;
    } catch (error) {
      this.noteLoss(error);
    }
    state.set(this.entered);
    const stopped = this.successors(thread, visit, index + 1);
    return typeof stopped === "boolean" ? stopped : yield* stopped;
  }

  private noteLoss(error: unknown): void {
    if (!(error instanceof RunLost)) throw error;
    this.loss ??= error;
  }

  /** Makes `next` the state after an enabled edge. False if the context bound forbids the move. */
  private take(thread: number, index: number, guard: Term): boolean {
    const { executor, segments, current, next, bound } = this;
    next.set(current);
    if (bound !== undefined) {
      next[LAST] = thread + 1;
      if (current[LAST] !== 0 && current[LAST] !== thread + 1 && ++next[SWITCHES] > bound) {
        this.wasCut = true;
        return false;
      }
    }
    this.thread = thread;
    this.index = index;
    executor.move(thread, executor.compiledAt(thread).edges[index], guard);
    next[SEGMENTS] = segments[0].store.add(segments[0].words, 0);
    next[SEGMENTS + thread + 1] = segments[thread + 1].store.add(segments[thread + 1].words, 0);
    this.budget.charge(4 + (this.entered.length >> 3));
    return true;
  }
}

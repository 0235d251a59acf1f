// Karp and Miller's procedure, for any number of threads that do not recurse: count the threads in each local
// state, and write "arbitrarily many" wherever a sequence of steps can be repeated to add more.

import { Frames, type Outcome } from "../../../abstractions/enumeration/frames.js";
import type { BooleanProgram, BooleanTarget } from "../../../cpds/boolean/program.js";
import { yieldPoints } from "../../../cpds/boolean/shape.js";
import type { Budget, Task } from "../../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../../cpds/collections.js";

interface Thread {
  /** Top first. */
  readonly frames: readonly number[];
  readonly atomic: boolean;
}

/** How many threads wait in each local state; Infinity for arbitrarily many. */
type Counts = ReadonlyMap<number, number>;

interface Marking {
  /** The globals, and the thread that must move next if there is one. */
  readonly control: string;
  readonly globals: number;
  readonly busy: number | null;
  readonly counts: Counts;
  readonly parent: Marking | null;
  /** Whether a later marking covers this one. */
  superseded: boolean;
}

function covers(more: Counts, fewer: Counts): boolean {
  if (more.size < fewer.size) return false;
  for (const [thread, count] of fewer) if ((more.get(thread) ?? 0) < count) return false;
  return true;
}

function changed(counts: Counts, thread: number, by: number): Counts {
  const result = new Map(counts).set(thread, (counts.get(thread) ?? 0) + by);
  if (result.get(thread) === 0) result.delete(thread);
  return result;
}

export class KarpMiller {
  private readonly frames: Frames;
  private readonly yields: ReadonlySet<number>;
  private readonly threads = new Numbering<Thread>();
  private readonly greatest = new Map<string, Marking[]>();
  private readonly pending: Marking[] = [];

  constructor(
    private readonly program: BooleanProgram,
    private readonly target: BooleanTarget & { kind: "some" },
    private readonly budget: Budget,
  ) {
    this.frames = new Frames(program, budget);
    this.yields = yieldPoints(program, target);
  }

  /** Whether some number of threads reaches the target. The answer is exact, but comes without a run. */
  *isCoverable(onState: () => void): Task<boolean> {
    const { frames } = this;
    const starts = this.program.threads.reduce<Counts[]>(
      (partial, { start }) =>
        partial.flatMap((counts) =>
          frames.framesAt(start, true).map((frame) => changed(counts, this.threadOf([frame], false), 1)),
        ),
      [new Map()],
    );
    for (const globals of frames.initialValuations()) {
      for (const counts of starts) this.add(globals, null, counts, null);
      if (this.budget.spend(starts.length)) yield;
    }
    // Depth first, because the markings that cover many others lie deep.
    for (let marking = this.pending.pop(); marking; marking = this.pending.pop()) {
      if (marking.superseded) continue;
      onState();
      const { globals, busy, counts } = marking;
      for (const thread of busy === null ? counts.keys() : [busy]) {
        const [top] = this.threads.values[thread].frames;
        if (this.target.places.some(({ point, condition }) => frames.meets(top, globals, point, condition)))
          return true;
        const others = busy === null ? changed(counts, thread, -1) : counts;
        for (const outcome of frames.outcomesOf(top, globals)) this.take(thread, outcome, others, marking);
        if (this.budget.spend(16 + 4 * counts.size)) yield;
      }
    }
    return false;
  }

  private threadOf(frames: readonly number[], atomic: boolean): number {
    return this.threads.numberOf(`${frames} ${atomic}`, { frames, atomic });
  }

  private take(
    thread: number,
    { rule, globals, data, frame, created }: Outcome,
    others: Counts,
    parent: Marking,
  ): void {
    const { frames, atomic } = this.threads.values[thread];
    const callers = frames.slice(1);
    let stack = frame === undefined ? [] : [frame, ...callers];
    if (rule.kind === "call") stack.unshift(created as number);
    if (rule.kind === "return" && callers.length > 0)
      stack = [this.frames.resumed(callers[0], data), ...callers.slice(1)];
    const counts =
      rule.kind === "spawn" ? changed(others, this.threadOf([created as number], false), 1) : others;
    if (stack.length === 0) {
      this.add(globals, null, counts, parent);
      return;
    }
    const staysAtomic = rule.kind === "atomic" ? rule.enters : atomic;
    const moved = this.threadOf(stack, staysAtomic);
    if (staysAtomic || !this.yields.has(this.frames.frames.values[stack[0]].point))
      this.add(globals, moved, counts, parent);
    else this.add(globals, null, changed(counts, moved, 1), parent);
  }

  private add(globals: number, busy: number | null, given: Counts, parent: Marking | null): void {
    const control = `${globals} ${busy}`;
    const known = getOrAdd(this.greatest, control, () => []);
    this.budget.charge(16 + known.length + 2 * given.size);
    if (known.some((other) => covers(other.counts, given))) return;
    const counts = new Map(given);
    for (let earlier = parent; earlier; earlier = earlier.parent) {
      this.budget.charge(1);
      if (earlier.control !== control || !covers(counts, earlier.counts)) continue;
      for (const [thread, count] of counts)
        if (count > (earlier.counts.get(thread) ?? 0)) counts.set(thread, Infinity);
    }
    for (const other of known) other.superseded = covers(counts, other.counts);
    const marking = { control, globals, busy, counts, parent, superseded: false };
    this.greatest.set(control, [...known.filter(({ superseded }) => !superseded), marking]);
    this.pending.push(marking);
  }
}

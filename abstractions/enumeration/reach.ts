import type { Budget, Task } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { type Frames, tooMuchData } from "./frames.js";

const MAX_PAIRS = 300_000;

/** The frames and the valuations of the globals that may occur, if any frame may meet any valuation. */
export interface Reach {
  readonly valuations: readonly number[];
  readonly initial: readonly number[];
  /** For each initial thread, and last for the spawned ones together. */
  readonly frames: readonly ReadonlySet<number>[];
  /** The first frames of spawned threads. */
  readonly spawned: ReadonlySet<number>;
  /** By procedure: the frames that wait for it, and the values that it may return. */
  readonly callers: ReadonlyMap<number, ReadonlySet<number>>;
  readonly returns: ReadonlyMap<number, ReadonlyMap<string, readonly boolean[]>>;
}

export function* reachOf(frames: Frames, budget: Budget): Task<Reach> {
  const { program } = frames;
  const initial = frames.initialValuations();
  const kinds = [
    ...program.threads.map(({ start }) => new Set(frames.framesAt(start, true))),
    new Set<number>(),
  ];
  const spawned = new Set<number>();
  const callers = new Map<number, Set<number>>();
  const returns = new Map<number, Map<string, readonly boolean[]>>();
  const procedureOf = (frame: number) => program.points[frames.at(frame).point].procedure;
  const total = () => kinds.reduce((sum, { size }) => sum + size, frames.valuations.values.length);
  /** For each kind and frame, how many valuations it has met. */
  const met = kinds.map(() => new Map<number, number>());

  for (let before = -1; before !== total(); ) {
    before = total();
    for (const [kind, reached] of kinds.entries()) {
      for (const frame of reached) {
        if (frames.at(frame).awaits) continue;
        const { length } = frames.valuations.values;
        if (length * reached.size > MAX_PAIRS) throw tooMuchData();
        for (let globals = met[kind].get(frame) ?? 0; globals < length; globals++) {
          for (const { rule, data, frame: next, created } of frames.outcomesOf(frame, globals)) {
            if (next !== undefined) reached.add(next);
            if (created !== undefined)
              (rule.kind === "spawn" ? kinds[kinds.length - 1] : reached).add(created);
            if (rule.kind === "spawn") spawned.add(created as number);
            if (rule.kind === "call")
              getOrAdd(callers, procedureOf(created as number), () => new Set()).add(next as number);
            if (rule.kind === "return")
              getOrAdd(returns, procedureOf(frame), () => new Map()).set(data.join(), data);
          }
          if (budget.spend(12)) yield;
        }
        met[kind].set(frame, length);
      }
      for (const [procedure, waiting] of callers) {
        for (const caller of [...waiting].filter((frame) => reached.has(frame))) {
          for (const values of returns.get(procedure)?.values() ?? [])
            reached.add(frames.resumed(caller, values));
        }
      }
    }
  }
  const valuations = [...frames.valuations.values.keys()];
  return { valuations, initial, frames: kinds, spawned, callers, returns };
}

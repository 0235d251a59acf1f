// Breadth-first search over the states of a program, exact to the bit. Running out of states is a proof.

import type { Task } from "../../../cpds/budget.js";
import { evaluate } from "../../../cpds/program/interpreter.js";
import type { IntegerMove, IntegerProgram } from "../../../cpds/program/program.js";
import { exhausted, LimitReached, raise } from "../../../cpds/reason.js";
import type { Context, Engine } from "../../context.js";
import { StateStore } from "../../search/state-store.js";
import type { Finding } from "../../verdict.js";
import { RunLost } from "./conditions.js";
import { ATOMIC, Executor, PATH, type Recording, WORD } from "./executor.js";

const METHOD = "bit-precise";

/** Under a context bound, a key begins with the thread that moved last plus one, and the switches so far. */
const LAST = 0;
const SWITCHES = 1;
const PARTS = 2;

class Exploration {
  private readonly executor: Executor;
  /** The shared part of a state and each thread's are stored once; a state's key lists their numbers. */
  private readonly parts: { readonly words: Int32Array; readonly store: StateStore }[];
  private readonly states: StateStore;
  private readonly initial: Int32Array;
  private readonly loaded: Int32Array;
  private readonly loadedKey: Int32Array;
  private readonly key: Int32Array;
  private wasCut = false;
  private loss: RunLost | undefined;

  constructor(
    private readonly program: IntegerProgram,
    private readonly targets: ReadonlySet<number>,
    private readonly bound: number | undefined,
    private readonly context: Context,
  ) {
    const { budget } = context;
    this.executor = new Executor(program, budget);
    const { state, offsets } = this.executor;
    this.parts = offsets.slice(1).map((end, index) => {
      const words = state.subarray(offsets[index], end);
      return { words, store: new StateStore(Array<number>(words.length).fill(WORD), budget) };
    });
    const header = bound === undefined ? [1, 1] : [program.threads.length + 1, Math.min(bound + 1, WORD)];
    this.states = new StateStore([...header, ...this.parts.map(() => WORD)], budget);
    this.key = Int32Array.of(0, 0, ...this.parts.map(({ words, store }) => store.add(words, 0)));
    this.states.add(this.key, -1);
    this.loadedKey = this.key.slice();
    this.initial = state.slice();
    this.loaded = state.slice();
  }

  *run(): Task<Finding<"integers">> {
    const { states, context, executor, bound } = this;
    const { budget } = context;
    if (this.program.threads.some((_, thread) => this.targets.has(executor.locationOf(thread))))
      return { kind: "violated", method: METHOD, run: [] };
    for (let next = 0; next < states.size; next++) {
      context.states++;
      const found = yield* this.expand(next, (thread) => this.targets.has(executor.locationOf(thread)));
      if (found) return { kind: "violated", method: METHOD, run: yield* this.runTo(next, found) };
      if (!budget.spend(2)) continue;
      // Giving up early leaves the other method room to go on.
      if (!budget.hasRoomFor(budget.bytes / 4))
        throw new LimitReached("memory", "too many states for the memory limit", raise("maxMemory"));
      yield;
    }
    if (this.loss) throw this.loss;
    const under = this.wasCut ? exhausted({ switches: bound }) : undefined;
    return { kind: "holds", method: METHOD, precision: { under } };
  }

  /** Stores the successors of a state, up to the first that `isWanted`, and says which move led to that. */
  private *expand(
    source: number,
    isWanted: (thread: number, state: number) => boolean,
  ): Task<[thread: number, edge: number] | undefined> {
    const { executor, loaded, loadedKey, parts, bound } = this;
    const { state } = executor;
    const { terms, threads } = this.program;
    this.states.read(source, loadedKey);
    for (let part = 0; part < parts.length; part++)
      parts[part].store.read(loadedKey[PARTS + part], parts[part].words);
    loaded.set(state);
    for (let thread = 0; thread < threads.length; thread++) {
      if (loaded[ATOMIC] !== 0 && loaded[ATOMIC] !== thread + 1) continue;
      const { edges } = executor.compiledAt(thread);
      const switches = loadedKey[SWITCHES] + Number(loadedKey[LAST] !== 0 && loadedKey[LAST] !== thread + 1);
      for (let index = 0; index < edges.length; index++) {
        const compiled = edges[index];
        try {
          const guard = executor.open(compiled);
          if (guard === terms.false && compiled.edge.inputs.length === 0) continue;
          const isEnabled =
            guard.kind === "constant"
              ? guard === terms.true
              : yield* executor.conditions.allows(state[PATH], guard);
          if (isEnabled && bound !== undefined && switches > bound) this.wasCut = true;
          else if (isEnabled) {
            executor.move(thread, compiled, guard);
            if (isWanted(thread, this.store(source, thread, switches))) return [thread, index];
          }
        } catch (error) {
          if (!(error instanceof RunLost)) throw error;
          this.loss ??= error;
        }
        state.set(loaded);
      }
    }
    return undefined;
  }

  private store(source: number, thread: number, switches: number): number {
    const { key, parts } = this;
    key.set(this.loadedKey);
    if (this.bound !== undefined) {
      key[LAST] = thread + 1;
      key[SWITCHES] = switches;
    }
    key[PARTS] = parts[0].store.add(parts[0].words, 0);
    key[PARTS + thread + 1] = parts[thread + 1].store.add(parts[thread + 1].words, 0);
    this.context.budget.charge(4 + (this.loaded.length >> 3));
    return this.states.add(key, source);
  }

  /** Finds the moves again, makes them with a new symbol for each input, and solves for those. */
  private *runTo(source: number, last: [thread: number, edge: number]): Task<IntegerMove[]> {
    const { executor, states } = this;
    const choices = [last];
    for (let child = source; child !== 0; child = states.parentOf(child)) {
      const choice = yield* this.expand(states.parentOf(child), (_, state) => state === child);
      if (!choice) throw new Error("a state does not follow from its parent");
      choices.push(choice);
    }
    const recording: Recording = { moves: [], conditions: [] };
    executor.recording = recording;
    executor.state.set(this.initial);
    for (const [thread, index] of choices.reverse()) {
      const compiled = executor.compiledAt(thread).edges[index];
      executor.move(thread, compiled, executor.open(compiled));
    }
    const solution = yield* executor.conditions.solve(recording.conditions);
    return recording.moves.map(({ thread, edge, symbols }) => ({
      thread,
      edge,
      inputs: symbols.map((symbol) => evaluate(symbol, (variable) => solution.get(variable) ?? 0n)),
    }));
  }
}

export const bitPrecise: Engine<"integers"> = function* ({ model, query }, { contextBound }, context) {
  // Simplification has already removed every way to the targets.
  if (query.size === 0) return { kind: "holds", method: "constants" };
  return yield* context.attempt(
    METHOD,
    "intersecting",
    new Exploration(model, query, contextBound, context).run(),
  );
};

// Executes edges on a state of words. Inputs become symbols, and guards over them a path condition.
import type { Budget, Task } from "../../../cpds/budget.js";
import { Numbering } from "../../../cpds/collections.js";
import { invisibleEdges } from "../../../cpds/integers/exclusion.js";
import { evaluate } from "../../../cpds/integers/interpreter.js";
import { Liveness } from "../../../cpds/integers/liveness.js";
import type { Edge, IntegerMove, IntegerProgram } from "../../../cpds/integers/program.js";
import { ownersOf, SHARED, sharedVariables } from "../../../cpds/integers/usage.js";
import type { Term } from "../../../cpds/program/terms.js";
import { StateStore } from "../../search/state-store.js";
import { Conditions } from "../explicit/conditions.js";
import { type Compiled, compile, isNumber, Words } from "./words.js";

/** A state begins with the thread in an atomic section plus one, the path condition, and the shared variables. */
export const ATOMIC = 0;
export const PATH = 1;
/** Each thread's part follows: its location, its stack, and its own variables. */
const STACK = 1;

export const WORD = 2 ** 32;
/** A thread that loops for ever over edges that no other can observe must still let the others move. */
const MAX_INVISIBLE_EDGES = 256;
const SYMBOLIC_WORK = 40;

interface CompiledEdge {
  readonly edge: Edge;
  readonly guard: Compiled;
  readonly values: readonly Compiled[];
  readonly slots: readonly number[];
}

interface CompiledLocation {
  readonly edges: readonly CompiledEdge[];
  readonly invisible: readonly CompiledEdge[];
  readonly deadSlots: readonly number[];
}

/** `index` counts the edges at the thread's location. */
export interface ThreadMove {
  readonly thread: number;
  readonly index: number;
}

interface Recording {
  readonly moves: { thread: number; edge: Edge; symbols: Term[] }[];
  readonly conditions: Term[];
}

export class Executor {
  readonly state: Int32Array;
  /** Where the shared part begins, then each thread's, and where the last ends. */
  readonly offsets = [0];
  readonly conditions: Conditions;
  /** While set, moves are recorded, and no symbol is used twice. */
  private recording: Recording | undefined;
  private readonly initial: readonly number[];
  private readonly slots: number[] = [];
  private readonly owned: number[][];
  private readonly locations: (CompiledLocation | undefined)[];
  private readonly invisible: Set<Edge>;
  private readonly liveness: Liveness;
  private readonly words: Words;
  private readonly results: number[] = [];
  /** Stacks are lists of words, each cell stored once. Cell 0 is the empty stack. */
  private readonly cells: StateStore;
  private readonly cell = new Int32Array(2);
  private readonly stackSymbols = new Map<number, readonly Term[]>();
  private readonly calls = new Numbering<Edge>();

  constructor(
    private readonly program: IntegerProgram,
    private readonly budget: Budget,
  ) {
    const { terms, threads, variables } = program;
    this.words = new Words(terms);
    this.conditions = new Conditions(terms, budget);
    this.liveness = new Liveness(program, budget);
    this.invisible = invisibleEdges(program, budget);
    this.locations = program.locations.map(() => undefined);
    this.cells = new StateStore([WORD, WORD], budget);
    this.cells.add(Int32Array.of(-1, -1), 0);
    this.owned = threads.map(() => []);
    for (const [variable, owner] of ownersOf(program)) if (owner !== SHARED) this.owned[owner].push(variable);
    const state: number[] = [];
    [[...sharedVariables(program)], ...this.owned].forEach((part, index) => {
      state.push(index === 0 ? 0 : threads[index - 1].start, 0);
      for (const variable of part) {
        const { initial, width } = variables[variable];
        this.slots[variable] = state.push(this.words.wordOf(terms.constant(initial, width))) - 1;
      }
      this.offsets.push(state.length);
    });
    this.initial = state;
    this.state = Int32Array.from(state);
  }

  locationOf(thread: number): number {
    return this.state[this.offsets[thread + 1]];
  }

  compiledAt(thread: number): CompiledLocation {
    const location = this.locationOf(thread);
    this.locations[location] ??= this.compileLocation(location, thread);
    return this.locations[location];
  }

  /** Gives the edge's inputs their symbols, and evaluates its guard. */
  open(compiled: CompiledEdge): Term {
    const { terms } = this.program;
    if (compiled.edge.inputs.length > 0) this.chooseInputs(compiled.edge);
    const word = compiled.guard(this.state);
    return isNumber(word) ? (word ? terms.true : terms.false) : this.symbolic(compiled.edge.guard);
  }

  /** Takes an opened edge whose guard can hold, and then the edges that no other thread can observe. */
  move(thread: number, compiled: CompiledEdge, guard: Term): void {
    const { state, conditions } = this;
    if (guard !== this.program.terms.true) {
      state[PATH] = conditions.numberOf([...conditions.get(state[PATH]), guard]);
      this.recording?.conditions.push(guard);
    }
    let next: CompiledEdge | undefined = compiled;
    for (let count = 0; next; count++) {
      this.take(thread, next);
      next = count < MAX_INVISIBLE_EDGES ? this.forcedEdge(thread) : undefined;
    }
    for (const slot of this.compiledAt(thread).deadSlots) state[slot] = 0;
    // Conditions on symbols that are gone were satisfiable, and say nothing about the future.
    if (state[PATH] !== 0)
      state[PATH] = conditions.numberOf(conditions.about(this.heldSymbols(), conditions.get(state[PATH])));
  }

  /** Makes the moves from the start, with a new symbol for each input, and solves for those. */
  *runOf(path: readonly ThreadMove[]): Task<IntegerMove[]> {
    this.recording = { moves: [], conditions: [] };
    this.state.set(this.initial);
    for (const { thread, index } of path) {
      const compiled = this.compiledAt(thread).edges[index];
      this.move(thread, compiled, this.open(compiled));
    }
    const solution = yield* this.conditions.solve(this.recording.conditions);
    const inputOf = (symbol: Term) => evaluate(symbol, (variable) => solution?.get(variable) ?? 0n);
    return this.recording.moves.map(({ symbols, ...move }) => ({ ...move, inputs: symbols.map(inputOf) }));
  }

  private forcedEdge(thread: number): CompiledEdge | undefined {
    const { terms } = this.program;
    // While an invisible edge is enabled, no other thread can enable its siblings, since the guards exclude each other.
    const { edges, invisible } = this.compiledAt(thread);
    for (const compiled of this.state[ATOMIC] === 0 ? invisible : edges) {
      const { inputs, guard } = compiled.edge;
      if ((inputs.length === 0 || guard === terms.true) && this.open(compiled) === terms.true)
        return compiled;
    }
    return undefined;
  }

  private take(thread: number, { edge, values, slots }: CompiledEdge): void {
    const { state, results } = this;
    const { effect } = edge;
    const base = this.offsets[thread + 1];
    this.budget.charge(1 + values.length);
    this.recording?.moves.push({
      thread,
      edge,
      symbols: edge.inputs.map((variable) => this.termOf(variable)),
    });
    if (effect.kind === "call") {
      for (const variable of effect.saves) this.push(base + STACK, state[this.slots[variable]]);
      this.push(base + STACK, this.calls.numberOf(edge, edge));
    }
    for (let index = 0; index < values.length; index++) {
      const word = values[index](state);
      results[index] = isNumber(word)
        ? word
        : this.words.wordOf(this.symbolic(edge.assignments[index].value));
    }
    for (let index = 0; index < values.length; index++) state[slots[index]] = results[index];
    state[base] = effect.kind === "call" ? this.program.procedures[effect.procedure].start : edge.to;
    if (effect.kind === "atomic") state[ATOMIC] = effect.enters ? thread + 1 : 0;
    if (effect.kind !== "return") return;
    const call = this.calls.values[this.pop(base + STACK)];
    const saves = call.effect.kind === "call" ? call.effect.saves : [];
    for (let index = saves.length - 1; index >= 0; index--)
      state[this.slots[saves[index]]] = this.pop(base + STACK);
    state[base] = call.to;
  }

  private push(slot: number, word: number): void {
    const { cell, state, stackSymbols } = this;
    const below = state[slot];
    cell[0] = below;
    cell[1] = word;
    state[slot] = this.cells.add(cell, 0);
    let symbols = stackSymbols.get(below);
    if (!isNumber(word)) symbols = [...new Set([...(symbols ?? []), ...this.symbolsOf(word)])];
    if (symbols?.length) stackSymbols.set(state[slot], symbols);
  }

  private pop(slot: number): number {
    this.cells.read(this.state[slot], this.cell);
    this.state[slot] = this.cell[0];
    return this.cell[1];
  }

  private termOf(variable: number): Term {
    return this.words.termOf(this.state[this.slots[variable]], this.program.variables[variable].width);
  }

  private symbolic(term: Term): Term {
    const done = new Map<Term, Term>();
    const value = this.program.terms.substitute(term, (variable) => this.termOf(variable), done);
    this.budget.charge(SYMBOLIC_WORK * (1 + done.size));
    // Refuses a term that has grown too deep.
    if (value.kind !== "constant") this.conditions.symbolsIn(value);
    return value;
  }

  private symbolsOf(word: number): readonly Term[] {
    return this.conditions.symbolsIn(this.words.termOf(word, 0));
  }

  private heldSymbols(): Set<Term> {
    const held = new Set<Term>();
    const hold = (symbols: readonly Term[] = []) => {
      for (const symbol of symbols) held.add(symbol);
    };
    for (const word of this.state) if (!isNumber(word)) hold(this.symbolsOf(word));
    for (const base of this.offsets.slice(1, -1)) hold(this.stackSymbols.get(this.state[base + STACK]));
    this.budget.charge(SYMBOLIC_WORK + 2 * held.size);
    return held;
  }

  /** Takes the first symbols that are free, so that a loop that reads inputs comes back to the same state. */
  private chooseInputs({ inputs }: Edge): void {
    const { state, conditions } = this;
    const { terms, variables } = this.program;
    for (const variable of inputs) state[this.slots[variable]] = 0;
    const taken = this.heldSymbols();
    for (const condition of conditions.get(state[PATH]))
      for (const symbol of conditions.symbolsIn(condition)) taken.add(symbol);
    for (const variable of inputs) {
      let generation = this.recording?.moves.length ?? 0;
      let symbol: Term;
      do symbol = terms.variable(variable + variables.length * ++generation, variables[variable].width);
      while (taken.has(symbol));
      this.budget.charge(5 * taken.size);
      state[this.slots[variable]] = this.words.wordOf(symbol);
    }
  }

  private compileLocation(location: number, thread: number): CompiledLocation {
    const { edges } = this.program.locations[location];
    const slotOf = (variable: number) => this.slots[variable];
    const compiled = edges.map((edge) => ({
      edge,
      guard: compile(edge.guard, slotOf),
      values: edge.assignments.map(({ value }) => compile(value, slotOf)),
      slots: edge.assignments.map(({ variable }) => slotOf(variable)),
    }));
    return {
      edges: compiled,
      invisible: compiled.filter(({ edge }) => this.invisible.has(edge)),
      deadSlots: this.owned[thread]
        .filter((variable) => !this.liveness.isLive(location, variable))
        .map(slotOf),
    };
  }
}

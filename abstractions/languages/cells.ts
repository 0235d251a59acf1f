import type { Budget } from "../../cpds/budget.js";
import { getOrAdd, Numbering } from "../../cpds/collections.js";
import type { Machine } from "../../cpds/pushdown/machine.js";
import { ANY_STATE } from "../../cpds/pushdown/model.js";
import { ANY_SYMBOL, type StackEdge } from "../../cpds/saturation/configuration-set.js";

/** The cell under every stack. No rule applies to it. */
export const BOTTOM = 0;

interface Cell {
  readonly symbol: number;
  /** The class of the stack under it. */
  readonly under: number;
  readonly stack: StackClass;
}

/** The stacks that the goals' automata cannot tell apart. */
interface StackClass {
  /** The class with which the cell above is tagged. */
  readonly with: number;
  /** The goals that it meets, in each control state or in ANY_STATE. */
  readonly goals: Map<number, number>;
}

export interface CellRule {
  readonly letter: number;
  readonly to: number;
  readonly push: readonly number[];
}

/**
 * A machine whose stack symbols are tagged with the class of the stack under them.
 * The top cell alone then tells which goals hold, however much of the stack is forgotten.
 */
export class Cells {
  private readonly cells: Cell[] = [];
  private readonly numbers = new Map<number, number>();
  /** A class is the set of automaton nodes, of all goals, that accept a stack. */
  private readonly classes = new Numbering<readonly number[]>();
  private readonly stackClasses = new Map<string, StackClass>();
  /** The edges into each node, reversed. */
  private readonly entering: StackEdge[][] = [];
  private readonly starts: { state: number; goal: number }[][] = [];

  constructor(
    readonly machine: Machine,
    private readonly budget: Budget,
  ) {
    const finals: number[] = [];
    machine.goals.forEach(({ starts, edges, final }, goal) => {
      const offset = this.entering.length;
      for (const accepts of final) {
        if (accepts) finals.push(this.entering.length);
        this.entering.push([]);
        this.starts.push([]);
      }
      edges.forEach((out, from) => {
        for (const { symbol, to } of out) this.entering[offset + to].push({ symbol, to: offset + from });
      });
      for (const { state, node } of starts) this.starts[offset + node].push({ state, goal });
    });
    this.create(-1, -1, finals);
  }

  /** The initial stack, top first, ending in BOTTOM. */
  get initial(): number[] {
    return [...this.tag(this.machine.initial.stack, this.cells[BOTTOM].stack.with), BOTTOM];
  }

  goalsAt(state: number, cell: number): number {
    const { goals } = this.cells[cell].stack;
    return (goals.get(state) ?? 0) | (goals.get(ANY_STATE) ?? 0);
  }

  rulesAt(state: number, cell: number): CellRule[] {
    const { symbol, under } = this.cells[cell];
    return this.machine
      .rulesAt(state, symbol)
      .map(({ letter, to, push }) => ({ letter, to, push: this.tag(push, under) }));
  }

  private tag(symbols: readonly number[], under: number): number[] {
    const tagged = [...symbols];
    for (let index = symbols.length - 1, below = under; index >= 0; index--) {
      tagged[index] = this.cellOf(symbols[index], below);
      below = this.cells[tagged[index]].stack.with;
    }
    return tagged;
  }

  private cellOf(symbol: number, under: number): number {
    return getOrAdd(this.numbers, under * this.machine.symbolCount + symbol, () => {
      const edges = this.classes.values[under].flatMap((node) => this.entering[node]);
      this.budget.charge(8 + edges.length);
      const accepting = edges.filter((edge) => edge.symbol === symbol || edge.symbol === ANY_SYMBOL);
      return this.create(symbol, under, [...new Set(accepting.map(({ to }) => to))]);
    });
  }

  private create(symbol: number, under: number, accepting: readonly number[]): number {
    const stack = getOrAdd(this.stackClasses, accepting.join(), () => this.classOf(accepting));
    return this.cells.push({ symbol, under, stack }) - 1;
  }

  private classOf(accepting: readonly number[]): StackClass {
    const goals = new Map<number, number>();
    for (const { state, goal } of accepting.flatMap((node) => this.starts[node])) {
      goals.set(state, (goals.get(state) ?? 0) | (1 << goal));
    }
    // A node that no edge enters cannot matter to a taller stack.
    const relevant = accepting.filter((node) => this.entering[node].length > 0).sort((a, b) => a - b);
    return { with: this.classes.numberOf(relevant.join(), relevant), goals };
  }
}

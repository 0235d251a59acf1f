import type { Budget, Task } from "../cpds/budget.js";
import type { Machine } from "../cpds/machine.js";
import type { Automaton } from "./automaton.js";
import { Cells } from "./cells.js";
import { configurationAutomaton } from "./configurations.js";
import { reduce } from "./reduce.js";
import { ExactStacks } from "./stacks.js";

/** Turns a machine and a bound into an automaton that accepts at least the machine's words. */
export interface Abstraction {
  readonly name: string;
  /** Its automata also read the letter `machine.letterCount` at each rendezvous of other processes. */
  readonly watchesOthers: boolean;
  /** Its automata read words from the end. */
  readonly readsBackwards: boolean;
  build(machine: Machine, bound: number): Task<Automaton>;
  /** Whether the automaton is exact on every word of this length. */
  isExactOn(length: number, bound: number): boolean;
}

/** Larger automata of configurations are explored on demand, since the intersection may need few of their states. */
export const MAX_EAGER_STATES = 2000;

/** The machine's language itself. It has finitely many states only if the machine's stack is bounded. */
export function exactAutomaton(machine: Machine, budget: Budget): Task<Automaton> {
  const automaton = configurationAutomaton(new Cells(machine, budget), new ExactStacks(), budget);
  return reduce(automaton, MAX_EAGER_STATES, budget);
}

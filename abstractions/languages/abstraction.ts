import type { Task } from "../../cpds/budget.js";
import type { Machine } from "../../cpds/pushdown/machine.js";
import type { Automaton } from "./automaton.js";

/** Turns a machine and a bound into an automaton that accepts at least the machine's words. */
export interface Abstraction {
  /** Its automata also read the letter `machine.letterCount` at each rendezvous of other processes. */
  readonly watchesOthers: boolean;
  /** Its automata read words from the end. */
  readonly readsBackwards: boolean;
  build(machine: Machine, bound: number): Task<Automaton>;
  /** Whether the automaton is exact on every word of this length. Absent where length does not tell. */
  isExactOn?(length: number, bound: number): boolean;
  /** How many letters it keeps of each end of a word, in the order of reading. Absent where it clips no word. */
  kept?(bound: number): { first: number; last: number };
}

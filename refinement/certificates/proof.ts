// Why a query is unreachable, as certificates store it. Processes and actions go by name.
import type { Label } from "../../cpds/pushdown/labels.js";

export type Proof = AutomataProof | CountingProof;

/** No runs of the single processes agree on how often each action happens. */
export interface CountingProof {
  readonly kind: "counting";
}

/** Each process's words are among those of an automaton, and the automata have no word in common. */
export interface AutomataProof {
  readonly kind: "automata";
  /** The automata read words from the end. */
  readonly backwards: boolean;
  readonly automata: readonly ProofAutomaton[];
  /** Every process of the model, once. */
  readonly processes: readonly ProofProcess[];
  /** Exchanges that map the product onto itself. They only save the checker work. */
  readonly symmetries: readonly ProofSymmetry[];
}

/** Nondeterministic; it starts in state 0. */
export interface ProofAutomaton {
  /** For each state: pairs of a letter and a target state, flat. */
  readonly edges: readonly (readonly number[])[];
  /** For each state: the goals that it accepts for, as a bit mask. */
  readonly goals: readonly number[];
}

export interface ProofLetter {
  /** Empty if the rule has no action; then there is a `detail`. */
  readonly action: string;
  readonly role: Label["role"];
  /** What the rule does with variables, or what a process that is stuck offers. */
  readonly detail?: string;
}

export interface ProofProcess {
  readonly name: string;
  /** An index into `automata`. At most one process has null: it takes part in the product with its own rules. */
  readonly automaton: number | null;
  /** What each letter means here. A null stands for every rendezvous that the process takes no part in. */
  readonly letters: readonly (ProofLetter | null)[];
  /**
   * For each goal: the query's targets, by index, that offer a choice of processes and that this one meets there.
   * At every goal the process meets all the targets that name it alone.
   */
  readonly goals: readonly (readonly number[])[];
}

export interface ProofSymmetry {
  /** Exchanged processes have the same automaton, and take their states along. */
  readonly processes: readonly (readonly [string, string])[];
  readonly actions: readonly (readonly [string, string])[];
  readonly variables?: readonly (readonly [string, string])[];
  /** The new state for each old one, of those processes that stay in place and whose state changes. */
  readonly states: readonly { readonly process: string; readonly images: readonly number[] }[];
}

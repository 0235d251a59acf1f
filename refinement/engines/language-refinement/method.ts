import type { Abstraction } from "../../../abstractions/languages/abstraction.js";
import type { RegularAbstraction } from "../../../abstractions/languages/regular.js";
import type { Reason } from "../../../cpds/reason.js";
import type { Family } from "../../search/symmetry/swaps.js";
import type { Policy } from "./policies.js";

/** One way to run the refinement loop. */
export interface Method {
  readonly name: string;
  readonly abstraction: Abstraction;
  /** Gives the exact automata, whatever the abstraction. */
  readonly regular: RegularAbstraction;
  readonly policy: Policy;
  readonly maxBound: number;
  /** As published: each process has a bound of its own, and a word is tried only if the bounds make it exact. */
  readonly published: boolean;
  readonly families: readonly Family[];
  /** Use a process exactly whenever its automaton is small, and not only when all its rules are steps. */
  readonly exactIfSmall?: boolean;
  /** When to subtract a generalised spurious word: if a higher bound still accepts it, or instead of raising bounds. */
  readonly excludes?: "when-stuck" | "always";
  /** It drops out if every process is exact, since the first method then does the same search. */
  readonly isSecondary?: boolean;
  /** A process that is not abstracted but searched with its real stack. */
  readonly pushdown?: number;
  /** Give up at a spurious word of more than `length` rendezvous. */
  readonly givesUp?: { readonly length: number; readonly reason: Reason };
}

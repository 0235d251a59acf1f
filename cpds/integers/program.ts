// A fixed number of threads over machine integers. Each thread has its own copy of the code and of
// the locals, so all variables form one state, and only recursive calls put values on a stack.
import type { Term, Terms } from "../program/terms.js";

export interface IntegerVariable {
  /** As the user would write it, such as `queue.items[2]`. Not unique. */
  readonly name: string;
  readonly width: number;
  readonly initial: bigint;
  /** How to show a value. Hidden ones are not in the source. */
  readonly shown: "signed" | "unsigned" | "hidden";
  /** The function whose local it is. */
  readonly scope?: string;
}

export interface Assignment {
  readonly variable: number;
  readonly value: Term;
}

export type Effect =
  | { readonly kind: "step" }
  /**
   * Pushes `to` and the values that `saves` had before the assignments, and goes to the procedure's start.
   * `saves` are locals of the caller that no other thread touches; there are none unless it is recursive.
   */
  | { readonly kind: "call"; readonly procedure: number; readonly saves: readonly number[] }
  /** After the assignments, pops a frame and restores what it saved. `to` is unused. The stack is never empty. */
  | { readonly kind: "return" }
  /** From `enters` until the next such edge that does not, no other thread moves, even if this one is stuck. */
  | { readonly kind: "atomic"; readonly enters: boolean };

/** One indivisible step: `inputs` take any values, the guard must hold, the assignments happen at once, then the effect. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly inputs: readonly number[];
  readonly guard: Term;
  /** To distinct variables. */
  readonly assignments: readonly Assignment[];
  readonly effect: Effect;
}

export interface Location {
  readonly procedure: number;
  /**
   * The guards exclude each other, and an edge with inputs has no sibling; so the
   * schedule and the inputs fix a run. A thread with no enabled edge waits, perhaps for ever.
   */
  readonly edges: readonly Edge[];
}

export interface IntegerProcedure {
  readonly name: string;
  readonly thread: number;
  readonly start: number;
}

/** A location without edges where the model stops following the program. While one is reachable, nothing is proved. */
export interface Cutoff {
  readonly location: number;
  readonly at: number;
  /** Such as "the divisor can be zero". */
  readonly reason: string;
  /** An instance with room for more of these would follow the program further. */
  readonly needsMore?: "threads" | "blocks";
}

export interface IntegerProgram {
  readonly terms: Terms;
  readonly variables: readonly IntegerVariable[];
  readonly locations: readonly Location[];
  readonly procedures: readonly IntegerProcedure[];
  /** All exist from the beginning; all but the first wait for a variable that their creator sets. */
  readonly threads: readonly { readonly name: string; readonly start: number }[];
  readonly cutoffs: readonly Cutoff[];
}

export interface IntegerMove {
  readonly thread: number;
  readonly edge: Edge;
  /** One value for each of the edge's inputs. */
  readonly inputs: readonly bigint[];
}

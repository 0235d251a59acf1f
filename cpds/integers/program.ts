// A fixed number of threads over machine integers. Each thread has its own copy of the code and of
// the locals, so all variables form one state, and only recursive calls put values on a stack.
import type { Term, Terms } from "../program/terms.js";

export interface IntegerVariable {
  /** As the user would write it, such as `queue.items[2]`. Not unique. */
  readonly name: string;
  readonly width: number;
  readonly initial: bigint;
  /** How to show a value. Hidden ones are the front end's own. */
  readonly shown: "signed" | "unsigned" | "pointer" | "hidden";
  /** What a witness needs to know beyond `shown`. A condition variable or a set of attributes holds nothing. */
  readonly holds?: "signed" | "thread" | "mutex" | "rwlock" | "nothing";
  /** The procedure whose local it is. Other threads may still reach it through a pointer. */
  readonly procedure: number | null;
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
  /** A position in the front end's text. */
  readonly at: number;
  /** No statement asks for it: it starts or ends a thread, joins two branches, or fills a new object. */
  readonly isImplicit?: boolean;
}

export interface Location {
  readonly procedure: number;
  /**
   * A front end makes the guards exclude each other, and gives an edge with inputs no sibling; so the
   * schedule and the inputs fix a run. A thread with no enabled edge waits, perhaps for ever.
   */
  readonly edges: readonly Edge[];
}

export interface IntegerProcedure {
  readonly name: string;
  readonly thread: number;
  readonly start: number;
}

export interface IntegerQuery {
  readonly name: string;
  readonly at: number;
  /** The assertion fails when a thread stands at one of these. They have no edges, and there may be none. */
  readonly locations: readonly number[];
}

/** A location without edges where the model stops following the program. While one is reachable, nothing is proved. */
export interface Cutoff {
  readonly location: number;
  readonly at: number;
  /** Such as "the divisor can be zero". */
  readonly reason: string;
  /** Lowering with more threads for each site would follow the program further. */
  readonly needsThreads?: true;
  readonly needsMore?: "threads" | "blocks";
}

export interface IntegerProgram {
  readonly terms: Terms;
  readonly variables: readonly IntegerVariable[];
  readonly locations: readonly Location[];
  readonly procedures: readonly IntegerProcedure[];
  /** All exist from the beginning; all but the first wait for a variable that their creator sets. */
  readonly threads: readonly { readonly name: string; readonly start: number; readonly handle?: bigint }[];
  readonly queries: readonly IntegerQuery[];
  readonly cutoffs: readonly Cutoff[];
  /** What each value of a pointer points to. */
  readonly addresses: ReadonlyMap<bigint, string>;
}

export interface IntegerMove {
  readonly thread: number;
  readonly edge: Edge;
  /** One value for each of the edge's inputs. */
  readonly inputs: readonly bigint[];
}

import type { Task } from "../../cpds/budget.js";

/** Called at each successor. It returns true when it needs no more of them. */
export type Visitor = () => boolean;

/** All that a search knows of a model, after LTSmin's next-state interface. A state is a vector of integers. */
export interface TransitionSystem<Move> {
  /** An upper bound on each entry of a state. */
  readonly ranges: readonly number[];
  /** The processes or threads that moves belong to. */
  readonly groups: readonly number[];
  /** What to charge to the budget for each state, on top of what the system charges for its moves. */
  readonly workPerState: number;
  /** The state whose successors are wanted, which the search writes. At first it is the initial state. */
  readonly current: Int32Array;
  /** The successor being visited, and the move that leads to it. */
  readonly next: Int32Array;
  readonly move: Move;
  /** Takes note of a new `current`. Like `successors`, it makes a task only if it has to wait, as tasks are slow. */
  enter(): Task<void> | undefined;
  /** Visits a group's successors, always in the same order. True if it has stopped because `visit` let it. */
  successors(group: number, visit: Visitor): boolean | Task<boolean>;
}

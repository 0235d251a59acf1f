// A run in the user's own names, as results store it.

export interface Move {
  readonly process: string;
  /** The new control state; null if the process has none. */
  readonly state: string | null;
  /** The top symbol that the rule replaces. */
  readonly pop: string;
  /** What replaces it, new top first. */
  readonly push: readonly string[];
  readonly line: number;
}

export interface Step {
  /** null for an internal step. In a pairwise step the sender's move comes first. */
  readonly action: string | null;
  readonly moves: readonly Move[];
}

export interface Start {
  readonly process: string;
  readonly state: string | null;
  /** Top first. */
  readonly stack: readonly string[];
}

export interface Witness {
  readonly initial: readonly Start[];
  readonly steps: readonly Step[];
}

/** The least that identifies a run; replaying it recovers the rest. */
export interface ClaimedStep {
  readonly action: string | null;
  readonly moves: readonly (Pick<Move, "process" | "state" | "push"> & Partial<Move>)[];
}

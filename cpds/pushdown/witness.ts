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
  /** For a rule with variables: its position among those of its process, from 0, since one line may make many. */
  readonly rule?: number;
}

export interface Binding {
  /** As in "turn" or "flag[1]". */
  readonly name: string;
  /** The process that owns it; null if it is shared. */
  readonly process: string | null;
  readonly value: number | boolean;
}

export interface Step {
  /** null for an internal step. In a pairwise step the sender's move comes first. */
  readonly action: string | null;
  readonly moves: readonly Move[];
  /** Absent for a plain action. In a broadcast too, the sender's move comes first. */
  readonly kind?: "message" | "broadcast";
  /** The values that are sent, if any. */
  readonly values?: readonly number[];
  /** The new values of the variables that change. Present if some rule of the step has to do with variables. */
  readonly changes?: readonly Binding[];
}

/** A rule that starts where its process stands in a deadlock. */
export interface BlockedRule {
  /** With its mark, as in "vote[1]?"; null for an internal rule. */
  readonly action: string | null;
  readonly line: number;
  /** Its guard is false, its step would go out of range, or it lacks a partner. */
  readonly cause: "guard" | "range" | "partner";
  /** The others that write what its false guard reads, or that have the other side of the action and do not offer it now. */
  readonly partners: readonly string[];
}

/** A process that is not at rest in a deadlock. */
export interface Wait {
  readonly process: string;
  /** Its state and top symbol, as in "busy <ask>". */
  readonly procedure: string;
  /** That of its first rule. */
  readonly line: number;
  /** The text of that line, if the model has a text. */
  readonly text: string;
  /** The rules in words, as in "decision[1]?, which only Member[1] could offer". */
  readonly waitsFor: string;
  readonly rules: readonly BlockedRule[];
}

/** The step after the last, which is not taken. */
export interface Failure {
  readonly process: string;
  readonly line: number;
  /** As in "served would be 3, outside 0..2". */
  readonly message: string;
}

export interface Start {
  readonly process: string;
  readonly state: string | null;
  /** Top first. */
  readonly stack: readonly string[];
}

export interface Witness {
  readonly initial: readonly Start[];
  /** At the start, if the model has any. */
  readonly variables?: readonly Binding[];
  readonly steps: readonly Step[];
  /** For a deadlock. */
  readonly waits?: readonly Wait[];
  /** For the query out_of_range. */
  readonly failure?: Failure;
}

/** The least that identifies a run; replaying it recovers the rest. */
export interface ClaimedStep {
  readonly action: string | null;
  readonly moves: readonly (Pick<Move, "process" | "state" | "push"> & Partial<Move>)[];
  readonly changes?: readonly Binding[];
}

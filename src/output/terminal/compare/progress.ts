import type { Round } from "../../../../refinement/events.js";
import type { ComparedRun } from "../../../api/results/comparison.js";

/** One configuration on one query, with its samples so far. */
export interface Measured {
  readonly result: ComparedRun;
  readonly repeat: number;
  readonly isRunning: boolean;
  readonly isComplete: boolean;
}

/** How far a running sample has come. */
export interface SampleProgress {
  readonly startedAt: number;
  rounds: number;
  last?: Round;
  states: number;
  nodes: number;
}

export interface ComparisonProgress {
  readonly comparisons: readonly (readonly Measured[])[];
  readonly startedAt: number;
  readonly running: Map<Measured, SampleProgress>;
}

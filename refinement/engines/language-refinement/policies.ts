import type { PolicyName } from "../../options.js";

/** What a policy knows of one abstracted process, given a candidate word that may be spurious. */
export interface ProcessStatus {
  readonly bound: number;
  /** The length of its part of the word. */
  readonly length: number;
  /** Its abstraction may accept that part wrongly. */
  readonly blamed: boolean;
  /** The size of its automaton. */
  readonly states: number;
}

/** The next bound of each process. */
export type Policy = (statuses: readonly ProcessStatus[]) => number[];

const pastTheWord = ({ bound, length }: ProcessStatus) => Math.max(bound, length) + 1;

const forEachBlamed =
  (raise: (status: ProcessStatus) => number): Policy =>
  (statuses) =>
    statuses.map((status) => (status.blamed ? raise(status) : status.bound));

/** Kidd 2009, algorithms 4.2 to 4.5, and ours. */
export const policies: Record<PolicyName, Policy> = {
  global: (statuses) => statuses.map(({ bound }) => bound + 1),
  "multi-step": (statuses) => {
    const next = statuses.reduce((most, status) => Math.max(most, pastTheWord(status)), 0);
    return statuses.map(() => next);
  },
  individual: forEachBlamed(({ bound }) => bound + 1),
  "individual-multi-step": forEachBlamed(pastTheWord),
  // Word sets can grow exponentially with the bound, so doubling would overshoot.
  auto: forEachBlamed((status) => Math.max(Math.ceil(status.bound * 1.5), pastTheWord(status))),
};

const SMALL_AUTOMATON = 40;

/** `auto` for stack depths. A round costs far more than a small automaton does, so small ones skip a doubling. */
export const deepening: Policy = forEachBlamed(
  ({ bound, states }) => bound * (bound > 1 && states < SMALL_AUTOMATON ? 4 : 2),
);

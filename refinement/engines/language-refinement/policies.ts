import type { PolicyName } from "../../options.js";

/** How one process that has a bound stands to a candidate word that is not known to be real. */
export interface Standing {
  readonly bound: number;
  /** The length of its part of the word. */
  readonly length: number;
  /** Its abstraction may accept that part wrongly. */
  readonly blamed: boolean;
  /** The size of its automaton. */
  readonly states: number;
}

/** The next bound of each process. */
export type Policy = (standings: readonly Standing[]) => number[];

const pastTheWord = ({ bound, length }: Standing) => Math.max(bound, length) + 1;

const forEachBlamed =
  (raise: (standing: Standing) => number): Policy =>
  (standings) =>
    standings.map((standing) => (standing.blamed ? raise(standing) : standing.bound));

/** Kidd 2009, algorithms 4.2 to 4.5, and ours. */
export const policies: Record<PolicyName, Policy> = {
  global: (standings) => standings.map(({ bound }) => bound + 1),
  "multi-step": (standings) => {
    const next = standings.reduce((most, standing) => Math.max(most, pastTheWord(standing)), 0);
    return standings.map(() => next);
  },
  individual: forEachBlamed(({ bound }) => bound + 1),
  "individual-multi-step": forEachBlamed(pastTheWord),
  // Word sets can grow exponentially with the bound, so doubling would overshoot.
  auto: forEachBlamed((standing) => Math.max(Math.ceil(standing.bound * 1.5), pastTheWord(standing))),
};

const SMALL_AUTOMATON = 40;

/** `auto` for stack depths. A round costs far more than a small automaton does, so those skip one. */
export const deepening: Policy = forEachBlamed(
  ({ bound, states }) => bound * (bound > 1 && states < SMALL_AUTOMATON ? 4 : 2),
);

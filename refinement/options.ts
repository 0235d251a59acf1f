export const POLICIES = ["auto", "global", "multi-step", "individual", "individual-multi-step"] as const;
export const ABSTRACTIONS = ["auto", "prefix", "alpha", "suffix", "bifix", "regular", "counting"] as const;

export type PolicyName = (typeof POLICIES)[number];
export type AbstractionName = (typeof ABSTRACTIONS)[number];

export interface SearchOptions {
  /** Default "auto". */
  readonly policy?: PolicyName;
  /** Default "auto" under the policy "auto", and "prefix" under the others. */
  readonly abstraction?: AbstractionName;
  /** Give up rather than raise a bound past this. */
  readonly maxBound?: number;
  /** Keep one of each class of symmetric states. Default true; the published policies never do. */
  readonly symmetry?: boolean;
  /** Hand out a proof with the verdict unreachable. */
  readonly proof?: boolean;
}

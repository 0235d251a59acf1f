export const POLICIES = ["auto", "global", "multi-step", "individual", "individual-multi-step"] as const;
export const ABSTRACTIONS = ["auto", "prefix", "alpha", "suffix", "bifix", "regular", "counting"] as const;

/** The methods for Boolean programs. */
export const METHODS = [
  "sequential",
  "context-bounded",
  "counters",
  "cpds",
  "thread-modular",
  "coverability",
] as const;
/** The engines for atomicity. */
export const ATOMICITY_ENGINES = ["auto", "lock-history", "cpds"] as const;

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

/** A policy or an abstraction other than auto means the method cpds, which alone gives a proof. */
export interface ThreadOptions {
  /** Look only at runs with at most this many context switches. */
  readonly contextBound?: number;
  /** For C: look only at runs with at most this many rounds of a loop or levels of recursion. */
  readonly unwind?: number;
  /** Let only this many threads run, the initial ones included. */
  readonly threads?: number;
  /** Use this method alone. */
  readonly method?: (typeof METHODS)[number];
}

/** An engine ignores those that do not concern it. */
export interface Options extends SearchOptions, ThreadOptions {
  /** For atomicity. Default "auto", which is "lock-history", and then "cpds" if that gives up. The search options apply to "cpds" alone. */
  readonly engine?: (typeof ATOMICITY_ENGINES)[number];
}

export function isPublished({ policy = "auto" }: Options): boolean {
  return policy !== "auto";
}

export function abstractionOf(options: Options): AbstractionName {
  return options.abstraction ?? (isPublished(options) ? "prefix" : "auto");
}

/** The one method for threads that the options name or imply, if they do. */
export function methodOf(options: Options): ThreadOptions["method"] {
  if (options.method) return options.method === "sequential" ? "context-bounded" : options.method;
  return isPublished(options) || abstractionOf(options) !== "auto" ? "cpds" : undefined;
}

// Why a query has no verdict, as data. Only src knows how an option is spelt for the user.

/**
 * What stood in the way. "exhausted": no run within the user's bounds is a violation. "model": the model
 * differs from the program. "method": this engine does not apply, or gave up.
 */
export type Limit = "time" | "memory" | "bound" | "size" | "method" | "model" | "exhausted" | "cancelled";

export type OptionName =
  | "timeout"
  | "deadline"
  | "maxMemory"
  | "maxBound"
  | "contextBound"
  | "threads"
  | "unwind"
  | "check"
  | "method"
  | "policy"
  | "abstraction"
  | "engine";

/** Something to do to an option, or a phrase about the input. */
export type Advice =
  | {
      readonly action: "raise" | "change" | "set" | "unset";
      readonly option: OptionName;
      readonly to?: string;
    }
  | string;

export const raise = (option: OptionName): Advice => ({ action: "raise", option });
export const change = (option: OptionName): Advice => ({ action: "change", option });
export const setOption = (option: OptionName, to?: string): Advice => ({ action: "set", option, to });
export const unset = (option: OptionName): Advice => ({ action: "unset", option });

export interface Reason {
  readonly limit: Limit;
  readonly message: string;
  /** What to try; any one of them may help. */
  readonly advice: readonly Advice[];
}

/** Ends a query, or one engine's attempt at it, without a verdict. */
export class LimitReached extends Error implements Reason {
  readonly advice: readonly Advice[];

  constructor(
    readonly limit: Limit,
    message: string,
    ...advice: Advice[]
  ) {
    super(message);
    this.advice = advice;
  }
}

/** `lack` is what kept an engine from taking part. */
export function timeLimitReached(seconds: number, lack?: Reason): LimitReached {
  const message = `no verdict within the time limit of ${seconds} s${lack ? `, and ${lack.message}` : ""}`;
  return new LimitReached("time", message, ...(lack?.advice ?? []), raise("timeout"));
}

export function memoryLimitReached(megabytes: number): LimitReached {
  const message = `no verdict within the memory limit of ${megabytes} MB`;
  return new LimitReached("memory", message, raise("maxMemory"));
}

export function boundReached(bound: number, ...advice: Advice[]): LimitReached {
  return new LimitReached("bound", `no verdict up to bound ${bound}`, raise("maxBound"), ...advice);
}

/** Why a search that covered every run within these bounds proves nothing. Undefined if there is no bound. */
export function exhausted(within: {
  switches?: number;
  threads?: number;
  unwind?: number;
}): Reason | undefined {
  const { switches, threads, unwind } = within;
  const bounds = [
    ["contextBound", switches, switches === 1 ? "context switch" : "context switches"],
    ["threads", threads, threads === 1 ? "thread" : "threads"],
    ["unwind", unwind, `${unwind === 1 ? "round" : "rounds"} of a loop or of recursion`],
  ] as const;
  const given = bounds.filter(([, count]) => count !== undefined);
  if (given.length === 0) return undefined;
  const text = given.map(([, count, noun]) => `${count} ${noun}`).join(" and ");
  return {
    limit: "exhausted",
    message: `no run with at most ${text} reaches the target, which is no proof`,
    advice: [...given.map(([option]) => raise(option)), "leave the bound out to try for one"],
  };
}

const ENGINE_LIMIT = /allocation failed|maximum size exceeded|Invalid string length|could not allocate/i;

/** The limit behind an error, be it ours or one of JavaScript's own on the size of things. */
export function limitOf(error: unknown): LimitReached | undefined {
  if (error instanceof LimitReached) return error;
  if (!(error instanceof RangeError && ENGINE_LIMIT.test(error.message))) return undefined;
  return new LimitReached("memory", `ran out of memory (${error.message})`, "try a smaller model");
}

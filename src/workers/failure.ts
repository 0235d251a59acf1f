import { LimitReached, limitOf, type Reason } from "../../cpds/reason.js";

/** An error in a form that crosses between processes. Without a limit, it is a fault in cpds. */
export type Failure = Pick<Reason, "message"> & Partial<Reason>;

export function failureOf(error: unknown): Failure {
  const reached = limitOf(error);
  if (reached) return { limit: reached.limit, message: reached.message, advice: reached.advice };
  return { message: error instanceof Error ? error.message : String(error) };
}

export function errorOf({ limit, message, advice = [] }: Failure): Error {
  return limit ? new LimitReached(limit, message, ...advice) : new Error(message);
}

import type { Diagnostic } from "../../cpds/diagnostics.js";
import { LimitReached, limitOf, type Reason } from "../../cpds/reason.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { Answer } from "../api/results/result.js";
import type { ModelSource } from "../api/sources.js";
import type { JobKind } from "./jobs.js";

export interface Request {
  readonly kind: JobKind;
  readonly input: unknown;
  readonly modelId: number;
  /** Left out when the previous request was about the same model. */
  readonly model?: ModelSource;
}

export type Reply =
  /** The model is loaded, and the job's clock runs from now. */
  | { readonly type: "started" }
  /** In a job with several queries, an index says which is meant. */
  | { readonly type: "progress"; readonly event: ProgressEvent; readonly index?: number }
  | { readonly type: "answer"; readonly answer: Answer; readonly index: number }
  | { readonly type: "done"; readonly output: unknown; readonly grownBytes: number }
  | { readonly type: "refused"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly type: "failed"; readonly failure: Failure };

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

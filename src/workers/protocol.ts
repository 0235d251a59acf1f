import { type Limit, LimitReached } from "../../cpds/budget.js";
import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { ModelSource } from "../frontends/table.js";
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
  | { readonly type: "progress"; readonly event: ProgressEvent }
  | { readonly type: "done"; readonly output: unknown; readonly grownBytes: number }
  | { readonly type: "refused"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly type: "failed"; readonly failure: Failure };

/** An error in a form that crosses between processes. Without a limit, it is a fault in cpds. */
export interface Failure {
  readonly limit?: Limit;
  readonly message: string;
}

const ENGINE_LIMIT = /allocation failed|maximum size exceeded|Invalid string length|could not allocate/i;

export function failureOf(error: unknown): Failure {
  if (error instanceof LimitReached) return { limit: error.limit, message: error.message };
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof RangeError && ENGINE_LIMIT.test(message)) {
    return { limit: "memory", message: `ran out of memory (${message}); try a smaller model` };
  }
  return { message };
}

export function errorOf({ limit, message }: Failure): Error {
  return limit ? new LimitReached(limit, message) : new Error(message);
}

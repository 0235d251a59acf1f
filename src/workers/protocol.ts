import type { Diagnostic } from "../../cpds/diagnostics.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { Answer } from "../api/results/result.js";
import type { ModelSource } from "../api/sources.js";
import type { LoadProgress } from "../frontends/front-end.js";
import type { Failure } from "./failure.js";
import type { JobKind } from "./jobs.js";

export interface Request {
  readonly kind: JobKind;
  readonly input: unknown;
  readonly modelId: number;
  /** Left out when the previous request was about the same model. */
  readonly model?: ModelSource;
}

export type Reply =
  | { readonly type: "loading"; readonly progress: Parameters<LoadProgress> }
  /** The model is loaded, and the job's clock runs from now. */
  | { readonly type: "started" }
  /** In a job with several queries, an index says which is meant. */
  | { readonly type: "progress"; readonly event: ProgressEvent; readonly index?: number }
  | { readonly type: "answer"; readonly answer: Answer; readonly index: number }
  | { readonly type: "done"; readonly output: unknown; readonly grownBytes: number }
  | { readonly type: "refused"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly type: "failed"; readonly failure: Failure };

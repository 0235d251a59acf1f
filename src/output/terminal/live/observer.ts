import type { ProgressEvent } from "../../../../refinement/events.js";

/** Follows a batch as it runs. A slot is a worker's number, from 0; it runs one query at a time. */
export interface BatchObserver {
  batchStarted(total: number): void;
  queryStarted(label: string, slot: number): void;
  progress(event: ProgressEvent, slot: number): void;
  /** In the order of finishing. A query whose worker failed early finishes without having started. */
  queryFinished(verdict: string, slot: number): void;
  batchEnded(): void;
}

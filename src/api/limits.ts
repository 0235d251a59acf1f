import { totalmem } from "node:os";
import { Budget, MEGABYTE } from "../../cpds/budget.js";
import { ADDRESS_SPACE } from "./address-space.js";

export interface LimitOptions {
  /** Seconds for each query; 0 for no limit. Default 60. */
  readonly timeout?: number;
  /** Megabytes beyond what the process holds when the query starts. Default: half the machine's, at most 4096. */
  readonly maxMemory?: number;
  /** Ends the query as unknown. */
  readonly signal?: AbortSignal;
}

const DEFAULT_TIMEOUT = 60;
const MILLISECONDS_BETWEEN_READINGS = 5;

/** Node and WebAssembly reserve about half of a limited address space without using it. */
export function defaultMaxMemory(): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity, ADDRESS_SPACE / 2);
  return Math.min(4096, Math.floor(available / MEGABYTE / 2));
}

/** Reading the resident size is a system call, so a reading is kept for a moment. */
function growthMeter(): () => number {
  const baseline = process.memoryUsage.rss();
  let [growth, readAt] = [0, performance.now()];
  return () => {
    if (performance.now() - readAt > MILLISECONDS_BETWEEN_READINGS) {
      [growth, readAt] = [process.memoryUsage.rss() - baseline, performance.now()];
    }
    return growth;
  };
}

export function budgetFor({
  timeout = DEFAULT_TIMEOUT,
  maxMemory = defaultMaxMemory(),
  signal,
}: LimitOptions): Budget {
  return new Budget({
    seconds: timeout,
    memory: { megabytes: maxMemory, bytesInUse: growthMeter() },
    signal,
  });
}

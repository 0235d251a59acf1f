import { LimitReached, MEGABYTE, memoryLimitReached, timeLimitReached } from "../../cpds/budget.js";
import { InputError } from "../../cpds/diagnostics.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { ModelSource } from "../frontends/table.js";
import { type Child, type Death, startChild } from "./child.js";
import type { JobInput, JobKind, JobOutput } from "./jobs.js";
import { errorOf } from "./protocol.js";

/** How long a job may overrun its time limit before its worker is killed. */
const GRACE_MILLISECONDS = 500;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;
/** A worker whose jobs grew it by this much is replaced, so that one query does not pay for another. */
const MOST_GROWTH_BYTES = 128 * MEGABYTE;

export interface Watch {
  /** In seconds, from when the model is loaded; 0 for none. */
  readonly timeout?: number;
  /** The job leaves work in the worker for later jobs on the same model, so its growth is no waste. */
  readonly sharesWork?: boolean;
  readonly onStart?: () => void;
  readonly onProgress?: (event: ProgressEvent) => void;
}

export type JobRunner = Pick<Supervisor, "run">;

/** Runs one job at a time in a child process, and replaces the child when it overruns, dies or grows. */
export class Supervisor {
  private worker?: { readonly child: Child; holds?: ModelSource; grownBytes: number };
  private readonly modelIds = new Map<ModelSource, number>();

  constructor(
    private readonly maxMemory: number | undefined,
    private readonly interruption: AbortController,
  ) {}

  /** Rejects with InputError, with LimitReached, or with another error for a fault in cpds. */
  run<Kind extends JobKind>(
    kind: Kind,
    model: ModelSource,
    input: JobInput<Kind>,
    { timeout, sharesWork, onStart, onProgress }: Watch = {},
  ): Promise<JobOutput<Kind>> {
    const { signal } = this.interruption;
    if (signal.aborted) return Promise.reject(interrupted());
    if (this.worker && this.worker.holds !== model && this.worker.grownBytes > MOST_GROWTH_BYTES)
      this.retire();
    this.worker ??= { child: startChild(this.maxMemory), grownBytes: 0 };
    const worker = this.worker;
    const { child } = worker;

    return new Promise((resolve, reject) => {
      let cancelAlarm = () => {};
      const stopWatching = () => {
        cancelAlarm();
        signal.removeEventListener("abort", onAbort);
        child.listener = undefined;
      };
      const abandon = (error: Error) => {
        stopWatching();
        this.retire();
        reject(error);
      };
      const onAbort = () => abandon(interrupted());
      signal.addEventListener("abort", onAbort);

      child.listener = (message) => {
        switch (message.type) {
          case "started":
            worker.holds = model;
            if (timeout) {
              cancelAlarm = alarm(timeout * 1000 + GRACE_MILLISECONDS, () =>
                abandon(timeLimitReached(timeout)),
              );
            }
            return onStart?.();
          case "progress":
            return onProgress?.(message.event);
          case "done":
            stopWatching();
            worker.grownBytes += message.grownBytes;
            if (worker.grownBytes > (sharesWork ? child.maxMemory * MEGABYTE : MOST_GROWTH_BYTES))
              this.retire();
            return resolve(message.output as JobOutput<Kind>);
          case "refused":
            stopWatching();
            worker.holds = undefined;
            return reject(new InputError(message.diagnostics));
          case "failed":
            return abandon(errorOf(message.failure));
          case "died":
            // Ctrl-C goes to the whole process group, and the child's death can be noticed first.
            if (message.signal === "SIGINT") return this.interruption.abort();
            return abandon(causeOfDeath(message, child.maxMemory));
        }
      };

      const modelId = this.modelIds.get(model) ?? this.modelIds.size;
      this.modelIds.set(model, modelId);
      child.send({ kind, input, modelId, model: worker.holds === model ? undefined : model });
    });
  }

  retire(): void {
    this.worker?.child.kill();
    this.worker = undefined;
  }
}

function interrupted(): LimitReached {
  return new LimitReached("cancelled", "interrupted before a verdict");
}

function causeOfDeath({ signal, stderr }: Death, maxMemory: number): Error {
  if (/out of memory|allocation failed|invalid (table )?size|bad_alloc|\bOOM\b/i.test(stderr)) {
    return memoryLimitReached(maxMemory);
  }
  if (signal) {
    const advice = "the system may be out of memory, so free some or lower --max-memory";
    return new LimitReached("memory", `the worker process was ended by ${signal}; ${advice}`);
  }
  return new Error(`the worker process failed: ${/^\w*Error\b.*/m.exec(stderr)?.[0] ?? "it gave no reason"}`);
}

/** A timer that does not overflow. Returns the function that cancels it. */
function alarm(milliseconds: number, ring: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number) => {
    const now = Math.min(left, LONGEST_TIMER_MILLISECONDS);
    timer = setTimeout(() => (left > now ? wait(left - now) : ring()), now);
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}

import { isAddressSpaceLimited, outOfAddressSpace } from "../../cpds/address-space.js";
import { MEGABYTE } from "../../cpds/budget.js";
import { getOrAdd } from "../../cpds/collections.js";
import { InputError } from "../../cpds/diagnostics.js";
import { LimitReached, memoryLimitReached, timeLimitReached } from "../../cpds/reason.js";
import type { ProgressEvent } from "../../refinement/events.js";
import type { Answer } from "../api/results/result.js";
import type { ModelSource } from "../api/sources.js";
import type { LoadProgress } from "../frontends/front-end.js";
import { type Child, type Death, startChild } from "./child.js";
import { errorOf } from "./failure.js";
import type { JobInput, JobKind, JobOutput } from "./jobs.js";
import type { Reply } from "./protocol.js";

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
  readonly onLoading?: LoadProgress;
  readonly onStart?: () => void;
  /** In a job with several queries, an index says which is meant. */
  readonly onProgress?: (event: ProgressEvent, index?: number) => void;
  readonly onAnswer?: (answer: Answer, index: number) => void;
}

export interface SupervisorHost {
  /** Its reason rejects every job. */
  readonly stop: AbortSignal;
  /** Does what Ctrl-C does. */
  interrupt(): void;
}

export type JobRunner = Pick<Supervisor, "run">;

interface PendingJob {
  readonly kind: JobKind;
  readonly model: ModelSource;
  readonly input: unknown;
  readonly watch: Watch;
  resolve(output: never): void;
  reject(error: Error): void;
}

interface Worker {
  readonly child: Child;
  /** The model of the last job that it was sent. */
  holds?: ModelSource;
  grownBytes: number;
}

/**
 * Runs jobs one after another in a child process, and replaces the child when it overruns, dies or grows.
 * Jobs are sent as they come, so that the child need not wait between short ones.
 */
export class Supervisor {
  private worker?: Worker;
  /** The first is running. */
  private readonly jobs: PendingJob[] = [];
  private startedAt = 0;
  private cancelAlarm = () => {};
  private readonly modelIds = new Map<ModelSource, number>();

  constructor(
    private readonly maxMemory: number | undefined,
    protected readonly host: SupervisorHost,
  ) {
    host.stop.addEventListener("abort", () => {
      this.retire();
      for (const job of this.jobs.splice(0)) job.reject(host.stop.reason);
    });
  }

  /** Rejects with InputError, with LimitReached, or with another error for a fault in cpds. */
  run<Kind extends JobKind>(
    kind: Kind,
    model: ModelSource,
    input: JobInput<Kind>,
    watch: Watch = {},
  ): Promise<JobOutput<Kind>> {
    if (this.host.stop.aborted) return Promise.reject(this.host.stop.reason);
    if (this.jobs.length === 0 && this.worker?.holds !== model && this.hasGrown(MOST_GROWTH_BYTES))
      this.retire();
    return new Promise((resolve, reject) => this.send({ kind, model, input, watch, resolve, reject }));
  }

  /** Ends the child. The next job starts another. */
  retire(): void {
    this.cancelAlarm();
    this.worker?.child.kill();
    this.worker = undefined;
  }

  private hasGrown(bytes: number): boolean {
    return (this.worker?.grownBytes ?? 0) > bytes;
  }

  private send(job: PendingJob): void {
    const { kind, model, input } = job;
    try {
      this.worker ??= this.startWorker();
    } catch (error) {
      job.reject(error as Error);
      return;
    }
    const { child, holds } = this.worker;
    this.worker.holds = model;
    this.jobs.push(job);
    const modelId = getOrAdd(this.modelIds, model, () => this.modelIds.size);
    child.send({ kind, input, modelId, model: holds === model ? undefined : model });
  }

  private startWorker(): Worker {
    const worker = { child: startChild(this.maxMemory), grownBytes: 0 };
    worker.child.listener = (message) => this.hear(message, worker);
    return worker;
  }

  private hear(message: Reply | Death, worker: Worker): void {
    // Ctrl-C goes to the whole process group, and the child's death can be noticed first.
    if (message.type === "died" && message.signal === "SIGINT") this.host.interrupt();
    const [job, next] = this.jobs;
    if (!job) {
      // It died or failed while idle, which costs no query.
      this.retire();
      return;
    }
    const { sharesWork, onLoading, onStart, onProgress, onAnswer } = job.watch;
    switch (message.type) {
      case "loading":
        onLoading?.(...message.progress);
        break;
      case "started":
        this.startedAt = performance.now();
        this.limitTime(job);
        onStart?.();
        break;
      case "progress":
        onProgress?.(message.event, message.index);
        break;
      case "answer":
        this.limitTime(job);
        onAnswer?.(message.answer, message.index);
        break;
      case "done": {
        worker.grownBytes += message.grownBytes;
        const isOfUse = sharesWork && (next?.model ?? job.model) === job.model;
        job.resolve(message.output as never);
        this.advance(this.hasGrown(isOfUse ? worker.child.maxMemory * MEGABYTE : MOST_GROWTH_BYTES));
        break;
      }
      case "refused":
        worker.holds = undefined;
        job.reject(new InputError(message.diagnostics));
        // Jobs already sent count on a model that may not have loaded.
        this.advance(next !== undefined);
        break;
      default:
        job.reject(
          message.type === "died" ? causeOfDeath(message, worker.child.maxMemory) : errorOf(message.failure),
        );
        this.advance(true);
    }
  }

  /** A worker that is past its limit keeps its grace while it hands out answers. */
  private limitTime({ watch: { timeout }, reject }: PendingJob): void {
    if (!timeout) return;
    this.cancelAlarm();
    const left = Math.max(0, this.startedAt + timeout * 1000 - performance.now());
    this.cancelAlarm = alarm(left + GRACE_MILLISECONDS, () => {
      reject(timeLimitReached(timeout));
      this.advance(true);
    });
  }

  /** Drops the first job, which is settled. */
  private advance(replaceWorker: boolean): void {
    this.cancelAlarm();
    this.jobs.shift();
    if (!replaceWorker) return;
    this.retire();
    for (const job of this.jobs.splice(0)) this.send(job);
  }
}

function causeOfDeath({ signal, stderr }: Death, maxMemory: number): Error {
  if (/out of memory|allocation failed|invalid (table )?size|bad_alloc|\bOOM\b/i.test(stderr)) {
    return isAddressSpaceLimited()
      ? outOfAddressSpace("the worker process", undefined, false)
      : memoryLimitReached(maxMemory);
  }
  if (signal) {
    const advice = "the system may be out of memory, so free some or lower --max-memory";
    return new LimitReached("memory", `the worker process was ended by ${signal}`, advice);
  }
  return new Error(`the worker process failed: ${/^\w*Error\b.*/m.exec(stderr)?.[0] ?? "it gave no reason"}`);
}

/** A timer that does not overflow. Returns the function that cancels it. */
export function alarm(milliseconds: number, ring: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number) => {
    const now = Math.min(left, LONGEST_TIMER_MILLISECONDS);
    timer = setTimeout(() => (left > now ? wait(left - now) : ring()), now);
  };
  wait(milliseconds);
  return () => clearTimeout(timer);
}

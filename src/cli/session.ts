import { setMaxListeners } from "node:events";
import type { Option } from "commander";
import { LimitReached, raise } from "../../cpds/reason.js";
import { defaultMaxMemory, type LimitOptions } from "../api/limits.js";
import type { Status } from "../api/results/result.js";
import type { ModelSource } from "../api/sources.js";
import type { ScreenHost } from "../output/terminal/live/screen.js";
import { fileLabel } from "../output/terminal/text.js";
import type { JobInput, JobKind, JobOutput } from "../workers/jobs.js";
import { alarm, Supervisor, type SupervisorHost, type Watch } from "../workers/supervisor.js";
import type { CommonFlags } from "./flags.js";
import type { Output } from "./output.js";

/** What every stage of a command works with. */
export interface Session {
  readonly output: Output;
  readonly supervisor: Supervisor;
  /** Another, for a pool. Its worker starts with its first job. */
  newSupervisor(): Supervisor;
  readonly limits: Required<Omit<LimitOptions, "signal">>;
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
  /** Aborted by Ctrl-C and by the deadline, with a LimitReached. No work starts after it. */
  readonly stop: AbortSignal;
  /** Does what Ctrl-C does. */
  interrupt(): void;
}

export interface CommandDefinition<Flags extends CommonFlags> {
  /** The name and operands, in commander's notation. */
  readonly usage: string;
  readonly description: string;
  /** Beside the common ones. */
  readonly options: readonly Option[];
  readonly examples: readonly string[];
  /** May throw InputError or LimitReached. An error reported on the way also sets the exit status. */
  run(operands: readonly string[], flags: Flags, session: Session): Promise<Status>;
}

/** For a terminal: a job that no other view covers gets the live view. */
class WatchedSupervisor extends Supervisor {
  constructor(
    maxMemory: number | undefined,
    protected override readonly host: ScreenHost & SupervisorHost,
  ) {
    super(maxMemory, host);
  }

  override async run<Kind extends JobKind>(
    kind: Kind,
    model: ModelSource,
    input: JobInput<Kind>,
    watch: Watch = {},
  ): Promise<JobOutput<Kind>> {
    const { output } = this.host;
    if (output.overlay) return super.run(kind, model, input, watch);
    const { watchBatch } = await import("../output/terminal/live/watch.js");
    const view = output.overlay ? undefined : watchBatch(this.host, 1);
    view?.start(0, fileLabel(model.file), kind);
    try {
      return await super.run(kind, model, input, {
        ...watch,
        onLoading: (...progress) => view?.loading(0, ...progress),
        onStart() {
          // What is left of loading is to list the queries.
          if (kind === "outline") view?.loading(0, "loading", 0);
          watch.onStart?.();
        },
        onProgress(event) {
          view?.report(0, event);
          watch.onProgress?.(event);
        },
      });
    } finally {
      view?.close();
    }
  }
}

export function openSession(
  { timeout, deadline, maxMemory }: CommonFlags,
  output: Output,
  interruption: AbortController,
): Session {
  const stop = new AbortController();
  // Every worker of a pool listens to it.
  setMaxListeners(0, stop.signal);
  const interrupted = new LimitReached("cancelled", "interrupted before a verdict");
  interruption.signal.addEventListener("abort", () => stop.abort(interrupted));
  if (deadline) {
    const message = `no verdict within the deadline of ${deadline} s`;
    const reached = new LimitReached("time", message, raise("deadline"));
    // The clock began with the process.
    alarm(deadline * 1000 - performance.now(), () => stop.abort(reached));
  }
  const host = { output, stop: stop.signal, interrupt: () => interruption.abort() };
  const newSupervisor = () => new Supervisor(maxMemory, host);
  return {
    ...host,
    supervisor: output.terminal ? new WatchedSupervisor(maxMemory, host) : newSupervisor(),
    newSupervisor,
    limits: { timeout, maxMemory: maxMemory ?? defaultMaxMemory() },
    signal: interruption.signal,
  };
}

export function faultMessage(error: unknown): string {
  const cause = error instanceof Error ? error.message : String(error);
  return `a fault in cpds itself: ${cause}; please report it, with the input and the command`;
}

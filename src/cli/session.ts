import type { Option } from "commander";
import { defaultMaxMemory } from "../api/limits.js";
import type { Status } from "../api/results/status.js";
import type { BatchObserver } from "../output/terminal/live/observer.js";
import type { JobLimits } from "../workers/jobs.js";
import { Supervisor } from "../workers/supervisor.js";
import type { CommonFlags } from "./flags.js";
import type { Output } from "./output.js";
import { WatchedSupervisor } from "./watched-supervisor.js";

/** What every stage of a command works with. */
export interface Session {
  readonly output: Output;
  readonly supervisor: Supervisor;
  /** Another, for a pool. Its worker starts with its first job. */
  newSupervisor(): Supervisor;
  /** What shows the progress of a batch, if anything does. */
  observe(): Promise<BatchObserver | undefined>;
  readonly limits: JobLimits;
  /** Aborted by Ctrl-C. */
  readonly signal: AbortSignal;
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

export function openSession(
  { timeout, maxMemory }: CommonFlags,
  output: Output,
  interruption: AbortController,
): Session {
  const newSupervisor = () => new Supervisor(maxMemory, interruption);
  const host = { output, interrupt: () => interruption.abort() };
  return {
    ...host,
    supervisor: output.terminal ? new WatchedSupervisor(maxMemory, interruption, host) : newSupervisor(),
    newSupervisor,
    async observe() {
      if (!output.terminal || output.overlay) return undefined;
      return (await import("../output/terminal/live/watch.js")).watchBatch(host);
    },
    limits: { timeout, maxMemory: maxMemory ?? defaultMaxMemory() },
    signal: interruption.signal,
  };
}

export function faultMessage(error: unknown): string {
  const cause = error instanceof Error ? error.message : String(error);
  return `a fault in cpds itself: ${cause}; please report it, with the input and the command`;
}

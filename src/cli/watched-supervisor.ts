import type { ModelSource } from "../api/sources.js";
import type { ScreenHost } from "../output/terminal/live/screen.js";
import type { JobInput, JobKind, JobOutput } from "../workers/jobs.js";
import type { SupervisorHost } from "../workers/supervisor.js";
import { Supervisor, type Watch } from "../workers/supervisor.js";

/** For a terminal: a job that no other view covers gets the live view. */
export class WatchedSupervisor extends Supervisor {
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
    const { watchJob } = await import("../output/terminal/live/watch.js");
    const view = output.overlay ? undefined : watchJob(this.host, kind, model.file);
    try {
      return await super.run(kind, model, input, {
        ...watch,
        onProgress(event) {
          view?.progress(event);
          watch.onProgress?.(event);
        },
      });
    } finally {
      view?.close();
    }
  }
}

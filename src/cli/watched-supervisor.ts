import type { ModelSource } from "../api/sources.js";
import type { ScreenHost } from "../output/terminal/live/screen.js";
import { fileLabel } from "../output/terminal/text.js";
import type { JobInput, JobKind, JobOutput } from "../workers/jobs.js";
import { Supervisor, type SupervisorHost, type Watch } from "../workers/supervisor.js";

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
    const { watchBatch } = await import("../output/terminal/live/watch.js");
    const view = output.overlay ? undefined : watchBatch(this.host, 1);
    view?.start(0, fileLabel(model.file), kind);
    try {
      return await super.run(kind, model, input, {
        ...watch,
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

// The child process in which all parsing and searching happens.
import { InputError } from "../cpds/diagnostics.js";
import type { Loaded } from "./frontends/table.js";
import { JOBS, type Job, type JobContext } from "./workers/jobs.js";
import { ModelCache } from "./workers/model-cache.js";
import { failureOf, type Reply, type Request } from "./workers/protocol.js";

const models = new ModelCache();

function reply(message: Reply): void {
  process.send?.(message, (error: Error | null) => error && process.exit());
}

async function serve({ kind, input, modelId, model }: Request): Promise<void> {
  try {
    const loaded = await models.get(modelId, model);
    reply({ type: "started" });
    const before = process.memoryUsage.rss();
    const context: JobContext<Loaded> = { loaded, report: (event) => reply({ type: "progress", event }) };
    const output = await (JOBS[kind] as Job)(input as never, context as never);
    reply({ type: "done", output, grownBytes: process.memoryUsage.rss() - before });
  } catch (error) {
    if (error instanceof InputError) reply({ type: "refused", diagnostics: error.diagnostics });
    else reply({ type: "failed", failure: failureOf(error) });
  }
}

process.on("message", serve);
process.on("disconnect", () => process.exit());
process.on("uncaughtException", (error) => reply({ type: "failed", failure: failureOf(error) }));

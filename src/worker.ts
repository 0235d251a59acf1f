// The child process in which all parsing and searching happens.

import { InputError } from "../cpds/diagnostics.js";
import type { ProgressEvent } from "../refinement/events.js";
import { Input } from "./api/input.js";
import type { ModelSource } from "./api/sources.js";
import { JOBS, type Job } from "./workers/jobs.js";
import { failureOf, type Reply, type Request } from "./workers/protocol.js";

/** Beside the latest model, others are kept while they have no more rules than this in all. */
const MOST_RULES_KEPT = 200_000;

/** A batch outlines every file before it checks one; this spares small files the second parse. */
class ModelCache {
  private readonly kept = new Map<number, Input>();
  private keptRules = 0;
  private latest?: { readonly id: number; readonly input: Input };

  async get(id: number, source: ModelSource | undefined): Promise<Input> {
    if (this.latest?.id === id) return this.latest.input;
    this.setAsideLatest();
    const input = this.kept.get(id) ?? (source && (await Input.open(source)));
    if (!input) throw new Error("the worker was not sent its model");
    this.latest = { id, input };
    return input;
  }

  private setAsideLatest(): void {
    if (!this.latest) return;
    const { id, input } = this.latest;
    this.latest = undefined;
    const rules = input.loaded.size;
    if (this.kept.has(id) || this.keptRules + rules > MOST_RULES_KEPT) return;
    this.kept.set(id, input);
    this.keptRules += rules;
  }
}

const models = new ModelCache();

/** Settles once the message has left, so that the next job cannot hold it back or take it down with it. */
function reply(message: Reply): Promise<void> {
  let sent = () => {};
  // Outside the promise, so that a message that cannot be sent fails the job that made it.
  process.send?.(message, (error: Error | null) => (error ? process.exit() : sent()));
  return new Promise((resolve) => {
    sent = resolve;
  });
}

async function serve({ kind, input, modelId, model }: Request): Promise<void> {
  try {
    const loaded = await models.get(modelId, model);
    await reply({ type: "started" });
    const before = process.memoryUsage.rss();
    const report = (event: ProgressEvent) => reply({ type: "progress", event });
    const output = await (JOBS[kind] as Job)(loaded, input as never, report);
    await reply({ type: "done", output, grownBytes: process.memoryUsage.rss() - before });
  } catch (error) {
    if (error instanceof InputError) await reply({ type: "refused", diagnostics: error.diagnostics });
    else await reply({ type: "failed", failure: failureOf(error) });
  }
}

let served = Promise.resolve();
process.on("message", (request: Request) => {
  served = served.then(() => serve(request));
});
process.on("disconnect", () => process.exit());
process.on("uncaughtException", (error) => reply({ type: "failed", failure: failureOf(error) }));

// The child process in which all parsing and searching happens.

import { InputError } from "../cpds/diagnostics.js";
import type { ProgressEvent } from "../refinement/events.js";
import { Input } from "./api/input.js";
import type { Answer } from "./api/results/result.js";
import type { LoadProgress } from "./frontends/front-end.js";
import { failureOf } from "./workers/failure.js";
import { JOBS, type Job } from "./workers/jobs.js";
import type { Reply, Request } from "./workers/protocol.js";

/** Beside the latest model, others are kept while they have no more rules than this in all. */
const MOST_RULES_KEPT = 200_000;
const MILLISECONDS_BETWEEN_PROGRESS = 100;

/** A batch outlines every file before it checks one; this spares small files the second parse. */
const kept = new Map<number, Input>();
let keptRules = 0;
let latest: { readonly id: number; readonly input: Input } | undefined;

/** Passes on each new phase, and within a phase about ten counts a second. */
function loadProgress(): LoadProgress {
  let last = { phase: "", at: 0 };
  return (...progress) => {
    const [phase, at] = [progress[0], performance.now()];
    if (phase === last.phase && at - last.at < MILLISECONDS_BETWEEN_PROGRESS) return;
    last = { phase, at };
    reply({ type: "loading", progress });
  };
}

async function inputOf({ modelId: id, model }: Request): Promise<Input> {
  if (latest?.id === id) return latest.input;
  // So that two large models are never in memory together.
  latest = undefined;
  const input = kept.get(id) ?? (model && (await Input.open(model, undefined, loadProgress())));
  if (!input) throw new Error("the worker was not sent its model");
  if (!kept.has(id) && keptRules + input.loaded.size <= MOST_RULES_KEPT) {
    kept.set(id, input);
    keptRules += input.loaded.size;
  }
  latest = { id, input };
  return input;
}

/** Settles once the message has left, so that the next job cannot hold it back or take it down with it. */
function reply(message: Reply): Promise<void> {
  let sent = () => {};
  // Outside the promise, so that a message that cannot be sent fails the job that made it.
  process.send?.(message, (error: Error | null) => (error ? process.exit() : sent()));
  return new Promise((resolve) => {
    sent = resolve;
  });
}

async function serve(request: Request): Promise<void> {
  try {
    const loaded = await inputOf(request);
    await reply({ type: "started" });
    const before = process.memoryUsage.rss();
    const report = (event: ProgressEvent, index?: number) => reply({ type: "progress", event, index });
    const handOut = (answer: Answer, index: number) => reply({ type: "answer", answer, index });
    const output = await (JOBS[request.kind] as Job)(loaded, request.input as never, report, handOut);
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

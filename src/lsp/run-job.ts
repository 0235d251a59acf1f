// Each job has a process to itself, so it can be stopped at any moment, and can run out of memory alone.
import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { Jobs, Reply, Request } from "./jobs.js";

export type Output<Kind extends keyof Jobs> = Awaited<ReturnType<Jobs[Kind]>>;

/** A larger worker is not kept for the next job. */
const MOST_IDLE_BYTES = 200 * 2 ** 20;

const living = new Set<ChildProcess>();
let idle: ChildProcess | undefined;

process.on("exit", () => {
  for (const worker of living) worker.kill("SIGKILL");
});

function takeWorker(): ChildProcess {
  const kept = idle;
  idle = undefined;
  if (kept?.connected) return kept;
  // The bundler puts every chunk beside it. Standard output belongs to the protocol.
  const worker = fork(fileURLToPath(new URL("./lsp-worker.js", import.meta.url)), {
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  living.add(worker);
  return worker
    .on("exit", () => {
      living.delete(worker);
      worker.emit("message", { error: "the worker died, perhaps for lack of memory" });
    })
    .on("error", () => worker.kill("SIGKILL"));
}

/** Rejects with the signal's reason, or with an error that says what became of the worker. */
export async function runJob<Kind extends keyof Jobs>(
  signal: AbortSignal,
  ...request: Request<Kind>
): Promise<Output<Kind>> {
  signal.throwIfAborted();
  const worker = takeWorker();
  try {
    worker.send(request);
    const [reply] = (await once(worker, "message", { signal })) as [Reply<Output<Kind>>];
    if ("error" in reply) throw new Error(reply.error);
    if (reply.bytes <= MOST_IDLE_BYTES) idle ??= worker;
    return reply.output;
  } finally {
    if (idle !== worker) worker.kill("SIGKILL");
    // In place of the AbortError of `once`.
    signal.throwIfAborted();
  }
}

// The child process of the language server.
import { JOBS, type Reply, type Request } from "./jobs.js";

process.on("message", async ([kind, ...input]: Request) => {
  const reply: Reply<unknown> = await Reflect.apply(JOBS[kind], undefined, input).then(
    (output: unknown) => ({ output, bytes: process.memoryUsage.rss() }),
    (error: unknown) => ({ error: `a fault in cpds: ${error}` }),
  );
  process.send?.(reply);
});
process.on("disconnect", () => process.exit());

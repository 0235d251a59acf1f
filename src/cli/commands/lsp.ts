import { once } from "node:events";
import type { Command } from "commander";
import { version } from "../../version.js";
import { commonOptions } from "../flags.js";

/** It reads no files and prints no results, so it has no session, and only one of the common flags. */
export function addLsp(program: Command, interruption: AbortSignal): void {
  const command = program
    .command("lsp")
    .description("serve an editor, as a language server on standard input and output")
    .option("--stdio", "accepted because editors pass it; there is no other transport")
    .option("--clientProcessId <PID>", "end when this process has ended")
    .action(async ({ timeout }: { timeout: number }) => {
      const interrupted = once(interruption, "abort");
      (await import("../../lsp/server.js")).serve(timeout, version());
      await interrupted;
    });
  for (const option of commonOptions) if (option.long === "--timeout") command.addOption(option);
}

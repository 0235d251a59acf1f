// The only code that ends the program.

import { Command, CommanderError } from "commander";
import { InputError } from "../../cpds/diagnostics.js";
import { LimitReached } from "../../cpds/reason.js";
import { NO_FILE, problem } from "../../cpds/refusal.js";
import { reasonText } from "../api/reasons.js";
import { EXIT, gravest, type Status } from "../api/results/result.js";
import { version } from "../version.js";
import { killChildren } from "../workers/child.js";
import { abstract } from "./commands/abstract.js";
import { certify } from "./commands/certify.js";
import { compare } from "./commands/compare.js";
import { convert } from "./commands/convert.js";
import { addLsp } from "./commands/lsp.js";
import { merge } from "./commands/merge.js";
import { replay } from "./commands/replay.js";
import { atomicity, check, deadlocks, races } from "./commands/verdicts.js";
import { type CommonFlags, commonOptions } from "./flags.js";
import { Output } from "./output.js";
import { faultMessage, openSession } from "./session.js";

const COMMANDS = [check, atomicity, races, deadlocks, compare, abstract, replay, certify, convert, merge];

const EXIT_HELP = `
Exit status:
  0    every query is unreachable or safe, or has the verdict that it expects
  1    some query is a violation, is reachable and does not expect it, or contradicts its expect
  2    bad usage or bad input
  3    no failure, but some query is unknown
  4    a fault in cpds
  130  interrupted`;

export async function main(args: readonly string[]): Promise<never> {
  const output = new Output();
  const interruption = new AbortController();
  process.on("exit", killChildren);
  // Once, so that a second Ctrl-C ends the program whatever it is doing.
  process.once("SIGINT", () => interruption.abort());
  for (const signal of ["SIGTERM", "SIGHUP"]) {
    process.once(signal, () => {
      output.overlay?.close();
      killChildren();
      process.kill(process.pid, signal);
    });
  }

  const uncaught = new Promise<never>((_, reject) => process.on("uncaughtException", reject));
  const statuses: Status[] = [];
  try {
    statuses.push(
      await Promise.race([dispatch(args, output, interruption), uncaught]).catch((error) =>
        interruption.signal.aborted ? "interrupted" : explain(error, output),
      ),
    );
    if (interruption.signal.aborted) {
      statuses.push("interrupted");
      output.note("cpds: interrupted\n");
    }
    if (output.errors.some(({ code }) => code === "fault")) statuses.push("fault");
    if (!(await output.close(interruption.signal.aborted)) || output.errors.length > 0)
      statuses.push("badInput");
  } catch (error) {
    output.note(`cpds: error: ${faultMessage(error)}\n`);
    statuses.push("fault");
  }
  process.exit(EXIT[gravest(statuses)]);
}

async function dispatch(
  args: readonly string[],
  output: Output,
  interruption: AbortController,
): Promise<Status> {
  let status: Status = "success";
  const program = new Command("cpds")
    .description("Check concurrent recursive programs, modelled as communicating pushdown systems.")
    .version(version())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => output.verbatim(text),
      writeErr: (text) => output.note(text),
      outputError: () => {},
    })
    .addHelpText("after", `${examples(COMMANDS.map((command) => command.examples[0]))}\n${EXIT_HELP}`);

  for (const definition of COMMANDS) {
    const command = program.command(definition.usage).description(definition.description);
    for (const option of [...definition.options, ...commonOptions]) command.addOption(option);
    command.addHelpText("after", examples(definition.examples)).action(async () => {
      const flags = command.opts<CommonFlags>();
      output.flags = flags;
      status = await definition.run(command.args, flags as never, openSession(flags, output, interruption));
    });
  }
  addLsp(program, interruption.signal);

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return "success";
    if (error.code === "commander.help") return "badInput";
    output.flags = { json: args.includes("--json"), color: !args.includes("--no-color") };
    const message = error.message.replace(/^error: /, "").replace("\n(Did you", " (did you");
    const command = program.commands.find((one) => one.name() === args[0]);
    const hint = `see cpds ${command ? `${command.name()} ` : ""}--help`;
    throw new InputError([problem(NO_FILE, "usage", message, hint)]);
  }
  return status;
}

function examples(lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  cpds ${line}`).join("\n")}`;
}

async function explain(error: unknown, output: Output): Promise<Status> {
  if (error instanceof InputError) {
    await output.report(error.diagnostics);
    return "badInput";
  }
  if (error instanceof LimitReached) {
    output.document = { ...output.document, reason: reasonText(error) };
    output.note(`cpds: stopped: ${reasonText(error)}\n`);
    return "unknown";
  }
  await output.report([problem(NO_FILE, "fault", faultMessage(error))]);
  return "fault";
}

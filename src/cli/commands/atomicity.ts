import { Option } from "commander";
import { NO_FILE, problem } from "../../../cpds/refusal.js";
import { type AtomicityOptions, ENGINES } from "../../../refinement/locks/options.js";
import { ABSTRACTIONS, POLICIES } from "../../../refinement/options.js";
import { positiveInteger } from "../flags.js";
import {
  type LockFlags,
  mainOption,
  otherUnitOption,
  patternOption,
  processOption,
  reportOptions,
  selects,
} from "../lock-flags.js";
import type { CommandDefinition } from "../session.js";

export const atomicity: CommandDefinition<LockFlags & AtomicityOptions> = {
  usage: "atomicity <FILE...>",
  description: "find units of work that another process can corrupt",
  options: [
    processOption("only the units of this process (repeatable)"),
    patternOption("only these patterns, as in 1,6-14"),
    otherUnitOption(),
    mainOption(),
    new Option("--engine <NAME>", "how queries are decided").choices(ENGINES).default("auto"),
    new Option("--policy <NAME>", "for --engine cpds, as in check").choices(POLICIES),
    new Option("--abstraction <NAME>", "for --engine cpds, as in check").choices(ABSTRACTIONS),
    new Option("--max-bound <K>", "for --engine cpds, as in check").argParser(positiveInteger),
    ...reportOptions(),
  ],
  examples: [
    "atomicity models/stack.eml",
    "atomicity models/stack.eml --process T1 --pattern 1,6-14 --json",
    "atomicity models/Tickets.java",
    "atomicity models/*.eml --sarif findings.sarif",
  ],

  async run(files, flags, session) {
    const { supervisor, limits, output } = session;
    const { engine, otherUnit = "same", policy, abstraction, maxBound } = flags;
    const options = { engine, otherUnit, policy, abstraction, maxBound };
    if (engine !== "cpds" && (policy ?? abstraction ?? maxBound) !== undefined) {
      const message = "--policy, --abstraction and --max-bound have no effect on this engine";
      await output.report([
        { ...problem(NO_FILE, "usage", message, "add --engine cpds"), severity: "warning" },
      ]);
    }
    const { runLockBatch } = await import("../lock-batch.js");
    return runLockBatch(
      {
        command: "atomicity",
        options,
        whyNone: "select more; patterns 6 to 14 need two variables of one atomic set",
        outline: (source) => supervisor.run("atomicityOutline", source, null, { sharesWork: true }),
        isChosen: (query) => selects(flags, query),
        ask: ({ part, query }, source, runner, watch) =>
          runner.run("atomicity", source, { part, query, options, limits }, watch),
        resultOf: ({ query: _, part: __, file, ...subject }, answer) => ({
          file,
          ...subject,
          otherUnit,
          ...answer,
        }),
      },
      files,
      flags,
      session,
    );
  },
};

import { type LockFlags, mainOption, processOption, reportOptions } from "../lock-flags.js";
import type { CommandDefinition } from "../session.js";

export const races: CommandDefinition<LockFlags> = {
  usage: "races <FILE...>",
  description: "find conflicting accesses that can happen at the same moment",
  options: [
    processOption("only the races that this process has a part in (repeatable)"),
    mainOption(),
    ...reportOptions(),
  ],
  examples: ["races models/recursive-walk.eml", "races models/*.eml --sarif races.sarif"],

  async run(files, flags, session) {
    const { supervisor, limits } = session;
    const { runLockBatch } = await import("../lock-batch.js");
    return runLockBatch(
      {
        command: "races",
        options: {},
        whyNone: "select a process with an access that conflicts with another process's",
        outline: (source) => supervisor.run("raceOutline", source, null, { sharesWork: true }),
        isChosen: ({ accesses }) =>
          accesses.length === 0 || accesses.some(({ process }) => flags.process?.includes(process) ?? true),
        ask: ({ part, query }, source, runner, watch) =>
          runner.run("race", source, { part, query, limits }, watch),
        resultOf: ({ query: _, part: __, file, ...subject }, answer) => ({ file, ...subject, ...answer }),
      },
      files,
      flags,
      session,
    );
  },
};

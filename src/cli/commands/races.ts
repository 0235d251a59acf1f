import { batchOptions } from "../flags.js";
import { mainOption, processOption } from "../language-flags.js";
import { presentationOptions } from "../presentation.js";
import type { QueryFlags } from "../queries.js";
import { answerQueries } from "../queries.js";
import type { CommandDefinition } from "../session.js";

export const races: CommandDefinition<QueryFlags> = {
  usage: "races <FILE...>",
  description: "find conflicting accesses that can happen at the same moment",
  options: [
    processOption("only the races that this process has a part in (repeatable)"),
    mainOption,
    ...presentationOptions,
    ...batchOptions,
  ],
  examples: ["races models/recursive-walk.eml", "races models/*.eml --sarif races.sarif"],

  run(files, flags, session) {
    const whyNone = "select a process with an access that conflicts with another process's";
    return answerQueries({ property: "data-race", options: {}, whyNone }, files, flags, session);
  },
};

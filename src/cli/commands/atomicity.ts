import { Option } from "commander";
import { NO_FILE, problem } from "../../../cpds/refusal.js";
import { ABSTRACTIONS, ATOMICITY_ENGINES, POLICIES } from "../../../refinement/options.js";
import type { AskOptions } from "../../api/results/result.js";
import { batchOptions, positiveInteger } from "../flags.js";
import { mainOption, otherUnitOption, patternOption, processOption } from "../language-flags.js";
import { presentationOptions } from "../presentation.js";
import type { QueryFlags } from "../queries.js";
import { answerQueries } from "../queries.js";
import type { CommandDefinition } from "../session.js";

export const atomicity: CommandDefinition<QueryFlags & AskOptions> = {
  usage: "atomicity <FILE...>",
  description: "find units of work that another process can corrupt",
  options: [
    processOption("only the units of this process (repeatable)"),
    patternOption("only these patterns, as in 1,6-14"),
    otherUnitOption,
    mainOption,
    new Option("--engine <NAME>", "how queries are decided").choices(ATOMICITY_ENGINES).default("auto"),
    new Option("--policy <NAME>", "for --engine cpds, as in check").choices(POLICIES),
    new Option("--abstraction <NAME>", "for --engine cpds, as in check").choices(ABSTRACTIONS),
    new Option("--max-bound <K>", "for --engine cpds, as in check").argParser(positiveInteger),
    ...presentationOptions,
    ...batchOptions,
  ],
  examples: [
    "atomicity models/stack.eml",
    "atomicity models/stack.eml --process T1 --pattern 1,6-14 --json",
    "atomicity models/Tickets.java",
    "atomicity models/*.eml --sarif findings.sarif",
  ],

  async run(files, flags, session) {
    const { engine, otherUnit = "same", policy, abstraction, maxBound } = flags;
    const options = { engine, otherUnit, policy, abstraction, maxBound };
    if (engine !== "cpds" && (policy ?? abstraction ?? maxBound) !== undefined) {
      const message = "--policy, --abstraction and --max-bound have no effect on this engine";
      await session.output.report([
        { ...problem(NO_FILE, "usage", message, "add --engine cpds"), severity: "warning" },
      ]);
    }
    const whyNone = "select more; patterns 6 to 14 need two variables of one atomic set";
    return answerQueries({ property: "atomicity", options, whyNone }, files, flags, session);
  },
};

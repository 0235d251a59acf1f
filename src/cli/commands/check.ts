import { Option } from "commander";
import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import { ABSTRACTIONS, POLICIES, type SearchOptions } from "../../../refinement/options.js";
import { contradictionIn } from "../../api/options.js";
import { flagOf } from "../../api/reasons.js";
import { batchOptions, maxBoundOption } from "../flags.js";
import { threadOptions } from "../language-flags.js";
import { presentationOptions } from "../presentation.js";
import type { QueryFlags } from "../queries.js";
import { answerQueries } from "../queries.js";
import type { CommandDefinition } from "../session.js";

interface CheckFlags extends QueryFlags, SearchOptions {
  readonly certificate?: string;
}

export const check: CommandDefinition<CheckFlags> = {
  usage: "check <FILE...>",
  description: "answer each query; - is standard input",
  options: [
    new Option("--policy <NAME>", "how bounds are raised").choices(POLICIES).default("auto"),
    new Option("--abstraction <NAME>", "by default auto under --policy auto, else prefix").choices(
      ABSTRACTIONS,
    ),
    maxBoundOption,
    new Option("--no-symmetry", "search symmetric states one by one"),
    new Option("--certificate <FILE>", "write the proofs of the unreachable queries, for cpds certify"),
    ...threadOptions,
    ...presentationOptions,
    ...batchOptions,
  ],
  examples: [
    "check models/bluetooth-v1.cpds",
    "check models/bluetooth-v2.cpds -D N=2 --policy individual",
    "check models/bluetooth.bp --threads 3",
    "check models/anbn.cpds --json > result.json",
  ],

  run(files, flags, session) {
    const clash = contradictionIn(flags)?.map((name) => `${flagOf(name)} ${flags[name as keyof CheckFlags]}`);
    if (clash)
      throw refusal(NO_FILE, "usage", clash.join(" cannot be combined with "), "leave one of them out");
    const { policy, abstraction, maxBound, symmetry, certificate } = flags;
    const options = { policy, abstraction, maxBound, symmetry };
    return answerQueries({ property: "reachability", options, certificate }, files, flags, session);
  },
};

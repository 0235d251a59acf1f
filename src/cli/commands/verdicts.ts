// The commands that answer queries. They differ in the property that they ask about, and in their flags.

import { Option } from "commander";
import { NO_FILE, refusal, warning } from "../../../cpds/refusal.js";
import type { SearchOptions } from "../../../refinement/options.js";
import { ABSTRACTIONS, ATOMICITY_ENGINES, POLICIES } from "../../../refinement/options.js";
import { type AskOptions, contradictionIn } from "../../api/options.js";
import { flagOf } from "../../api/reasons.js";
import {
  baselineOption,
  batchOptions,
  maxBoundOption,
  positiveInteger,
  presentationOptions,
} from "../flags.js";
import {
  aimOptions,
  entryOptions,
  otherUnitOption,
  patternOption,
  processOption,
  readingOptions,
  threadOptions,
} from "../language-flags.js";
import { answerQueries, type QueryFlags } from "../queries.js";
import type { CommandDefinition } from "../session.js";

const symmetryOption = new Option("--no-symmetry", "search symmetric states one by one");
const findingOptions = [
  ...entryOptions,
  baselineOption,
  ...threadOptions,
  ...readingOptions,
  ...presentationOptions,
  ...batchOptions,
];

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
    symmetryOption,
    new Option("--coverage", ".cpds, .dve: also list the rules that no run fires"),
    new Option("--certificate <FILE>", "write the proofs of the unreachable queries, for cpds certify"),
    ...threadOptions,
    ...aimOptions,
    ...presentationOptions,
    ...batchOptions,
  ],
  examples: [
    "check models/bluetooth-v1.cpds",
    "check models/bluetooth-v2.cpds -D N=2 --policy individual",
    "check models/bluetooth.bp --threads 3",
    "check models/bluetooth-v3.c --check all",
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

export const atomicity: CommandDefinition<QueryFlags & AskOptions> = {
  usage: "atomicity <FILE...>",
  description: "find units of work that another process can corrupt",
  options: [
    processOption("only the units of this process (repeatable)"),
    patternOption("only these patterns, as in 1,6-14"),
    otherUnitOption,
    ...entryOptions,
    baselineOption,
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
      await session.output.report([warning(NO_FILE, "usage", message, "add --engine cpds")]);
    }
    const whyNone = "select more; patterns 6 to 14 need two variables of one atomic set";
    return answerQueries({ property: "atomicity", options, whyNone }, files, flags, session);
  },
};

export const races: CommandDefinition<QueryFlags> = {
  usage: "races <FILE...>",
  description: "find conflicting accesses that can happen at the same moment",
  options: [processOption("only the races that this process has a part in (repeatable)"), ...findingOptions],
  examples: [
    "races models/recursive-walk.eml",
    "races models/bluetooth-v1.c",
    "races models/*.eml --sarif races.sarif",
  ],

  run(files, flags, session) {
    const whyNone = "select a process with an access that conflicts with another process's";
    return answerQueries({ property: "data-race", options: {}, whyNone }, files, flags, session);
  },
};

export const deadlocks: CommandDefinition<QueryFlags & SearchOptions> = {
  usage: "deadlocks <FILE...>",
  description: "find states in which processes or threads wait for ever",
  options: [symmetryOption, ...findingOptions],
  examples: [
    "deadlocks models/philosophers.cpds",
    "deadlocks --link models/pool -D SIGNAL_ONE",
    "deadlocks models/lock-order.bp",
    "deadlocks models/lock-cycle.eml",
  ],

  run: (files, flags, session) =>
    answerQueries(
      { property: "deadlock", options: flags.symmetry ? {} : { symmetry: false } },
      files,
      flags,
      session,
    ),
};

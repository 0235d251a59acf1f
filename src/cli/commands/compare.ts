import { InvalidArgumentError, Option } from "commander";
import { ABSTRACTIONS, POLICIES } from "../../../refinement/options.js";
import { type CompareFlags, parseSweep, type Sweep } from "../compare/flags.js";
import { listOf, maxBoundOption, positiveInteger, reportOption, sarifOption, shard } from "../flags.js";
import { aimOptions, threadsOption } from "../language-flags.js";
import type { CommandDefinition } from "../session.js";

export const exportOptions = [
  new Option("--csv [FILE]", "write the comparison as CSV; without a file, print it"),
  new Option("--markdown [FILE]", "write the comparison as Markdown; without a file, print it"),
];

/** In the order of the columns of Kidd's table 4.1, then ours. */
const EVERY_POLICY = [...POLICIES.filter((policy) => policy !== "auto"), "auto"];

function onlySweep(text: string, earlier: Sweep | undefined): Sweep {
  if (earlier) throw new InvalidArgumentError("Sweep one constant, and fix the others with -D.");
  return parseSweep(text);
}

export const compare: CommandDefinition<CompareFlags> = {
  usage: "compare <FILE...>",
  description: "run the refinement policies side by side; FILE:N=2..4 sweeps one file",
  options: [
    new Option("--policy <NAMES>", "the policies, with commas")
      .argParser(listOf(POLICIES, EVERY_POLICY))
      .default(EVERY_POLICY, EVERY_POLICY.join(",")),
    new Option(
      "--abstraction <NAMES>",
      `run each policy with each of these: ${ABSTRACTIONS.join(", ")}`,
    ).argParser(listOf(ABSTRACTIONS)),
    new Option(
      "--sweep <NAME=VALUES>",
      "run with each value of a constant, as in N=1..6 or N=2,4,8",
    ).argParser(onlySweep),
    new Option("--repeat <N>", "time each run N times, and give the median")
      .argParser(positiveInteger)
      .default(1),
    maxBoundOption,
    new Option("--no-symmetry", "let auto search symmetric states one by one, as the other policies do"),
    threadsOption,
    ...aimOptions,
    ...exportOptions,
    reportOption,
    sarifOption,
    new Option("-j, --jobs <N>", "up to N runs at once, which makes times longer and noisier")
      .argParser(positiveInteger)
      .default(1),
    new Option("--shard <I/N>", "take only part I of N of the queries, for cpds merge").argParser(shard),
  ],
  examples: [
    "compare models/bluetooth-v2.cpds --repeat 5",
    "compare models/bluetooth-v3.cpds --sweep N=1..4 --policy individual,auto --csv times.csv",
    "compare models/different-endings.cpds --policy global --abstraction prefix,suffix --max-bound 8",
    "compare models/bluetooth-v1.cpds:N=1 models/bluetooth-v2.cpds:N=2 models/bluetooth-v3.cpds:N=2..4",
  ],
  run: async (operands, flags, session) =>
    (await import("../compare/run.js")).runComparison(operands, flags, session),
};

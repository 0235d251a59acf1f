import { NO_FILE, refusal } from "../../../cpds/refusal.js";
import { readInput } from "../../api/files/read.js";
import { comparisonsOf } from "../../api/results/comparison.js";
import { type LockResult, qualifyProofs } from "../../api/results/result.js";
import { openBaseline } from "../baseline/open.js";
import { answersOf } from "../batch/shard.js";
import type { ExportFlags } from "../compare/flags.js";
import { baselineOption, fileOptions, traceOption } from "../flags.js";
import { type PresentationFlags, prepareVerdicts } from "../presentation.js";
import type { CommandDefinition, Session } from "../session.js";
import { exportOptions } from "./compare.js";

type MergeFlags = ExportFlags & PresentationFlags;

export const merge: CommandDefinition<MergeFlags> = {
  usage: "merge <RESULT.json...>",
  description: "join the results of --shard runs into one",
  options: [traceOption, baselineOption, ...fileOptions, ...exportOptions],
  examples: ["merge shard-*.json", "merge shard-*.json --junit results.xml --json > result.json"],

  async run(files, flags, session) {
    if (flags.define || flags.query || flags.format) {
      throw refusal(NO_FILE, "usage", "merge takes no -D, --query or --format", "give them to the shards");
    }
    const { command, fields, diagnostics } = await readRun(files, session).catch(async (error) => {
      // So that the refusal is what the output files hold.
      await prepareVerdicts("check", flags, files, session);
      throw error;
    });
    const inputs = flags.baseline === undefined ? files : [...files, flags.baseline];
    const presentation = await presentationOf(command, flags, inputs, session);
    const saved = answersOf(fields) as LockResult[];
    const baseline = await openBaseline(
      flags.baseline,
      command,
      [...new Set(saved.map(({ file }) => file))],
      session,
    );
    const answers = baseline ? saved.map((result) => baseline.judge(result)) : saved;
    session.output.document = baseline ? { ...fields, queries: answers } : fields;
    await session.output.report(diagnostics);
    if (command !== "compare") qualifyProofs(answers);
    for (const shown of command === "compare" ? comparisonsOf(answers as never[]) : answers)
      await presentation.show(shown as never);
    const fixed = session.output.errors.length === 0 ? baseline?.fixedIn(answers) : undefined;
    const about = {
      coverage: fields.coverage,
      listings: fields.ruleCoverage,
      baseline: (baseline ?? fields.baseline) && { fixed },
    };
    return presentation.close(answers as never[], [], about);
  },
};

async function presentationOf(
  command: string,
  flags: MergeFlags,
  files: readonly string[],
  session: Session,
) {
  if (command === "compare") {
    if (flags.junit !== undefined)
      throw refusal(NO_FILE, "usage", "a comparison has no --junit", "use --csv or --markdown");
    return (await import("../compare/presentation.js")).preparePresentation(flags, files, session);
  }
  if (command !== "check" && command !== "atomicity" && command !== "races" && command !== "deadlocks")
    throw refusal(files[0], "bad-shard", `cannot merge results of ${command}`, "use the cpds that wrote it");
  if (flags.csv !== undefined || flags.markdown !== undefined)
    throw refusal(NO_FILE, "usage", "--csv and --markdown are for results of compare", "use --json");
  return prepareVerdicts(command, flags, files, session);
}

async function readRun(files: readonly string[], { stop }: Session) {
  const { joinShards, parseShard } = await import("../batch/join.js");
  const shards = [];
  for (const file of files) shards.push(await parseShard(file, await readInput(file, stop)));
  return joinShards(shards);
}
